#include "numerics/linalg/processes.h"

#include <signal.h>
#include <stdlib.h>
#include <time.h>

#include "base/log.h"
#include "numerics/linalg/petsc.h"

/* MPI and PETSc belong to the process, and so does what we know of them. */
static struct {
    int users;      /* Pools that hold PETSc. */
    bool started;   /* By us, so the last user stops it. */
    ta_pool words;  /* PETSc keeps pointers to its arguments. */
    int error_code; /* Of the first message that failed. */
} shared;

static ta_status status_of(PetscErrorCode code, ta_error *err) {
    if (!code) return TA_OK;
    const char *kind = NULL;
    const char *detail = NULL;
    PetscErrorMessage(code, &kind, (void *)&detail); /* Whether it is const depends on the version. */
    if (code == PETSC_ERR_MEM) return TA_FAIL(err, TA_NO_MEMORY, "out of memory in PETSc");
    const bool from_options = code == PETSC_ERR_ARG_UNKNOWN_TYPE || code == PETSC_ERR_USER ||
                              code == PETSC_ERR_USER_INPUT || code == PETSC_ERR_ARG_OUTOFRANGE ||
                              code == PETSC_ERR_FILE_OPEN;
    const char *text = detail && *detail ? detail : kind ? kind : "unknown error";
    if (from_options) return TA_FAIL(err, TA_BAD_INPUT, "PETSc: %s; check the options after --", text);
    return TA_FAIL(err, TA_FAILED, "PETSc: %s", text);
}

ta_status ta_petsc_status(PetscErrorCode code, ta_error *err) {
    PetscPopErrorHandler();
    return status_of(code, err);
}

/* Alone, Open MPI needs no daemon, network or map of the devices, and starts ten times as fast without them.
 * Nor does it need its temporary folder, which all lone processes share and the first to finish would remove. */
static const char *const lone_settings[][2] = {
    {"OMPI_MCA_ess_singleton_isolated", "1"},
    {"OMPI_MCA_orte_create_session_dirs", "0"},
    {"OMPI_MCA_pml", "ob1"},
    {"OMPI_MCA_btl", "self"},
    {"HWLOC_PLUGINS_PATH", ""},
    {"HWLOC_COMPONENTS", "-linuxio"},
};
enum { LONE_SETTINGS = sizeof lone_settings / sizeof *lone_settings };

static bool started_by_launcher(void) {
    return getenv("OMPI_COMM_WORLD_SIZE") || getenv("PMIX_RANK") || getenv("PMI_RANK") || getenv("PMI_FD");
}

/* An error handler cannot be pushed before PETSc has chosen its allocator, so its printing is turned off instead. */
static PetscErrorCode initialize(int argc, char **argv) {
#if PETSC_VERSION_GE(3, 26, 0)
    PetscSetMPIThreadRequiredType(MPI_THREAD_SERIALIZED);
#else
    PETSC_MPI_THREAD_REQUIRED = MPI_THREAD_SERIALIZED;
#endif
    PetscErrorCode (*const print)(const char *, ...) = PetscErrorPrintf;
    PetscErrorPrintf = PetscErrorPrintfNone;
    const PetscErrorCode code = PetscInitialize(&argc, &argv, NULL, NULL);
    PetscErrorPrintf = print;
    return code;
}

/* MPI installs handlers for these signals, whatever PETSc is told. They are the host program's. */
static const int fault_signals[] = {SIGABRT, SIGBUS, SIGFPE, SIGSEGV};
enum { FAULT_SIGNALS = sizeof fault_signals / sizeof *fault_signals };

/* The host program may stop it before it frees the runtime. */
static bool mpi_has_stopped(void) {
    int stopped = 0;
    MPI_Finalized(&stopped);
    return stopped;
}

static ta_status start_petsc(ta_team team, int option_count, char *const *options, ta_error *err) {
    int running = 0;
    MPI_Initialized(&running);
    if (mpi_has_stopped())
        return TA_FAIL(err, TA_FAILED, "MPI cannot start twice; keep one ta_runtime for the whole program");
    if (running && team == TA_ALONE) PETSC_COMM_WORLD = MPI_COMM_SELF; /* The others may never come. */

    static const char *const ours[] = {"thinair", "-no_signal_handler", "-skip_petscrc"};
    const int first = sizeof ours / sizeof *ours, argc = first + option_count;
    char **argv = TA_NEW(&shared.words, char *, (size_t)argc + 1);
    for (int i = 0; argv && i < argc; i++)
        argv[i] = ta_pool_printf(&shared.words, "%s", i < first ? ours[i] : options[i - first]);
    TA_TRY(ta_pool_check(&shared.words, err));

    bool set[LONE_SETTINGS];
    struct sigaction handlers[FAULT_SIGNALS];
    for (int i = 0; i < LONE_SETTINGS; i++)
        set[i] = !started_by_launcher() && !getenv(lone_settings[i][0]) &&
                 setenv(lone_settings[i][0], lone_settings[i][1], 0) == 0;
    for (int i = 0; i < FAULT_SIGNALS; i++) sigaction(fault_signals[i], NULL, &handlers[i]);
    const PetscErrorCode code = initialize(argc, argv);
    for (int i = 0; i < FAULT_SIGNALS; i++) sigaction(fault_signals[i], &handlers[i], NULL);
    for (int i = 0; i < LONE_SETTINGS; i++)
        if (set[i]) unsetenv(lone_settings[i][0]);
    shared.started = !code;
    return status_of(code, err);
}

static void let_go(void *unused) {
    (void)unused;
    if (--shared.users > 0) return;
    if (shared.started && !mpi_has_stopped()) PetscFinalize();
    ta_pool_clear(&shared.words);
    shared.started = false;
}

ta_status ta_processes_hold(ta_pool *pool, ta_error *err) {
    shared.users++;
    return ta_pool_defer(pool, let_go, NULL, err);
}

ta_status ta_processes_start(ta_pool *pool, ta_team team, int option_count, char *const *options, ta_error *err) {
    TA_TRY(ta_processes_hold(pool, err));
    return PetscInitializeCalled ? TA_OK : start_petsc(team, option_count, options, err);
}

MPI_Comm ta_communicator(ta_team team) { return team == TA_ALONE ? PETSC_COMM_SELF : PETSC_COMM_WORLD; }

/* PETSc has MPI return its errors, where it would otherwise abort. */
static bool succeeds(int code) {
    if (!shared.error_code) shared.error_code = code;
    return code == MPI_SUCCESS;
}

ta_status ta_processes_check(ta_error *err) {
    if (!shared.error_code) return TA_OK;
    char text[MPI_MAX_ERROR_STRING] = "";
    MPI_Error_string(shared.error_code, text, &(int){0});
    return TA_FAIL(err, TA_FAILED, "a message between the processes failed: %s", text);
}

int ta_process_rank(ta_team team) {
    int rank = 0;
    if (team == TA_ALL && PetscInitializeCalled) succeeds(MPI_Comm_rank(ta_communicator(team), &rank));
    return rank;
}

int ta_process_count(ta_team team) {
    int count = 1;
    if (team == TA_ALL && PetscInitializeCalled) succeeds(MPI_Comm_size(ta_communicator(team), &count));
    return count;
}

int ta_processes_nearby(ta_team team) {
    int count = ta_process_count(team);
    MPI_Comm machine;
    if (count == 1 ||
        !succeeds(MPI_Comm_split_type(ta_communicator(team), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine)))
        return count;
    succeeds(MPI_Comm_size(machine, &count));
    succeeds(MPI_Comm_free(&machine));
    return count;
}

/* MPI counts in ints, so long messages go in pieces. */
static const size_t piece = 1U << 27U;

void ta_processes_sum(ta_team team, double *values, size_t count) {
    for (size_t i = 0; i < count && ta_process_count(team) > 1; i += piece)
        succeeds(MPI_Allreduce(MPI_IN_PLACE, values + i, (int)PetscMin(piece, count - i), MPI_DOUBLE, MPI_SUM,
                               ta_communicator(team)));
}

double ta_processes_max(ta_team team, double value) {
    if (ta_process_count(team) > 1)
        succeeds(MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, ta_communicator(team)));
    return value;
}

void ta_processes_broadcast_from(ta_team team, int rank, void *data, size_t bytes) {
    for (size_t i = 0; i < bytes && ta_process_count(team) > 1; i += piece)
        succeeds(MPI_Bcast((char *)data + i, (int)PetscMin(piece, bytes - i), MPI_BYTE, rank, ta_communicator(team)));
}

struct ta_agreement {
    ta_team team;
    MPI_Comm channel;
    int first_failed; /* Here, since MPI may write to it after a stranded call has returned. */
};

static void close_channel(void *agreement) {
    if (!mpi_has_stopped()) MPI_Comm_free(&((ta_agreement *)agreement)->channel);
}

ta_status ta_agreement_create(ta_pool *pool, ta_team team, ta_agreement **out, ta_error *err) {
    *out = TA_NEW(pool, ta_agreement, 1);
    TA_TRY(ta_pool_check(pool, err));
    (*out)->team = team;
    if (!succeeds(MPI_Comm_dup(ta_communicator(team), &(*out)->channel))) return ta_processes_check(err);
    return ta_pool_defer(pool, close_channel, *out, err);
}

/* Polls without spinning, so that the processes still at work get the cores. */
static bool wait_for(MPI_Request *request, double patience_s) {
    const double deadline_s = ta_clock_s() + patience_s;
    int done = 0;
    while (succeeds(MPI_Test(request, &done, MPI_STATUS_IGNORE)) && !done && ta_clock_s() < deadline_s)
        nanosleep(&(struct timespec){.tv_nsec = 200000}, NULL);
    return done;
}

ta_status ta_processes_agree(ta_agreement *agreement, ta_status status, bool *stranded, ta_error *err) {
    const int rank = ta_process_rank(agreement->team), count = ta_process_count(agreement->team);
    *stranded = false;
    if (count == 1) return status;
    if (status == TA_OK) status = ta_processes_check(err);
    MPI_Request request = MPI_REQUEST_NULL;
    agreement->first_failed = status == TA_OK ? count : rank;
    const bool sent = succeeds(
        MPI_Iallreduce(MPI_IN_PLACE, &agreement->first_failed, 1, MPI_INT, MPI_MIN, agreement->channel, &request));
    /* Each waits a little longer than the one before it, so that only one gets to speak. */
    // NOLINTNEXTLINE(clang-analyzer-optin.mpi.MPI-Checker): MPI_Test completes the request; a wait could be for ever.
    *stranded = !sent || !wait_for(&request, status == TA_OK ? INFINITY : 10 + 2 * log2(1 + rank));
    if (*stranded) return status == TA_OK ? ta_processes_check(err) : status;
    if (agreement->first_failed == count) return status;

    ta_error first = err && status != TA_OK ? *err : (ta_error){0};
    first.status = status;
    if (!succeeds(MPI_Bcast(&first, sizeof first, MPI_BYTE, agreement->first_failed, agreement->channel)))
        return ta_processes_check(err);
    return agreement->first_failed == rank ? status : TA_FAIL(err, first.status, "%s", first.message);
}

void ta_processes_abort(int exit_code) { MPI_Abort(PETSC_COMM_WORLD, exit_code); }
