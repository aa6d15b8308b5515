#include "physics/sheets/resolution.h"

enum { FEWEST_ON_A_LINE = 12, FEWEST_ON_A_SURFACE = 24, FEWEST_CELLS = 60, MAX_DIVISIONS = 200 };

/* Modes above the band still give way, like springs. */
static const double top_ratio = 4;

/* The radians of the shortest kept wave from one node to the next. */
static const double step_on_a_line = 0.3, step_on_a_surface = 1;

static const double most_unknowns = 1.2e5;

/* From D k^4 + T k^2 = rho h omega^2. */
static double wavenumber(const ta_sheet_material *m, double hz) {
    const double load = m->density_kg_per_m3 * m->thickness_m * pow(2 * M_PI * hz, 2), T = m->tension_n_per_m;
    return sqrt(2 * load / (T + sqrt(T * T + 4 * ta_rigidity(m) * load)));
}

typedef struct face_size {
    double length_m, measure; /* The measure is a length or an area. */
    double edge_wavenumber;   /* A curved shell bends within about sqrt(R h) of its edge. */
    const ta_sheet_material *material;
} face_size;

static face_size size_of(const ta_outline *o, int f, ta_rule *rules) {
    ta_element face;
    ta_element_get(o->list, f, o->device->xyz_m, &face);
    if (!rules[face.shape].point_count) ta_shape_rule(face.shape, &rules[face.shape]);
    face_size size = {ta_element_longest_edge(&face), ta_element_measure(&face, &rules[face.shape], false), 0,
                      &o->spec->materials[o->faces[f].part]};
    const double curvature_per_m =
        fmax(8 * ta_element_bulge(&face) / (size.length_m * size.length_m), 1 / ta_box_size(&o->box));
    if (!o->is_flat) size.edge_wavenumber = 1.3 * sqrt(curvature_per_m / size.material->thickness_m);
    return size;
}

static double modes_below(const ta_outline *o, const face_size *sizes, double hz) {
    double count = 0;
    for (int f = 0; f < o->list->count; f++) {
        const double k = wavenumber(sizes[f].material, hz);
        if (o->faces[f].is_front)
            count += sizes[f].measure * (o->device->dimension == 2 ? k / M_PI : k * k / (4 * M_PI));
    }
    return count;
}

static double frequency_of(const ta_outline *o, const face_size *sizes, double count) {
    double low_hz = 1e-3, high_hz = 1e13;
    for (int round = 0; round < 20; round++)
        *(modes_below(o, sizes, sqrt(low_hz * high_hz)) < count ? &low_hz : &high_hz) = sqrt(low_hz * high_hz);
    return high_hz;
}

static double radians_across(const face_size *size, double hz) {
    return size->length_m * fmax(wavenumber(size->material, hz), size->edge_wavenumber);
}

static void divide_line(const ta_outline *o, const face_size *sizes, double hz, int *divisions) {
    double length_m = 0;
    for (int f = 0; f < o->list->count; f++) length_m += o->faces[f].is_front * sizes[f].measure;
    for (int f = 0; f < o->list->count; f++) {
        const double cells = fmax(radians_across(&sizes[f], hz) / (step_on_a_line * TA_MAX_CELL_DEGREE),
                                  FEWEST_CELLS * sizes[f].measure / length_m);
        divisions[f] = (int)fmin(ceil((float)cells), MAX_DIVISIONS); /* Twins must round alike. */
    }
}

/* Gives the degree. Plates lock in shear below the third, and curved shells in their plane below the fourth. */
static int divide_surface(const ta_outline *o, const face_size *sizes, double hz, int *divisions, ta_mode_plan *plan) {
    bool bends = false;
    for (int k = 0; k < o->spec->material_count; k++) bends |= o->spec->materials[k].young_pa > 0;
    double sum = 0, area_m2 = 0, nodes = 0;
    for (int f = 0; f < o->list->count; f++) {
        sum += sizes[f].measure * pow(radians_across(&sizes[f], hz), 4), area_m2 += sizes[f].measure;
        nodes += o->faces[f].is_front * (ta_corner_count(o, f) - 2) / 2.0;
    }
    const double wanted = pow(sum / area_m2, 0.25) / step_on_a_surface;
    const double affordable = sqrt(most_unknowns / (nodes * (!o->is_flat ? 6 : bends ? 3 : 1)));
    const int least = !o->is_flat && affordable > 3 ? 4 : bends ? 3 : 2;
    const int steps = (int)fmax(least, fmin(ceil(wanted), affordable)),
              cells = (steps + TA_MAX_CELL_DEGREE - 1) / TA_MAX_CELL_DEGREE;
    const int degree = (int)fmax(least, ceil((double)steps / cells));
    for (int f = 0; f < o->list->count; f++) divisions[f] = cells;
    if (degree * cells < wanted) plan->coarse_hz = hz * pow(degree * cells / wanted, 2);
    return degree;
}

ta_status ta_sheet_plan(ta_pool *pool, const ta_outline *o, double band_top_hz, ta_mode_plan *plan, ta_lattice *lattice,
                        ta_error *err) {
    ta_rule *rules = TA_NEW(pool, ta_rule, TA_QUAD9 + 1);
    face_size *sizes = TA_NEW(pool, face_size, o->list->count);
    int *divisions = TA_NEW(pool, int, o->list->count), degree = TA_MAX_CELL_DEGREE;
    TA_TRY(ta_pool_check(pool, err));
    for (int f = 0; f < o->list->count; f++) sizes[f] = size_of(o, f, rules);
    const bool is_line = o->device->dimension == 2;
    *plan =
        (ta_mode_plan){.top_hz = top_ratio * band_top_hz, .fewest = is_line ? FEWEST_ON_A_LINE : FEWEST_ON_A_SURFACE};
    const double count = fmin(fmax(modes_below(o, sizes, plan->top_hz), plan->fewest), TA_MAX_MODES);
    plan->expected = (int)count;
    const double hz = frequency_of(o, sizes, count);
    if (is_line)
        divide_line(o, sizes, hz, divisions);
    else
        degree = divide_surface(o, sizes, hz, divisions, plan);
    return ta_lattice_create(pool, o, degree, divisions, lattice, err);
}
