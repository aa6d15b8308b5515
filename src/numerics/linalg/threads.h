/* The threads of one process. */
#ifndef TA_LINALG_THREADS_H
#define TA_LINALG_THREADS_H

#include "base/error.h"

enum { TA_MAX_THREADS = 256 };

/* The cores that this process may run on, within its quota; or OMP_NUM_THREADS. */
int ta_threads_available(void);

/* Calls work(context) on this thread, with count - 1 more standing by to take OpenMP tasks. Our loops are task loops,
 * so the caller never waits for a thread that a busy machine has not yet let run. They are cut into the same tasks
 * however many threads there are, so sums come out the same. BLAS has one thread meanwhile. */
ta_status ta_threads_run(int count, ta_status (*work)(void *context), void *context);

/* Within that work: how many threads there are, and which of them this is. */
int ta_thread_count(void);
int ta_thread_number(void);

/* Sets the number of BLAS's own threads, for a library that makes large calls, and returns what it was. It never gets
 * more than the host program gave it. */
int ta_blas_threads(int count);

/* A loop over rows is cut into this many tasks, of which this is where one begins. */
static inline int ta_task_count(int rows) { return rows < 4000 ? 1 : rows < 16000 ? 4 : 12; }
static inline int ta_task_start(int rows, int task) { return (int)((long long)rows * task / ta_task_count(rows)); }

#endif
