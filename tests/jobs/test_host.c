/* The library leaves its host program's signals, generator and threads as it found them. */
#include "support/support.h"

#include <mpi.h>
#include <omp.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <time.h>

#include "numerics/linalg/ordering.h"
#include "numerics/linalg/threads.h"
#include "thinair.h"

static ta_runtime *runtime;
static volatile sig_atomic_t terminations;

static void count_termination(int number) { terminations += number == SIGTERM; }

static struct sigaction action_for(int number) {
    struct sigaction action;
    sigaction(number, NULL, &action);
    return action;
}

static ta_simulation *open_screen(void) {
    ta_simulation *simulation;
    ta_error err;
    assert_ok(
        ta_simulation_open(runtime, source_path("tests/released/models/screen.yaml"), NULL, NULL, &simulation, &err));
    return simulation;
}

static void mpi_takes_no_signals_and_allows_any_one_thread(void **state) {
    (void)state;
    const struct sigaction abort_before = action_for(SIGABRT), fault_before = action_for(SIGSEGV);
    ta_error err;
    assert_ok(ta_runtime_create(0, NULL, &runtime, &err));
    assert_true(action_for(SIGABRT).sa_handler == abort_before.sa_handler);
    assert_true(action_for(SIGSEGV).sa_handler == fault_before.sa_handler);
    int level = MPI_THREAD_SINGLE;
    MPI_Query_thread(&level);
    assert_true(level >= MPI_THREAD_SERIALIZED);
}

static atomic_bool ordered;

static void *keep_terminating(void *thread) {
    do {
        pthread_kill(*(pthread_t *)thread, SIGTERM); // NOLINT(bugprone-bad-signal-to-kill-thread): it has a handler.
        nanosleep(&(struct timespec){.tv_nsec = 500000}, NULL);
    } while (!ordered);
    return NULL;
}

static ta_status order_ring(int count) {
    int *start = calloc(4 * (size_t)count + 1, sizeof *start), *neighbours = start + count + 1;
    assert_non_null(start);
    for (int i = 0; i < count; i++) {
        neighbours[start[i]] = (i + count - 1) % count;
        neighbours[start[i] + 1] = (i + 1) % count;
        start[i + 1] = start[i] + 2;
    }
    const ta_status status = ta_nested_dissection(count, start, neighbours, neighbours + start[count], NULL);
    free(start);
    return status;
}

static void ordering_keeps_handlers_and_the_generator(void **state) {
    (void)state;
    sigaction(SIGTERM, &(struct sigaction){.sa_handler = count_termination, .sa_flags = SA_RESTART}, NULL);
    const int flags = action_for(SIGTERM).sa_flags;
    srandom(7);
    const long first = random();
    srandom(7);
    assert_int_equal(order_ring(500), TA_OK);
    assert_int_equal(random(), first);
    assert_int_equal(action_for(SIGTERM).sa_flags, flags);

    pthread_t self = pthread_self(), other;
    assert_int_equal(pthread_create(&other, NULL, keep_terminating, &self), 0);
    const ta_status status = order_ring(50000);
    ordered = true;
    pthread_join(other, NULL);
    assert_int_equal(status, TA_OK);
    assert_true(terminations > 0);
}

static ta_status ask_for_more(void *granted) {
    ta_blas_threads(8);
    *(int *)granted = ta_blas_threads(1);
    return TA_OK;
}

static void thread_counts_are_the_hosts(void **state) {
    (void)state;
    unsetenv("OMP_NUM_THREADS");
    omp_set_num_threads(1); /* As Gmsh's Python module does. */
    assert_int_equal(ta_threads_available(), omp_get_num_procs());
    setenv("OMP_NUM_THREADS", "3,1", 1);
    assert_int_equal(ta_threads_available(), 3);
    unsetenv("OMP_NUM_THREADS");

    int granted = 0;
    ta_blas_threads(1);
    omp_set_num_threads(5);
    assert_int_equal(ta_threads_run(2, ask_for_more, &granted), TA_OK);
    assert_int_equal(granted, 1);
    assert_int_equal(ta_blas_threads(1), 1);
    assert_int_equal(omp_get_max_threads(), 5);
}

static void a_simulation_may_outlive_its_runtime(void **state) {
    (void)state;
    ta_simulation *simulation = open_screen();
    ta_result *result;
    ta_error err;
    int stopped = 0;
    ta_runtime_free(&runtime);
    assert_ok(ta_simulation_check(simulation, &result, &err));
    assert_near(ta_result_error(result), 0, 2e-3);
    ta_result_free(&result);
    ta_simulation_free(&simulation);
    MPI_Finalized(&stopped);
    assert_true(stopped);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(mpi_takes_no_signals_and_allows_any_one_thread),
        cmocka_unit_test(ordering_keeps_handlers_and_the_generator),
        cmocka_unit_test(thread_counts_are_the_hosts),
        cmocka_unit_test(a_simulation_may_outlive_its_runtime),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
