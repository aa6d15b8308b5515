/* The processes that share a job: those of PETSC_COMM_WORLD. */
#ifndef TA_LINALG_PROCESSES_H
#define TA_LINALG_PROCESSES_H

#include "base/pool.h"

/* Starts PETSc with these options unless it runs already, and holds it. */
ta_status ta_processes_start(ta_pool *pool, int option_count, char *const *options, ta_error *err);
/* Keeps PETSc running while the pool lasts. The last pool to let go stops it, unless the host program started it. */
ta_status ta_processes_hold(ta_pool *pool, ta_error *err);

/* While a process works alone, it is the only one that the functions here count. Returns the earlier choice. */
bool ta_processes_work_alone(bool alone);

int ta_process_rank(void);
int ta_process_count(void);
/* How many of them run on this machine. Collective. */
int ta_processes_nearby(void);

/* Collective, in place. A failure is remembered, and ta_processes_check reports it at the end of the job. */
void ta_processes_sum(double *values, size_t count);
double ta_processes_max(double value);
void ta_processes_broadcast_from(int rank, void *data, size_t bytes);
static inline void ta_processes_broadcast(void *data, size_t bytes) { ta_processes_broadcast_from(0, data, bytes); }
ta_status ta_processes_check(ta_error *err);

/* The channel for ta_processes_agree, apart from all other messages. Collective. */
typedef struct ta_agreement ta_agreement;
ta_status ta_agreement_create(ta_pool *pool, ta_agreement **out, ta_error *err);

/* Gives all processes the status and error of the first that failed. One that has failed waits only some seconds for
 * the others, which may be waiting for it elsewhere, and then sets *stranded. */
ta_status ta_processes_agree(ta_agreement *agreement, ta_status status, bool *stranded, ta_error *err);

void ta_processes_abort(int exit_code);

#endif
