/* The time steps against the frequency domain. */
#include "jobs/run/check.h"
#include "jobs/mesh_error/mesh_estimate.h"
#include "jobs/mesh_error/thin_layers.h"
#include "jobs/solution/engine_choice.h"
#include "jobs/solution/mesh_sweep.h"
#include "jobs/solution/spectra.h"
#include "numerics/linalg/processes.h"
#include "output/export/summary.h"

enum { CHECK_COUNT = 8, PEAK_COUNT = 4 };

static void insert_rising(double *hz, int *count, double value) {
    int i = (*count)++;
    for (; i > 0 && hz[i - 1] > value; i--) hz[i] = hz[i - 1];
    hz[i] = value;
}

/* The peak that is highest for its Q and its receiver, and not yet chosen; or 0. */
static double next_peak(const ta_simulation *simulation, const ta_result *result) {
    double best = 0, best_hz = 0;
    for (int r = 0; r < result->channel_count; r++) {
        ta_resonance peaks[TA_MAX_RESONANCES];
        const int count = ta_channel_resonances(result, &result->channels[r], peaks);
        const double floor = ta_job_floor(simulation, result, r);
        for (int k = 0; k < count; k++) {
            double merit = peaks[k].magnitude / floor * fmin(peaks[k].q, 1000);
            for (int i = 0; i < result->check_count; i++)
                if (fabs(log(peaks[k].frequency_hz / result->check_hz[i])) < 0.02) merit = 0;
            if (merit > best) best = merit, best_hz = peaks[k].frequency_hz;
        }
    }
    return best_hz;
}

/* The sharpest resonances, unless they never decay; and even steps from one edge of the band to the other. */
static void choose_frequencies(const ta_simulation *simulation, ta_result *result) {
    const ta_settings *settings = &result->settings;
    for (double hz; simulation->solution.impulse->ringing.undying_hz == 0 && result->check_count < PEAK_COUNT &&
                    (hz = next_peak(simulation, result)) > 0;)
        insert_rising(result->check_hz, &result->check_count, hz);
    const int steps = CHECK_COUNT - result->check_count - 1;
    for (int i = 0; i <= steps; i++)
        insert_rising(result->check_hz, &result->check_count,
                      settings->low_hz * pow(settings->high_hz / settings->low_hz, (double)i / steps));
}

static ta_status solve(const ta_solution *s, const ta_model *model, ta_result *result, double complex ***out,
                       ta_error *err) {
    double complex *probes = TA_NEW(&result->pool, double complex, CHECK_COUNT *ta_model_response_count(model));
    TA_TRY(ta_pool_check(&result->pool, err));
    TA_TRY(ta_solution_sweep(s, model, CHECK_COUNT, result->check_hz, &(ta_sweep_output){.probes = probes}, err));
    return ta_job_read_probes(s->readouts, CHECK_COUNT, result->check_hz, probes, result, out, err);
}

ta_status ta_job_compare(ta_simulation *simulation, ta_result *result, double *largest, ta_error *err) {
    ta_solution *s = &simulation->solution;
    ta_cost cost = ta_model_sweep_cost(s, CHECK_COUNT);
    cost.seconds += CHECK_COUNT * s->forecast.frequency.seconds;
    cost.bytes = fmax(cost.bytes, s->forecast.frequency.bytes);
    TA_TRY(ta_announce(s->team, s->log, "the check", cost, err));
    ta_log_phase(s->log, "check");
    double complex **stepped, **model, **paper;
    ta_mesh_model papers;
    result->check_hz = TA_NEW(&result->pool, double, CHECK_COUNT);
    double *errors = TA_NEW(&result->pool, double, (size_t)CHECK_COUNT * result->channel_count);
    TA_TRY(ta_job_spectra(result, CHECK_COUNT, &stepped, err));
    TA_TRY(ta_solution_assemble(s, err));
    TA_TRY(ta_model_as_paper(&result->pool, &s->system->mesh, &papers, err));
    choose_frequencies(simulation, result);
    ta_processes_broadcast(s->team, result->check_hz, CHECK_COUNT * sizeof(double));
    TA_TRY(solve(s, &s->system->mesh.model, result, &model, err));
    TA_TRY(solve(s, &papers.model, result, &paper, err));
    *largest = 0;
    for (int r = 0; r < result->channel_count; r++) {
        ta_channel *channel = &result->channels[r];
        const double floor = ta_job_floor(simulation, result, r);
        channel->stepped = stepped[r], channel->model = model[r], channel->paper = paper[r];
        channel->check_errors = errors + (size_t)CHECK_COUNT * r;
        for (int i = 0; i < CHECK_COUNT; i++) {
            stepped[r][i] = ta_impulse_at(s->impulse, result->check_hz[i])[r];
            channel->check_errors[i] = cabs(stepped[r][i] - model[r][i]) / fmax(cabs(model[r][i]), floor);
            *largest = fmax(*largest, channel->check_errors[i]);
        }
    }
    return TA_OK;
}

static ta_status check(ta_simulation *simulation, const void *options, ta_result *result, ta_error *err) {
    (void)options;
    TA_TRY(ta_job_need_mesh(simulation, "a check", err));
    TA_TRY(ta_job_step(simulation, result, err));
    TA_TRY(ta_job_judge_layers(simulation, result, err));
    TA_TRY(ta_job_estimate_mesh(simulation, result, err));
    double largest;
    return ta_job_compare(simulation, result, &largest, err);
}

ta_status ta_simulation_check(ta_simulation *simulation, ta_result **out, ta_error *err) {
    return ta_job_run(simulation, TA_JOB_CHECK, check, NULL, out, err);
}
