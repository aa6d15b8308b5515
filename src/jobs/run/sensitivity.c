/* With the model A q = b, and the adjoint field a of a receiver's level L = ln |H|, a change of the walls gives
 *
 *     dL = -Re(rho s a^T dA q).
 *
 * Near a peak y = 1 / |H|^2 is a parabola, whose vertex moves by -(dy)' / y''; near a dip, so is |H|^2. */
#include "jobs/run/sensitivity.h"

#include <string.h>

#include "jobs/solution/snapshots.h"
#include "output/export/summary.h"
#include "physics/builders/local_air.h"
#include "physics/fem/wall_gradient.h"
#include "physics/solvers/resolvent.h"

static const double solve_tolerance = 1e-9, cubic_mm_m3 = 1e-9;

/* Of a resonance's width: how far to each side of it the parabola is sampled. */
static const double flank = 0.05;

void ta_simulation_set_sensitivity(ta_simulation *simulation, double frequency_hz, const char *receiver) {
    simulation->sensitivity_hz = frequency_hz;
    simulation->sensitive_receiver = receiver ? ta_pool_printf(&simulation->pool, "%s", receiver) : NULL;
}

/* -1 if there is none of that name. */
static int chosen_receiver(const ta_simulation *simulation) {
    const ta_case *spec = simulation->solution.spec;
    for (int r = 0; r < spec->receiver_count; r++)
        if (!simulation->sensitive_receiver || !strcmp(simulation->sensitive_receiver, spec->receivers[r].name))
            return r;
    return -1;
}

ta_status ta_job_check_sensitivity(const ta_simulation *simulation, ta_error *err) {
    const ta_settings *settings = &simulation->solution.settings;
    const double hz = simulation->sensitivity_hz;
    if (hz == 0) return TA_OK;
    TA_TRY(ta_pool_check(&simulation->pool, err));
    TA_TRY(ta_job_need_mesh(simulation, "the sensitivity", err));
    if (!(settings->low_hz <= hz && hz <= settings->high_hz))
        return TA_FAIL(err, TA_BAD_INPUT,
                       "a sensitivity at %g Hz is outside the band; use %g to %g Hz, or widen the band", hz,
                       settings->low_hz, settings->high_hz);
    if (chosen_receiver(simulation) >= 0) return TA_OK;
    return TA_FAIL(err, TA_BAD_INPUT, "%s: no receiver \"%.200s\"; use one of the case's, such as %.200s",
                   simulation->path, simulation->sensitive_receiver, simulation->solution.spec->receivers->name);
}

typedef struct probing {
    const ta_solution *solution;
    const ta_model *model;
    int receiver;
    ta_resolvent *resolvent;
    double complex *solutions, *adjoint, *responses, *weights; /* By the model's rows, and by its responses. */
    double complex *u, *v, *gradient;                          /* By node. */
    double *part, *gathered;
    ta_form_weights *air; /* By node; NULL if it is the same everywhere. */
} probing;

static double level_of(const probing *p, double hz) {
    return log(cabs(ta_readout_at(p->solution->readouts, p->receiver, hz, p->responses, 1)));
}

/* dL = Re(sum of weight times the change of each output and probe). Some receivers are no analytic function of those,
 * so both parts are varied. */
static void find_weights(const probing *p, double hz) {
    const ta_readouts *all = p->solution->readouts;
    const size_t sources = all->source_count, count = ta_readouts_response_count(all) / sources;
    size_t loudest = 0;
    for (size_t j = 1; j < sources; j++)
        if (cabs(ta_source_share(all, -1, (int)j, hz)) > cabs(ta_source_share(all, -1, (int)loudest, hz))) loudest = j;
    const double complex share = ta_source_share(all, -1, (int)loudest, hz);
    double highest = 0;
    for (size_t k = all->output_count * sources; k < count * sources; k++)
        highest = fmax(highest, cabs(p->responses[k]));
    for (size_t k = 0; k < count; k++) {
        double complex *response = &p->responses[k * sources + loudest], kept = *response, turn = 1;
        double size = k < (size_t)all->output_count ? 1e-100 : 1e-6 * highest;
        for (size_t j = 0; j < sources; j++)
            size = fmax(size, cabs(p->responses[k * sources + j] * ta_source_share(all, -1, (int)j, hz)));
        p->weights[k] = 0;
        for (int quarter = 0; quarter < 4; quarter++, turn *= I) {
            *response = kept + 1e-6 * size * turn / share;
            p->weights[k] += conj(turn) * level_of(p, hz) / (2e-6 * size);
        }
        *response = kept;
    }
}

static void gather(const probing *p, const double complex *rows, double complex *by_node) {
    const ta_space *space = p->solution->space;
    for (int is_real = 0; is_real < 2; is_real++) {
        for (int i = 0; i < space->layout.count; i++) p->part[i] = is_real ? creal(rows[i]) : cimag(rows[i]);
        ta_space_gather(space, p->part, p->gathered);
        for (int node = 0; node < space->device->node_count; node++)
            by_node[node] = is_real ? by_node[node] + p->gathered[node] : I * p->gathered[node];
    }
}

/* Gives L; and, unless `slopes` is NULL, dL for each cubic millimetre that is taken from the whole device at a node. */
static ta_status probe(const probing *p, double hz, double *level, double *slopes, ta_error *err) {
    const ta_solution *s = p->solution;
    const ta_model *model = p->model;
    const ta_point at = ta_exact_at(hz);
    TA_TRY(ta_progress(s->log, -1, err));
    TA_TRY(ta_resolvent_respond(p->resolvent, at, p->solutions, p->responses, err));
    if (!isfinite(*level = level_of(p, hz)))
        return TA_FAIL(err, TA_BAD_INPUT,
                       "\"%s\" is silent at %g Hz, so it has no sensitivity; choose another receiver",
                       s->readouts->items[p->receiver].name, hz);
    if (!slopes) return TA_OK;
    ta_model_add_sources(model, s->readouts, hz, p->solutions);
    find_weights(p, hz);
    TA_TRY(ta_resolvent_respond_adjoint(p->resolvent, at, p->weights, p->adjoint, NULL, err));
    gather(p, p->solutions, p->u);
    gather(p, p->adjoint, p->v);
    const double complex phi = s->settings.losses == TA_LOSSES_NONE ? 0 : ta_model_kernel(model, at);
    const ta_wall_form form = {.u = p->u,
                               .v = p->v,
                               .stiffness = 1,
                               .mass = at.s * at.s / pow(model->air.speed_m_per_s, 2),
                               .wall_stiffness = -phi,
                               .wall_mass = at.s * at.s * ta_heat_factor(&model->air) * phi,
                               .weights = p->air};
    TA_TRY(ta_wall_gradient(s->device, &form, p->gradient, err));
    const double complex factor = -model->air.density_kg_per_m3 * at.s * cubic_mm_m3 / s->settings.sector;
    for (int node = 0; node < s->device->node_count; node++) slopes[node] = creal(factor * p->gradient[node]);
    return TA_OK;
}

static ta_status find_shifts(ta_pool *scratch, const probing *p, double q, ta_sensitivity *out, ta_error *err) {
    const int node_count = p->solution->device->node_count;
    const double hz = out->resonance_hz, step_hz = flank * hz / fmin(fmax(q, 2), 1e4), power = out->is_dip ? 2 : -2;
    double *below = TA_NEW(scratch, double, node_count), *above = out->cents_per_mm3, levels[3];
    TA_TRY(ta_pool_check(scratch, err));
    TA_TRY(probe(p, hz - step_hz, &levels[0], below, err));
    TA_TRY(probe(p, hz, &levels[1], NULL, err));
    TA_TRY(probe(p, hz + step_hz, &levels[2], above, err));
    const double y_below = exp(power * (levels[0] - levels[1])), y_above = exp(power * (levels[2] - levels[1]));
    const double cents_per_step = 1200 / M_LN2 * step_hz / hz;
    for (int node = 0; node < node_count; node++)
        above[node] =
            -cents_per_step * power * (y_above * above[node] - y_below * below[node]) / (2 * (y_below - 2 + y_above));
    return TA_OK;
}

/* An impedance's dips are resonances too: those of the device with that face open. Gives the Q. */
static ta_status find_resonance(ta_result *result, const ta_channel *channel, ta_sensitivity *out, double *q,
                                ta_error *err) {
    for (int is_dip = 0; is_dip <= (channel->kind == TA_RECEIVE_IMPEDANCE); is_dip++) {
        ta_resonance found[TA_MAX_RESONANCES];
        int count = ta_channel_resonances(result, channel, found);
        if (is_dip) TA_TRY(ta_channel_dips(result, channel, found, &count, err));
        for (const ta_resonance *r = found; r < found + count; r++)
            if (fabs(log(r->frequency_hz / out->frequency_hz)) < fabs(log(out->resonance_hz / out->frequency_hz)))
                out->resonance_hz = r->frequency_hz, out->is_dip = is_dip, *q = r->q;
    }
    return TA_OK;
}

static ta_form_weights *weigh_air(ta_pool *pool, const ta_solution *s) {
    ta_form_weights *weights = s->system->celsius ? TA_NEW(pool, ta_form_weights, s->device->node_count) : NULL;
    for (int node = 0; weights && node < s->device->node_count; node++) {
        const ta_air air = ta_weather_air(&s->spec->weather, s->system->celsius[node]);
        const ta_air_ratios r = ta_air_ratios_between(&s->system->mesh.model.air, &air);
        weights[node] =
            (ta_form_weights){r.mobility, r.compressibility, r.mobility * r.viscous_depth, r.heat * r.thermal_depth};
    }
    return weights;
}

/* Where the layers are thin, the paper's equation is as good as the case's, and has one field in place of several. */
static ta_status begin(ta_pool *scratch, const ta_solution *s, double lowest_hz, probing *p, ta_error *err) {
    const ta_gap *gap = &s->gap;
    const size_t node_count = s->device->node_count;
    ta_mesh_model *paper = TA_NEW(scratch, ta_mesh_model, 1);
    TA_TRY(ta_pool_check(scratch, err));
    TA_TRY(ta_model_as_paper(scratch, &s->system->mesh, paper, err));
    const bool is_narrow = gap->width_m > 0 && gap->overlap_hz > lowest_hz;
    if (is_narrow)
        ta_warn(
            s->log,
            "the sensitivity takes the walls' layers to be thin, so it is only a guide inside the gap of %.2g mm at "
            "(%.4g, %.4g, %.4g) mm; vary that gap's size in a study",
            1e3 * gap->width_m, 1e3 * gap->where_m[0], 1e3 * gap->where_m[1], 1e3 * gap->where_m[2]);
    const ta_model *model = p->model = is_narrow ? &s->system->mesh.model : &paper->model;
    p->solutions = TA_NEW(scratch, double complex, ta_model_solution_size(model) * model->source_count);
    p->adjoint = TA_NEW(scratch, double complex, ta_model_solution_size(model));
    p->responses = TA_NEW(scratch, double complex, ta_model_response_count(model));
    p->weights = TA_NEW(scratch, double complex, ta_model_response_count(model));
    p->u = TA_NEW(scratch, double complex, node_count), p->v = TA_NEW(scratch, double complex, node_count);
    p->air = weigh_air(scratch, s);
    p->gradient = TA_NEW(scratch, double complex, node_count);
    p->part = TA_NEW(scratch, double, node_count), p->gathered = TA_NEW(scratch, double, node_count);
    TA_TRY(ta_pool_check(scratch, err));
    return ta_resolvent_create(scratch, model, true, solve_tolerance, &p->resolvent, err);
}

static ta_status add(ta_pool *scratch, const ta_simulation *simulation, ta_result *result, ta_error *err) {
    const ta_solution *s = &simulation->solution;
    probing p = {.solution = s, .receiver = chosen_receiver(simulation)};
    ta_sensitivity *out = result->sensitivity = TA_NEW(&result->pool, ta_sensitivity, 1);
    double *slopes = TA_NEW(&result->pool, double, result->node_count), q = 0;
    double *shifts = TA_NEW(&result->pool, double, result->node_count);
    TA_TRY(ta_pool_check(&result->pool, err));
    *out = (ta_sensitivity){.channel = p.receiver, .frequency_hz = simulation->sensitivity_hz, .db_per_mm3 = slopes};
    TA_TRY(find_resonance(result, &result->channels[p.receiver], out, &q, err));
    TA_TRY(begin(scratch, s, fmin(out->frequency_hz, out->resonance_hz > 0 ? out->resonance_hz : INFINITY), &p, err));
    TA_TRY(probe(&p, out->frequency_hz, &(double){0}, slopes, err));
    for (int node = 0; node < result->node_count; node++) slopes[node] *= 20 / M_LN10;
    if (out->resonance_hz > 0) {
        out->cents_per_mm3 = shifts;
        return find_shifts(scratch, &p, q, out, err);
    }
    ta_note(s->log, "\"%s\" has no resonance in the band, so the sensitivity is of its level alone",
            result->channels[p.receiver].name);
    return TA_OK;
}

ta_status ta_job_add_sensitivity(ta_simulation *simulation, ta_result *result, ta_error *err) {
    ta_solution *s = &simulation->solution;
    if (simulation->sensitivity_hz == 0) return TA_OK;
    TA_TRY(ta_solution_assemble(s, err));
    TA_TRY(ta_job_keep_mesh(simulation, result, err));
    ta_log_phase(s->log, "sensitivity");
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, add(&scratch, simulation, result, err));
}
