/* One case, solved for every combination of some values. */
#ifndef THINAIR_STUDY_H
#define THINAIR_STUDY_H

#include "thinair/simulation.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct ta_study_options {
    size_t size; /* sizeof(ta_study_options). */
    int vary_count;
    const char *const
        *vary; /* Each is KEY=VALUES, as "air.temperature=15,25", "parameters.length=10:20:6" or "note=all". */
    const char *receiver; /* The one that the table describes; NULL for the first that can show resonances. */
    /* For each variant; any may be NULL. The thread count is how many variants run side by side. */
    const ta_simulation_options *simulation;
    const ta_ir_options *ir;
    const ta_write_options *write;
} ta_study_options;

typedef struct ta_study ta_study;

/* Writes each variant's impulse responses into a folder of its own inside `folder`, then study.csv, study.json and
 * report.html. Results that the folder already holds for the same inputs are kept. A variant that fails does not fail
 * the call. Variants run in child processes or, under MPI, on the processes, which must all see the folder. */
TA_API ta_status ta_study_run(ta_runtime *runtime, const ta_case_source *source, const ta_study_options *options,
                              const char *folder, const ta_monitor *monitor, ta_study **out, ta_error *err);

TA_API int ta_study_variant_count(const ta_study *study);
/* The name of a variant's folder; and why it failed, or NULL. Under MPI only the first process knows the failures. */
TA_API const char *ta_study_folder(const ta_study *study, int variant);
TA_API const char *ta_study_failure(const ta_study *study, int variant);

/* The table for a reader, or the object in study.json. Release *text with ta_string_free. */
TA_API ta_status ta_study_describe(const ta_study *study, bool json, char **text, ta_error *err);

TA_API void ta_study_free(ta_study **study);

#ifdef __cplusplus
}
#endif

#endif
