#include "jobs/study/assessment.h"

#include <string.h>

#include "jobs/goals/miss.h"
#include "output/export/csv.h"
#include "output/export/polar.h"

static ta_status assess_beam(ta_pool *scratch, const ta_study *study, const ta_result *result, ta_outcome *out,
                             ta_error *err) {
    const ta_polar *polar = NULL;
    for (int i = 0; i < result->channel_count; i++)
        if (ta_polar_of(result, i) &&
            (!polar || (study->receiver && !strcmp(result->channels[i].name, study->receiver))))
            polar = ta_polar_of(result, i);
    out->has_beam = polar != NULL;
    if (!polar) return TA_OK;
    const size_t rows = result->settings.frequency_count, angles = polar->angle_count;
    double *levels_db = TA_NEW(scratch, double, angles);
    TA_TRY(ta_pool_check(scratch, err));
    for (size_t row = 0; row < rows; row++) {
        const double axis_db = ta_level_db(cabs(result->channels[polar->channel].spectrum[row]));
        out->directivity_db += ta_polar_directivity_db(result, polar, (int)row) / (double)rows;
        for (size_t arc = 0; arc < 2; arc++) {
            for (size_t a = 0; a < angles; a++)
                levels_db[a] = ta_level_db(cabs(polar->spectra[(arc * angles + a) * rows + row])) - axis_db;
            out->beamwidths_deg[arc] +=
                ta_beamwidth_deg((int)angles, polar->angles_deg, levels_db, false) / (double)rows;
        }
    }
    return TA_OK;
}

/* How many of the goal's changes the variant does not make itself; or -1, if it gives one of those keys another value.
 */
static int count_further_changes(const ta_study *study, const ta_variant *variant, const ta_goal *goal) {
    int count = goal->change_count;
    for (int i = 0; i < goal->change_count; i++)
        for (int k = 0; k < study->varied_count; k++) {
            const char *change = goal->changes[i];
            const size_t length = strlen(study->varied[k].key);
            if (strncmp(change, study->varied[k].key, length) != 0 || change[length] != '=') continue;
            if (strcmp(change + length + 1, variant->labels[k]) != 0) return -1;
            count--;
        }
    return count;
}

static ta_status measure(ta_pool *scratch, ta_study *study, const ta_variant *variant, ta_simulation *simulation,
                         const ta_goal *goal, double *size, ta_error *err) {
    const int further = count_further_changes(study, variant, goal);
    if (further < 0) return TA_OK;
    if (further > 0) {
        ta_case_source source;
        const ta_monitor monitor = simulation->log.monitor;
        TA_TRY(ta_variant_source(scratch, study, variant, &source, err));
        TA_TRY(ta_goal_source(scratch, &source, goal, &source, err));
        TA_TRY(ta_simulation_create(study->runtime, &source, &study->simulation, &monitor, &simulation, err));
        TA_TRY(ta_pool_defer(scratch, ta_release_simulation, simulation, err));
        TA_TRY(ta_solution_prepare(&simulation->solution, err));
    }
    ta_miss miss;
    TA_TRY(ta_goal_measure(scratch, simulation, goal, NULL, &miss, err));
    *size = miss.size;
    return TA_OK;
}

/* A goal that cannot be measured, as where its resonance has left the band, is left without a miss. */
ta_status ta_variant_assess(ta_study *study, const ta_variant *variant, ta_simulation *simulation,
                            const ta_result *result, ta_outcome *out, ta_error *err) {
    const ta_case *spec = simulation->solution.spec;
    ta_pool scratch = {0};
    TA_TRY(ta_pool_finish(&scratch, assess_beam(&scratch, study, result, out, err)));
    for (int g = 0; g < TA_MAX_GOALS; g++) out->misses[g] = NAN;
    for (int g = 0; g < spec->goal_count; g++) {
        const ta_status status = ta_pool_finish(
            &scratch, measure(&scratch, study, variant, simulation, &spec->goals[g], &out->misses[g], err));
        if (status != TA_BAD_INPUT) TA_TRY(status);
    }
    return TA_OK;
}
