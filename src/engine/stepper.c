/* The equations of model/model.h in time. The state is the fields, then v = q', then the banks: one for each term,
 * driven by v on its matrix's support; three on the walls, for phi times psi - t1, psi - b t2 and u; and the source's.
 * t1, u and t2 are algebraic. The rows of v and of the banks are combined into the fields' rows, so that the Jacobian
 * is block triangular and its first block is the resolvent at s = 2 / dt. */
#include "engine/stepper.h"

#include <limits.h>
#include <string.h>

#include "engine/bank.h"
#include "model/resolvent.h"
#include "step/midpoint.h"

enum { WALL_BANKS = 3 };

struct ta_stepper {
    const ta_model *model;
    size_t n, v, size; /* The rows; where v lies in the state; and the state's length. */
    double shift;
    ta_bank *banks, walls[WALL_BANKS], source;
    ta_resolvent *resolvent;
    ta_midpoint *midpoint;
    double *psi, *input, *output, *work, *pressure, *v_before;
    const ta_tape *tape;
    size_t first_step, done, last_step;
    double reported_s;
};

static void clear(size_t count, double *x) { memset(x, 0, count * sizeof *x); }

static void find_psi(const ta_stepper *s, const double *x) {
    memcpy(s->psi, x, s->n * sizeof *x);
    ta_model_add_drag(s->model, 1, -1, x, s->psi);
}

/* What drives the wall bank in the equation of field TA_T1 + k. */
static const double *wall_input(const ta_stepper *s, const double *x, int k) {
    const double *other = x + s->n * (k == 0 ? TA_T1 : k == 1 ? TA_T2 : TA_U);
    const double share = k == 1 ? ta_model_bound(s->model) : 1;
    for (size_t i = 0; i < s->n; i++) s->work[i] = k < 2 ? s->psi[i] - share * other[i] : other[i];
    ta_matrix_restrict(&s->model->Kw, 1, s->work, s->input);
    return s->input;
}

/* output += factor G x. */
static void add_restricted(const ta_stepper *s, const ta_matrix *A, double factor, const double *x) {
    if (factor == 0) return;
    ta_matrix_restrict(A, 1, x, s->input);
    ta_axpy(A->count, 1, factor, s->input, s->output);
}

static void drag_residual(const ta_stepper *s, const double *x, const double *rate, double *F) {
    const ta_model *m = s->model;
    const size_t n = s->n;
    for (int k = 0; k < WALL_BANKS; k++) {
        clear(m->Kw.count, s->output);
        ta_bank_residual(&s->walls[k], x, rate, wall_input(s, x, k), F, -1, s->output);
        ta_matrix_spread(&m->Kw, s->output, F + n * (TA_T1 + k), s->work);
        ta_matrix_apply(&m->K, 1, x + n * (TA_T1 + k), F + n * (TA_T1 + k));
    }
    if (m->drag != TA_DRAG_NARROW) return;
    const double nu = m->air.viscosity_m2_per_s, *g = x + n * TA_G;
    ta_matrix_apply_scaled(&m->Ku, TA_GAP_KNEE / nu, 1, rate + n * TA_G, F + n * TA_G, s->work);
    ta_matrix_apply_scaled(&m->Ku, 1 / nu, 1, rate + n * TA_E, F + n * TA_E, s->work);
    for (size_t i = 0; i < n; i++) s->work[i] = g[i] - s->psi[i];
    ta_matrix_apply(&m->K, 1, s->work, F + n * TA_G);
    for (size_t i = 0; i < n; i++) s->work[i] = -(s->psi[i] + 3 * g[i]) / 4;
    ta_matrix_apply(&m->K, 1, s->work, F + n * TA_E);
}

static void residual(void *context, const double *x, const double *rate, double signal, double *F) {
    const ta_stepper *s = context;
    const ta_model *m = s->model;
    clear(s->v, F);
    for (size_t i = 0; i < s->n; i++) F[s->v + i] = rate[i] - x[s->v + i];
    for (int t = 0; t < m->term_count; t++) {
        const ta_matrix *A = &m->terms[t].matrix;
        const ta_filter *Y = &m->terms[t].admittance;
        clear(A->count, s->output);
        add_restricted(s, A, Y->e, rate + s->v);
        add_restricted(s, A, Y->k, x);
        add_restricted(s, A, s->banks[t].gain, F + s->v);
        ta_matrix_restrict(A, 1, x + s->v, s->input);
        ta_axpy(A->count, 1, Y->d, s->input, s->output);
        ta_bank_residual(&s->banks[t], x, rate, s->input, F, 1, s->output);
        ta_matrix_spread(A, s->output, F, s->work);
    }
    double drive = -m->drive.d * signal;
    ta_bank_residual(&s->source, x, rate, &signal, F, -1, &drive);
    ta_matrix load = m->probes;
    load.count = 1;
    ta_matrix_spread(&load, &drive, F, NULL);
    find_psi(s, x);
    ta_matrix_apply(&m->K, 1, s->psi, F);
    if (m->drag >= TA_DRAG_LAYER) drag_residual(s, x, rate, F);
}

/* The row q' - v gives v = shift q - F_v. */
static ta_status solve(void *context, const double *F, double *x, ta_error *err) {
    const ta_stepper *s = context;
    const ta_model *m = s->model;
    const int wall_banks = m->drag >= TA_DRAG_LAYER ? WALL_BANKS : 0;
    memcpy(x, F, s->size * sizeof *x);
    TA_TRY(ta_resolvent_solve(s->resolvent, x, err));
    for (size_t i = 0; i < s->n; i++) x[s->v + i] = s->shift * x[i] - F[s->v + i];
    for (int t = 0; t < m->term_count; t++) {
        if (m->terms[t].admittance.order == 0) continue;
        ta_matrix_restrict(&m->terms[t].matrix, 1, x + s->v, s->input);
        ta_bank_respond(&s->banks[t], s->input, x);
    }
    find_psi(s, x);
    for (int k = 0; k < wall_banks; k++) ta_bank_respond(&s->walls[k], wall_input(s, x, k), x);
    return TA_OK;
}

ta_status ta_stepper_create(ta_pool *pool, const ta_model *model, double dt_s, double tolerance, ta_stepper **out,
                            ta_error *err) {
    ta_stepper *s = *out = TA_NEW(pool, ta_stepper, 1);
    ta_bank *banks = TA_NEW(pool, ta_bank, model->term_count);
    TA_TRY(ta_pool_check(pool, err));
    const size_t n = model->layout->count;
    *s = (ta_stepper){.model = model, .n = n, .v = n * ta_model_field_count(model), .shift = 2 / dt_s, .banks = banks};
    size_t size = s->v + n, widest = n;
    for (int t = 0; t < model->term_count; t++) {
        const size_t support = model->terms[t].matrix.count;
        TA_TRY(ta_bank_create(pool, &model->terms[t].admittance, support, s->shift, &size, &banks[t], err));
        widest = support > widest ? support : widest;
    }
    for (int k = 0; k < WALL_BANKS && model->drag >= TA_DRAG_LAYER; k++)
        TA_TRY(ta_bank_create(pool, &model->kernel, model->Kw.count, s->shift, &size, &s->walls[k], err));
    TA_TRY(ta_bank_create(pool, &model->drive, 1, s->shift, &size, &s->source, err));
    double **vectors[] = {&s->psi, &s->input, &s->output, &s->work, &s->pressure, &s->v_before};
    for (size_t i = 0; i < sizeof vectors / sizeof *vectors; i++) *vectors[i] = TA_NEW(pool, double, widest);
    TA_TRY(ta_pool_check(pool, err));
    if (size > INT_MAX) return TA_FAIL(err, TA_NO_MEMORY, "the state is too large for one process; use more processes");
    s->size = size;
    const ta_dae dae = {(int)size, model->layout->halo != NULL, s, residual, solve};
    TA_TRY(ta_midpoint_create(pool, &dae, dt_s, &s->midpoint, err));
    TA_TRY(ta_resolvent_create(pool, model, false, tolerance, &s->resolvent, err));
    return ta_resolvent_factor(s->resolvent, (ta_point){.s = s->shift}, err);
}

static double input(void *context, size_t step) {
    const ta_tape *tape = ((const ta_stepper *)context)->tape;
    return step < tape->input_count ? tape->inputs[step] : 0;
}

static ta_status observe(void *context, size_t step, const double *x, ta_error *err) {
    ta_stepper *s = context;
    const ta_model *m = s->model;
    const ta_tape *tape = s->tape;
    for (size_t i = 0; i < s->n; i++) {
        s->pressure[i] = m->air.density_kg_per_m3 * (s->v_before[i] + x[s->v + i]) / 2;
        s->v_before[i] = x[s->v + i];
    }
    double *probes = tape->probes + step * m->probes.count;
    ta_matrix_restrict(&m->probes, 1, s->pressure, probes);
    if (!isfinite(probes[0])) return TA_FAIL(err, TA_FAILED, "the pressure is not finite at step %zu", step);
    for (int k = 0; k < tape->sum_count; k++) ta_axpy(s->n, 1, tape->weights[k][step], s->pressure, tape->sums[k]);
    s->done = step + 1;
    if (ta_clock_s() < s->reported_s + 0.02) return TA_OK;
    s->reported_s = ta_clock_s();
    const double share = (double)(s->done - s->first_step) / (double)(s->last_step - s->first_step);
    return ta_progress(tape->log, tape->progress_from + share * (tape->progress_to - tape->progress_from), err);
}

ta_status ta_stepper_run(ta_stepper *stepper, size_t step_count, const ta_tape *tape, ta_error *err) {
    stepper->tape = tape;
    stepper->first_step = stepper->done;
    stepper->last_step = step_count;
    return ta_midpoint_advance(stepper->midpoint, step_count, &(ta_step_client){stepper, input, observe}, err);
}
