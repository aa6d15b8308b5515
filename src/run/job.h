/* What the jobs of a simulation share. */
#ifndef TA_RUN_JOB_H
#define TA_RUN_JOB_H

#include "engine/transient.h"
#include "io/signal.h"
#include "run/solution.h"

struct ta_simulation {
    ta_pool pool;
    ta_log log;
    ta_simulation_options options;
    ta_solution solution;
    const char *path, *title, *picture;
    int unknown_count;
    double resolved_hz;
};

/* A job fills a new result. It runs with the simulation's threads, and its result is then completed from the
 * simulation. */
typedef ta_status ta_job_work(ta_simulation *simulation, const void *options, ta_result *result, ta_error *err);
ta_status ta_job_run(ta_simulation *simulation, ta_job job, ta_job_work *work, const void *options, ta_result **out,
                     ta_error *err);

/* Names the result's channels; the receivers must be known by then. */
ta_status ta_job_add_channels(const ta_simulation *simulation, ta_result *result, ta_error *err);

/* Gives each channel an array of `count` values, and lists these. */
ta_status ta_job_spectra(ta_result *result, int count, double complex ***out, ta_error *err);

/* Refuses, for a saved model, what only a mesh allows. */
ta_status ta_job_need_mesh(const ta_simulation *simulation, const char *what, ta_error *err);

ta_status ta_job_draw(ta_simulation *simulation, ta_error *err);

/* ir.c: the stepped spectra, at the case's frequencies and densely; and the samples of the impulse response. */
ta_status ta_job_step(ta_simulation *simulation, ta_result *result, ta_error *err);
ta_status ta_job_synthesize(ta_simulation *simulation, ta_pool *pool, ta_synthesis *out, ta_error *err);

/* What a channel's errors are measured against where it is small, after ta_job_step. */
double ta_job_floor(const ta_simulation *simulation, const ta_result *result, int channel);

/* check.c: the frequency-domain points, after ta_job_step. *largest is their largest difference from the steps. */
ta_status ta_job_compare(ta_simulation *simulation, ta_result *result, double *largest, ta_error *err);

/* fields.c: checks what is asked for, and makes room; then snapshots at the frequencies, from a model on the mesh or in
 * the basis; and those at the times, from pressures by the stepped model's rows. */
ta_status ta_job_begin_fields(const ta_simulation *simulation, const ta_fields *fields, ta_result *result,
                              ta_error *err);
ta_status ta_job_frequency_fields(ta_simulation *simulation, const ta_model *model, const ta_fields *fields,
                                  ta_result *result, ta_error *err);
ta_status ta_job_time_fields(ta_simulation *simulation, const ta_fields *fields, double *const *pressures,
                             ta_result *result, ta_error *err);

/* transient.c: steps a signal for at least sample_count samples, and as far as the fields' times. */
ta_status ta_job_play(ta_simulation *simulation, const ta_signal *signal, size_t sample_count, const ta_fields *fields,
                      ta_result *result, ta_transient *out, ta_error *err);

#endif
