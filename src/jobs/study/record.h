/* What a finished variant leaves in the study's hidden folder: for the table and the page, and to go on from. */
#ifndef TA_STUDY_RECORD_H
#define TA_STUDY_RECORD_H

#include "jobs/study/study.h"

/* Creates the hidden folder, which clearing the study's pool removes again if it is empty; and keeps other
 * studies out of it until the study's lock is cleared. */
ta_status ta_records_prepare(ta_study *study, ta_error *err);

/* Records a result that has been written, or else a failure. */
ta_status ta_record_result(const ta_study *study, const ta_variant *variant, const ta_result *result,
                           const ta_outcome *assessed, ta_error *err);
ta_status ta_record_failure(const ta_study *study, const ta_variant *variant, const char *reason, ta_error *err);

/* Whether there is a record for the variant's inputs and for the files that its folder holds. If so, it gives the
 * outcome, the words and, unless `curves` is NULL, the variant's part of the page. The pool owns the last two. */
bool ta_record_read(ta_pool *pool, const ta_study *study, const ta_variant *variant, ta_outcome *outcome,
                    const char **words, const char **curves);

bool ta_record_exists(const ta_study *study, const ta_variant *variant);
void ta_record_remove(const ta_study *study, const ta_variant *variant);

#endif
