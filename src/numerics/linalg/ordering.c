#include "numerics/linalg/ordering.h"

#include <metis.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>
#include <time.h>

_Static_assert(sizeof(idx_t) == sizeof(int), "METIS must be built with 32-bit indices");

typedef struct guard {
    struct sigaction on_terminate; /* The host program's. */
    atomic_bool finished;
} guard;

/* METIS's handler for SIGTERM jumps out of whatever is running, even malloc. So it is replaced as soon as it is set. */
static void *keep_handler(void *context) {
    guard *g = context;
    struct sigaction current;
    while (!g->finished && sigaction(SIGTERM, NULL, &current) == 0 && current.sa_handler == g->on_terminate.sa_handler)
        nanosleep(&(struct timespec){.tv_nsec = 20000}, NULL);
    sigaction(SIGTERM, &g->on_terminate, NULL);
    return NULL;
}

/* METIS seeds rand(), takes SIGABRT and SIGTERM for its own errors, and gives their handlers back with other flags.
 * This call leaves all that as it found it. */
static int call_metis(int vertex_count, int *start, int *neighbours, idx_t *options, idx_t *vertices, int *places) {
    guard g = {0};
    struct sigaction on_abort;
    sigset_t terminate, blocked;
    pthread_t keeper;
    int32_t generator[32] = {0};
    sigaction(SIGABRT, NULL, &on_abort);
    sigaction(SIGTERM, NULL, &g.on_terminate);
    sigemptyset(&terminate);
    sigaddset(&terminate, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &terminate, &blocked);
    const bool kept = pthread_create(&keeper, NULL, keep_handler, &g) == 0;
    char *const hosts_generator = initstate(1, (char *)generator, sizeof generator);

    const int code = METIS_NodeND(&vertex_count, start, neighbours, NULL, options, vertices, places);

    setstate(hosts_generator);
    g.finished = true;
    if (kept) pthread_join(keeper, NULL);
    sigaction(SIGABRT, &on_abort, NULL);
    sigaction(SIGTERM, &g.on_terminate, NULL);
    pthread_sigmask(SIG_SETMASK, &blocked, NULL);
    return code;
}

static ta_status dissect(ta_pool *scratch, int vertex_count, int *start, int *neighbours, int *places, ta_error *err) {
    idx_t options[METIS_NOPTIONS], *vertices = TA_NEW(scratch, idx_t, vertex_count);
    TA_TRY(ta_pool_check(scratch, err));
    METIS_SetDefaultOptions(options);
    options[METIS_OPTION_UFACTOR] = 200; /* Even halves give threads and processes even shares. */
    const int code = call_metis(vertex_count, start, neighbours, options, vertices, places);
    if (code == METIS_ERROR_MEMORY) return TA_FAIL(err, TA_NO_MEMORY, "out of memory while ordering the mesh");
    return code == METIS_OK ? TA_OK : TA_FAIL(err, TA_FAILED, "METIS could not order the mesh (code %d)", code);
}

ta_status ta_nested_dissection(int vertex_count, int *start, int *neighbours, int *places, ta_error *err) {
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, dissect(&scratch, vertex_count, start, neighbours, places, err));
}
