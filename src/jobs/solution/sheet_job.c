#include "jobs/solution/sheet_job.h"

#include "base/sort.h"
#include "output/export/summary.h"

enum { EVEN_COUNT = 48, PEAK_COUNT = 16 };

/* Even steps, and the first receiver's resonances. */
static int choose_frequencies(const ta_result *result, double hz[EVEN_COUNT + PEAK_COUNT]) {
    const ta_settings *settings = &result->settings;
    ta_resonance peaks[TA_MAX_RESONANCES];
    const int found = ta_channel_resonances(result, result->channels, peaks),
              count = EVEN_COUNT + (found < PEAK_COUNT ? found : PEAK_COUNT);
    for (int i = 0; i < count; i++)
        hz[i] = i < EVEN_COUNT
                    ? settings->low_hz * pow(settings->high_hz / settings->low_hz, sqrt(i / (EVEN_COUNT - 1.0)))
                    : peaks[i - EVEN_COUNT].frequency_hz;
    ta_sort_rising(count, hz);
    return count;
}

static ta_status add_motions(ta_pool *scratch, const ta_solution *s, ta_result *result, ta_error *err) {
    const size_t shapes = s->slices.items->model->shapes.count;
    double *hz = TA_NEW(&result->pool, double, EVEN_COUNT + PEAK_COUNT);
    double complex *velocities = TA_NEW(scratch, double complex, (EVEN_COUNT + PEAK_COUNT) * shapes);
    TA_TRY(ta_pool_check(&result->pool, err));
    TA_TRY(ta_pool_check(scratch, err));
    const int count = choose_frequencies(result, hz);
    TA_TRY(ta_solution_sweep(s, NULL, count, hz, &(ta_sweep_output){.velocities = velocities}, err));
    for (ta_sheet_result *sheet = result->sheets; sheet < result->sheets + result->sheet_count; sheet++) {
        const size_t modes = sheet->view.mode_count;
        sheet->frequency_count = count, sheet->hz = hz;
        sheet->amplitudes = TA_NEW(&result->pool, double complex, (count * modes));
        TA_TRY(ta_pool_check(&result->pool, err));
        for (size_t i = 0; i < count * modes; i++)
            sheet->amplitudes[i] =
                velocities[shapes * (i / modes) + sheet->facts.first_shape + i % modes] / ta_exact_at(hz[i / modes]).s;
    }
    return TA_OK;
}

static ta_sheet_view copy_view(ta_pool *pool, ta_sheet_view v) {
    v.xyz_m = ta_pool_copy(pool, v.xyz_m, v.point_count, sizeof *v.xyz_m);
    v.normals = ta_pool_copy(pool, v.normals, v.point_count, sizeof *v.normals);
    v.corners = ta_pool_copy(pool, v.corners, (size_t)v.corner_count * v.piece_count, sizeof *v.corners);
    v.motions = ta_pool_copy(pool, v.motions, (size_t)v.mode_count * v.point_count, sizeof *v.motions);
    return v;
}

ta_status ta_job_add_sheets(const ta_solution *s, ta_result *result, ta_error *err) {
    if (!s->readouts || s->readouts->sheet_count == 0) return TA_OK;
    ta_pool *pool = &result->pool, scratch = {0};
    result->sheets = TA_NEW(pool, ta_sheet_result, s->readouts->sheet_count);
    TA_TRY(ta_pool_check(pool, err));
    for (; result->sheet_count < s->readouts->sheet_count; result->sheet_count++) {
        ta_sheet_result *sheet = &result->sheets[result->sheet_count];
        ta_sheet_readout *facts = &sheet->facts;
        *facts = s->readouts->sheets[result->sheet_count];
        facts->name = ta_pool_printf(pool, "%s", facts->name);
        facts->modes_hz = ta_pool_copy(pool, facts->modes_hz, facts->mode_count, sizeof(double));
        if (s->system) sheet->view = copy_view(pool, s->system->sheet_views[result->sheet_count]);
    }
    TA_TRY(ta_pool_check(pool, err));
    if (!s->system || result->job != TA_JOB_IR || !result->dense_count || !ta_solution_is_reduced(s)) return TA_OK;
    return ta_pool_finish(&scratch, add_motions(&scratch, s, result, err));
}
