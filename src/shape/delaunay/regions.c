#include "shape/delaunay/regions.h"

typedef struct region {
    double volume, wall_area;
    bool is_open, is_named;
} region;

/* The air's cell that holds the point or, as flat sides cut curves short, one beside that; or -1. */
static int air_cell_at(ta_complex *c, const double x[3]) {
    if (ta_box_distance(&c->walls->h->box, x) > 0 || !ta_walls_is_air(c->walls, x)) return -1;
    int cell = ta_complex_cell_at(c, x);
    if (cell < 0 || c->cells.items[cell].is_air) return cell;
    double least = INFINITY;
    cell = -1;
    for (int i = 0; i < c->cells.count; i++) {
        const ta_cell *other = &c->cells.items[i];
        double way[3];
        ta_subtract3(other->centre, x, way);
        const double distance = ta_normalize3(way);
        if (!other->is_alive || !other->is_air || distance >= least) continue;
        ta_walls_cast(c->walls, x, way, distance);
        if (!c->walls->hits.count) least = distance, cell = i;
    }
    return cell;
}

static void measure(const ta_complex *c, const ta_cell *cell, region *own) {
    own->volume += ta_cell_volume(c, cell);
    for (int side = 0; side < 4; side++) {
        const int facet = cell->crossings[side].facet;
        own->is_open |= c->vertices.items[cell->v[side]].kind == TA_FAR_AWAY;
        if (!ta_side_is_open(c, cell, side)) own->wall_area += ta_side_normal(c, cell, side, (double[3]){0});
        if (facet < 0) continue;
        own->is_open |= ta_is_sky(c->walls, facet);
        own->is_named |= ta_face_is_chosen(c->sizes, c->walls->facets.items[facet].face);
    }
}

static bool is_crumb(const ta_complex *c, const region *own, const ta_cell *cell) {
    const double detail = ta_field_at(&c->sizes->detail, c->vertices.items[cell->v[0]].x);
    return own->volume < fmax(8 * pow(detail, 3), 0.5 * c->order->seam * own->wall_area);
}

void ta_mark_unwanted_air(ta_complex *c, const double (*points)[3]) {
    ta_cell *cells = c->cells.items;
    int *sets = TA_MAKE(c->host, int, c->cells.count), cavity = -1;
    region *regions = TA_MAKE(c->host, region, c->cells.count);
    for (int i = 0; i < c->cells.count; i++) sets[i] = i;
    for (int i = 0; i < c->cells.count; i++)
        for (int side = 0; side < 4 && cells[i].is_alive; side++)
            if (ta_side_is_open(c, &cells[i], side)) ta_set_join(sets, i, cells[i].across[side]);
    for (int i = 0; i < c->cells.count; i++)
        if (cells[i].is_alive && cells[i].is_air) measure(c, &cells[i], &regions[ta_set_find(sets, i)]);
    for (int i = 0; i < c->order->point_count; i++) {
        const int cell = air_cell_at(c, points[i]);
        if (cell >= 0) regions[ta_set_find(sets, cell)].is_named = true;
        if (cell >= 0 && !i) cavity = ta_set_find(sets, cell);
    }
    if (c->order->is_cavity && (cavity < 0 || regions[cavity].is_open))
        ta_host_refuse(c->host,
                       "no hollow holds the point %s; give a point in the air inside the part, as thinair info does",
                       ta_place_of(points[0]).text);
    for (int i = 0; i < c->cells.count; i++) { /* The first cell of a region comes before the rest. */
        const int first = ta_set_find(sets, i);
        if (!cells[i].is_alive || !cells[i].is_air) continue;
        if (first < i)
            cells[i].is_unwanted = cells[first].is_unwanted;
        else if (c->order->is_cavity)
            cells[i].is_unwanted = i != cavity;
        else
            cells[i].is_unwanted = is_crumb(c, &regions[i], &cells[i]) ||
                                   (c->order->sphere.face && !regions[i].is_open && !regions[i].is_named);
    }
}
