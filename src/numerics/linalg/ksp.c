/* PETSc's sparse solvers: on several processes, or chosen by the user's options. */
#include <petscksp.h>
#include <string.h>

#include "numerics/linalg/backend.h"
#include "numerics/linalg/mumps_codes.h"
#include "numerics/linalg/petsc.h"
#include "numerics/linalg/processes.h"

/* Below this size a shared solve is all messages, so each process factors the whole matrix. */
enum { FEWEST_SHARED_ROWS = 5000 };

typedef struct ksp_solver {
    ta_team team;
    KSP ksp;
    Mat A, B, X;
} ksp_solver;

/* Looking an option up allocates nothing, so any thread may ask. */
bool ta_ksp_is_chosen(void) {
    static const char *const names[] = {
        "-ksp_type", "-pc_type", "-ksp_view", "-ksp_monitor", "-ksp_converged_reason", "-pc_factor_mat_solver_type"};
    PetscBool given = PETSC_FALSE;
    for (size_t i = 0; i < sizeof names / sizeof *names && PetscInitializeCalled && !given; i++)
        PetscOptionsHasName(NULL, NULL, names[i], &given);
    return given;
}

static void release(void *state) {
    ksp_solver *s = state;
    if (!PetscInitializeCalled) return;
    KSPDestroy(&s->ksp);
    MatDestroy(&s->A);
    MatDestroy(&s->B);
    MatDestroy(&s->X);
}

/* A factorization needs no iteration; any other preconditioner gets conjugate gradients. */
static PetscErrorCode create_ksp(ksp_solver *s) {
    PC pc;
    PetscBool direct;
    PetscCall(KSPCreate(ta_communicator(s->team), &s->ksp));
    PetscCall(KSPSetOperators(s->ksp, s->A, s->A));
    PetscCall(KSPGetPC(s->ksp, &pc));
    PetscInt rows;
    PetscCall(MatGetSize(s->A, &rows, NULL));
    char type[64];
    PetscCall(PetscStrncpy(type, ta_process_count(s->team) > 1 && rows < FEWEST_SHARED_ROWS ? PCREDUNDANT : PCCHOLESKY,
                           sizeof type));
    PetscCall(PetscOptionsGetString(NULL, NULL, "-pc_type", type, sizeof type, NULL));
    PetscCall(PCSetType(pc, type));
    PetscCall(PetscObjectTypeCompareAny((PetscObject)pc, &direct, PCCHOLESKY, PCLU, ""));
    if (direct) PetscCall(PCFactorSetMatSolverType(pc, MATSOLVERMUMPS));
    direct = direct || strcmp(type, PCREDUNDANT) == 0;
    PetscCall(KSPSetType(s->ksp, direct ? KSPPREONLY : KSPCG));
    PetscCall(KSPSetTolerances(s->ksp, 1e-11, 0, PETSC_CURRENT, PETSC_CURRENT));
    PetscCall(KSPSetFromOptions(s->ksp));
    PetscBool once;
    PetscCall(PetscObjectTypeCompare((PetscObject)s->ksp, KSPPREONLY, &once));
    PetscCheck(direct || !once, ta_communicator(s->team), PETSC_ERR_USER,
               "-ksp_type preonly solves exactly only with -pc_type cholesky or lu");
    return 0;
}

/* The factor, if it is MUMPS's; or NULL. */
static PetscErrorCode mumps_factor(ksp_solver *s, Mat *F) {
    PC pc;
    PetscBool direct;
    MatSolverType package = NULL;
    *F = NULL;
    PetscCall(KSPGetPC(s->ksp, &pc));
    PetscCall(PetscObjectTypeCompareAny((PetscObject)pc, &direct, PCCHOLESKY, PCLU, ""));
    if (direct) PetscCall(PCFactorGetMatSolverType(pc, &package));
    if (!package || strcmp(package, MATSOLVERMUMPS) != 0) return 0;
    PetscCall(PCFactorSetUpMatSolverType(pc));
    return PCFactorGetMatrix(pc, F);
}

/* PETSc does not reuse a factor that has failed, so each wider workspace needs a new solver. */
static PetscErrorCode factor_with_room(ksp_solver *s, PetscInt *code) {
    for (PetscInt margin = 0;; margin = ta_mumps_wider_margin(margin)) {
        const bool fresh = !s->ksp;
        Mat F;
        if (fresh) PetscCall(create_ksp(s));
        PetscCall(mumps_factor(s, &F));
        if (F && margin > 0) PetscCall(MatMumpsSetIcntl(F, 14, margin));
#if PETSC_VERSION_GE(3, 23, 0)
        if (F && fresh) PetscCall(MatMumpsSetIcntl(F, 48, 0)); /* As for the complex factor. */
#endif
        PetscCall(KSPSetUp(s->ksp));
        if (!F) return 0;
        PetscCall(MatMumpsGetInfog(F, 1, code));
        PetscCall(MatMumpsGetIcntl(F, 14, &margin));
        if (!ta_mumps_wants_room(*code, margin)) return 0;
        PetscCall(PetscOptionsClearValue(NULL, "-mat_mumps_icntl_14"));
        PetscCall(KSPDestroy(&s->ksp));
    }
}

static PetscErrorCode set_up(ksp_solver *s, const ta_rows *rows, PetscInt *mumps_code) {
    const ta_layout *layout = rows->layout;
    const int n = layout->count, N = layout->global_count;
    for (int i = 0; i < n; i++)
        PetscCall(PetscSortIntWithScalarArray(rows->start[i + 1] - rows->start[i], rows->columns + rows->start[i],
                                              rows->values + rows->start[i]));
    if (!s->A) {
        s->team = ta_layout_team(layout);
        PetscCall(MatCreate(ta_communicator(s->team), &s->A));
        PetscCall(MatSetSizes(s->A, n, n, N, N));
        PetscCall(MatSetType(s->A, MATAIJ));
        PetscCall(MatSeqAIJSetPreallocationCSR(s->A, rows->start, rows->columns, NULL));
        PetscCall(MatMPIAIJSetPreallocationCSR(s->A, rows->start, rows->columns, NULL));
    }
    for (int i = 0, row = layout->first; i < n; i++, row++)
        PetscCall(MatSetValues(s->A, 1, &row, rows->start[i + 1] - rows->start[i], rows->columns + rows->start[i],
                               rows->values + rows->start[i], INSERT_VALUES));
    PetscCall(MatAssemblyBegin(s->A, MAT_FINAL_ASSEMBLY));
    PetscCall(MatAssemblyEnd(s->A, MAT_FINAL_ASSEMBLY));
    PetscCall(MatSetOption(s->A, MAT_SPD, PETSC_TRUE));
    return factor_with_room(s, mumps_code);
}

static ta_status factor(void *state, const ta_rows *rows, bool may_be_short, ta_error *err) {
    (void)may_be_short;
    PetscInt mumps_code = 0;
    TA_TRY(TA_PETSC(set_up(state, rows, &mumps_code)));
    return ta_mumps_status(mumps_code, err);
}

static PetscErrorCode size_columns(ksp_solver *s, int width) {
    PetscInt n, N, held = 0;
    if (s->B) PetscCall(MatGetSize(s->B, NULL, &held));
    if (held == width) return 0;
    PetscCall(MatGetLocalSize(s->A, &n, NULL));
    PetscCall(MatGetSize(s->A, &N, NULL));
    PetscCall(MatDestroy(&s->B));
    PetscCall(MatDestroy(&s->X));
    PetscCall(MatCreateDense(ta_communicator(s->team), n, PETSC_DECIDE, N, width, NULL, &s->B));
    PetscCall(MatAssemblyBegin(s->B, MAT_FINAL_ASSEMBLY));
    PetscCall(MatAssemblyEnd(s->B, MAT_FINAL_ASSEMBLY));
    return MatDuplicate(s->B, MAT_DO_NOT_COPY_VALUES, &s->X);
}

/* A factor solves for all columns at once; an iteration takes one at a time, and may fail on any. */
static PetscErrorCode solve_each(ksp_solver *s, int width, KSPConvergedReason *reason) {
    PetscBool direct;
    PetscCall(PetscObjectTypeCompare((PetscObject)s->ksp, KSPPREONLY, &direct));
    if (direct && width > 1) {
        PetscCall(KSPMatSolve(s->ksp, s->B, s->X));
        return KSPGetConvergedReason(s->ksp, reason);
    }
    for (int j = 0; j < width && *reason >= 0; j++) {
        Vec b, x;
        PetscCall(MatDenseGetColumnVecRead(s->B, j, &b));
        PetscCall(MatDenseGetColumnVecWrite(s->X, j, &x));
        const PetscErrorCode code = KSPSolve(s->ksp, b, x);
        PetscCall(MatDenseRestoreColumnVecWrite(s->X, j, &x));
        PetscCall(MatDenseRestoreColumnVecRead(s->B, j, &b));
        PetscCall(code);
        PetscCall(KSPGetConvergedReason(s->ksp, reason));
    }
    return 0;
}

static PetscErrorCode solve_columns(ksp_solver *s, int width, double *x, KSPConvergedReason *reason) {
    PetscInt count;
    double *columns;
    PetscCall(size_columns(s, width));
    PetscCall(MatGetLocalSize(s->A, &count, NULL));
    const size_t n = count, w = width;
    PetscCall(MatDenseGetArray(s->B, &columns));
    for (size_t i = 0; i < n * w; i++) columns[i % w * n + i / w] = x[i];
    PetscCall(MatDenseRestoreArray(s->B, &columns));
    PetscCall(solve_each(s, width, reason));
    PetscCall(MatDenseGetArray(s->X, &columns));
    for (size_t i = 0; i < n * w; i++) x[i] = columns[i % w * n + i / w];
    return MatDenseRestoreArray(s->X, &columns);
}

static ta_status solve(void *state, int width, double *x, ta_error *err) {
    KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
    TA_TRY(TA_PETSC(solve_columns(state, width, x, &reason)));
    if (reason >= 0) return TA_OK;
    return TA_FAIL(err, TA_FAILED,
                   "the sparse solver failed with %s; try another -ksp_type or -pc_type, or more memory",
                   KSPConvergedReasons[reason]);
}

const ta_backend ta_ksp_backend = {sizeof(ksp_solver), true, factor, solve, release};
