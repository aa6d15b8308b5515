/* A wind instrument, from its tables to its script. */
#ifndef TA_BORE_INSTRUMENT_H
#define TA_BORE_INSTRUMENT_H

#include "case/bore/openwind_rows.h"
#include "case/bore/profile.h"
#include "case/case.h"

enum { TA_MAX_HOLES = 200 };

/* A hole with its chimney, or a valve with its loop. */
typedef struct ta_hole {
    const char *label;
    int line;
    bool valve;
    double x_m, length_m;
    double radii_m[2];     /* At the bore, and at the far end. */
    double reconnection_m; /* Of a valve. */
    double opening;        /* 1 for open or raised, 0 for closed or pressed. */
    /* Set by ta_holes_place. Heights count from the axis; the chimney crosses the wall between foot and shoulder. */
    int side; /* +1 or -1: holes that would meet lie on opposite sides. */
    double foot_m, shoulder_m, top_m;
} ta_hole;

typedef struct ta_instrument {
    ta_profile profile;
    const char *holes_path;
    int hole_count;
    ta_hole holes[TA_MAX_HOLES];
} ta_instrument;

/* Reads the bore, with room for the valves' loops. If the sheet states no unit, gives it the one that it is read in. */
ta_status ta_wall_read(ta_pool *pool, const ta_case *spec, ta_sheet *sheet, ta_log *log, ta_profile *out,
                       ta_error *err);

ta_status ta_holes_read(ta_pool *pool, const ta_case *spec, ta_sheet *sheet, double default_unit_m, ta_log *log,
                        ta_instrument *instrument, ta_error *err);
/* By its label, in any letter case if none matches exactly; or NULL. */
ta_hole *ta_hole_find(ta_instrument *instrument, const char *label);
/* The chart's row of `label` and the notes. */
ta_status ta_chart_heading(const ta_sheet *sheet, const ta_row **out, ta_error *err);
/* Opens and closes the holes as the chart has it for the case's note. */
ta_status ta_chart_apply(const ta_case *spec, const ta_sheet *sheet, ta_log *log, ta_instrument *instrument,
                         ta_error *err);
/* Leads the bore through the loops of pressed valves, and leaves only the holes in the list, by rising position. */
ta_status ta_valves_apply(ta_instrument *instrument, ta_error *err);
ta_status ta_holes_place(ta_instrument *instrument, ta_log *log, ta_error *err);

ta_status ta_instrument_script(ta_pool *pool, const ta_case *spec, const ta_instrument *instrument, const char **out,
                               ta_error *err);

#endif
