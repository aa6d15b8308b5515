#include "shape/delaunay/complex.h"

#include <string.h>

#include "base/random.h"

const int TA_SIDE_CORNERS[4][3] = {{1, 2, 3}, {0, 3, 2}, {0, 1, 3}, {0, 2, 1}};

/* Of the hull's size. The first eight points lie so far out that even the widest mouth is spanned by sides. */
static const double JITTER = 2e-8, FAR = 6;

static void remove_cell(void *context, int cell) { ((ta_complex *)context)->cells.items[cell].is_alive = false; }

static void add_cell(void *context, int cell, const int vertices[4], const int across[4], const int mirrors[4]) {
    ta_complex *c = context;
    int highest = cell;
    for (int k = 0; k < 4; k++) highest = across[k] > highest ? across[k] : highest;
    while (c->cells.count <= highest) TA_PUSH(c->host, c->cells, (ta_cell){.is_known = true});
    ta_cell *own = &c->cells.items[cell];
    if (own->is_known) TA_PUSH(c->host, c->fresh, cell);
    own->is_alive = true, own->is_known = false;
    for (int k = 0; k < 4; k++) {
        own->v[k] = vertices[k], own->across[k] = across[k];
        if (across[k] >= 0) c->cells.items[across[k]].across[mirrors[k]] = cell;
    }
}

void ta_complex_start(ta_complex *c, const ta_sizes_wanted *sizes, const ta_curves *curves) {
    ta_walls *w = sizes->walls;
    *c = (ta_complex){w->host, w->order, w, sizes, curves, .seed = 1};
    double corners[8][3];
    for (int i = 0; i < 8; i++) {
        ta_vertex corner = {.kind = TA_FAR_AWAY};
        for (int d = 0; d < 3; d++)
            corners[i][d] = corner.x[d] = corner.moved[d] =
                (w->h->box.low[d] + w->h->box.high[d]) / 2 +
                w->size * ((i >> d & 1 ? FAR : -FAR) + 0.1 * ta_random_sign(&c->seed));
        TA_PUSH(c->host, c->vertices, corner);
    }
    c->triangulation =
        ta_triangulation_create((const double(*)[3])corners, (ta_cell_watcher){c, remove_cell, add_cell});
}

int ta_complex_insert(ta_complex *c, ta_vertex vertex) {
    if (c->vertices.count > c->order->most_vertices)
        ta_host_refuse(c->host,
                       "its mesh passes the limit of %d vertices, near %s; lower the band's upper edge, check the "
                       "unit, or simplify the part there",
                       c->order->most_vertices, ta_place_of(vertex.x).text);
    for (int d = 0; d < 3; d++) vertex.moved[d] = vertex.x[d] + JITTER * c->walls->size * ta_random_sign(&c->seed);
    ta_triangulation_insert(c->triangulation, vertex.moved, c->last_found);
    return c->last_found = TA_PUSH(c->host, c->vertices, vertex);
}

int ta_complex_nearest(ta_complex *c, const double x[3], double *distance) {
    c->last_found = ta_triangulation_nearest_vertex(c->triangulation, x, c->last_found);
    *distance = ta_distance3(x, c->vertices.items[c->last_found].x);
    return c->last_found;
}

int ta_complex_cell_at(ta_complex *c, const double x[3]) {
    const int cell = ta_triangulation_cell_at(c->triangulation, x, c->last_found);
    if (cell >= 0) c->last_found = c->cells.items[cell].v[0];
    return cell;
}

/* In extended precision, since the cells between the points of a circle are nearly flat. */
static void find_sphere(const ta_complex *c, ta_cell *cell) {
    const double *origin = c->vertices.items[cell->v[0]].moved;
    long double e[3][3], sum[3] = {0}, determinant = 0;
    for (int k = 0; k < 3; k++)
        for (int d = 0; d < 3; d++) e[k][d] = (long double)c->vertices.items[cell->v[k + 1]].moved[d] - origin[d];
    for (int k = 0; k < 3; k++) {
        const long double *a = e[k], *p = e[(k + 1) % 3], *q = e[(k + 2) % 3];
        const long double square = a[0] * a[0] + a[1] * a[1] + a[2] * a[2];
        const long double cross[3] = {p[1] * q[2] - p[2] * q[1], p[2] * q[0] - p[0] * q[2], p[0] * q[1] - p[1] * q[0]};
        for (int d = 0; d < 3; d++) sum[d] += square * cross[d];
        if (!k) determinant = a[0] * cross[0] + a[1] * cross[1] + a[2] * cross[2];
    }
    for (int d = 0; d < 3; d++)
        cell->centre[d] = origin[d] + (determinant > 0 ? (double)(sum[d] / (2 * determinant)) : 0);
    cell->radius = ta_distance3(cell->centre, origin);
}

static int mirror_of(const ta_cell *other, int cell) {
    int side = 0;
    while (side < 3 && other->across[side] != cell) side++;
    return side;
}

static void classify(ta_complex *c, ta_cell *cell, int expected, bool is_sure) {
    cell->winding = is_sure ? expected : ta_walls_winding(c->walls, cell->centre, expected);
    cell->is_air = ta_walls_hold_air(c->walls, cell->centre, cell->winding);
    cell->is_known = true;
}

/* Follows the Voronoi edge from a known neighbour, which also tells what the cell is. */
static void cross_side(ta_complex *c, int index, int side) {
    ta_walls *w = c->walls;
    ta_cell *cell = &c->cells.items[index], *other = &c->cells.items[cell->across[side]];
    double way[3], x[3], furthest = -1;
    ta_subtract3(cell->centre, other->centre, way);
    const double length = ta_normalize3(way);
    const int drop = ta_walls_cast(w, other->centre, way, length);
    const bool any = w->hits.count > 0;
    if (!cell->is_known) {
        const ta_hits own = w->hits;
        w->hits = c->spare_hits;
        classify(c, cell, other->winding - drop, !any);
        c->spare_hits = w->hits, w->hits = own;
    }
    ta_walls_keep_crossings(w, other->winding);
    ta_crossing crossing = {.facet = -1};
    for (const ta_hit *hit = w->hits.items; any && hit < w->hits.items + w->hits.count; hit++) {
        ta_step3(other->centre, hit->distance, way, x);
        const double distance = ta_distance3(x, c->vertices.items[cell->v[(side + 1) % 4]].x);
        ++*(ta_is_cap(w, hit->facet) ? &crossing.cap_count : &crossing.wall_count);
        if (distance > furthest)
            furthest = distance, crossing.facet = hit->facet, crossing.along = hit->distance / length;
    }
    if (crossing.wall_count == 1 && !crossing.cap_count && cell->is_air == other->is_air) /* It ends in a seam. */
        crossing = (ta_crossing){.facet = -1};
    other->crossings[mirror_of(other, index)] = crossing;
    crossing.along = 1 - crossing.along;
    cell->crossings[side] = crossing;
    if (!any) cell->is_unwanted |= other->is_unwanted;
}

void ta_complex_examine(ta_complex *c, void (*found)(void *context, int cell, int side), void *context) {
    for (int i = 0; i < c->fresh.count; i++) {
        const int index = c->fresh.items[i];
        ta_cell *cell = &c->cells.items[index];
        cell->is_known = !cell->is_alive;
        if (!cell->is_alive) continue;
        find_sphere(c, cell);
        cell->is_unwanted = false;
        for (int side = 0; side < 4; side++) {
            cell->crossings[side] = (ta_crossing){.facet = -1};
            if (cell->across[side] < 0 || !c->cells.items[cell->across[side]].is_known) continue;
            cross_side(c, index, side);
            found(context, index, side);
        }
        if (!cell->is_known) classify(c, cell, 1, false);
        found(context, index, -1);
    }
    c->fresh.count = 0;
}

double ta_crossing_point(const ta_complex *c, const ta_cell *cell, int side, double x[3]) {
    const double *other = c->cells.items[cell->across[side]].centre, along = cell->crossings[side].along;
    for (int d = 0; d < 3; d++) x[d] = cell->centre[d] + along * (other[d] - cell->centre[d]);
    return ta_distance3(x, c->vertices.items[cell->v[(side + 1) % 4]].x);
}

bool ta_side_is_open(const ta_complex *c, const ta_cell *cell, int side) {
    const ta_crossing *crossing = &cell->crossings[side];
    if (!cell->is_air || cell->across[side] < 0 || !c->cells.items[cell->across[side]].is_air) return false;
    return !crossing->wall_count && !(crossing->cap_count && c->walls->facets.items[crossing->facet].back_face);
}

double ta_tetrahedron_volume(const double a[3], const double b[3], const double c[3], const double d[3]) {
    double ab[3], ac[3], ad[3], cross[3];
    ta_subtract3(b, a, ab), ta_subtract3(c, a, ac), ta_subtract3(d, a, ad);
    ta_cross3(ab, ac, cross);
    return ta_dot3(cross, ad) / 6;
}

double ta_cell_volume(const ta_complex *c, const ta_cell *cell) {
    const ta_vertex *v = c->vertices.items;
    return ta_tetrahedron_volume(v[cell->v[0]].x, v[cell->v[1]].x, v[cell->v[2]].x, v[cell->v[3]].x);
}

double ta_side_normal(const ta_complex *c, const ta_cell *cell, int side, double normal[3]) {
    const ta_vertex *v = c->vertices.items;
    const int *k = TA_SIDE_CORNERS[side];
    return ta_triangle_normal(v[cell->v[k[0]]].x, v[cell->v[k[1]]].x, v[cell->v[k[2]]].x, normal);
}

const ta_segment *ta_segment_between(const ta_complex *c, int a, int b) {
    const int index = ta_table_find(&c->segment_ends, ta_key_of_vertices((int[]){a, b}, 2));
    return index < 0 ? NULL : &c->segments.items[index];
}

void ta_middle_on_wall(const ta_complex *c, int a, int b, const double normal[3], double x[3], double lift[3]) {
    const ta_segment *segment = ta_segment_between(c, a, b);
    const double *ends[2] = {c->vertices.items[a].x, c->vertices.items[b].x};
    double middle[3], reach = 0.2 * ta_distance3(ends[0], ends[1]);
    for (int d = 0; d < 3; d++) middle[d] = (ends[0][d] + ends[1][d]) / 2, lift[d] = 0;
    if (segment) {
        const double along = ta_curve_nearest(c->curves, segment->curve, segment->from, segment->to, middle);
        ta_curve_lift(c->walls, ta_curve_point(c->curves, segment->curve, along, x), x, lift);
        if (ta_distance3(x, middle) < reach) return;
    }
    const int facet = normal ? ta_walls_nearest(c->walls, middle, normal, &reach, x) : -1;
    if (facet >= 0) ta_walls_lift(c->walls, facet, middle, x, lift);
    for (int d = 0; d < 3 && facet < 0; d++) x[d] = middle[d], lift[d] = 0;
}
