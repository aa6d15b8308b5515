/* Steady tones through motors and jets. The loop gives the harmonics of the contacts' efforts, and the stepped spectra
 * carry those to the receivers. */
#include <string.h>

#include "base/format.h"
#include "base/sized.h"
#include "engine/play/loud.h"
#include "jobs/mesh_error/thin_layers.h"
#include "jobs/play/loud_signal.h"
#include "jobs/play/tone_check.h"

enum { MAX_TONES = 20000, PERIODS = 4, LEAST_WINDOW = 1024, SAMPLES_PER_PERIOD = 400, PER_OCTAVE = 6, MOST_CHECKS = 2 };

/* The tone rises over this many windows. It has settled once its harmonics change by this little, twice running. */
static const double rise_windows = 2, settled_change = 2e-5;
static const double longest_s = 20;

typedef struct bench {
    ta_simulation *simulation;
    ta_result *result;
    ta_distortion_options options;
    ta_ports ports; /* With all receivers. */
    ta_port_filter filter;
    ta_loud *loud;
    double complex *matrix;
    double travels_m[TA_MAX_CONTACTS];
    char whens[TA_MAX_CONTACTS][80];
} bench;

static void read_matrix(const bench *b, double frequency_hz) {
    const ta_solution *s = &b->simulation->solution;
    ta_ports_read(&b->ports, frequency_hz, ta_impulse_probes(s->impulse, frequency_hz, s->readouts->common_count),
                  b->matrix);
}

/* It is a cone's travel that rises as half a cosine, and this is the factor of its velocity. A velocity that rose so
 * would leave the cone off its place of rest, unknown to the spring. Times are in samples. */
static double complex rise_at(double t, double length, double period) {
    if (t >= length) return 1;
    const double angle = M_PI * t / length;
    return (1 - cos(angle)) / 2 - I * sin(angle) * period / (4 * length);
}

/* Steps one window, and takes the harmonics through the square of a Hann window, which whole periods do not leak
 * through. */
static ta_status step_window(const bench *b, const double complex *free, int number, ta_tone *tone, ta_error *err) {
    const int n = b->ports.count;
    const double period = b->filter.rate_hz / tone->frequency_hz,
                 window = period * fmax(PERIODS, ceil(LEAST_WINDOW / period));
    *tone = (ta_tone){.frequency_hz = tone->frequency_hz};
    for (size_t step = (size_t)ceil(number * window); (double)step < (number + 1) * window; step++) {
        const double t = (double)step;
        const double complex rise = rise_at(t, rise_windows * window, period);
        const double complex turn = cexp(2 * M_PI * I * t / period);
        double flows[TA_MAX_CONTACTS];
        for (int c = 0; c < n; c++) flows[c] = creal(rise * free[c] * turn);
        TA_TRY(ta_loud_step(b->loud, 0, flows, err));
        double complex weight = 16.0 / 3 * pow(sin(M_PI * t / window), 4) / window;
        for (int k = 0; k < TA_HARMONICS; k++) {
            weight *= conj(turn);
            for (int c = 0; c < n; c++)
                tone->given[k][c] += weight * ta_loud_efforts(b->loud)[c],
                    tone->answered[k][c] += weight * ta_loud_flows(b->loud)[c];
        }
    }
    return TA_OK;
}

static bool is_same(const ta_tone *a, const ta_tone *b, int count) {
    for (int c = 0; c < count; c++)
        for (int k = 0; k < TA_HARMONICS; k++)
            if (cabs(a->answered[k][c] - b->answered[k][c]) > settled_change * cabs(a->answered[0][c]) + 1e-100)
                return false;
    return true;
}

static ta_status settle(bench *b, double amplitude, ta_tone *tone, ta_error *err) {
    const int n = b->ports.count;
    const double hz = tone->frequency_hz, window_s = fmax(PERIODS / hz, LEAST_WINDOW / b->filter.rate_hz);
    double complex free[TA_MAX_CONTACTS];
    read_matrix(b, hz);
    for (int c = 0; c < n; c++) free[c] = amplitude * b->matrix[c * b->ports.column_count + n];
    ta_loud_reset(b->loud);
    int same = 0;
    for (int number = 0; same < 2 && (number < 16 || number * window_s < longest_s); number++) {
        const ta_tone before = *tone;
        for (int c = 0; c < n; c++) ta_loud_take_travel_m(b->loud, c);
        TA_TRY(step_window(b, free, number, tone, err));
        same = number > rise_windows && is_same(tone, &before, n) ? same + 1 : 0;
    }
    char when[sizeof *b->whens];
    ta_format(when, sizeof when, " at %.4g Hz and %.4g %s", hz, amplitude, b->result->source_unit);
    if (same < 2)
        ta_warn(&b->simulation->log, "the tone%s does not settle, and may hold subharmonics; listen to it with run",
                when);
    for (int c = 0; c < n; c++) {
        const double travel_m = ta_loud_take_travel_m(b->loud, c);
        if (travel_m > b->travels_m[c]) b->travels_m[c] = travel_m, memcpy(b->whens[c], when, sizeof when);
    }
    return TA_OK;
}

static void hear(const bench *b, double amplitude, const ta_tone *tone, int row) {
    const int n = b->ports.count;
    for (int k = 0; k < TA_HARMONICS && (k + 1) * tone->frequency_hz <= b->result->settings.high_hz * (1 + 1e-9); k++) {
        read_matrix(b, (k + 1) * tone->frequency_hz);
        for (int r = 0; r < b->result->channel_count; r++) {
            if (!b->result->channels[r].distortion) continue;
            ta_distortion *out = &b->result->channels[r].distortion[row];
            const double complex *H = b->matrix + (size_t)(n + r) * b->ports.column_count;
            double complex value = 0;
            for (int j = 0; j <= n; j++) value += H[j] * tone->given[k][j];
            out->amplitude = amplitude, out->frequency_hz = tone->frequency_hz, out->harmonics[k] = cabs(value);
            if (out->harmonics[0] == 0) continue;
            if (k == 0) out->compression_db = 20 * log10(fmax(cabs(amplitude * H[n]), 1e-300) / cabs(value));
            if (k > 0) out->thd = hypot(out->thd, cabs(value) / out->harmonics[0]);
        }
    }
}

static ta_status choose_tones(ta_pool *scratch, bench *b, ta_error *err) {
    static const double unit = 1;
    ta_distortion_options *o = &b->options;
    const ta_settings *band = &b->result->settings;
    if (o->amplitude_count <= 0 || !o->amplitudes) o->amplitude_count = 1, o->amplitudes = &unit;
    if (o->frequency_count <= 0 || !o->frequencies_hz) {
        o->frequency_count = 1 + (int)fmax(0, PER_OCTAVE * log2(band->high_hz / TA_HARMONICS / band->low_hz));
        double *hz = TA_NEW(scratch, double, o->frequency_count);
        TA_TRY(ta_pool_check(scratch, err));
        for (int i = 0; i < o->frequency_count; i++) hz[i] = band->low_hz * exp2((double)i / PER_OCTAVE);
        o->frequencies_hz = hz;
    }
    if ((double)o->amplitude_count * o->frequency_count > MAX_TONES)
        return TA_FAIL(err, TA_BAD_INPUT, "the amplitudes and frequencies make more than %d tones; ask for fewer",
                       MAX_TONES);
    for (int a = 0; a < o->amplitude_count; a++)
        if (!(0 < o->amplitudes[a] && o->amplitudes[a] < 1e12))
            return TA_FAIL(err, TA_BAD_INPUT, "an amplitude is %g; use numbers above 0 and below 1e12",
                           o->amplitudes[a]);
    for (int i = 0; i < o->frequency_count; i++) {
        const double hz = o->frequencies_hz[i];
        if (!(band->low_hz <= hz && hz <= band->high_hz))
            return TA_FAIL(err, TA_BAD_INPUT, "%g Hz lies outside the band of %g to %g Hz; widen the band", hz,
                           band->low_hz, band->high_hz);
        if (TA_HARMONICS * hz > band->high_hz * (1 + 1e-9))
            ta_warn(&b->simulation->log,
                    "harmonics above the band, which ends at %g Hz, are given as 0; widen the band to have them",
                    band->high_hz);
    }
    return TA_OK;
}

static ta_status open_loop(ta_pool *scratch, bench *b, ta_error *err) {
    const ta_solution *s = &b->simulation->solution;
    double top_hz = 0;
    for (int i = 0; i < b->options.frequency_count; i++) top_hz = fmax(top_hz, b->options.frequencies_hz[i]);
    const double rate_hz =
        fmax(ta_loud_least_rate_hz(s->settings.high_hz), fmin(SAMPLES_PER_PERIOD * top_hz, 16 * s->settings.high_hz));
    const ta_port_filter_goal goal = {ta_band_of(s->settings.low_hz, s->settings.high_hz, rate_hz), 1};
    const ta_ports alone = ta_contact_ports(s->readouts, 0, 0);
    TA_TRY(ta_port_filter_create(scratch, &alone, s->impulse, &goal, &b->filter, err));
    ta_port_filter_judge(&b->filter, s->log);
    return ta_loud_create(scratch, &alone, &b->filter, &b->loud, err);
}

static ta_status add_channels(ta_pool *scratch, bench *b, ta_error *err) {
    ta_result *result = b->result;
    const ta_readouts *readouts = b->simulation->solution.readouts;
    TA_TRY(ta_job_add_channels(b->simulation, result, err));
    b->ports = ta_contact_ports(readouts, 0, readouts->receiver_count);
    b->matrix = TA_NEW(scratch, double complex, (size_t)b->ports.row_count * b->ports.column_count);
    result->channel_count = readouts->receiver_count;
    result->playing.tone_count = b->options.amplitude_count * b->options.frequency_count;
    bool has_sound = false;
    for (int r = 0; r < result->channel_count; r++)
        if (ta_ports_reach(&b->ports, r))
            result->channels[r].distortion = TA_NEW(&result->pool, ta_distortion, result->playing.tone_count),
            has_sound = true;
    if (!has_sound)
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s: its receivers are all ratios, which have no harmonics; add a pressure or a displacement",
                       b->simulation->path);
    TA_TRY(ta_pool_check(scratch, err));
    return ta_pool_check(&result->pool, err);
}

static ta_status measure_with(ta_pool *scratch, bench *b, ta_error *err) {
    ta_solution *s = &b->simulation->solution;
    const ta_distortion_options *o = &b->options;
    if (o->check) TA_TRY(ta_job_need_mesh(b->simulation, "a check", err));
    TA_TRY(choose_tones(scratch, b, err));
    TA_TRY(ta_solution_step(s, err));
    TA_TRY(ta_job_refuse_blown(b->simulation, err));
    TA_TRY(add_channels(scratch, b, err));
    TA_TRY(ta_job_draw(b->simulation, err));
    const int n = b->ports.count;
    if (n == 0) ta_warn(s->log, "%s has no motor curves and no jet, so nothing distorts", b->simulation->path);
    ta_log_phase(s->log, "play");
    if (n > 0) TA_TRY(open_loop(scratch, b, err));
    int loudest = 0;
    for (int a = 0; a < o->amplitude_count; a++) loudest = o->amplitudes[a] > o->amplitudes[loudest] ? a : loudest;
    for (int row = 0; row < b->result->playing.tone_count; row++) {
        const int a = row / o->frequency_count, i = row % o->frequency_count;
        ta_tone tone = {.frequency_hz = o->frequencies_hz[i]};
        ta_log_phase(s->log, "play");
        TA_TRY(ta_progress(s->log, (double)row / b->result->playing.tone_count, err));
        if (n > 0) TA_TRY(settle(b, o->amplitudes[a], &tone, err));
        tone.given[0][n] = o->amplitudes[a];
        hear(b, o->amplitudes[a], &tone, row);
        if (o->check && n > 0 && a == loudest && i % ((o->frequency_count + MOST_CHECKS - 1) / MOST_CHECKS) == 0)
            TA_TRY(ta_job_check_tone(b->simulation, &b->ports, &tone, b->result, err));
    }
    for (int c = 0; c < n; c++) ta_judge_travel(s->log, &s->readouts->contacts.items[c], b->travels_m[c], b->whens[c]);
    b->result->error_estimate = ta_solution_error(s), b->result->step_count = s->impulse->ringing.step_count;
    return ta_job_judge_layers(b->simulation, b->result, err);
}

static ta_status measure(ta_simulation *simulation, const void *options, ta_result *result, ta_error *err) {
    ta_pool scratch = {0};
    bench b = {.simulation = simulation, .result = result, .options = *(const ta_distortion_options *)options};
    return ta_pool_finish(&scratch, measure_with(&scratch, &b, err));
}

ta_status ta_simulation_distortion(ta_simulation *simulation, const ta_distortion_options *options, ta_result **out,
                                   ta_error *err) {
    ta_distortion_options chosen = {0};
    *out = NULL;
    if (options) TA_TRY(ta_sized_copy(&chosen, sizeof chosen, options, "ta_distortion_options", err));
    return ta_job_run(simulation, TA_JOB_DISTORTION, measure, &chosen, out, err);
}
