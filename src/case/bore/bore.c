#include "case/bore/bore.h"

#include <string.h>

#include "case/bore/instrument.h"

/* A file of holes or of fingerings takes the place of that part of a single file. */
static ta_status read_sheets(ta_pool *scratch, const ta_case *spec, ta_log *log, ta_sheet *sheets, ta_error *err) {
    const char *const paths[TA_SHEETS] = {spec->bore_path, spec->holes_path, spec->fingerings_path};
    static const char *const roles[TA_SHEETS] = {"bore table", "table of holes", "fingering chart"};
    TA_TRY(ta_sheets_read(scratch, paths[0], roles[0], TA_SHEETS, sheets, err));
    for (int i = 1; i < TA_SHEETS; i++) {
        if (!paths[i]) continue;
        if (sheets[i].count) ta_warn(log, "%s replaces the %s in %s", paths[i], roles[i], paths[0]);
        TA_TRY(ta_sheets_read(scratch, paths[i], roles[i], 1, &sheets[i], err));
    }
    return TA_OK;
}

/* Each piece of wall becomes a curve or a face, and Gmsh slows down with very many. */
static void simplify(const ta_case *spec, ta_instrument *instrument, ta_log *log) {
    const int most = instrument->hole_count ? 300 : 3000;
    double tolerance = instrument->hole_count ? 2e-3 : 3e-4;
    ta_profile_simplify(&instrument->profile, tolerance);
    while (instrument->profile.count > most) ta_profile_simplify(&instrument->profile, tolerance *= 2);
    if (instrument->hole_count) ta_profile_ease_steps(&instrument->profile, 0.05);
    if (tolerance > 5e-3)
        ta_warn(log, "%s: the wall is too rough to mesh as it is, and is smoothed by some %.2g %% of its radius",
                spec->bore_path, 100 * tolerance);
}

static void warn_of_openings(const ta_case *spec, const ta_hole *hole, ta_log *log) {
    if (0 < hole->opening && hole->opening < 1)
        ta_note(log, "\"%s\" is open over %.0f %% of its area, in a disc at its top", hole->label, 100 * hole->opening);
    for (const ta_boundary *b = spec->boundaries; b < spec->boundaries + spec->boundary_count; b++)
        if (hole->opening == 0 && !strcmp(b->faces.name, hole->label) && b->kind != TA_WALL && b->kind != TA_LOSSLESS)
            ta_warn(log, "%s:%d: the note closes \"%s\", but this line makes it %s; remove the line to close the hole",
                    spec->path, b->faces.line, hole->label, ta_boundary_kind_name(b->kind));
}

static ta_status read_bore(ta_pool *pool, ta_pool *scratch, const ta_case *spec, ta_log *log, ta_bore *out,
                           ta_error *err) {
    ta_sheet sheets[TA_SHEETS];
    ta_instrument *instrument = TA_NEW(scratch, ta_instrument, 1);
    TA_TRY(ta_pool_check(scratch, err));
    TA_TRY(read_sheets(scratch, spec, log, sheets, err));
    const bool own_unit = sheets[TA_BORE_SHEET].unit_m != 0; /* An option holds for its own file only. */
    TA_TRY(ta_wall_read(scratch, spec, &sheets[TA_BORE_SHEET], log, &instrument->profile, err));
    TA_TRY(ta_holes_read(scratch, spec, &sheets[TA_HOLES_SHEET], own_unit ? 1 : sheets[TA_BORE_SHEET].unit_m, log,
                         instrument, err));
    TA_TRY(ta_chart_apply(spec, &sheets[TA_CHART_SHEET], log, instrument, err));
    TA_TRY(ta_valves_apply(instrument, err));
    simplify(spec, instrument, log);
    TA_TRY(ta_holes_place(instrument, log, err));

    *out = (ta_bore){.axisymmetric = !instrument->hole_count,
                     .open_holes = TA_NEW(pool, const char *, instrument->hole_count)};
    TA_TRY(ta_pool_check(pool, err));
    for (const ta_hole *hole = instrument->holes; hole < instrument->holes + instrument->hole_count; hole++) {
        warn_of_openings(spec, hole, log);
        if (hole->opening > 0) out->open_holes[out->open_count++] = ta_pool_printf(pool, "%s", hole->label);
    }
    return ta_instrument_script(pool, spec, instrument, &out->script, err);
}

ta_status ta_bore_read(ta_pool *pool, const ta_case *spec, ta_log *log, ta_bore *out, ta_error *err) {
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, read_bore(pool, &scratch, spec, log, out, err));
}

ta_status ta_bore_notes(ta_pool *pool, const ta_case *spec, const char *const **notes, int *count, ta_error *err) {
    ta_sheet sheets[TA_SHEETS];
    const ta_row *heading = NULL;
    *count = 0;
    TA_TRY(read_sheets(pool, spec, NULL, sheets, err));
    if (!sheets[TA_CHART_SHEET].count) return TA_OK;
    TA_TRY(ta_chart_heading(&sheets[TA_CHART_SHEET], &heading, err));
    *notes = (const char *const *)heading->words + 1;
    *count = heading->count - 1;
    return TA_OK;
}
