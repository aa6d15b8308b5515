#include "jobs/solution/signal_goal.h"

#include "jobs/solution/engine_choice.h"

static const double most_steps = 1e8;

ta_transient_goal ta_signal_goal(const ta_settings *settings, const ta_signal *signal, size_t sample_count) {
    return (ta_transient_goal){.band = ta_band_of(settings->low_hz, settings->high_hz, settings->sample_rate_hz),
                               .sample_count = sample_count,
                               .tolerance = settings->tolerance,
                               .input_rate_hz = signal->sample_rate_hz,
                               .input_count = signal->count,
                               .inputs = signal->samples,
                               .held = signal->held};
}

ta_status ta_signal_announce(const ta_solution *s, const ta_transient_goal *goal, int time_count, ta_error *err) {
    const double steps = ta_transient_steps(&s->slices, goal);
    if (steps > most_steps)
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%.3g s would take %.2g time steps, and the limit is %.0g; use a shorter signal, or auralize",
                       (double)goal->sample_count / goal->band.sample_rate_hz, steps, most_steps);
    const double step_s = ta_solution_is_reduced(s) ? ta_reduced_step_s(ta_solution_basis_count(s), s->settings.losses)
                                                    : s->forecast.full_step_s;
    const double bytes =
        8 * steps * (10 + 4 * (double)ta_readouts_response_count(s->readouts) + 2 * s->readouts->count + time_count);
    return ta_announce(s->team, s->log, "the run", (ta_cost){steps * step_s * s->readouts->source_count, bytes}, err);
}
