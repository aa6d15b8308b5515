#include "jobs/inspect/part.h"

ta_status ta_survey_part(ta_pool *pool, const char *path, bool allow_shell, ta_log *log, ta_survey *survey,
                         ta_hollows *hollows, ta_error *err) {
    *hollows = (ta_hollows){0};
    TA_TRY(ta_survey_file(pool, path, allow_shell, true, log, survey, err));
    if (survey->meshed || survey->dimension < 3 || !(survey->extent.measure > 0)) return TA_OK;
    ta_error fault;
    const ta_status status =
        ta_mesh_find_hollows(pool, survey->is_surface ? &survey->given : &survey->mesh, log, hollows, &fault);
    if (status == TA_BAD_INPUT) ta_warn(log, "no hollows are listed: %s", fault.message);
    if (status == TA_OK || status == TA_BAD_INPUT) return TA_OK;
    if (err) *err = fault;
    return status;
}

void ta_round_point(const double x[3], double slack, double out[3]) {
    const double step = pow(10, floor(log10(slack)));
    for (int d = 0; d < 3; d++) out[d] = slack > 0 ? round(x[d] / step) * step + 0.0 : x[d];
}
