#include "physics/sheets/deflection.h"

#include <string.h>

#include "base/box_tree.h"

typedef struct search {
    const ta_outline *outline;
    const double *x;
    int face;
    double distance_m, foot[3];
} search;

static double try_face(void *context, int f) {
    search *s = context;
    ta_element face;
    double foot[3];
    ta_element_get(s->outline->list, f, s->outline->device->xyz_m, &face);
    const double distance_m = ta_element_nearest(&face, s->x, foot);
    if (distance_m < s->distance_m) s->face = f, s->distance_m = distance_m, memcpy(s->foot, foot, sizeof foot);
    return s->distance_m;
}

static ta_status deflect(ta_pool *scratch, const ta_sheet_modes *sheet, double (*xyz_m)[3], ta_error *err) {
    const ta_outline *o = &sheet->outline;
    ta_box *boxes = TA_NEW(scratch, ta_box, o->list->count);
    TA_TRY(ta_pool_check(scratch, err));
    ta_element face;
    ta_tree tree;
    for (int f = 0; f < o->list->count; f++)
        ta_element_get(o->list, f, o->device->xyz_m, &face), boxes[f] = ta_element_box(&face);
    TA_TRY(ta_tree_build(scratch, boxes, o->list->count, &tree, err));
    for (int node = 0; node < o->device->node_count; node++) {
        search s = {o, o->device->xyz_m[node], -1, sheet->least_gap_m, {0}};
        double u[3], shift_m[3];
        ta_tree_search(&tree, s.x, s.distance_m, try_face, &s);
        if (s.face < 0) continue;
        ta_element_get(o->list, s.face, o->device->xyz_m, &face);
        if (!ta_element_invert(&face, s.foot, u)) continue;
        ta_sheet_point point;
        ta_face_point(&sheet->lattice, s.face, u, &point);
        ta_displacement_at(&sheet->freedoms, &point, sheet->deflection, shift_m);
        if (o->device->dimension == 2 && s.x[0] == 0) shift_m[0] = 0;
        ta_add3(xyz_m[node], 1 - s.distance_m / sheet->least_gap_m, shift_m);
    }
    return TA_OK;
}

ta_status ta_sheet_deflect(const ta_sheet_modes *sheet, double (*xyz_m)[3], ta_error *err) {
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, deflect(&scratch, sheet, xyz_m, err));
}
