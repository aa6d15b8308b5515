#include "jobs/play/loud_signal.h"

#include <string.h>

#include "engine/play/loud.h"
#include "jobs/player/auralize.h"
#include "numerics/linalg/processes.h"

enum { FRAMES_PER_REPORT = 1 << 14 };

/* One loop for each channel of a signal. The receivers lag it by twice the band's delay: one for the signal to reach
 * the contacts, and one for their efforts to be heard. */
typedef struct loops {
    ta_simulation *simulation;
    ta_ports ports;
    ta_port_filter_goal goal;
    ta_port_filter filter;
    int count;
    ta_loud **items;
    double amplitude, scale; /* Of an audio file on its way in, and of what is added to it. */
} loops;

void ta_judge_travel(ta_log *log, const ta_model_contact *cone, double travel_m, const char *when) {
    if (cone->curves.Xmax_m > 0 && travel_m > cone->curves.Xmax_m)
        ta_warn(log, "\"%.100s\" travels %.3g mm%s, past its Xmax of %.3g mm", cone->name, 1e3 * travel_m, when,
                1e3 * cone->curves.Xmax_m);
}

ta_status ta_job_refuse_blown(const ta_simulation *simulation, ta_error *err) {
    if (!simulation->solution.readouts->contacts.is_blown) return TA_OK;
    return TA_FAIL(err, TA_BAD_INPUT, "%s: is blown, and has no signal to distort; use play", simulation->path);
}

static ta_status open_loops(ta_pool *pool, loops *l, double sample_rate_hz, int count, size_t least_lag,
                            ta_error *err) {
    const ta_solution *s = &l->simulation->solution;
    ta_band band = ta_band_of(s->settings.low_hz, fmin(s->settings.high_hz, 0.46 * sample_rate_hz), sample_rate_hz);
    if (2 * (size_t)band.delay_samples < least_lag) band.delay_samples = (int)(least_lag + 1) / 2;
    l->goal = (ta_port_filter_goal){band, (int)ceil(ta_loud_least_rate_hz(band.high_hz) / sample_rate_hz)};
    TA_TRY(ta_port_filter_create(pool, &l->ports, s->impulse, &l->goal, &l->filter, err));
    ta_port_filter_judge(&l->filter, s->log);
    l->items = TA_NEW(pool, ta_loud *, count);
    TA_TRY(ta_pool_check(pool, err));
    for (l->count = 0; l->count < count; l->count++)
        TA_TRY(ta_loud_create(pool, &l->ports, &l->filter, &l->items[l->count], err));
    return TA_OK;
}

static ta_status step_frame(const loops *l, ta_loud *loud, double sample, ta_error *err) {
    for (int k = 0; k < l->goal.oversampling; k++) TA_TRY(ta_loud_step(loud, k ? 0 : sample, NULL, err));
    return TA_OK;
}

static void judge_travels(const loops *l) {
    for (int c = 0; c < l->ports.count; c++) {
        double travel_m = 0;
        for (int k = 0; k < l->count; k++) travel_m = fmax(travel_m, ta_loud_take_travel_m(l->items[k], c));
        ta_judge_travel(&l->simulation->log, &l->ports.readouts->contacts.items[c], travel_m, "");
    }
}

static ta_status add_loudness(ta_pool *scratch, loops *l, const ta_signal *signal, ta_result *result, ta_error *err) {
    const double rate_hz = result->settings.sample_rate_hz;
    ta_taps input = {signal->sample_rate_hz, 1, signal->count, 0, signal->samples};
    if (signal->sample_rate_hz != rate_hz)
        TA_TRY(ta_taps_resample(scratch, &(ta_taps){signal->sample_rate_hz, 1, signal->count, 0, signal->samples},
                                rate_hz, &input, err));
    const double gain = rate_hz / signal->sample_rate_hz; /* Taps keep their sum, and a signal its size. */
    TA_TRY(open_loops(scratch, l, rate_hz, 1, 0, err));
    const size_t lag = 2 * (size_t)l->goal.band.delay_samples + input.delay;
    for (size_t n = 0; n < result->sample_count + lag; n++) {
        if (n % FRAMES_PER_REPORT == 0)
            TA_TRY(ta_progress(&l->simulation->log, (double)n / (double)(result->sample_count + lag), err));
        for (int r = 0; r < l->ports.readouts->receiver_count && n >= lag; r++)
            if (result->channels[r].samples) result->channels[r].samples[n - lag] += ta_loud_heard(*l->items, r);
        const double sample = n < input.count ? gain * input.h[n]
                              : signal->held  ? signal->samples[signal->count - 1]
                                              : 0;
        TA_TRY(step_frame(l, *l->items, sample, err));
    }
    judge_travels(l);
    return TA_OK;
}

ta_status ta_job_add_loudness(ta_simulation *simulation, const ta_signal *signal, ta_result *result, ta_error *err) {
    ta_solution *s = &simulation->solution;
    if (s->readouts->contacts.is_blown)
        ta_note(s->log, "a run takes what blows the instrument at rest; `play` blows it");
    if (s->readouts->contacts.count == 0) return TA_OK;
    if (simulation->each_source) ta_warn(s->log, "each source's own outputs are those of the linear device");
    TA_TRY(ta_solution_step(s, err));
    ta_log_phase(s->log, "play");
    ta_pool scratch = {0};
    loops l = {.simulation = simulation, .ports = ta_contact_ports(s->readouts, 0, s->readouts->receiver_count)};
    return ta_pool_finish(&scratch, add_loudness(&scratch, &l, signal, result, err));
}

static ta_status open_effect(void *context, ta_pool *pool, double sample_rate_hz, int channel_count, size_t *lag,
                             ta_error *err) {
    loops *l = context;
    TA_TRY(open_loops(pool, l, sample_rate_hz, channel_count, *lag, err));
    *lag = 2 * (size_t)l->goal.band.delay_samples;
    return TA_OK;
}

static ta_status add_effect(void *context, int channel, size_t count, const double *input, double *added,
                            ta_error *err) {
    const loops *l = context;
    for (size_t n = 0; n < count; n++) {
        added[n] = l->scale * ta_loud_heard(l->items[channel], 0);
        TA_TRY(step_frame(l, l->items[channel], l->amplitude * input[n], err));
    }
    return TA_OK;
}

static void end_effect(void *context) {
    const loops *l = context;
    judge_travels(l);
    for (int k = 0; k < l->count; k++) ta_loud_reset(l->items[k]);
}

/* The receiver that ta_response_from_result has taken. */
static int find_channel(const ta_result *result, const char *receiver) {
    int r = 0;
    while (r + 1 < result->channel_count &&
           !(result->channels[r].samples && (!receiver || !strcmp(result->channels[r].name, receiver))))
        r++;
    return r;
}

ta_status ta_simulation_auralize(ta_simulation *simulation, const char *receiver, double amplitude,
                                 const char *input_path, const char *output_path, const ta_auralize_options *options,
                                 ta_auralization *out, ta_error *err) {
    if (!(1e-12 < fabs(amplitude) && fabs(amplitude) < 1e12))
        return TA_FAIL(err, TA_BAD_INPUT, "the amplitude is %g; use a number from 1e-12 to 1e12", amplitude);
    ta_result *result = NULL;
    ta_response *response = NULL;
    ta_status status = ta_simulation_ir(simulation, NULL, &result, err);
    if (status == TA_OK) status = ta_job_refuse_blown(simulation, err);
    if (status == TA_OK) status = ta_response_from_result(result, receiver, &response, err);
    if (status == TA_OK && ta_process_rank(simulation->solution.team) == 0) {
        const ta_readouts *readouts = simulation->solution.readouts;
        const int r = find_channel(result, receiver);
        loops l = {simulation, ta_contact_ports(readouts, r, 1), .amplitude = amplitude,
                   .scale = result->channels[r].scale / amplitude};
        const ta_effect effect = {&l, open_effect, add_effect, end_effect};
        if (l.ports.count == 0)
            ta_warn(&simulation->log, "%s has no motor curves and no jet, so the amplitude changes nothing",
                    simulation->path);
        status = ta_auralize_with(response, l.ports.count ? &effect : NULL, input_path, output_path, options,
                                  &simulation->log.monitor, out, err);
    }
    ta_response_free(&response);
    ta_result_free(&result);
    return status;
}
