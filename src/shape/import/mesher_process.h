/* thinair-mesher as a child process, whose crash or hang cannot harm this one. */
#ifndef TA_IMPORT_MESHER_PROCESS_H
#define TA_IMPORT_MESHER_PROCESS_H

#include <sys/types.h>

#include "base/log.h"
#include "shape/mesher/protocol.h"

typedef struct ta_child {
    const char *path; /* Of the file that it works on. */
    ta_log *log;
    pid_t pid; /* 0 once it has ended. */
    int answers;
    const char *activity; /* As in "reading". */
    bool runs_gmsh;
    double fraction; /* Of its work that it has done; -1 if it does not tell. */
    double allowed_s, deadline_s, allowed_bytes, next_look_s;
} ta_child;

/* Starts the mesher with these arguments, which begin with a slot for its own path and end with NULL. Clearing the pool
 * kills it, along with whatever it has started. */
ta_status ta_child_start(ta_pool *pool, char **arguments, const ta_request *request, const char *script, ta_log *log,
                         ta_child **out, ta_error *err);

/* Gives it this long from now, unless THINAIR_MESHER_SECONDS says otherwise, and at most this much memory. */
void ta_child_allow(ta_child *child, const char *activity, double seconds, double bytes);

/* Waits for the next bytes of its answer. Fails if it ends or overruns first, or if the monitor cancels. */
ta_status ta_child_read(ta_child *child, void *data, size_t bytes, ta_error *err);

#endif
