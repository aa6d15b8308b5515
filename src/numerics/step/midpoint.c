#include "numerics/step/midpoint.h"

#include <petscts.h>
#ifdef __SSE2__
#include <pmmintrin.h>
#endif

#include "numerics/linalg/petsc.h"
#include "numerics/linalg/processes.h"

struct ta_midpoint {
    ta_dae dae;
    TS ts;
    Vec state;
    Mat jacobian; /* Only a name: the preconditioner inverts it exactly. */
    size_t step;
    ta_status status; /* Of our callbacks, whose errors go round PETSc. */
    ta_error *err;
};

static PetscErrorCode residual(TS ts, PetscReal time_s, Vec state, Vec rate, Vec result, void *context) {
    (void)ts, (void)time_s;
    ta_midpoint *m = context;
    const double *x, *x_rate;
    double *F;
    PetscCall(VecGetArrayRead(state, &x));
    PetscCall(VecGetArrayRead(rate, &x_rate));
    PetscCall(VecGetArrayWrite(result, &F));
    if (m->status == TA_OK) m->status = m->dae.residual(m->dae.context, x, x_rate, m->step, F, m->err);
    PetscCall(VecRestoreArrayWrite(result, &F));
    PetscCall(VecRestoreArrayRead(rate, &x_rate));
    return VecRestoreArrayRead(state, &x);
}

static PetscErrorCode constant_jacobian(TS ts, PetscReal time_s, Vec state, Vec rate, PetscReal shift, Mat J, Mat P,
                                        void *context) {
    (void)ts, (void)time_s, (void)state, (void)rate, (void)shift, (void)J, (void)P, (void)context;
    return 0;
}

/* After a failure the step ends with no change, and after_step stops the run. */
static PetscErrorCode eliminate(PC pc, Vec right, Vec result) {
    ta_midpoint *m;
    const double *F;
    double *x;
    PetscCall(PCShellGetContext(pc, &m));
    PetscCall(VecGetArrayRead(right, &F));
    PetscCall(VecGetArrayWrite(result, &x));
    if (m->status == TA_OK) m->status = m->dae.solve(m->dae.context, F, x, m->err);
    PetscCall(VecRestoreArrayWrite(result, &x));
    PetscCall(VecRestoreArrayRead(right, &F));
    return m->status == TA_OK ? 0 : VecZeroEntries(result);
}

static PetscErrorCode after_step(TS ts) {
    ta_midpoint *m;
    const double *x;
    PetscCall(TSGetApplicationContext(ts, &m));
    PetscCall(VecGetArrayRead(m->state, &x));
    if (m->status == TA_OK) m->status = m->dae.observe(m->dae.context, m->step++, x, m->err);
    PetscCall(VecRestoreArrayRead(m->state, &x));
    return m->status == TA_OK ? 0 : TSSetConvergedReason(ts, TS_CONVERGED_USER);
}

/* The prefix leaves -ksp_type and -pc_type to the sparse solvers inside the elimination. */
static PetscErrorCode set_up_solver(ta_midpoint *m) {
    SNES snes;
    KSP ksp;
    PC pc;
    PetscCall(TSGetSNES(m->ts, &snes));
    PetscCall(SNESSetOptionsPrefix(snes, "step_"));
    PetscCall(SNESSetType(snes, SNESKSPONLY));
    PetscCall(SNESGetKSP(snes, &ksp));
    PetscCall(KSPSetType(ksp, KSPPREONLY));
    PetscCall(KSPGetPC(ksp, &pc));
    PetscCall(PCSetType(pc, PCSHELL));
    PetscCall(PCShellSetName(pc, "exact elimination of the auxiliary ODEs"));
    PetscCall(PCShellSetContext(pc, m));
    return PCShellSetApply(pc, eliminate);
}

static PetscErrorCode set_up(ta_midpoint *m, double dt_s) {
    MPI_Comm comm = m->dae.distributed ? PETSC_COMM_WORLD : PETSC_COMM_SELF;
    PetscCall(VecCreate(comm, &m->state));
    PetscCall(VecSetSizes(m->state, m->dae.size, PETSC_DETERMINE));
    PetscCall(VecSetType(m->state, VECSTANDARD));
    PetscCall(MatCreateShell(comm, m->dae.size, m->dae.size, PETSC_DETERMINE, PETSC_DETERMINE, NULL, &m->jacobian));
    PetscCall(TSCreate(comm, &m->ts));
    /* Of the copies of one run, only the first answers to options such as -ts_monitor. */
    if (!m->dae.distributed && ta_process_rank(TA_ALL) > 0) PetscCall(TSSetOptionsPrefix(m->ts, "copy_"));
    PetscCall(TSSetApplicationContext(m->ts, m));
    PetscCall(TSSetType(m->ts, TSTHETA));
    PetscCall(TSThetaSetTheta(m->ts, 0.5));
    PetscCall(TSSetIFunction(m->ts, NULL, residual, m));
    PetscCall(TSSetIJacobian(m->ts, m->jacobian, m->jacobian, constant_jacobian, m));
    PetscCall(TSSetPostStep(m->ts, after_step));
    PetscCall(TSSetTimeStep(m->ts, dt_s));
    PetscCall(TSSetExactFinalTime(m->ts, TS_EXACTFINALTIME_STEPOVER));
    PetscCall(TSSetSolution(m->ts, m->state));
    PetscCall(set_up_solver(m));
    return TSSetFromOptions(m->ts);
}

static PetscErrorCode check_rule(const ta_midpoint *m, double dt_s, bool *kept) {
    TSAdapt adapt;
    PetscBool is_theta, is_fixed, endpoint = PETSC_FALSE;
    PetscReal theta = 0, step_s;
    PetscCall(PetscObjectTypeCompare((PetscObject)m->ts, TSTHETA, &is_theta));
    if (is_theta) PetscCall(TSThetaGetTheta(m->ts, &theta));
    if (is_theta) PetscCall(TSThetaGetEndpoint(m->ts, &endpoint));
    PetscCall(TSGetAdapt(m->ts, &adapt));
    PetscCall(PetscObjectTypeCompare((PetscObject)adapt, TSADAPTNONE, &is_fixed));
    PetscCall(TSGetTimeStep(m->ts, &step_s));
    *kept = theta == 0.5 && !endpoint && is_fixed && step_s == dt_s;
    return 0;
}

/* The Jacobian is only a name, so nothing but one application of the elimination solves with it. */
static PetscErrorCode check_solver(const ta_midpoint *m, bool *kept) {
    SNES snes;
    KSP ksp;
    PC pc;
    PetscBool is_newton, is_direct, is_ours;
    PetscCall(TSGetSNES(m->ts, &snes));
    PetscCall(SNESGetKSP(snes, &ksp));
    PetscCall(KSPGetPC(ksp, &pc));
    PetscCall(PetscObjectTypeCompareAny((PetscObject)snes, &is_newton, SNESKSPONLY, SNESNEWTONLS, ""));
    PetscCall(PetscObjectTypeCompare((PetscObject)ksp, KSPPREONLY, &is_direct));
    PetscCall(PetscObjectTypeCompare((PetscObject)pc, PCSHELL, &is_ours));
    *kept = is_newton && is_direct && is_ours;
    return 0;
}

static void release(void *handle) {
    ta_midpoint *m = handle;
    TSDestroy(&m->ts);
    MatDestroy(&m->jacobian);
    VecDestroy(&m->state);
}

ta_status ta_midpoint_create(ta_pool *pool, const ta_dae *dae, double dt_s, ta_midpoint **out, ta_error *err) {
    ta_midpoint *m = *out = TA_NEW(pool, ta_midpoint, 1);
    TA_TRY(ta_pool_check(pool, err));
    m->dae = *dae;
    TA_TRY(ta_pool_defer(pool, release, m, err));
    TA_TRY(TA_PETSC(set_up(m, dt_s)));
    bool kept = false;
    TA_TRY(TA_PETSC(check_solver(m, &kept)));
    if (!kept)
        return TA_FAIL(err, TA_BAD_INPUT,
                       "a step is solved exactly only by thinair's own elimination; remove -step_snes_type, "
                       "-step_ksp_type and -step_pc_type from PETSc's options");
    TA_TRY(TA_PETSC(check_rule(m, dt_s, &kept)));
    if (kept) return TA_OK;
    return TA_FAIL(err, TA_BAD_INPUT,
                   "the spectra are exact only for the midpoint rule at thinair's own step; remove -ts_type, -ts_dt, "
                   "-ts_time_step, -ts_theta_* and -ts_adapt_type from PETSc's options");
}

static PetscErrorCode run_to(ta_midpoint *m, size_t step_count) {
    PetscCall(TSSetMaxSteps(m->ts, (PetscInt)step_count));
    PetscCall(TSSetMaxTime(m->ts, PETSC_MAX_REAL));
#ifdef __SSE2__ /* A tail that has decayed to denormal numbers would make each step many times slower. */
    const unsigned modes = _mm_getcsr();
    _mm_setcsr(modes | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON);
#endif
    const PetscErrorCode code = TSSolve(m->ts, NULL);
#ifdef __SSE2__
    _mm_setcsr(modes);
#endif
    return code;
}

ta_status ta_midpoint_advance(ta_midpoint *stepper, size_t step_count, ta_error *err) {
    if (step_count > PETSC_MAX_INT) return TA_FAIL(err, TA_BAD_INPUT, "%zu time steps are too many", step_count);
    stepper->err = err;
    TA_TRY(TA_PETSC(run_to(stepper, step_count)));
    return stepper->status;
}
