#include "shape/delaunay/curves.h"

#include <stdlib.h>
#include <string.h>

#include "shape/mesh/sizing_rules.h"

/* A gentler bend is followed as a smooth wall is. A curve that turns by more than the second has a corner. */
static const double LEAST_BEND_RAD = 0.3, CORNER_RAD = 0.7;

/* That one rim may take. That of a round hole needs half as many, and a long slit's rim matters less. */
static const double MAX_EDGES_PER_RIM = 110;

/* In open air, most rims are those of the outside, and matter less. Their budget is smaller by this factor. */
static const double OPEN_AIR_CROWDING = 1.4;

typedef struct piece {
    double ends[2][3];
    int facets[2], knots[2];
    bool is_cut, is_used;
    bool ends_at_corner[2];
    double radius;
    double hole; /* The width of the hole whose rim it is; or infinity. */
} piece;

/* Where pieces meet. */
typedef struct knot {
    int count, pieces[2];
    bool is_corner;
} knot;

typedef struct finder {
    ta_sizes_wanted *sizes;
    ta_walls *w;
    const ta_host *host;
    TA_ARRAY(piece) pieces;
    TA_ARRAY(knot) knots;
    TA_ARRAY(ta_stop) first_ends; /* Of the cuts between two facets, by way of `pairs`. */
    ta_table pairs;
    ta_hits hits;
    ta_numbers stop_pieces;
} finder;

/* The angle that the air fills round a line, from a ring of points. It is 0 if the line is no crease of the air. */
static double angle_of_air(finder *f, const double x[3], const double way[3]) {
    enum { POINTS = 12 };
    double u[3], v[3], y[3];
    int count = 0;
    ta_tangents3(way, u, v);
    for (int i = 0; i < POINTS; i++) {
        ta_step3(x, 3 * f->w->order->seam * cos(2 * M_PI * i / POINTS), u, y);
        ta_add3(y, 3 * f->w->order->seam * sin(2 * M_PI * i / POINTS), v);
        count += ta_walls_is_air(f->w, y);
    }
    return 2 * M_PI * (count % POINTS) / POINTS;
}

/* Whether a crease of the opposite sense lies just across the facet, so that the two make a low step. */
static bool is_low_step(finder *f, const double x[3], int facet, const double inward[3], bool juts) {
    const double reach = ta_field_at(&f->sizes->detail, x);
    double start[3];
    ta_step3(x, (juts ? -0.05 : 0.05) * reach, f->w->facets.items[facet].normal, start);
    ta_add3(start, 0.02 * reach, inward);
    ta_walls_cast(f->w, start, inward, reach);
    if (!f->w->hits.count) return false;
    const ta_hit hit = ta_walls_look(f->w, start, inward, juts);
    return hit.distance > 0 && hit.distance < reach && fabs(hit.cosine) > 0.7 && !ta_is_cap(f->w, hit.facet);
}

static bool is_chosen(const finder *f, const piece *p) {
    const int a = f->w->facets.items[p->facets[0]].face, b = f->w->facets.items[p->facets[1]].face;
    return a != b && (ta_face_is_chosen(f->sizes, a) || ta_face_is_chosen(f->sizes, b));
}

/* `edge` is the hull's edge that the piece is a part of, or -1. */
static void add_piece(finder *f, piece p, int edge) {
    ta_walls *w = f->w;
    double way[3], middle[3], inward[2][3], x[3];
    ta_subtract3(p.ends[1], p.ends[0], way);
    const double length = ta_normalize3(way);
    if (length == 0) return;
    ta_step3(p.ends[0], 0.497 * length, way, middle);
    int exposed[2] = {0, 0}; /* For each facet, the way along it that the air touches. */
    p.hole = INFINITY;
    for (int side = 0; side < 2; side++) {
        const ta_wall *wall = &w->facets.items[p.facets[side]];
        ta_cross3(wall->normal, way, inward[side]);
        if (side) ta_add3(inward[side], -2, inward[side]);
        for (int sign = 1; sign >= (edge < 0 ? -1 : 1); sign -= 2) {
            ta_step3(middle, sign * 3 * w->order->seam, inward[side], x);
            const ta_hit hit = ta_walls_across(w, p.facets[side], x);
            if (hit.distance > 0) exposed[side] = sign;
            if (hit.distance > 0 && hit.cosine > TA_FACING_COSINE) p.hole = fmin(p.hole, hit.distance);
        }
    }
    const bool plain = edge >= 0 && exposed[0] && exposed[1];
    const double angle = plain ? M_PI - ta_edge_bend(w->h, edge) : angle_of_air(f, middle, way);
    if (angle == 0 || (fabs(angle - M_PI) < LEAST_BEND_RAD && !is_chosen(f, &p))) return;
    for (int side = 0; side < 2 && !is_chosen(f, &p); side++) {
        ta_add3(inward[side], exposed[side] - 1, inward[side]);
        if (exposed[side] && is_low_step(f, middle, p.facets[side], inward[side], angle > M_PI)) return;
    }
    if (angle < M_PI + TA_RIM_BEND_RAD) p.hole = INFINITY;
    TA_PUSH(f->host, f->pieces, p);
}

static bool lies_on_crease(const finder *f, int facet, const double a[3], const double b[3]) {
    const ta_hull *h = f->w->h;
    for (int edge = 3 * facet; edge < 3 * facet + 3; edge++)
        if (ta_is_sharp(h, edge) && fabs(ta_edge_bend(h, edge)) > LEAST_BEND_RAD &&
            ta_edge_nearest(h, edge, a, &(double){0}) < f->w->order->seam &&
            ta_edge_nearest(h, edge, b, &(double){0}) < f->w->order->seam)
            return true;
    return false;
}

/* Two facets that cut each other have two such points. */
static void add_end_of_cut(finder *f, int a, int b, const double x[3]) {
    if (fabs(ta_dot3(f->w->facets.items[a].normal, f->w->facets.items[b].normal)) > cos(LEAST_BEND_RAD)) return;
    ta_host_check(f->host, ta_table_reserve(f->host->pool, &f->pairs, 1, NULL));
    const int first = ta_table_enter(&f->pairs, ta_key_of_vertices((int[]){a, b}, 2), f->first_ends.count);
    if (first == f->first_ends.count) {
        TA_PUSH(f->host, f->first_ends, (ta_stop){.x = {x[0], x[1], x[2]}});
        return;
    }
    const double *y = f->first_ends.items[first].x;
    if (lies_on_crease(f, a, x, y) || lies_on_crease(f, b, x, y) || ta_distance3(x, y) < 1e-3 * f->w->order->hair)
        return;
    const double radius = fmin(f->w->shape.radii[a], f->w->shape.radii[b]);
    add_piece(f, (piece){{{x[0], x[1], x[2]}, {y[0], y[1], y[2]}}, {a, b}, .is_cut = true, .radius = radius}, -1);
}

static void follow_edge(finder *f, int edge) {
    const ta_hull *h = f->w->h;
    const int tail = ta_tail(h, edge), head = ta_head(h, edge);
    const ta_wall *own = &f->w->facets.items[edge / 3];
    double way[3];
    ta_subtract3(own->corners[(edge + 1) % 3], own->corners[edge % 3], way);
    ta_walls_cast(f->w, own->corners[edge % 3], way, ta_normalize3(way));
    f->hits.count = 0;
    for (const ta_hit *hit = f->w->hits.items; hit && hit < f->w->hits.items + f->w->hits.count; hit++) {
        bool touches = ta_is_cap(f->w, hit->facet);
        for (int k = 0; k < 3 && !touches; k++)
            touches = h->facets[hit->facet].v[k] == tail || h->facets[hit->facet].v[k] == head;
        if (!touches) TA_PUSH(f->host, f->hits, *hit);
    }
    piece p = {.facets = {edge / 3, ta_across(h, edge) / 3},
               .radius = fmax(f->w->shape.crease_radii[tail], f->w->shape.crease_radii[head])};
    const bool kept = ta_is_sharp(h, edge) && (fabs(ta_edge_bend(h, edge)) > LEAST_BEND_RAD || is_chosen(f, &p));
    memcpy(p.ends[1], h->xyz[tail], sizeof way);
    ta_subtract3(h->xyz[head], h->xyz[tail], way), ta_normalize3(way);
    for (int i = 0; i <= f->hits.count; i++) {
        const bool last = i == f->hits.count;
        memcpy(p.ends[0], p.ends[1], sizeof way);
        ta_step3(h->xyz[last ? head : tail], last ? 0 : f->hits.items[i].distance, way, p.ends[1]);
        p.ends_at_corner[0] = !i && f->w->shape.is_corner[tail];
        p.ends_at_corner[1] = last && f->w->shape.is_corner[head];
        if (kept) add_piece(f, p, edge);
        for (int side = 0; side < 2 && !last; side++)
            add_end_of_cut(f, p.facets[side], f->hits.items[i].facet, p.ends[1]);
    }
}

static double distance_to_piece(const double a[3], const double b[3], const double x[3], double *share) {
    double way[3], offset[3];
    ta_subtract3(b, a, way), ta_subtract3(x, a, offset);
    *share = fmin(1, fmax(0, ta_dot3(offset, way) / ta_dot3(way, way)));
    ta_add3(offset, -*share, way);
    return ta_norm3(offset);
}

/* Most rims of caps are creases already. */
static void add_rims_of_caps(finder *f, const ta_cap_facet *caps) {
    const int count = f->pieces.count;
    for (const ta_cap_facet *cap = caps; cap < caps + f->w->order->cap_count; cap++)
        for (int k = 0; k < 3; k++) {
            if (!cap->is_rim[k]) continue;
            piece p = {.radius = INFINITY, .hole = INFINITY};
            double middle[3], distance = INFINITY;
            memcpy(p.ends[0], cap->corners[k], sizeof middle),
                memcpy(p.ends[1], cap->corners[(k + 1) % 3], sizeof middle);
            for (int d = 0; d < 3; d++) middle[d] = (p.ends[0][d] + p.ends[1][d]) / 2;
            const double near = fmax(f->w->order->hair, 0.2 * ta_distance3(p.ends[0], p.ends[1]));
            bool known = false;
            for (const piece *q = f->pieces.items; q && q < f->pieces.items + count && !known; q++)
                known = distance_to_piece(q->ends[0], q->ends[1], middle, &(double){0}) < near;
            p.facets[0] = p.facets[1] = ta_walls_nearest(f->w, middle, NULL, &distance, (double[3]){0});
            if (!known && p.facets[0] >= 0) TA_PUSH(f->host, f->pieces, p);
        }
}

static void tie_knots(finder *f) {
    const ta_box *box = &f->w->h->box;
    const double step = 1e-6 * f->w->size;
    ta_table places = {0};
    ta_host_check(f->host, ta_table_reserve(f->host->pool, &places, 2 * (size_t)f->pieces.count, NULL));
    for (int i = 0; i < f->pieces.count; i++) {
        piece *p = &f->pieces.items[i];
        for (int end = 0; end < 2; end++) {
            int32_t at[3];
            for (int d = 0; d < 3; d++) at[d] = (int32_t)floor((p->ends[end][d] - box->low[d]) / step + 0.371);
            p->knots[end] = ta_table_enter(&places, (ta_key){at[0], at[1], at[2]}, f->knots.count);
            if (p->knots[end] == f->knots.count) TA_PUSH(f->host, f->knots, (knot){0});
        }
        p->is_used = p->knots[0] == p->knots[1];
        for (int end = 0; end < 2 && !p->is_used; end++) {
            knot *k = &f->knots.items[p->knots[end]];
            k->pieces[k->count++ > 0] = i;
            if (k->count != 2) {
                k->is_corner = true;
                continue;
            }
            const piece *q = &f->pieces.items[k->pieces[0]];
            double a[3], b[3];
            ta_subtract3(p->ends[1 - end], p->ends[end], a);
            ta_subtract3(p->ends[end], q->ends[q->knots[0] == p->knots[end]], b);
            k->is_corner = ta_angle3(a, b) > (p->ends_at_corner[end] ? LEAST_BEND_RAD : 1.6 * CORNER_RAD);
        }
    }
}

/* From one end of a piece to the next corner, or round to where it began. */
static void trace(finder *f, int index, int end, ta_curves *out) {
    ta_curve curve = {.first = out->stops.count};
    for (bool goes_on = true; goes_on;) {
        piece *p = &f->pieces.items[index];
        const knot *k = &f->knots.items[p->knots[1 - end]];
        ta_stop stop = {.along = curve.length, {p->facets[0], p->facets[1]}, p->is_cut};
        memcpy(stop.x, p->ends[end], sizeof stop.x);
        TA_PUSH(f->host, out->stops, stop), TA_PUSH(f->host, f->stop_pieces, index);
        p->is_used = true;
        curve.length += ta_distance3(p->ends[0], p->ends[1]);
        const int next = k->is_corner ? index : k->pieces[k->pieces[0] == index];
        goes_on = !f->pieces.items[next].is_used;
        if (!goes_on) {
            memcpy(stop.x, p->ends[1 - end], sizeof stop.x);
            stop.along = curve.length;
            curve.last = TA_PUSH(f->host, out->stops, stop), TA_PUSH(f->host, f->stop_pieces, index);
        }
        end = f->pieces.items[next].knots[1] == p->knots[1 - end];
        index = next;
    }
    if (curve.length > 0.3 * ta_field_at(&f->sizes->detail, out->stops.items[curve.first].x))
        TA_PUSH(f->host, out->curves, curve);
}

static void add_size_along(finder *f, const piece *p, double size) {
    double way[3], x[3];
    ta_subtract3(p->ends[1], p->ends[0], way);
    const int count = size < f->sizes->size.largest ? (int)ceil(ta_norm3(way) / size) : 0;
    for (int i = 0; i < count; i++) {
        ta_step3(p->ends[0], (i + 0.5) / count, way, x);
        ta_field_add(&f->sizes->size, x, size);
        ta_field_add(&f->sizes->detail, x, size);
    }
}

/* The rims of holes whose width is from `least` to `most` share one budget. */
static void follow_rims(finder *f, const ta_curves *all, double least, double most) {
    const double crowding = f->w->order->sphere.face ? OPEN_AIR_CROWDING : 1;
    double *counts = TA_MAKE(f->host, double, all->curves.count), total = 0;
    for (int pass = 0; pass < 2; pass++)
        for (int c = 0; c < all->curves.count && f->stop_pieces.items; c++) {
            for (int i = all->curves.items[c].first; i < all->curves.items[c].last; i++) {
                const piece *p = &f->pieces.items[f->stop_pieces.items[i]];
                if (p->hole < least || p->hole >= most) continue;
                const double width = fmax(p->hole, f->sizes->least_gap);
                if (!pass) counts[c] += ta_distance3(p->ends[0], p->ends[1]) / ta_rim_size(width, 0);
                if (pass)
                    add_size_along(f, p, fmax(1, counts[c] / MAX_EDGES_PER_RIM) * ta_rim_size(width, crowding * total));
            }
            if (!pass) total += fmin(counts[c], MAX_EDGES_PER_RIM);
        }
}

static int compare_curves(const void *first, const void *second) {
    const ta_curve *a = first, *b = second;
    return a->length != b->length ? (a->length < b->length) - (a->length > b->length) : a->first - b->first;
}

void ta_find_curves(ta_sizes_wanted *sizes, const ta_cap_facet *caps, ta_curves *out) {
    ta_walls *w = sizes->walls;
    finder f = {sizes, w, .host = w->host};
    *out = (ta_curves){0};
    for (int edge = 0; edge < 3 * w->h->facet_count; edge++)
        if (ta_across(w->h, edge) > edge) follow_edge(&f, edge);
    add_rims_of_caps(&f, caps);
    tie_knots(&f);
    for (int loops = 0; loops < 2; loops++)
        for (int i = 0; i < 2 * f.pieces.count; i++)
            if (!f.pieces.items[i / 2].is_used &&
                (loops || f.knots.items[f.pieces.items[i / 2].knots[i % 2]].is_corner))
                trace(&f, i / 2, i % 2, out);
    if (out->curves.count) qsort(out->curves.items, out->curves.count, sizeof(ta_curve), compare_curves);
    double *bent = TA_MAKE(f.host, double, f.pieces.count);
    for (int i = 0; i < f.pieces.count; i++)
        bent[i] = ta_size_for_curve(sizes, f.pieces.items[i].ends[0], f.pieces.items[i].radius);
    for (int i = 0; i < f.pieces.count; i++) add_size_along(&f, &f.pieces.items[i], bent[i]);
    const double narrow = w->order->largest / TA_SIZE_PER_GAP;
    if (!w->order->finds_hollows) follow_rims(&f, out, 0, narrow);
    if (!w->order->finds_hollows) follow_rims(&f, out, narrow, TA_WIDEST_RIM_PER_SIZE * w->order->largest);
    ta_field_index(&sizes->size);
    ta_field_index(&sizes->detail);
}

static const ta_stop *stop_before(const ta_curves *all, int curve, double along) {
    int low = all->curves.items[curve].first, high = all->curves.items[curve].last;
    while (high - low > 1) *(all->stops.items[(low + high) / 2].along <= along ? &low : &high) = (low + high) / 2;
    return &all->stops.items[low];
}

const ta_stop *ta_curve_point(const ta_curves *all, int curve, double along, double x[3]) {
    const ta_stop *stop = stop_before(all, curve, along);
    const double share = (along - stop->along) / (stop[1].along - stop->along);
    for (int d = 0; d < 3; d++) x[d] = stop->x[d] + share * (stop[1].x[d] - stop->x[d]);
    return stop;
}

double ta_curve_nearest(const ta_curves *all, int curve, double from, double to, const double x[3]) {
    double best = from, least = INFINITY, share = 0;
    for (const ta_stop *stop = stop_before(all, curve, from), *last = stop_before(all, curve, to); stop <= last;
         stop++) {
        const double distance = distance_to_piece(stop->x, stop[1].x, x, &share);
        if (distance < least) least = distance, best = stop->along + share * (stop[1].along - stop->along);
    }
    return fmin(to, fmax(from, best));
}

void ta_curve_lift(const ta_walls *w, const ta_stop *stop, const double x[3], double lift[3]) {
    double foot[3], other[3];
    const bool second = ta_is_sky(w, stop->facets[1]);
    ta_walls_lift(w, stop->facets[second], x, foot, lift);
    if (!stop->is_cut) return;
    ta_walls_lift(w, stop->facets[!second], x, foot, other);
    ta_add3(lift, 1, other);
}
