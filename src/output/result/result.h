/* Everything that a job found out: filled by run/, and written by export/ and report/. */
#ifndef TA_RESULT_RESULT_H
#define TA_RESULT_RESULT_H

#include <complex.h>

#include "output/result/noise_and_sheets.h"
#include "physics/fem/gaps.h"
#include "thinair/play.h"

typedef enum ta_job { TA_JOB_IR, TA_JOB_SWEEP, TA_JOB_CHECK, TA_JOB_RUN, TA_JOB_PLAY, TA_JOB_DISTORTION } ta_job;

/* Whether the job's results are for a given signal, and not for a unit input. */
static inline bool ta_job_is_driven(ta_job job) { return job >= TA_JOB_RUN; }

/* One receiver. An array that the job did not compute is NULL. */
typedef struct ta_channel {
    const char *name;   /* The receiver's; or SOURCE/NAME, for one source alone. */
    const char *source; /* That source, or NULL. */
    const char *source_unit;
    ta_receiver_kind kind;
    const char *unit;                        /* Of the spectrum, as "Pa/(m/s)"; after a run, of the samples, as "Pa". */
    double complex *spectrum;                /* At settings.frequencies_hz. */
    double complex *dense;                   /* At dense_hz. */
    double *delays_s, *dense_delays_s;       /* The group delay, at the same frequencies as those two. */
    double complex *lossless;                /* At dense_hz, without wall losses. */
    double complex *stepped, *model, *paper; /* At check_hz: ir, and the two equations in the frequency domain. */
    double *check_errors; /* At check_hz: |stepped - model| over the larger of |model| and 1 % of the peak. */
    double *samples;      /* sample_count of them; NULL for a ratio of two responses. */
    double scale;
    double distance_m;              /* Of a far or a polar receiver from what radiates; otherwise 0. */
    const ta_measurement *measured; /* In the spectrum's unit; or NULL. */
    const ta_noise *noise;          /* May be NULL. */
    ta_distortion *distortion;      /* playing.tone_count rows. */
} ta_channel;

/* Where the source's power goes, in watts for a unit input and the whole device. */
typedef struct ta_power_split {
    double frequency_hz;
    double transmitted_w; /* Through anechoic ends, open ends and the exterior. */
    double viscous_w, thermal_w;
    double absorbed_w;              /* In screens and linings. */
    double porous_w, bulk_w, air_w; /* In foam, in regions with a loss factor, and by the air's own absorption. */
    double lossless_w;              /* What a device without wall losses transmits; NAN unless that was asked for. */
} ta_power_split;

/* A polar receiver's two arcs, at settings.frequencies_hz. */
typedef struct ta_polar {
    int channel; /* The receiver on their axis. */
    int angle_count;
    double *angles_deg;
    double complex *spectra; /* A row for each angle of the horizontal arc, and then of the vertical one. */
} ta_polar;

/* The pressure at each node [Pa], at a time or a frequency. */
typedef struct ta_snapshot {
    double time_s, frequency_hz;
    double *re, *im; /* im is NULL for a time. */
} ta_snapshot;

/* The same at the points of the picture, and then at those of its section: what the page sets in motion. */
typedef struct ta_motion {
    const char *section; /* From ta_picture_section; or NULL. */
    int point_count, frame_count;
    ta_snapshot *frames; /* Those that matter most come first. */
} ta_motion;

/* What a run put in. */
typedef struct ta_stimulus {
    const char *name; /* NULL after any other job. */
    double amplitude, sample_rate_hz;
    size_t count;
    const double *samples; /* In the source's unit. */
    bool held;             /* The last one goes on for ever. */
} ta_stimulus;

/* What taking a cubic millimetre from the walls does, by node. Both are 0 off the walls. */
typedef struct ta_sensitivity {
    int channel;
    bool is_dip;
    double frequency_hz, resonance_hz; /* The second is the nearest to the first; 0 if there is none. */
    double *db_per_mm3;                /* To the level at the first. */
    double *cents_per_mm3;             /* To the second; or NULL. */
} ta_sensitivity;

/* How far one harmonic of a steady tone is from the frequency domain. */
typedef struct ta_harmonic_check {
    double frequency_hz;
    int harmonic;
    double difference;
} ta_harmonic_check;

typedef struct ta_playing {
    int note_count, tone_count, check_count;
    ta_played_note *notes;
    ta_harmonic_check *checks;
} ta_playing;

struct ta_result {
    ta_pool pool;      /* Owns the result and all that it points to. */
    const char *title; /* The case file's name. */
    ta_job job;
    int input_count;
    const char **input_paths; /* No output may replace one of these. */
    ta_settings settings;
    const char *source_unit; /* "m/s", "Pa" or "V". */
    const char *engine;      /* "reduced" or "full"; for a sweep, "sweep". */
    const char *engine_reason;
    const char *equation; /* Of a sweep: "paper" or "model". */
    int unknown_count;    /* The mesh's nodes. */
    int basis_count;      /* Of the largest slice; 0 unless reduced. */
    int slice_count;
    int pole_count;
    int process_count, thread_count;
    long long step_count;
    double error_estimate;
    double mesh_error; /* The largest relative change on a finer mesh; NAN unless that was asked for. */
    struct {
        double db, cents;    /* The largest errors that the mesh makes: of a spectrum, and of a resonance, if any. */
        double frequency_hz; /* Of the first; 0 if there is no estimate. */
    } mesh_estimate;
    double resolved_hz;
    bool has_deviation; /* The mesh was made from a surface. */
    double deviation_m; /* How far its walls then lie from the file's, at most. */
    double forecast_s;  /* What the response was expected to take on one core, with its meshing; or 0. */
    ta_gap gap;

    ta_channel *channels;
    int channel_count;
    int polar_count;
    ta_polar *polars;
    ta_sheet_result *sheets;
    int sheet_count;
    int delay_samples;
    size_t sample_count;
    double highpass_hz;

    double *dense_hz; /* Rising frequencies across the band, close enough to show every resonance. */
    int dense_count;
    int check_count;
    double *check_hz;
    int power_count;
    ta_power_split *power;

    ta_playing playing;
    ta_stimulus drive;
    ta_motion motion;

    const char *picture; /* From ta_picture_draw; may be NULL. */

    ta_sensitivity *sensitivity; /* May be NULL. */
    int snapshot_count;
    ta_snapshot *snapshots;

    int node_count; /* Of the mesh that those lie on. */
    int point_count;
    int *point_nodes; /* The node of each of the picture's points. */
    double (*xyz_m)[3];
    double unit_m; /* The mesh file's unit. */
    ta_elements cells;

    ta_log log; /* Warnings, and seconds by phase. */
};

#endif
