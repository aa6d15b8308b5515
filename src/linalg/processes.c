#include "linalg/processes.h"

#include <stdlib.h>
#include <time.h>

#include "base/log.h"
#include "linalg/petsc.h"

ta_status ta_petsc_status(PetscErrorCode code, ta_error *err) {
    PetscPopErrorHandler();
    if (!code) return TA_OK;
    const char *kind = NULL;
    char *detail = NULL;
    PetscErrorMessage(code, &kind, &detail);
    if (code == PETSC_ERR_MEM) return TA_FAIL(err, TA_NO_MEMORY, "out of memory in PETSc");
    const bool from_options = code == PETSC_ERR_ARG_UNKNOWN_TYPE || code == PETSC_ERR_USER ||
                              code == PETSC_ERR_USER_INPUT || code == PETSC_ERR_ARG_OUTOFRANGE ||
                              code == PETSC_ERR_FILE_OPEN;
    const char *text = detail && *detail ? detail : kind ? kind : "unknown error";
    if (from_options) return TA_FAIL(err, TA_BAD_INPUT, "PETSc: %s; check the options after --", text);
    return TA_FAIL(err, TA_FAILED, "PETSc: %s", text);
}

/* Alone, Open MPI needs no daemon, network or map of the devices, and starts ten times as fast without them.
 * Nor does it need its temporary folder, which all lone processes share and the first to finish would remove. */
static const char *const lone_settings[][2] = {
    {"OMPI_MCA_ess_singleton_isolated", "1"},
    {"OMPI_MCA_orte_create_session_dirs", "0"},
    {"OMPI_MCA_pml", "ob1"},
    {"OMPI_MCA_btl", "self"},
    {"HWLOC_PLUGINS_PATH", ""},
};
enum { LONE_SETTINGS = sizeof lone_settings / sizeof *lone_settings };

static bool started_by_launcher(void) {
    return getenv("OMPI_COMM_WORLD_SIZE") || getenv("PMIX_RANK") || getenv("PMI_RANK") || getenv("PMI_FD");
}

static void stop_petsc(void *unused) {
    (void)unused;
    PetscFinalize();
}

ta_status ta_processes_start(ta_pool *pool, int option_count, char *const *options, ta_error *err) {
    if (PetscInitializeCalled) return TA_OK;
    int stopped = 0;
    MPI_Finalized(&stopped);
    if (stopped) return TA_FAIL(err, TA_FAILED, "MPI cannot start twice; keep one ta_runtime for the whole program");

    int argc = option_count + 2;
    char **argv = TA_NEW(pool, char *, (size_t)argc + 1); /* PETSc keeps the pointers. */
    TA_TRY(ta_pool_check(pool, err));
    for (int i = 0; i < argc; i++)
        argv[i] = ta_pool_printf(pool, "%s", i == 0 ? "thinair" : i == 1 ? "-no_signal_handler" : options[i - 2]);
    TA_TRY(ta_pool_check(pool, err));

    bool set[LONE_SETTINGS];
    for (int i = 0; i < LONE_SETTINGS; i++)
        set[i] = !started_by_launcher() && !getenv(lone_settings[i][0]) &&
                 setenv(lone_settings[i][0], lone_settings[i][1], 0) == 0;
    const ta_status status = TA_PETSC(PetscInitialize(&argc, &argv, NULL, NULL));
    for (int i = 0; i < LONE_SETTINGS; i++)
        if (set[i]) unsetenv(lone_settings[i][0]);
    TA_TRY(status);
    return ta_pool_defer(pool, stop_petsc, NULL, err);
}

int ta_process_rank(void) {
    int rank = 0;
    if (PetscInitializeCalled) MPI_Comm_rank(PETSC_COMM_WORLD, &rank);
    return rank;
}

int ta_process_count(void) {
    int count = 1;
    if (PetscInitializeCalled) MPI_Comm_size(PETSC_COMM_WORLD, &count);
    return count;
}

int ta_processes_nearby(void) {
    int count = ta_process_count();
    if (count == 1) return 1;
    MPI_Comm machine;
    MPI_Comm_split_type(PETSC_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &count);
    MPI_Comm_free(&machine);
    return count;
}

/* MPI counts in ints, so long messages go in pieces. */
static const size_t piece = 1U << 27U;

void ta_processes_sum(double *values, size_t count) {
    for (size_t i = 0; i < count && ta_process_count() > 1; i += piece)
        MPI_Allreduce(MPI_IN_PLACE, values + i, (int)PetscMin(piece, count - i), MPI_DOUBLE, MPI_SUM, PETSC_COMM_WORLD);
}

double ta_processes_max(double value) {
    if (ta_process_count() > 1) MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, PETSC_COMM_WORLD);
    return value;
}

void ta_processes_broadcast(void *data, size_t bytes) {
    for (size_t i = 0; i < bytes && ta_process_count() > 1; i += piece)
        MPI_Bcast((char *)data + i, (int)PetscMin(piece, bytes - i), MPI_BYTE, 0, PETSC_COMM_WORLD);
}

struct ta_agreement {
    MPI_Comm channel;
    int first_failed; /* Here, since MPI may write to it after a stranded call has returned. */
};

static void close_channel(void *agreement) { MPI_Comm_free(&((ta_agreement *)agreement)->channel); }

ta_status ta_agreement_create(ta_pool *pool, ta_agreement **out, ta_error *err) {
    *out = TA_NEW(pool, ta_agreement, 1);
    TA_TRY(ta_pool_check(pool, err));
    MPI_Comm_dup(PETSC_COMM_WORLD, &(*out)->channel);
    return ta_pool_defer(pool, close_channel, *out, err);
}

/* Polls without spinning, so that the processes still at work get the cores. */
static bool wait_for(MPI_Request *request, double patience_s) {
    const double deadline_s = ta_clock_s() + patience_s;
    int done = 0;
    while (MPI_Test(request, &done, MPI_STATUS_IGNORE) == MPI_SUCCESS && !done && ta_clock_s() < deadline_s)
        nanosleep(&(struct timespec){.tv_nsec = 200000}, NULL);
    return done;
}

ta_status ta_processes_agree(ta_agreement *agreement, ta_status status, bool *stranded, ta_error *err) {
    const int rank = ta_process_rank(), count = ta_process_count();
    *stranded = false;
    if (count == 1) return status;
    MPI_Request request;
    agreement->first_failed = status == TA_OK ? count : rank;
    MPI_Iallreduce(MPI_IN_PLACE, &agreement->first_failed, 1, MPI_INT, MPI_MIN, agreement->channel, &request);
    /* Each waits a little longer than the one before it, so that only one gets to speak. */
    // NOLINTNEXTLINE(clang-analyzer-optin.mpi.MPI-Checker): MPI_Test completes the request; a wait could be for ever.
    *stranded = !wait_for(&request, status == TA_OK ? INFINITY : 10 + 2 * log2(1 + rank));
    if (*stranded || agreement->first_failed == count) return status;

    ta_error first = err && status != TA_OK ? *err : (ta_error){0};
    first.status = status;
    MPI_Bcast(&first, sizeof first, MPI_BYTE, agreement->first_failed, agreement->channel);
    return agreement->first_failed == rank ? status : TA_FAIL(err, first.status, "%s", first.message);
}

void ta_processes_abort(int exit_code) { MPI_Abort(PETSC_COMM_WORLD, exit_code); }
