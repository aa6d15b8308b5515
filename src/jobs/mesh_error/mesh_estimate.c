/* To first order, a mesh moves the response along the axis of frequency: H(f) becomes H(f / (1 + shift)). So the error
 * is the shift times the response's slope against ln f, which is steep at a sharp resonance and after a long way. */
#include "jobs/mesh_error/mesh_estimate.h"

#include "base/vector.h"
#include "jobs/mesh_error/slow_flow_error.h"
#include "jobs/solution/snapshots.h"
#include "jobs/solution/spectra.h"
#include "numerics/dsp/resonance.h"
#include "shape/device/cell_error.h"

/* With fewer frequencies, a sweep shows no slope, and the estimate's own solves would be much of its cost. */
enum { MAX_RESONANCES = 200, FEWEST_SWEPT = 24 };

/* Below this, a peak is a bump whose place means little. */
static const double LEAST_Q = 2;

typedef struct shift_curve {
    double dispersion_per_hz4; /* Where there is only one field, at a low frequency; otherwise 0. */
    int count;                 /* Of the frequencies at which a field gave the shift. They rise. */
    double hz[TA_FIELDS_AT_ONCE], shifts[TA_FIELDS_AT_ONCE];
} shift_curve;

/* Between the fields, a power of frequency. Below the first, as there; and the last is at the top of the band. */
static double shift_at(const shift_curve *curve, double hz) {
    if (curve->dispersion_per_hz4 > 0) return fmax(curve->shifts[0], curve->dispersion_per_hz4 * pow(hz, 4));
    int i = 0;
    while (i + 1 < curve->count && curve->hz[i] < hz) i++;
    if (!i || !(curve->shifts[i] > 0)) return curve->shifts[i];
    return curve->shifts[i] *
           pow(curve->shifts[i - 1] / curve->shifts[i], log(hz / curve->hz[i]) / log(curve->hz[i - 1] / curve->hz[i]));
}

static double half_width_m(const ta_device *device) {
    ta_box box = ta_box_empty();
    for (int node = 0; node < device->node_count; node++) ta_box_include(&box, device->xyz_m[node]);
    return ta_box_size(&box) / 2;
}

/* The largest |dH / d ln f| / |H| of any receiver. Most of the way to a far one lies outside the mesh, and is exact. */
static void find_slopes(const ta_simulation *simulation, const ta_result *result, double *slopes) {
    const double *hz = result->dense_hz,
                 crossing_s = half_width_m(simulation->solution.device) / result->settings.air.speed_m_per_s;
    for (int r = 0; r < result->channel_count; r++) {
        const double complex *H = result->channels[r].dense;
        const double floor = H ? ta_job_floor(simulation, result, r) : 0;
        for (int i = 1; H && i < result->dense_count; i++) {
            const bool far = result->channels[r].kind == TA_RECEIVE_FAR || result->channels[r].kind == TA_RECEIVE_POLAR;
            const double change = far ? 2 * fabs(cabs(H[i]) - cabs(H[i - 1])) : cabs(H[i] - H[i - 1]);
            const double slope = change / log(hz[i] / hz[i - 1]) / fmax(floor, sqrt(cabs(H[i]) * cabs(H[i - 1])));
            slopes[i] = fmax(slopes[i], far ? hypot(slope, 2 * M_PI * hz[i] * crossing_s) : slope);
        }
    }
}

/* In each of three parts of the band, where the response is steepest; and at its top. */
static void choose_frequencies(const ta_result *result, const double *slopes, shift_curve *curve) {
    static const double TOPS[TA_FIELDS_AT_ONCE - 1] = {0.2, 0.6, 0.98};
    const double *hz = result->dense_hz, top_hz = hz[result->dense_count - 1];
    for (int part = 0, i = 1; part < TA_FIELDS_AT_ONCE - 1; part++) {
        int best = -1;
        for (; i < result->dense_count && hz[i] < TOPS[part] * top_hz; i++)
            if (best < 0 || slopes[i] > slopes[best]) best = i;
        if (best >= 0) curve->hz[curve->count++] = hz[best];
    }
    curve->hz[curve->count++] = top_hz;
}

static ta_status find_shifts(ta_solution *s, const ta_model *model, bool lacks_drag, const shift_curve *curve,
                             ta_result *holder, double *shifts, ta_error *err) {
    ta_log *log = s->log;
    s->log = NULL; /* These solves are too few to show progress for. */
    const ta_status status = ta_job_bare_fields(s, model, lacks_drag, curve->count, curve->hz, holder, err);
    s->log = log;
    TA_TRY(status);
    ta_field fields[TA_FIELDS_AT_ONCE];
    for (int i = 0; i < curve->count; i++)
        fields[i] = (ta_field){2 * M_PI * curve->hz[i] / s->settings.air.speed_m_per_s, holder->snapshots[i].re,
                               holder->snapshots[i].im};
    return ta_field_shifts(s->device, curve->count, fields, shifts, err);
}

/* The energy of the flow is the product of q and psi, and its error that of their errors. With slow flow the two differ
 * a hundredfold at a sharp rim.
 *
 * The bases of several slices are gone, and a field then takes a solve on the mesh. One at a low frequency shows what
 * sharp edges add, and in so wide a band dispersion rules the rest. */
static ta_status measure_shifts(ta_solution *s, ta_result *holder, shift_curve *curve, ta_error *err) {
    const bool is_sweep = holder->job == TA_JOB_SWEEP, has_slices = !is_sweep && s->slices.count > 1;
    const bool has_basis = !is_sweep && !has_slices && ta_solution_is_reduced(s);
    ta_mesh_model paper;
    if (has_slices) {
        curve->count = 1;
        curve->dispersion_per_hz4 =
            pow(2 * M_PI * ta_dispersion_length_m(s->device) / s->settings.air.speed_m_per_s, 4) / 1440;
    }
    const ta_system *system = ta_solution_system(s);
    if (!has_basis) TA_TRY(ta_model_as_paper(&holder->pool, &system->mesh, &paper, err));
    TA_TRY(find_shifts(s, has_basis ? NULL : &paper.model, false, curve, holder, curve->shifts, err));
    if (!has_basis || s->settings.losses != TA_LOSSES_NARROW) return TA_OK;
    double of_psi[TA_FIELDS_AT_ONCE];
    TA_TRY(find_shifts(s, NULL, true, curve, holder, of_psi, err));
    for (int i = 0; i < curve->count; i++) curve->shifts[i] = sqrt(curve->shifts[i] * of_psi[i]);
    return TA_OK;
}

static double cents_of(double shift) { return 1200 * log2(1 + shift); }

static double largest_resonance_shift(const ta_result *result, const shift_curve *curve) {
    ta_resonance found[MAX_RESONANCES];
    double shift = 0;
    for (const ta_channel *c = result->channels; c < result->channels + result->channel_count; c++) {
        const int count =
            c->dense ? ta_resonances_find(result->dense_count, result->dense_hz, c->dense, MAX_RESONANCES, found) : 0;
        for (int i = 0; i < count; i++)
            if (found[i].q >= LEAST_Q)
                shift = fmax(
                    shift, shift_at(curve, count < MAX_RESONANCES ? found[i].frequency_hz : result->settings.high_hz));
    }
    return shift;
}

/* Uses up the result, which is a copy with a pool of its own. */
static ta_status estimate(ta_simulation *simulation, ta_result *result, ta_error *err) {
    double *slopes = TA_NEW(&result->pool, double, result->dense_count);
    TA_TRY(ta_pool_check(&result->pool, err));
    find_slopes(simulation, result, slopes);
    shift_curve curve = {0};
    choose_frequencies(result, slopes, &curve);
    TA_TRY(measure_shifts(&simulation->solution, result, &curve, err));
    double worst = 0;
    result->mesh_estimate.frequency_hz = result->settings.high_hz;
    for (int i = 1; i < result->dense_count; i++) {
        const double error = slopes[i] * shift_at(&curve, result->dense_hz[i]);
        if (error > worst) worst = error, result->mesh_estimate.frequency_hz = result->dense_hz[i];
    }
    result->mesh_estimate.db = 20 * log10(1 + worst);
    result->mesh_estimate.cents = cents_of(largest_resonance_shift(result, &curve));
    return ta_job_add_slow_flow_error(simulation, result, err);
}

/* Gives a copy of a sweep's or a run's result the dense spectra that it lacks. */
static ta_status add_dense(const ta_solution *s, ta_result *copy, ta_error *err) {
    copy->channels = ta_pool_copy(&copy->pool, copy->channels, copy->channel_count, sizeof *copy->channels);
    TA_TRY(ta_pool_check(&copy->pool, err));
    if (copy->job == TA_JOB_RUN) return ta_job_add_dense(s, copy, err);
    copy->dense_count = copy->settings.frequency_count, copy->dense_hz = copy->settings.frequencies_hz;
    for (int r = 0; r < copy->channel_count; r++) copy->channels[r].dense = copy->channels[r].spectrum;
    return TA_OK;
}

ta_status ta_job_estimate_mesh(ta_simulation *simulation, ta_result *result, ta_error *err) {
    ta_solution *s = &simulation->solution;
    if (!ta_solution_has_case(s)) return TA_OK;
    if (result->job == TA_JOB_RUN && ta_solution_is_reduced(s) && s->settings.losses != TA_LOSSES_NONE)
        TA_TRY(ta_solution_step(s, err));
    if (result->job == TA_JOB_SWEEP ? result->settings.frequency_count < FEWEST_SWEPT : !s->impulse) return TA_OK;
    ta_log_phase(&simulation->log, "mesh");
    ta_pool scratch = {0};
    ta_result *copy = ta_pool_copy(&scratch, result, 1, sizeof *result);
    TA_TRY(ta_pool_check(&scratch, err));
    copy->pool = (ta_pool){0};
    ta_status status = result->dense_count ? TA_OK : add_dense(s, copy, err);
    if (status == TA_OK) status = estimate(simulation, copy, err);
    result->mesh_estimate = copy->mesh_estimate;
    ta_pool_clear(&copy->pool);
    return ta_pool_finish(&scratch, status);
}

/* Near a peak, a shift turns the phase by as much as the same step of frequency does. */
static double shift_near(const ta_result *result, const double complex *H, const double complex *other,
                         double peak_hz) {
    const double *hz = result->dense_hz;
    int i = 1;
    while (i + 2 < result->dense_count && hz[i] < peak_hz) i++;
    return carg(H[i] * conj(other[i])) / carg(H[i + 1] * conj(H[i - 1])) * log(hz[i + 1] / hz[i - 1]);
}

double ta_largest_shift_cents(const ta_result *result, double complex *const *others) {
    ta_resonance found[MAX_RESONANCES];
    double shift = 0;
    for (int r = 0; r < result->channel_count; r++) {
        const double complex *H = result->channels[r].dense;
        const int count = ta_resonances_find(result->dense_count, result->dense_hz, H, MAX_RESONANCES, found);
        for (int i = 0; i < count; i++)
            if (found[i].q >= LEAST_Q)
                shift = fmax(shift, fabs(shift_near(result, H, others[r], found[i].frequency_hz)));
    }
    return cents_of(shift);
}
