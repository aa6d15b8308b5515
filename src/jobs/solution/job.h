/* What the jobs of a simulation share. */
#ifndef TA_RUN_JOB_H
#define TA_RUN_JOB_H

#include "engine/steps/transient.h"
#include "jobs/solution/solution.h"
#include "output/audio/signal.h"

struct ta_simulation {
    ta_pool pool;
    ta_log log;
    ta_simulation_options options;
    ta_solution solution;
    const char *path, *title, *picture;
    int unknown_count;
    double resolved_hz;
    double sensitivity_hz;          /* 0 unless `ir` is to find the walls' sensitivity. */
    const char *sensitive_receiver; /* NULL for the first. */
    const char *section;            /* From ta_picture_section, with the solution's points; or NULL. */
    bool wants_motion;              /* Results are to show the pressure in the device. */
    bool each_source;               /* Results have each source's own channels too. */
};

/* A job fills a new result. It runs with the simulation's threads, and its result is then completed from the
 * simulation. */
typedef ta_status ta_job_work(ta_simulation *simulation, const void *options, ta_result *result, ta_error *err);
ta_status ta_job_run(ta_simulation *simulation, ta_job job, ta_job_work *work, const void *options, ta_result **out,
                     ta_error *err);

/* Names the result's channels, and makes room for its polars; the receivers must be known by then. */
ta_status ta_job_add_channels(const ta_simulation *simulation, ta_result *result, ta_error *err);

/* Gives each channel an array of `count` values, and lists these. */
ta_status ta_job_spectra(ta_result *result, int count, double complex ***out, ta_error *err);

/* The same, from the responses of a sweep at these frequencies. */
ta_status ta_job_read_probes(const ta_readouts *readouts, int count, const double *hz, const double complex *probes,
                             ta_result *result, double complex ***out, ta_error *err);

/* Fills the result's polars at one of the case's frequencies, from all probes' responses there. */
void ta_job_read_polars(const ta_readouts *readouts, int row, const double complex *probes, ta_result *result);

/* Refuses, for a saved model, what only a mesh allows. */
ta_status ta_job_need_mesh(const ta_simulation *simulation, const char *what, ta_error *err);

ta_status ta_job_draw(ta_simulation *simulation, ta_error *err);

/* What a channel's errors are measured against where it is small, after ta_job_step. */
double ta_job_floor(const ta_simulation *simulation, const ta_result *result, int channel);

#endif
