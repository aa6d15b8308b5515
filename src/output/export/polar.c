#include "output/export/polar.h"

#include "output/export/csv.h"

const ta_polar *ta_polar_of(const ta_result *result, int channel) {
    for (int k = 0; k < result->polar_count; k++)
        if (result->polars[k].channel == channel && result->channels[channel].spectrum) return &result->polars[k];
    return NULL;
}

/* The integral of |sin| from 0 to the angle, which is at most a whole turn either way. */
static double zone_to(double degrees) {
    const double cosine = cos(degrees * M_PI / 180);
    return copysign(fabs(degrees) <= 180 ? 1 - cosine : 3 + cosine, degrees);
}

/* DI = 10 log10(|p(0)|^2 / sum_k w_k |p_k|^2). As in CTA-2034, each of the four half arcs stands for a quarter of the
 * zone of the sphere that lies round its angle. Arcs that end at 90 degrees have a baffle, and silence, behind them. */
double ta_polar_directivity_db(const ta_result *result, const ta_polar *polar, int row) {
    const size_t n = (size_t)polar->angle_count, rows = (size_t)result->settings.frequency_count;
    const double *angles = polar->angles_deg;
    const bool is_whole = angles[n - 1] > 90.001;
    const double start = is_whole ? (angles[0] + angles[n - 1] - 360) / 2 : -90, end = is_whole ? start + 360 : 90;
    double mean = 0;
    for (size_t a = 0; a < n; a++) {
        const double from = a ? (angles[a - 1] + angles[a]) / 2 : start,
                     to = a + 1 < n ? (angles[a] + angles[a + 1]) / 2 : end;
        for (size_t arc = 0; arc < 2; arc++)
            mean += (zone_to(to) - zone_to(from)) / 8 * pow(cabs(polar->spectra[(arc * n + a) * rows + row]), 2);
    }
    return mean > 0 ? ta_level_db(cabs(result->channels[polar->channel].spectrum[row]) / sqrt(mean)) : 0;
}

double ta_beamwidth_deg(int count, const double *angles_deg, const double *levels_db, bool passes_ends) {
    const double edge_db = -6;
    double width_deg = 0;
    for (int side = -1; side <= 1; side += 2) {
        double last_deg = 0, last_db = 0;
        for (int a = side > 0 ? 0 : count - 1; 0 <= a && a < count && last_db > edge_db; a += side) {
            const double angle_deg = side * angles_deg[a];
            if (angle_deg <= 0) continue;
            last_deg +=
                (angle_deg - last_deg) * (levels_db[a] < edge_db ? (last_db - edge_db) / (last_db - levels_db[a]) : 1);
            last_db = fmax(levels_db[a], edge_db);
        }
        width_deg += last_deg * (1 + passes_ends * (last_db - edge_db) / 12);
    }
    return width_deg;
}

int ta_result_polar(const ta_result *result, int index, const double **angles_deg, const double **spectra,
                    double *directivity_db) {
    const ta_polar *polar = ta_polar_of(result, index);
    if (!polar) return 0;
    if (angles_deg) *angles_deg = polar->angles_deg;
    if (spectra) *spectra = (const double *)polar->spectra;
    for (int i = 0; directivity_db && i < result->settings.frequency_count; i++)
        directivity_db[i] = ta_polar_directivity_db(result, polar, i);
    return polar->angle_count;
}

static ta_status stage_directivity(ta_drafts *drafts, const char *path, const ta_result *result, const ta_polar *polar,
                                   ta_error *err) {
    ta_draft *draft;
    TA_TRY(ta_drafts_add(drafts, path, &draft, err));
    ta_draft_print(draft, "frequency_hz,directivity_index_db\n");
    for (int i = 0; i < result->settings.frequency_count; i++)
        ta_draft_print(draft, "%.12g,%.4f\n", result->settings.frequencies_hz[i],
                       ta_polar_directivity_db(result, polar, i));
    return ta_draft_close(draft, err);
}

ta_status ta_polar_stage(ta_drafts *drafts, const char *folder, const char *stem, const ta_result *result,
                         const ta_polar *polar, ta_error *err) {
    const char *inner = ta_pool_printf(drafts->pool, "%s/%s", folder, stem),
               *table = ta_pool_printf(drafts->pool, "%s/%s.directivity.csv", folder, stem);
    TA_TRY(ta_pool_check(drafts->pool, err));
    TA_TRY(ta_folder_create(drafts->pool, inner, err));
    ta_channel turned = result->channels[polar->channel];
    for (int k = 0; k < 2 * polar->angle_count; k++) {
        const char *path =
            ta_pool_printf(drafts->pool, "%s/%s %s %g.txt", inner, stem, k < polar->angle_count ? "hor" : "ver",
                           polar->angles_deg[k % polar->angle_count] + 0.0);
        TA_TRY(ta_pool_check(drafts->pool, err));
        ta_pool scratch = {0};
        ta_draft *draft;
        turned.spectrum = polar->spectra + (size_t)k * result->settings.frequency_count;
        TA_TRY(ta_drafts_add(drafts, path, &draft, err));
        TA_TRY(ta_pool_finish(&scratch, ta_table_export(&scratch, draft, result, &turned, err)));
        TA_TRY(ta_draft_close(draft, err));
    }
    return stage_directivity(drafts, table, result, polar, err);
}
