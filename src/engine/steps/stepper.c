/* The equations of physics/model/model.h in time. The state is the fields, then v = q', then the banks: one for each
 * term, driven by v on its matrix's support; one on the walls for each wall field; and then the network's unknowns. The
 * wall fields are algebraic. The rows of v and of the banks are combined into the fields' rows, so that the Jacobian is
 * block triangular and its first block is the resolvent at s = 2 / dt.
 *
 * An envelope is the state over e^{i omega_0 t}. Its equations have x' + i omega_0 x for x', and s = 2 / dt + i
 * omega_0. */
#include "engine/steps/stepper.h"

#include <limits.h>
#include <string.h>

#include "engine/steps/bank.h"
#include "engine/steps/network_steps.h"
#include "numerics/step/midpoint.h"
#include "physics/solvers/resolvent.h"

struct ta_stepper {
    const ta_model *model;
    int width, first_wall, field_count;
    size_t rows, n, v; /* The rows; a field's doubles; and where v lies in a copy of the state. */
    size_t size;       /* Of each source's copy. */
    double complex shift;
    ta_bank *banks, walls[TA_MAX_FIELDS];
    ta_network_steps network;
    ta_resolvent *resolvent;
    ta_midpoint *midpoint;
    double *psi, *input, *output, *work, *pressure, *v_before, *outputs_before;
    double *rates; /* x' + i omega_0 x, for the fields and v. */
    const ta_step_io *io;
    size_t first_step, done, last_step;
    double reported_s;
};

static void clear(size_t count, double *x) { memset(x, 0, count * sizeof *x); }

static void find_psi(const ta_stepper *s, const double *x) {
    memcpy(s->psi, x, s->n * sizeof *x);
    ta_model_add_drag(s->model, s->width, -1, x, s->psi);
}

/* G x, which is x itself if the matrix has every row. */
static const double *restricted(const ta_stepper *s, const ta_matrix *A, const double *x) {
    if (A->kind != TA_OUTER && !A->rows) return x;
    ta_matrix_restrict(A, s->width, x, s->input);
    return s->input;
}

/* Puts the drive of one of the drag's fields into `work`. */
static const double *find_drive(const ta_stepper *s, const double *x, int field) {
    const ta_drive drive = ta_blend_drive(&s->model->blend, field);
    const double *other = x + s->n * drive.other;
    for (size_t i = 0; i < s->n; i++) s->work[i] = drive.psi_share * s->psi[i] + drive.other_share * other[i];
    return s->work;
}

/* What drives the bank in the equation of a wall field. */
static const double *wall_input(const ta_stepper *s, const double *x, int field) {
    return restricted(s, &s->model->Kw, find_drive(s, x, field));
}

/* output += factor G x. */
static void add_restricted(const ta_stepper *s, const ta_matrix *A, double complex factor, const double *x) {
    if (factor != 0) ta_axpy(A->count, s->width, factor, restricted(s, A, x), s->output);
}

static ta_status drag_residual(const ta_stepper *s, const double *x, const double *rate, double *F, ta_error *err) {
    const ta_model *m = s->model;
    const size_t n = s->n, gap_size = n * m->blend.gap_count;
    for (int field = s->first_wall; field < s->field_count; field++) {
        clear((size_t)s->width * m->Kw.count, s->output);
        ta_bank_residual(&s->walls[field], x, rate, wall_input(s, x, field), F, -1, s->output);
        ta_matrix_spread(&m->Kw, s->width, s->output, F + n * field, s->work);
        ta_matrix_apply(&m->K, s->width, x + n * field, F + n * field);
    }
    for (int field = 1; field < s->first_wall; field++) {
        ta_matrix_apply_scaled(&m->K, -1, s->width, find_drive(s, x, field), F + n * field, s->output);
    }
    if (m->blend.gap_count == 0 || (!rate && s->width == 1)) return TA_OK;
    for (size_t i = n; i < n + gap_size; i++) s->rates[i] /= m->air.viscosity_m2_per_s;
    return ta_resolvent_add_slow_flow(s->resolvent, s->rates + n, F + n, err);
}

/* The rate is NULL if it is all 0. */
static ta_status residual_of(const ta_stepper *s, int source, const double *x, const double *rate, const double *signal,
                             double *F, ta_error *err) {
    const ta_model *m = s->model;
    clear(s->v, F);
    clear(s->v + s->n, s->rates);
    if (rate) memcpy(s->rates, rate, (s->v + s->n) * sizeof *rate);
    if (s->width == 2) ta_axpy((s->v + s->n) / 2, 2, I * cimag(s->shift), x, s->rates);
    for (size_t i = 0; i < s->n; i++) F[s->v + i] = s->rates[i] - x[s->v + i];
    for (int t = 0; t < m->term_count; t++) {
        const ta_matrix *A = &m->terms[t].matrix;
        const ta_filter *Y = &m->terms[t].admittance;
        clear((size_t)s->width * A->count, s->output);
        add_restricted(s, A, Y->e, s->rates + s->v);
        add_restricted(s, A, Y->k, x);
        add_restricted(s, A, s->banks[t].gain, F + s->v);
        const double *v = restricted(s, A, x + s->v);
        if (Y->d != 0) ta_axpy(A->count, s->width, Y->d, v, s->output);
        ta_bank_residual(&s->banks[t], x, rate, v, F, 1, s->output);
        ta_matrix_spread(A, s->width, s->output, F, s->work);
    }
    ta_network_residual(&s->network, x, rate, s->rates, source, signal, F);
    find_psi(s, x);
    ta_matrix_apply(&m->K, s->width, s->psi, F);
    return drag_residual(s, x, rate, F, err);
}

/* TS starts each step from the last state, where the rate is 0; that saves half the work. */
static ta_status residual(void *context, const double *x, const double *rate, size_t step, double *F, ta_error *err) {
    const ta_stepper *s = context;
    const double silence[2] = {0}, *signal = step < s->io->input_count ? s->io->inputs + s->width * step : silence;
    double moves = creal(ta_dot(s->size * s->model->source_count, 1, rate, rate));
    ta_layout_sum(s->model->layout, &moves, 1);
    for (int j = 0; j < s->model->source_count; j++) {
        const size_t at = s->size * j;
        TA_TRY(residual_of(s, j, x + at, moves > 0 ? rate + at : NULL, signal, F + at, err));
    }
    return TA_OK;
}

/* The row q' - v gives v = shift q - F_v. */
static ta_status solve_copy(const ta_stepper *s, double *x, ta_error *err) {
    const ta_model *m = s->model;
    TA_TRY(ta_resolvent_solve(s->resolvent, x, err));
    for (size_t i = 0; i < s->n; i++) x[s->v + i] = -x[s->v + i];
    ta_axpy(s->rows, s->width, s->shift, x, x + s->v);
    for (int t = 0; t < m->term_count; t++) {
        if (m->terms[t].admittance.order == 0) continue;
        ta_bank_respond(&s->banks[t], restricted(s, &m->terms[t].matrix, x + s->v), x);
    }
    ta_network_respond(&s->network, x);
    find_psi(s, x);
    for (int field = s->first_wall; field < s->field_count; field++)
        ta_bank_respond(&s->walls[field], wall_input(s, x, field), x);
    return TA_OK;
}

static ta_status solve(void *context, const double *F, double *x, ta_error *err) {
    const ta_stepper *s = context;
    memcpy(x, F, s->size * s->model->source_count * sizeof *x);
    for (int j = 0; j < s->model->source_count; j++) TA_TRY(solve_copy(s, x + s->size * j, err));
    return TA_OK;
}

/* Where one source's response of this number goes in a step's row. */
static double *place_of(const ta_stepper *s, size_t step, size_t source, size_t number) {
    return s->io->probes +
           s->width * (step * ta_model_response_count(s->model) + number * s->model->source_count + source);
}

static void record_outputs(const ta_stepper *s, size_t step, size_t source, const double *x) {
    const ta_indices *outputs = &s->model->network->outputs;
    const size_t width = s->width, count = width * outputs->count;
    double *before = s->outputs_before + count * source;
    for (size_t i = 0; i < count; i++) {
        const double now = x[s->network.offset + width * outputs->items[i / width] + i % width];
        place_of(s, step, source, i / width)[i % width] = (before[i] + now) / 2, before[i] = now;
    }
}

/* Records the responses at the step's midpoint, for one source. False if it is not finite. */
static bool record(const ta_stepper *s, size_t step, size_t source, const double *x) {
    const ta_model *m = s->model;
    const double *v = x + s->v;
    const ta_step_io *io = s->io;
    const size_t width = s->width, sources = m->source_count;
    double *before = s->v_before + s->n * source;
    for (size_t i = 0; i < s->n; i++)
        s->pressure[i] = m->air.density_kg_per_m3 * (before[i] + v[i]) / 2, before[i] = v[i];
    ta_matrix_restrict(&m->probes, s->width, s->pressure, s->input);
    for (size_t i = 0; io->probes && i < width * m->probes.count; i++)
        place_of(s, step, source, m->network->outputs.count + i / width)[i % width] = s->input[i];
    if (io->probes) record_outputs(s, step, source, x);
    for (size_t k = 0; k < (size_t)io->sum_count; k++) {
        const double *weight = io->weights[sources * k + source] + width * step;
        for (size_t part = 0; part < width; part++)
            for (size_t i = 0; i < s->rows; i++) io->sums[k][i] += weight[part] * s->pressure[width * i + part];
    }
    return isfinite(s->input[0]);
}

static ta_status observe(void *context, size_t step, const double *x, ta_error *err) {
    ta_stepper *s = context;
    const ta_step_io *io = s->io;
    for (int j = 0; j < s->model->source_count; j++)
        if (!record(s, step, j, x + s->size * j))
            return TA_FAIL(err, TA_FAILED, "the pressure is not finite at step %zu", step);
    s->done = step + 1;
    if (ta_clock_s() < s->reported_s + 0.02) return TA_OK;
    s->reported_s = ta_clock_s();
    const double share = (double)(s->done - s->first_step) / (double)(s->last_step - s->first_step);
    return ta_progress(io->log, io->progress_from + share * (io->progress_to - io->progress_from), err);
}

/* The banks lie at the same places in every copy of the state. Gives the most rows that any of them has. */
static ta_status lay_out(ta_pool *pool, ta_stepper *s, size_t *widest, ta_error *err) {
    const ta_model *m = s->model;
    size_t size = s->v + s->n;
    for (int t = 0; t < m->term_count; t++) {
        const size_t support = m->terms[t].matrix.count;
        TA_TRY(ta_bank_create(pool, &m->terms[t].admittance, support, s->shift, &size, &s->banks[t], err));
        *widest = support > *widest ? support : *widest;
    }
    for (int field = s->first_wall; field < s->field_count; field++)
        TA_TRY(ta_bank_create(pool, &m->kernel, m->Kw.count, s->shift, &size, &s->walls[field], err));
    TA_TRY(ta_network_steps_create(pool, m, s->shift, &size, &s->network, err));
    s->size = size;
    if (size * m->source_count <= INT_MAX) return TA_OK;
    return TA_FAIL(err, TA_NO_MEMORY, "the state is too large for one process; use more processes");
}

ta_status ta_stepper_create(ta_pool *pool, const ta_model *model, ta_stepping stepping, double tolerance,
                            ta_stepper **out, ta_error *err) {
    ta_stepper *s = *out = TA_NEW(pool, ta_stepper, 1);
    TA_TRY(ta_pool_check(pool, err));
    const size_t rows = model->layout->count, width = ta_stepping_width(stepping);
    *s = (ta_stepper){.model = model,
                      .width = (int)width,
                      .first_wall = ta_blend_first_wall_field(&model->blend),
                      .field_count = ta_model_field_count(model),
                      .rows = rows,
                      .n = width * rows,
                      .v = width * ta_model_size(model),
                      .shift = 2 / stepping.dt_s + 2 * M_PI * I * stepping.centre_hz,
                      .banks = TA_NEW(pool, ta_bank, model->term_count)};
    TA_TRY(ta_pool_check(pool, err));
    size_t widest = rows > (size_t)model->probes.count ? rows : (size_t)model->probes.count;
    TA_TRY(lay_out(pool, s, &widest, err));
    double **vectors[] = {&s->psi, &s->input, &s->output, &s->work, &s->pressure};
    for (size_t i = 0; i < sizeof vectors / sizeof *vectors; i++) *vectors[i] = TA_NEW(pool, double, (width * widest));
    s->v_before = TA_NEW(pool, double, s->n * model->source_count);
    s->outputs_before = TA_NEW(pool, double, width * model->network->outputs.count * model->source_count);
    s->rates = TA_NEW(pool, double, s->v + s->n);
    TA_TRY(ta_pool_check(pool, err));
    const ta_dae dae = {(int)s->size * model->source_count, model->layout->halo != NULL, s, residual, solve, observe};
    TA_TRY(ta_midpoint_create(pool, &dae, stepping.dt_s, &s->midpoint, err));
    TA_TRY(ta_resolvent_create(pool, model, width == 2, tolerance, &s->resolvent, err));
    return ta_resolvent_factor(s->resolvent, (ta_point){.s = s->shift}, err);
}

ta_status ta_stepper_run(ta_stepper *stepper, size_t step_count, const ta_step_io *io, ta_error *err) {
    stepper->io = io;
    stepper->first_step = stepper->done;
    stepper->last_step = step_count;
    return ta_midpoint_advance(stepper->midpoint, step_count, err);
}
