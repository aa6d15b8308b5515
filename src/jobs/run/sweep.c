/* A solve on the whole mesh for each of the case's frequencies. */
#include "jobs/mesh_error/mesh_estimate.h"
#include "jobs/mesh_error/thin_layers.h"
#include "jobs/solution/engine_choice.h"
#include "jobs/solution/mesh_sweep.h"
#include "jobs/solution/motion.h"
#include "jobs/solution/noise_job.h"
#include "jobs/solution/snapshots.h"

static void warn_of_cut_on(const ta_solution *s) {
    const ta_model *model = &s->system->mesh.model;
    double top_hz = 0, cut_on_hz = INFINITY;
    for (int i = 0; i < s->settings.frequency_count; i++) top_hz = fmax(top_hz, s->settings.frequencies_hz[i]);
    for (int t = 0; t < model->term_count; t++)
        if (model->terms[t].cut_on_hz > 0) cut_on_hz = fmin(cut_on_hz, model->terms[t].cut_on_hz);
    if (cut_on_hz < top_hz)
        ta_warn(s->log,
                "the paper's equation absorbs only plane waves at a duct's end, and higher modes travel there above "
                "%.0f Hz; use --equation model to let them leave",
                cut_on_hz);
}

static ta_status sweep(ta_simulation *simulation, const void *choices, ta_result *result, ta_error *err) {
    const ta_sweep_options *options = choices;
    ta_solution *s = &simulation->solution;
    const bool is_paper = options->equation == TA_EQUATION_PAPER;
    const int count = s->settings.frequency_count;
    TA_TRY(ta_job_need_mesh(simulation, "a sweep", err));
    if (options->fields.time_count)
        return TA_FAIL(err, TA_BAD_INPUT, "a sweep has fields only at frequencies; use ir or run for fields at times");
    TA_TRY(ta_job_begin_fields(simulation, &options->fields, result, err));
    TA_TRY(ta_solution_number(s, err));
    const int solves = count + options->fields.frequency_count;
    const ta_cost cost = is_paper ? (ta_cost){solves * s->forecast.frequency.seconds, s->forecast.frequency.bytes}
                                  : ta_model_sweep_cost(s, solves);
    TA_TRY(ta_announce(s->team, s->log, "the sweep", cost, err));
    TA_TRY(ta_solution_assemble(s, err));

    ta_mesh_model mesh = s->system->mesh;
    if (is_paper) warn_of_cut_on(s);
    if (is_paper) TA_TRY(ta_model_as_paper(&result->pool, &s->system->mesh, &mesh, err));
    const size_t responses = ta_model_response_count(&mesh.model);
    double complex **spectra, *probes = TA_NEW(&result->pool, double complex, (count * responses));
    ta_power *powers = TA_NEW(&result->pool, ta_power, count);
    result->power = TA_NEW(&result->pool, ta_power_split, count);
    TA_TRY(ta_job_add_channels(simulation, result, err));
    ta_log_phase(s->log, "solve");
    const double *hz = s->settings.frequencies_hz;
    TA_TRY(ta_solution_sweep(s, &mesh.model, count, hz, &(ta_sweep_output){.probes = probes, .powers = powers}, err));
    TA_TRY(ta_job_read_probes(s->readouts, count, hz, probes, result, &spectra, err));
    for (int i = 0; i < count; i++) ta_job_read_polars(s->readouts, i, probes + responses * i, result);
    for (int r = 0; r < result->channel_count; r++) result->channels[r].spectrum = spectra[r];
    for (int i = 0; i < count; i++) result->power[i] = ta_power_split_of(&powers[i], hz[i], s->settings.sector);
    result->power_count = count;
    TA_TRY(ta_job_add_noise(s, &mesh.model, result, err));
    result->equation = is_paper ? "paper" : "model";
    TA_TRY(ta_job_judge_layers(simulation, result, err));
    TA_TRY(ta_job_estimate_mesh(simulation, result, err));
    TA_TRY(ta_job_draw(simulation, err));
    TA_TRY(ta_job_frequency_fields(simulation, &mesh.model, &options->fields, result, err));
    TA_TRY(ta_job_begin_motion(simulation, err));
    return ta_job_add_motion(simulation, NULL, result, err);
}

ta_status ta_simulation_sweep(ta_simulation *simulation, const ta_sweep_options *options, ta_result **out,
                              ta_error *err) {
    return ta_job_run(simulation, TA_JOB_SWEEP, sweep, options ? options : &(ta_sweep_options){0}, out, err);
}
