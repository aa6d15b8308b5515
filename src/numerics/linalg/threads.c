#include "numerics/linalg/threads.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>

#include "base/cgroup.h"

/* These are NULL with any other BLAS, which is left to choose its own threads. */
int openblas_get_num_threads(void) __attribute__((weak));
void openblas_set_num_threads(int count) __attribute__((weak));

/* What OPENBLAS_NUM_THREADS or the host program chose, while our work runs; otherwise 0. */
static int hosts_blas_count;

/* OpenMP's own count will not do: other libraries in the process, Gmsh among them, set it for themselves. */
int ta_threads_available(void) {
    const char *text = getenv("OMP_NUM_THREADS");
    const long asked = text ? strtol(text, NULL, 10) : 0;
    const long count = asked > 0 ? asked : (long)fmin(omp_get_num_procs(), ceil(ta_own_cgroup_limits().cores));
    return count < TA_MAX_THREADS ? (int)count : TA_MAX_THREADS;
}

int ta_thread_count(void) { return omp_get_num_threads(); }

int ta_thread_number(void) { return omp_get_thread_num(); }

int ta_blas_threads(int count) {
    if (!openblas_get_num_threads || !openblas_set_num_threads) return count;
    const int before = openblas_get_num_threads(), openmp_count = omp_get_max_threads();
    if (hosts_blas_count && count > hosts_blas_count) count = hosts_blas_count;
    if (count != before) openblas_set_num_threads(count);
    omp_set_num_threads(openmp_count); /* An OpenBLAS built with OpenMP sets that too. */
    return before;
}

ta_status ta_threads_run(int count, ta_status (*work)(void *context), void *context) {
    const int outer_count = hosts_blas_count, blas_count = ta_blas_threads(1);
    if (!outer_count) hosts_blas_count = blas_count;
    ta_status status = TA_OK;
#pragma omp parallel num_threads(count)
#pragma omp master
    {
        omp_set_num_threads(1); /* For libraries that use OpenMP; it lasts as long as this team. */
        status = work(context);
    }
    hosts_blas_count = outer_count;
    ta_blas_threads(blas_count);
    return status;
}
