/* The processes that share a job: those of PETSC_COMM_WORLD. */
#ifndef TA_LINALG_PROCESSES_H
#define TA_LINALG_PROCESSES_H

#include "base/pool.h"
#include "numerics/linalg/team.h"

/* Starts PETSc for the team, with these options, unless it runs already; and holds it. */
ta_status ta_processes_start(ta_pool *pool, ta_team team, int option_count, char *const *options, ta_error *err);
/* Keeps PETSc running while the pool lasts. The last pool to let go stops it, unless the host program started it. */
ta_status ta_processes_hold(ta_pool *pool, ta_error *err);

int ta_process_rank(ta_team team);
int ta_process_count(ta_team team);
/* How many of them run on this machine. Collective. */
int ta_processes_nearby(ta_team team);

/* Collective, in place. A failure is remembered, and ta_processes_check reports it at the end of the job. */
void ta_processes_sum(ta_team team, double *values, size_t count);
double ta_processes_max(ta_team team, double value);
void ta_processes_broadcast_from(ta_team team, int rank, void *data, size_t bytes);
static inline void ta_processes_broadcast(ta_team team, void *data, size_t bytes) {
    ta_processes_broadcast_from(team, 0, data, bytes);
}
ta_status ta_processes_check(ta_error *err);

/* The channel for ta_processes_agree, apart from all other messages. Collective. */
typedef struct ta_agreement ta_agreement;
ta_status ta_agreement_create(ta_pool *pool, ta_team team, ta_agreement **out, ta_error *err);

/* Gives all processes the status and error of the first that failed. One that has failed waits only some seconds for
 * the others, which may be waiting for it elsewhere, and then sets *stranded. */
ta_status ta_processes_agree(ta_agreement *agreement, ta_status status, bool *stranded, ta_error *err);

void ta_processes_abort(int exit_code);

#endif
