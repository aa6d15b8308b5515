/* The processes that share a job: those of PETSC_COMM_WORLD. */
#ifndef TA_LINALG_PROCESSES_H
#define TA_LINALG_PROCESSES_H

#include "base/pool.h"

/* Starts PETSc with these options unless it runs already. The pool stops what this call started. */
ta_status ta_processes_start(ta_pool *pool, int option_count, char *const *options, ta_error *err);

int ta_process_rank(void);
int ta_process_count(void);
/* How many of them run on this machine. Collective. */
int ta_processes_nearby(void);

/* Collective, in place. */
void ta_processes_sum(double *values, size_t count);
double ta_processes_max(double value);
void ta_processes_broadcast(void *data, size_t bytes);

/* The channel for ta_processes_agree, apart from all other messages. Collective. */
typedef struct ta_agreement ta_agreement;
ta_status ta_agreement_create(ta_pool *pool, ta_agreement **out, ta_error *err);

/* Gives all processes the status and error of the first that failed. One that has failed waits only some seconds for
 * the others, which may be waiting for it elsewhere, and then sets *stranded. */
ta_status ta_processes_agree(ta_agreement *agreement, ta_status status, bool *stranded, ta_error *err);

void ta_processes_abort(int exit_code);

#endif
