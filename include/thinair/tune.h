/* The values of a case that best meet its goals. */
#ifndef THINAIR_TUNE_H
#define THINAIR_TUNE_H

#include "thinair/simulation.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct ta_tune_options {
    size_t size; /* sizeof(ta_tune_options). */
    int vary_count;
    const char *const *vary; /* Each is KEY=LOW..HIGH, as "parameters.length=60..120" or "circuit.C1=1u..10u". */
    /* Any of these may be NULL. The last two are for the results of the best design. */
    const ta_simulation_options *simulation;
    const ta_ir_options *ir;
    const ta_write_options *write;
} ta_tune_options;

typedef struct ta_tuning ta_tuning;

/* Starts from the case's own values, or from where an interrupted call with the same inputs stopped. Writes tuned.yaml,
 * tune.json and report.html into the folder, and the tuned case's results into best/. A goal that cannot be met gives a
 * warning, and does not fail the call. Under MPI the first process does the work. */
TA_API ta_status ta_tuning_run(ta_runtime *runtime, const ta_case_source *source, const ta_tune_options *options,
                               const char *folder, const ta_monitor *monitor, ta_tuning **out, ta_error *err);

/* The tuned value for one of the options' keys, in the unit that its bounds have; for a circuit, in SI units. */
TA_API double ta_tuning_value(const ta_tuning *tuning, int key);

/* Lines for a reader, or the object in tune.json. Release *text with ta_string_free. */
TA_API ta_status ta_tuning_describe(const ta_tuning *tuning, bool json, char **text, ta_error *err);

TA_API void ta_tuning_free(ta_tuning **tuning);

#ifdef __cplusplus
}
#endif

#endif
