#include "linalg/threads.h"

#include <cblas.h>
#include <omp.h>

int ta_threads_available(void) { return omp_get_max_threads(); }

int ta_thread_count(void) { return omp_get_num_threads(); }

int ta_thread_number(void) { return omp_get_thread_num(); }

int ta_blas_threads(int count) {
    const int before = openblas_get_num_threads();
    if (count != before) openblas_set_num_threads(count);
    return before;
}

ta_status ta_threads_run(int count, ta_status (*work)(void *context), void *context) {
    const int blas_count = ta_blas_threads(1);
    ta_status status = TA_OK;
#pragma omp parallel num_threads(count)
#pragma omp master
    status = work(context);
    ta_blas_threads(blas_count);
    return status;
}
