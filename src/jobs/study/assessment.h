/* What a study's table says of a variant's beam and of its goals. */
#ifndef TA_STUDY_ASSESSMENT_H
#define TA_STUDY_ASSESSMENT_H

#include "jobs/study/study.h"

/* Fills in those members of the outcome, from a simulation that has given the result. */
ta_status ta_variant_assess(ta_study *study, const ta_variant *variant, ta_simulation *simulation,
                            const ta_result *result, ta_outcome *out, ta_error *err);

#endif
