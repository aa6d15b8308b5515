/* What the stages of a study share. */
#ifndef TA_STUDY_STUDY_H
#define TA_STUDY_STUDY_H

#include <stdint.h>

#include "base/text.h"
#include "jobs/run/variant.h"
#include "jobs/study/pitch.h"
#include "numerics/dsp/resonance.h"
#include "thinair/study.h"

enum { TA_MAX_VARIED = 16, TA_MAX_VARIANTS = 10000, TA_TABLED_RESONANCES = 3 };

/* A key, and the values that it takes. */
typedef struct ta_varied {
    const char *key;
    int count;
    const char **values; /* As a change to a case writes them. */
    const char *unit;    /* Of those that are bare numbers; or NULL, until a variant has been read. */
} ta_varied;

/* What a variant gave, for its row of the table. */
typedef struct ta_outcome {
    bool failed;
    char receiver[208];
    int resonance_count, dip_count;
    ta_resonance resonances[TA_TABLED_RESONANCES], dips[TA_TABLED_RESONANCES];
    double peak, peak_hz;
    double reed_hz, flue_hz; /* Near which each would play; or 0. */
    bool has_beam;           /* A polar receiver gives these, as means over the case's frequencies. */
    double directivity_db, beamwidths_deg[2];
    double misses[TA_MAX_GOALS]; /* NAN where a goal is not for this variant. */
    int warning_count;
    size_t words_size, curves_size;
} ta_outcome;

typedef struct ta_variant {
    const char *changes[TA_MAX_VARIED]; /* KEY=VALUE. */
    const char *labels[TA_MAX_VARIED];  /* The values, as a reader wants to see them. */
    const char *folder;
    int family;           /* The first variant that has the same mesh. */
    uint64_t fingerprint; /* Of all that the result depends on. */
    bool is_sealed;       /* The fingerprint is known to cover every input. */
    bool is_pending, was_kept;
    ta_blowing blowing;
    ta_outcome outcome;
    const char *words; /* The reason for a failure, or the warnings; each ends in a NUL. NULL until it is known. */
} ta_variant;

struct ta_study {
    ta_pool pool;
    ta_pool lock; /* Holds the folder while the study runs. */
    ta_log log;
    ta_runtime *runtime;
    ta_case_source source; /* With its text, so that the file may change meanwhile. */
    const char *folder, *title, *receiver;
    ta_simulation_options simulation;
    ta_ir_options ir;
    ta_write_options write;
    bool is_instrument;
    int goal_count;
    const char *goal_labels[TA_MAX_GOALS], *goal_units[TA_MAX_GOALS];
    int varied_count;
    ta_varied varied[TA_MAX_VARIED];
    int variant_count;
    ta_variant *variants;
    int input_count;
    const char **input_paths; /* Of the first variant that can be read. */

    double fraction_done;
    ta_base base; /* An open variant, which holds what its family shares. */
    int base_variant;
};

/* Reads KEY=VALUES, in value_lists.c. */
ta_status ta_varied_read(ta_pool *pool, const ta_case_source *source, const char *text, ta_varied *out, ta_error *err);

/* Lists the variants, reads each one's case, and fails if none can be read; in plan.c. */
ta_status ta_study_plan(ta_study *study, ta_error *err);
/* The source of a variant, whose list of changes lies in the pool. */
ta_status ta_variant_source(ta_pool *pool, const ta_study *study, const ta_variant *variant, ta_case_source *out,
                            ta_error *err);
/* Gives the variant a reason for failing. */
ta_status ta_variant_fail(ta_study *study, ta_variant *variant, const char *reason, ta_error *err);

/* Makes a variant the base, in workers.c. */
ta_status ta_study_open_base(ta_study *study, int variant, ta_error *err);
/* Solves the share-th of every share_count pending variants, and leaves a record of each. */
ta_status ta_study_work(ta_study *study, int share, int share_count, ta_error *err);

/* Writes study.csv, study.json and report.html, in overview.c. */
ta_status ta_study_write(ta_study *study, ta_error *err);

#endif
