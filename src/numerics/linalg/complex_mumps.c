/* MUMPS's factor of a complex symmetric matrix, shared among processes. It is called directly, since PETSc is built for
 * real numbers. */
#include <string.h>
#include <zmumps_c.h>

#include "numerics/linalg/backend.h"
#include "numerics/linalg/mumps_codes.h"
#include "numerics/linalg/petsc.h"
#include "numerics/linalg/processes.h"
#include "numerics/linalg/threads.h"

enum { START = -1, END = -2, ANALYSE = 1, FACTOR = 2, SOLVE = 3 };

/* MUMPS's manual counts its controls from 1. */
#define ICNTL(i) icntl[(i)-1]

typedef struct complex_factor {
    ta_pool pool;
    bool started;
    ZMUMPS_STRUC_C mumps;
    const ta_layout *layout;
    double *all;    /* The whole right-hand side, which MUMPS reads and overwrites on the first process. */
    double *column; /* This process's part of it. */
} complex_factor;

static int call(complex_factor *f, int job) {
    f->mumps.job = job;
    zmumps_c(&f->mumps);
    return f->mumps.infog[0];
}

static void release(void *state) {
    complex_factor *f = state;
    if (f->started) call(f, END);
    ta_pool_clear(&f->pool);
}

static ta_status analyse(complex_factor *f, const ta_rows *rows, ta_error *err) {
    const ta_layout *layout = f->layout = rows->layout;
    const int entries = rows->start[layout->count];
    ZMUMPS_STRUC_C *m = &f->mumps;
    m->sym = 2;
    m->par = 1;
    m->comm_fortran = MPI_Comm_c2f(ta_communicator(ta_layout_team(layout)));
    TA_TRY(ta_mumps_status(call(f, START), err));
    f->started = true;
    m->ICNTL(1) = m->ICNTL(2) = m->ICNTL(3) = m->ICNTL(4) = 0; /* Print nothing. */
    m->ICNTL(6) = 0;
    m->ICNTL(7) = 1; /* Take our order. */
    m->ICNTL(8) = 0;
    m->ICNTL(12) = 1;
    m->ICNTL(18) = 3; /* Each process gives its own rows. */
    m->ICNTL(48) = 0; /* No threads across the tree, which is unreliable in MUMPS 5.7 and later. */
    /* The search for pivots would take a third of the time. Without it, digits are lost only at a frequency that hits
     * an undamped resonance of a part of the mesh, and no more than the digits to which it hits. */
    m->cntl[0] = 0;
    m->n = m->lrhs = layout->global_count;
    m->nrhs = 1;
    m->nnz_loc = entries;
    m->irn_loc = TA_NEW(&f->pool, int, entries);
    m->jcn_loc = TA_NEW(&f->pool, int, entries);
    m->perm_in = TA_NEW(&f->pool, int, m->n);
    f->all = TA_NEW(&f->pool, double, 2 * (size_t)m->n);
    f->column = TA_NEW(&f->pool, double, 2 * (size_t)layout->count);
    m->rhs = (ZMUMPS_COMPLEX *)f->all;
    TA_TRY(ta_pool_check(&f->pool, err));
    for (int i = 0; i < m->n; i++) m->perm_in[i] = i + 1;
    for (int i = 0; i < layout->count; i++)
        for (int k = rows->start[i]; k < rows->start[i + 1]; k++)
            m->irn_loc[k] = layout->first + i + 1, m->jcn_loc[k] = rows->columns[k] + 1;
    return ta_mumps_status(call(f, ANALYSE), err);
}

/* MUMPS would take fresh memory for each factorization, whose page faults cost as much as its arithmetic. It asks for
 * info[7] entries, in millions if that is negative; and if it has too little, it gets to allocate for itself. */
static ta_status lend_workspace(complex_factor *f, ta_error *err) {
    const int entries = f->mumps.info[7];
    if (entries <= 0) return TA_OK;
    f->mumps.lwk_user = entries;
    f->mumps.wk_user = TA_NEW(&f->pool, ZMUMPS_COMPLEX, entries);
    return ta_pool_check(&f->pool, err);
}

static ta_status factor(void *state, const ta_rows *rows, bool may_be_short, ta_error *err) {
    (void)may_be_short;
    complex_factor *f = state;
    if (!f->started) {
        TA_TRY(analyse(f, rows, err));
        TA_TRY(lend_workspace(f, err));
    }
    f->mumps.a_loc = (ZMUMPS_COMPLEX *)rows->values;
    const int blas_count = ta_blas_threads(ta_thread_count());
    int code = call(f, FACTOR);
    while (ta_mumps_wants_room(code, f->mumps.ICNTL(14))) {
        f->mumps.lwk_user = 0;
        f->mumps.ICNTL(14) = ta_mumps_wider_margin(f->mumps.ICNTL(14));
        code = call(f, FACTOR);
    }
    ta_blas_threads(blas_count);
    f->mumps.a_loc = NULL;
    return ta_mumps_status(code, err);
}

static ta_status solve_column(complex_factor *f, double *x, ta_error *err) {
    const int width = 2;
    const ta_layout *layout = f->layout;
    ta_layout_gather(layout, width, x, f->all);
    TA_TRY(ta_mumps_status(call(f, SOLVE), err));
    ta_processes_broadcast(ta_layout_team(layout), f->all, sizeof *x * width * layout->global_count);
    memcpy(x, f->all + (size_t)width * layout->first, sizeof *x * width * layout->count);
    return TA_OK;
}

static ta_status solve(void *state, int width, double *x, ta_error *err) {
    complex_factor *f = state;
    const size_t count = 2 * (size_t)f->layout->count, stride = width;
    for (size_t first = 0; first < stride; first += 2) {
        for (size_t i = 0; i < count; i++) f->column[i] = x[stride * (i / 2) + first + i % 2];
        TA_TRY(solve_column(f, f->column, err));
        for (size_t i = 0; i < count; i++) x[stride * (i / 2) + first + i % 2] = f->column[i];
    }
    return TA_OK;
}

const ta_backend ta_mumps_backend = {sizeof(complex_factor), false, factor, solve, release};
