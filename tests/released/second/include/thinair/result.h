/* What a simulation gives back, and the files made from it. */
#ifndef THINAIR_RESULT_H
#define THINAIR_RESULT_H

#include "thinair/status.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct ta_result ta_result;

/* One receiver's part of a result. The pointers last as long as the result. */
typedef struct ta_output {
    const char *name;
    const char *unit;
    size_t frequency_count; /* 0 after ta_simulation_run. */
    const double *frequencies_hz;
    const double *spectrum; /* H(f) for a unit input, as pairs (re, im). */
    size_t sample_count;    /* 0 after a sweep or a check, and for a ratio of two responses. */
    const double *samples;
    double sample_rate_hz;
    double scale; /* In the band, the samples' spectrum is scale x H(f), delayed by delay_samples. */
    int delay_samples;
} ta_output;

TA_API int ta_result_output_count(const ta_result *result);
TA_API ta_output ta_result_output(const ta_result *result, int index);
/* The same, with the spectrum at frequencies close enough to show every resonance, where the job has computed that. */
TA_API ta_output ta_result_dense_output(const ta_result *result, int index);
/* Returns how many resonances the output has, and stores up to `capacity` of them, from the lowest, in each array that
 * is not NULL. A magnitude is the peak's |H|. Q is infinite for a peak too sharp to measure. */
TA_API int ta_result_resonances(const ta_result *result, int index, int capacity, double *frequencies_hz,
                                double *magnitudes, double *qs);
/* Returns how many angles each of a polar output's two arcs has, or 0 for any other output. Lends those angles, and the
 * spectra as pairs (re, im): a row of the output's frequencies for each angle of the horizontal arc, and then of the
 * vertical one. Stores the directivity index at each of the frequencies. Any of the three may be NULL. */
TA_API int ta_result_polar(const ta_result *result, int index, const double **angles_deg, const double **spectra,
                           double *directivity_db);
/* The warnings about the device and the job. NULL past the last. */
TA_API const char *ta_result_warning(const ta_result *result, int index);
/* The estimated relative error of fit, basis and stepping together; after a check, the largest difference found. */
TA_API double ta_result_error(const ta_result *result);

/* Sums the result up for a reader, or as the object in summary.json. Release *text with ta_string_free. */
TA_API ta_status ta_result_describe(const ta_result *result, bool json, char **text, ta_error *err);

typedef struct ta_write_options {
    bool frd; /* Add NAME.frd for each pressure receiver. */
    bool zma; /* Add NAME.zma for each electrical receiver. */
    bool no_report;
} ta_write_options;

/* Fails at once, creating nothing, if results could not be written to the folder. */
TA_API ta_status ta_folder_check(const char *folder, ta_error *err);

/* Writes the result's files, creating the folder if need be. A failure leaves earlier files as they were.
 * Under MPI, call it on one process. */
TA_API ta_status ta_result_write(const ta_result *result, const char *folder, const ta_write_options *options,
                                 const ta_monitor *monitor, ta_error *err);

TA_API void ta_result_free(ta_result **result);

#ifdef __cplusplus
}
#endif

#endif
