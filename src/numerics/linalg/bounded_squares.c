#include "numerics/linalg/bounded_squares.h"

#include <petsctao.h>

#include "numerics/linalg/matrix.h"
#include "numerics/linalg/petsc.h"

enum { POINT, SLOPE, LOW, HIGH, VECTORS };

/* Half of x^T H x, plus slope^T x. */
typedef struct quadratic {
    Tao tao;
    Mat H;
    Vec vectors[VECTORS];
} quadratic;

static PetscErrorCode evaluate(Tao tao, Vec x, PetscReal *value, Vec gradient, void *context) {
    const quadratic *q = context;
    PetscScalar first, second;
    (void)tao;
    PetscCall(MatMultAdd(q->H, x, q->vectors[SLOPE], gradient));
    PetscCall(VecDot(x, gradient, &first));
    PetscCall(VecDot(x, q->vectors[SLOPE], &second));
    *value = (first + second) / 2;
    return 0;
}

static PetscErrorCode keep_hessian(Tao tao, Vec x, Mat H, Mat P, void *context) {
    (void)tao, (void)x, (void)H, (void)P, (void)context;
    return 0;
}

static PetscErrorCode fill(const ta_bounded_squares *p, quadratic *q) {
    const size_t rows = p->rows;
    const double square = creal(ta_dot(rows, 1, p->r, p->r)), scale = square > 0 ? 1 / square : 1;
    PetscCall(MatCreateSeqAIJ(PETSC_COMM_SELF, p->columns, p->columns, p->columns, NULL, &q->H));
    for (int v = 0; v < VECTORS; v++) PetscCall(VecCreateSeq(PETSC_COMM_SELF, p->columns, &q->vectors[v]));
    for (int i = 0; i < p->columns; i++) {
        const double *column = p->J + rows * i;
        const double values[VECTORS] = {0, scale * creal(ta_dot(rows, 1, column, p->r)), p->low[i], p->high[i]};
        for (int v = 0; v < VECTORS; v++) PetscCall(VecSetValues(q->vectors[v], 1, &i, &values[v], INSERT_VALUES));
        for (int k = 0; k < p->columns; k++) {
            const double entry = scale * (creal(ta_dot(rows, 1, column, p->J + rows * k)) + (i == k) * p->damping);
            PetscCall(MatSetValues(q->H, 1, &i, 1, &k, &entry, INSERT_VALUES));
        }
    }
    PetscCall(MatAssemblyBegin(q->H, MAT_FINAL_ASSEMBLY));
    return MatAssemblyEnd(q->H, MAT_FINAL_ASSEMBLY);
}

static PetscErrorCode minimize(const ta_bounded_squares *p, quadratic *q, double *x) {
    const PetscScalar *best;
    PetscCall(fill(p, q));
    PetscCall(TaoCreate(PETSC_COMM_SELF, &q->tao));
    PetscCall(TaoSetType(q->tao, TAOTRON));
    PetscCall(TaoSetSolution(q->tao, q->vectors[POINT]));
    PetscCall(TaoSetVariableBounds(q->tao, q->vectors[LOW], q->vectors[HIGH]));
    PetscCall(TaoSetObjectiveAndGradient(q->tao, NULL, evaluate, q));
    PetscCall(TaoSetHessian(q->tao, q->H, q->H, keep_hessian, NULL));
    PetscCall(TaoSetTolerances(q->tao, 0, 0, 1e-10));
    PetscCall(TaoSetMaximumIterations(q->tao, 200));
    PetscCall(TaoSetFromOptions(q->tao));
    PetscCall(TaoSolve(q->tao));
    PetscCall(VecGetArrayRead(q->vectors[POINT], &best));
    for (int i = 0; i < p->columns; i++) x[i] = best[i];
    return VecRestoreArrayRead(q->vectors[POINT], &best);
}

ta_status ta_bounded_squares_solve(const ta_bounded_squares *problem, double *x, ta_error *err) {
    quadratic q = {0};
    const ta_status status = TA_PETSC(minimize(problem, &q, x));
    TaoDestroy(&q.tao);
    MatDestroy(&q.H);
    for (int v = 0; v < VECTORS; v++) VecDestroy(&q.vectors[v]);
    return status;
}
