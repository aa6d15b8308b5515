/* Independent pieces of work, side by side on threads and processes. */
#ifndef TA_LINALG_WORK_QUEUE_H
#define TA_LINALG_WORK_QUEUE_H

#include "base/log.h"
#include "numerics/linalg/processes.h"

/* The log that a callback gets reports the progress of its own item, and stops it once the job is to stop. */
typedef ta_status ta_item_work(void *context, int item, ta_log *log, ta_error *err);

typedef struct ta_work {
    int count;
    void *context;
    ta_item_work *run;    /* Called on any thread; may be NULL. */
    ta_item_work *finish; /* Called after that on the calling thread, as PETSc and FFTW need; may be NULL. */
    int most_threads;
    ta_team team;
    /* Item i is done by the team's process i % (their count), alone. Otherwise each takes part in every item. */
    bool deals_out;
    const char *noun; /* If not NULL, progress counts the items under this name. */
} ta_work;

/* Starts the items in their order. Stops at the first failure. */
ta_status ta_work_run(const ta_work *work, ta_log *log, ta_error *err);

#endif
