#include "jobs/run/signal_limits.h"

#include <string.h>

#include "base/format.h"
#include "base/vector.h"
#include "jobs/solution/snapshots.h"
#include "numerics/dsp/fft.h"
#include "numerics/element/element.h"

enum { MOST_BINS = 1 << 17 };

/* Of the signal's energy. The model outlasts the band's low edge, so only most of a signal far below that counts. */
static const double most_above = 0.05, most_below = 0.5, reach_below = 3;

/* Air that is compressed by this share of its own pressure adds about 1 % of a second harmonic. */
static const double most_compression = 0.02;
/* A jet's drop of rho v^2 / 2, against the largest pressure; and a body's travel, against its radius. */
static const double most_jet = 0.1, most_travel = 0.1;

typedef struct spectrum {
    size_t count;
    double spacing_hz, *powers;
} spectrum;

/* A long signal is cut into blocks. */
static ta_status spectrum_of(ta_pool *pool, const double *samples, size_t count, double rate_hz, spectrum *out,
                             ta_error *err) {
    const size_t size = ta_fft_size((size_t)fmin(MOST_BINS, fmax(16384, 4.0 * (double)count)));
    double *block = TA_NEW(pool, double, size);
    double complex *bins = TA_NEW(pool, double complex, size / 2 + 1);
    const ta_fft *fft;
    *out = (spectrum){size / 2 + 1, rate_hz / (double)size, TA_NEW(pool, double, size / 2 + 1)};
    TA_TRY(ta_pool_check(pool, err));
    TA_TRY(ta_fft_plan(pool, size, &fft, err));
    for (size_t first = 0; first < count; first += size) {
        for (size_t n = 0; n < size; n++) block[n] = first + n < count ? samples[first + n] : 0;
        ta_fft_run_forward(fft, block, bins);
        for (size_t k = 0; k < out->count; k++) out->powers[k] += creal(bins[k] * conj(bins[k]));
    }
    return TA_OK;
}

static void judge_band(const ta_solution *s, const spectrum *input) {
    const ta_band band = ta_band_of(s->settings.low_hz, s->settings.high_hz, s->settings.sample_rate_hz);
    double whole = 0, above = 0, below = 0;
    for (size_t k = 0; k < input->count; k++) {
        const double hz = input->spacing_hz * (double)k;
        whole += input->powers[k];
        above += input->powers[k] * (1 - pow(ta_band_rolloff(&band, hz), 2));
        below += hz < band.low_hz / reach_below ? input->powers[k] : 0;
    }
    if (above > most_above * whole)
        ta_warn(s->log,
                "%.0f %% of the signal's energy lies above the band, which ends at %g Hz, and is left out of the "
                "result; widen the band",
                100 * above / whole, band.high_hz);
    if (below > most_below * whole)
        ta_warn(s->log,
                "%.0f %% of the signal's energy lies far below the band, which starts at %g Hz, and the losses are not "
                "fitted there; widen the band",
                100 * below / whole, band.low_hz);
}

static double strongest_hz(const spectrum *of, const ta_settings *settings) {
    double hz = settings->low_hz, power = 0;
    for (size_t k = (size_t)ceil(hz / of->spacing_hz); k < of->count && of->spacing_hz * (double)k <= settings->high_hz;
         k++)
        if (of->powers[k] > power) power = of->powers[k], hz = of->spacing_hz * (double)k;
    return hz;
}

/* The extremes of the air's motion, and their places. */
typedef struct extremes {
    double pressure_pa, speed_m_per_s, pressure_at_m[3], speed_at_m[3];
    const char *receiver; /* Where the pressure is a receiver's. */
} extremes;

static double square_gradient(const ta_element *cell, const ta_snapshot *field, double x[3], double *volume) {
    double u[3], J[3][3] = {{0}}, duals[3][3] = {{0}}, N[TA_MAX_NODES], dN[TA_MAX_NODES][3], re[3] = {0}, im[3] = {0};
    ta_reference_centre(cell->shape, u);
    ta_element_map(cell, u, x, J);
    ta_shape_evaluate(cell->shape, u, N, dN);
    if (cell->dimension == 2) J[2][0] = J[2][1] = 0, J[2][2] = 1;
    for (int d = 0; d < 3; d++) ta_cross3(J[(d + 1) % 3], J[(d + 2) % 3], duals[d]);
    const double determinant = ta_dot3(J[0], duals[0]);
    for (int k = 0; k < cell->node_count; k++)
        for (int d = 0; d < (cell->dimension == 2 ? 2 : 3); d++) {
            ta_add3(re, dN[k][d] * field->re[cell->nodes[k]] / determinant, duals[d]);
            ta_add3(im, dN[k][d] * field->im[cell->nodes[k]] / determinant, duals[d]);
        }
    *volume = determinant * (cell->dimension == 2 ? x[0] : 1);
    return ta_dot3(re, re) + ta_dot3(im, im);
}

/* The speed is infinite at a sharp edge, so it is averaged with the kinetic energy as its weight. */
static void take_field(const ta_solution *s, const ta_snapshot *field, double amplitude, extremes *e) {
    const ta_device *device = s->device;
    for (int node = 0; node < device->node_count; node++) {
        const double pressure_pa = amplitude * hypot(field->re[node], field->im[node]);
        if (!(pressure_pa > e->pressure_pa)) continue;
        e->pressure_pa = pressure_pa, e->receiver = NULL;
        memcpy(e->pressure_at_m, device->xyz_m[node], sizeof e->pressure_at_m);
    }
    double energy = 0, moment = 0, largest = 0, place_m[3] = {0};
    for (int index = 0; index < device->cells.count; index++) {
        if (device->materials && device->materials[index] >= 0 && s->spec->regions[device->materials[index]].is_porous)
            continue;
        ta_element cell;
        double x[3], volume;
        ta_element_get(&device->cells, index, device->xyz_m, &cell);
        const double square = square_gradient(&cell, field, x, &volume);
        energy += volume * square, moment += volume * square * square;
        if (square > largest) largest = square, memcpy(place_m, x, sizeof x);
    }
    const double speed =
        amplitude * sqrt(moment / energy) / (s->settings.air.density_kg_per_m3 * 2 * M_PI * field->frequency_hz);
    if (speed > e->speed_m_per_s) e->speed_m_per_s = speed, memcpy(e->speed_at_m, place_m, sizeof place_m);
}

static void judge_sheets(const ta_solution *s, const ta_system *system, const double complex *velocities,
                         double scale_s) {
    for (int i = 0; i < s->readouts->sheet_count; i++) {
        const ta_sheet_readout *sheet = &s->readouts->sheets[i];
        const ta_sheet_view *view = &system->sheet_views[i];
        double peak_m = 0;
        for (int p = 0; p < view->point_count; p++) {
            double complex v[3];
            ta_sheet_view_move(view, p, velocities + sheet->first_shape, v);
            peak_m = fmax(peak_m, scale_s * hypot(hypot(cabs(v[0]), cabs(v[1])), cabs(v[2])));
        }
        if (peak_m > sheet->limit_m)
            ta_warn(s->log,
                    "\"%.100s\" moves by about %.2g um, and is linear only to about %.2g um, past which it stretches "
                    "or its gap changes; lower the amplitude",
                    sheet->name, 1e6 * peak_m, 1e6 * sheet->limit_m);
    }
}

/* The run is taken for a steady tone, of the largest amplitude that exceeds neither the signal nor any receiver. */
static ta_status take_tone(ta_pool *pool, ta_solution *s, const ta_result *result, double hz, double amplitude,
                           extremes *e, ta_error *err) {
    double complex *probes = TA_NEW(pool, double complex, ta_readouts_response_count(s->readouts));
    double complex *velocities = TA_NEW(pool, double complex, s->slices.items->model->shapes.count);
    TA_TRY(ta_pool_check(pool, err));
    TA_TRY(ta_solution_sweep(s, NULL, 1, &hz, &(ta_sweep_output){.probes = probes, .velocities = velocities}, err));
    for (int r = 0; r < s->readouts->receiver_count; r++)
        if (result->channels[r].samples)
            amplitude = fmin(amplitude, ta_peak(result->sample_count, result->channels[r].samples) /
                                            cabs(ta_readout_at(s->readouts, r, hz, probes, 1)));
    ta_result *holder = TA_NEW(pool, ta_result, 1);
    TA_TRY(ta_pool_check(pool, err));
    const ta_system *system = ta_solution_system(s);
    judge_sheets(s, system, velocities, amplitude / (2 * M_PI * hz));
    const ta_status status =
        ta_job_bare_fields(s, s->slices.count > 1 ? &system->mesh.model : NULL, true, 1, &hz, holder, err);
    if (status == TA_OK) take_field(s, holder->snapshots, amplitude, e);
    return ta_pool_finish(&holder->pool, status);
}

/* Whether the loop follows the cone of that name; or, for NULL, any jet. */
static bool is_modelled(const ta_solution *s, const char *cone) {
    const ta_contacts *contacts = &s->readouts->contacts;
    for (const ta_model_contact *c = contacts->items; c && c < contacts->items + contacts->count; c++)
        if (cone ? c->kind == TA_AT_CONE && !strcmp(c->name, cone) : c->kind == TA_AT_JET) return true;
    return false;
}

static void take_receivers(const ta_solution *s, const ta_result *result, extremes *e) {
    for (int r = 0; r < s->readouts->receiver_count; r++) {
        const ta_readout *readout = &s->readouts->items[r];
        const double peak = ta_peak(result->sample_count, result->channels[r].samples);
        if (ta_receiver_is_pressure(readout->kind) && peak > e->pressure_pa)
            e->pressure_pa = peak, e->receiver = readout->name;
        const ta_input *body = readout->input >= 0 ? &s->readouts->inputs[readout->input] : NULL;
        if (readout->kind != TA_RECEIVE_DISPLACEMENT || !body || body->kind == TA_INPUT_VELOCITY) continue;
        const double sides = fabs(body->area_m2) < body->moving_m2 / 2 ? 2 : 1;
        const double radius_m = sqrt(s->settings.sector * body->moving_m2 / sides / M_PI);
        if (radius_m > 0 && peak > most_travel * radius_m && !is_modelled(s, body->name))
            ta_warn(s->log,
                    "\"%.100s\" travels %.3g mm, which is %.0f %% of its radius; a real motor and suspension are not "
                    "linear that far, so lower the amplitude, or give Bl and Kms as curves",
                    body->name, 1e3 * peak, 100 * peak / radius_m);
    }
}

static void judge_extremes(const ta_solution *s, const extremes *e) {
    const ta_air *air = &s->settings.air;
    const double static_pa = air->density_kg_per_m3 * air->speed_m_per_s * air->speed_m_per_s / air->gamma;
    const double jet_pa = air->density_kg_per_m3 * e->speed_m_per_s * e->speed_m_per_s / 2;
    const double *p = e->pressure_at_m, *v = e->speed_at_m;
    char place[128];
    ta_format(place, sizeof place, "(%.4g, %.4g, %.4g) mm", 1e3 * p[0], 1e3 * p[1], 1e3 * p[2]);
    if (e->receiver) ta_format(place, sizeof place, "\"%.100s\"", e->receiver);
    if (e->pressure_pa > most_compression * static_pa)
        ta_warn(s->log,
                "the pressure reaches %.0f Pa at %s, which is %.0f %% of the air's own; linear acoustics ends near "
                "%.0f %%, so lower the amplitude",
                e->pressure_pa, place, 100 * e->pressure_pa / static_pa, 100 * most_compression);
    if (jet_pa > most_jet * e->pressure_pa && !is_modelled(s, NULL))
        ta_warn(
            s->log,
            "the air reaches about %.2g m/s near (%.4g, %.4g, %.4g) mm, where a jet would take %.0f %% of the "
            "largest pressure; linear acoustics leaves that out, so lower the amplitude, or give a face there a `jet`",
            e->speed_m_per_s, 1e3 * v[0], 1e3 * v[1], 1e3 * v[2], 100 * jet_pa / e->pressure_pa);
}

/* The air is looked at where the signal is strongest, and where the first receiver's response is. */
static ta_status judge(ta_pool *pool, ta_solution *s, const ta_signal *signal, const ta_result *result, ta_error *err) {
    spectrum input, output;
    extremes e = {0};
    TA_TRY(spectrum_of(pool, signal->samples, signal->count, signal->sample_rate_hz, &input, err));
    if (!signal->held) judge_band(s, &input);
    take_receivers(s, result, &e);
    const double amplitude = ta_peak(signal->count, signal->samples), signal_hz = strongest_hz(&input, &s->settings);
    if (ta_solution_has_case(s) && !signal->held) TA_TRY(take_tone(pool, s, result, signal_hz, amplitude, &e, err));
    if (ta_solution_has_case(s) && result->channels->samples) {
        TA_TRY(spectrum_of(pool, result->channels->samples, result->sample_count, s->settings.sample_rate_hz, &output,
                           err));
        const double hz = strongest_hz(&output, &s->settings);
        if (signal->held || fabs(hz / signal_hz - 1) > 0.05) TA_TRY(take_tone(pool, s, result, hz, amplitude, &e, err));
    }
    judge_extremes(s, &e);
    return TA_OK;
}

ta_status ta_job_judge_signal(ta_simulation *simulation, const ta_signal *signal, const ta_result *result,
                              ta_error *err) {
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, judge(&scratch, &simulation->solution, signal, result, err));
}
