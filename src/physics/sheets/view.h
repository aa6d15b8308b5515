/* A sheet's modes on a few points, for drawing. */
#ifndef TA_SHEETS_VIEW_H
#define TA_SHEETS_VIEW_H

#include "physics/sheets/modes.h"

typedef struct ta_sheet_view {
    int point_count;
    double (*xyz_m)[3], (*normals)[3]; /* Into the air of the front. */
    int corner_count, piece_count;     /* The pieces are lines or triangles. */
    int *corners;
    int mode_count;
    bool is_flat;         /* Each point then moves along its normal. */
    double (*motions)[3]; /* A row for each mode: how it moves each point. */
} ta_sheet_view;

ta_status ta_sheet_view_create(ta_pool *pool, const ta_sheet_modes *sheet, ta_sheet_view *out, ta_error *err);

/* One point's motion, for these amplitudes of the modes. */
void ta_sheet_view_move(const ta_sheet_view *view, int point, const double complex *amplitudes, double complex out[3]);

#endif
