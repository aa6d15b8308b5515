#include "physics/sheets/view.h"

#include <string.h>

/* A finer lattice is drawn through every so many of its nodes. */
enum { POINTS_ON_A_LINE = 400, POINTS_ON_A_SURFACE = 2500 };

typedef struct drawer {
    const ta_sheet_modes *sheet;
    ta_sheet_view *view;
    int *points; /* By node of the lattice, from 1. */
    size_t most;
} drawer;

static void add_corner(const drawer *d, int face, int i, int j) {
    const ta_lattice *l = &d->sheet->lattice;
    ta_sheet_view *v = d->view;
    const int node = ta_lattice_node(l, face, i, j);
    if (!d->points[node]) {
        double u[3];
        ta_sheet_point p;
        ta_lattice_place(l, face, i, j, u);
        ta_face_point(l, face, u, &p);
        memcpy(v->xyz_m[v->point_count], p.xyz_m, sizeof p.xyz_m);
        ta_add3(v->normals[v->point_count], -1, p.normal);
        for (int k = 0; k < v->mode_count; k++)
            ta_displacement_at(&d->sheet->freedoms, &p, ta_mode_of(d->sheet, k),
                               v->motions[d->most * k + v->point_count]);
        d->points[node] = ++v->point_count;
    }
    v->corners[v->piece_count++] = d->points[node] - 1;
}

static void add_face(const drawer *d, int face, int stride) {
    const int steps = d->sheet->lattice.steps[face], corners = ta_corner_count(&d->sheet->outline, face);
    while (steps % stride) stride++;
    for (int i = 0; i < steps; i += stride) {
        if (corners == 2) add_corner(d, face, i, 0), add_corner(d, face, i + stride, 0);
        for (int j = 0; corners > 2 && j < (corners == 3 ? steps - i : steps); j += stride) {
            add_corner(d, face, i, j), add_corner(d, face, i + stride, j), add_corner(d, face, i, j + stride);
            if (corners == 3 && i + j + stride == steps) continue;
            add_corner(d, face, i + stride, j), add_corner(d, face, i + stride, j + stride),
                add_corner(d, face, i, j + stride);
        }
    }
}

static ta_status draw(ta_pool *pool, ta_pool *scratch, const ta_sheet_modes *sheet, ta_sheet_view *v, ta_error *err) {
    const ta_lattice *l = &sheet->lattice;
    const bool is_line = sheet->outline.device->dimension == 2;
    const drawer d = {sheet, v, TA_NEW(scratch, int, l->node_count), l->node_count};
    *v = (ta_sheet_view){.xyz_m = ta_pool_alloc(pool, d.most, sizeof *v->xyz_m),
                         .normals = ta_pool_alloc(pool, d.most, sizeof *v->normals),
                         .corner_count = is_line ? 2 : 3,
                         .corners = TA_NEW(pool, int, (size_t)l->cell_count * 6 * l->degree * l->degree),
                         .is_flat = sheet->outline.is_flat,
                         .mode_count = sheet->count,
                         .motions = ta_pool_alloc(pool, d.most * sheet->count, sizeof *v->motions)};
    TA_TRY(ta_pool_check(scratch, err));
    TA_TRY(ta_pool_check(pool, err));
    const int stride = (int)ceil(is_line ? (double)l->node_count / POINTS_ON_A_LINE
                                         : sqrt((double)l->node_count / POINTS_ON_A_SURFACE));
    for (int f = 0; f < sheet->outline.list->count; f++)
        if (sheet->outline.faces[f].is_front) add_face(&d, f, stride < l->steps[f] ? stride : l->steps[f]);
    v->piece_count /= v->corner_count;
    for (size_t k = 1; k < (size_t)v->mode_count; k++)
        memmove(v->motions + v->point_count * k, v->motions + d.most * k, v->point_count * sizeof *v->motions);
    return TA_OK;
}

ta_status ta_sheet_view_create(ta_pool *pool, const ta_sheet_modes *sheet, ta_sheet_view *out, ta_error *err) {
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, draw(pool, &scratch, sheet, out, err));
}

void ta_sheet_view_move(const ta_sheet_view *view, int point, const double complex *amplitudes, double complex out[3]) {
    out[0] = out[1] = out[2] = 0;
    for (size_t k = 0; k < (size_t)view->mode_count; k++)
        for (int d = 0; d < 3; d++) out[d] += amplitudes[k] * view->motions[view->point_count * k + point][d];
}
