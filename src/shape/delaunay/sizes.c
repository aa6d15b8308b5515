#include "shape/delaunay/sizes.h"

#include <string.h>

#include "base/random.h"
#include "shape/mesh/sizing_rules.h"

/* Of the air's width. A smaller detail changes a passage by less than the elements' own error. */
static const double DETAIL_PER_WIDTH = 0.06, DETAIL_GROWTH = 0.15;

/* With distance. Refinement rounds every size down, so this gives what TA_SIZE_GROWTH does in Gmsh. */
static const double SIZE_GROWTH = 0.5;

/* That the gaps, and the curves, may ask for. */
static const double MAX_GAP_FACETS = 14000, MAX_CURVE_FACETS = 8000;

enum { MOST_SAMPLES = 3000 }; /* On one facet. */

typedef TA_ARRAY(ta_witness) samples;

typedef struct chooser {
    ta_sizes_wanted *sizes;
    ta_walls *w;
    const ta_order *order;
    samples spread; /* Over one facet. */
    uint64_t seed;
    double seam_area, seam_place[3];
} chooser;

bool ta_face_is_chosen(const ta_sizes_wanted *sizes, int face) {
    for (int i = 0; i < sizes->walls->order->chosen_count; i++)
        if (sizes->chosen[i] == face) return true;
    return false;
}

/* Spreads points over a facet, in rows across its longest side. */
static void spread(chooser *c, int facet, double spacing) {
    const ta_wall *f = &c->w->facets.items[facet];
    int side = 0;
    double length = 0, ab[3], ac[3], up[3];
    for (int k = 0; k < 3; k++)
        if (ta_distance3(f->corners[k], f->corners[(k + 1) % 3]) > length)
            side = k, length = ta_distance3(f->corners[k], f->corners[(k + 1) % 3]);
    c->spread.count = 0;
    if (!(f->area > 0.5 * c->order->hair * length)) return;
    ta_subtract3(f->corners[(side + 1) % 3], f->corners[side], ab);
    ta_subtract3(f->corners[(side + 2) % 3], f->corners[side], ac);
    const double apex = ta_dot3(ab, ac) / (length * length);
    ta_step3(ac, -apex, ab, up);
    spacing = fmax(spacing, fmax(length / MOST_SAMPLES, sqrt(f->area / MOST_SAMPLES)));
    const int rows = (int)ceil(length / spacing);
    for (int i = 0; i < rows; i++) {
        const double t = (i + 0.5 + 0.1 * ta_random_sign(&c->seed)) / rows;
        const double height = t < apex ? t / apex : (1 - t) / (1 - apex);
        const int count = (int)ceil(height * ta_norm3(up) / spacing);
        for (int j = 0; j < count; j++) {
            ta_witness p = {.area = (rows > 1 ? 2 * height : 1) * f->area / rows / count, .facet = facet};
            ta_step3(f->corners[side], t, ab, p.x);
            ta_add3(p.x, height * (j + 0.5 + 0.1 * ta_random_sign(&c->seed)) / count, up);
            TA_PUSH(c->w->host, c->spread, p);
        }
    }
}

/* The nearest facet within `reach` that a ray along the wall runs into, and how far that lies; or -1. */
static int find_foot_of_step(ta_walls *w, const double x[3], const double normal[3], double reach, double *depth) {
    double tangents[2][3];
    int found = -1;
    ta_tangents3(normal, tangents[0], tangents[1]);
    *depth = reach;
    for (int i = 0; i < 4; i++) {
        double way[3] = {0};
        ta_add3(way, i < 2 ? 1 : -1, tangents[i % 2]);
        ta_walls_cast(w, x, way, 1.5 * reach);
        const ta_hit *hit = w->hits.items;
        if (!w->hits.count || hit->cosine < 0.6 || hit->distance * hit->cosine >= *depth) continue;
        if (fabs(ta_dot3(w->facets.items[hit->facet].normal, normal)) > 0.5) continue;
        found = hit->facet, *depth = hit->distance * hit->cosine;
    }
    return found;
}

/* The wall must stand on a floor that closes the gap beside it, end soon above that, and have wide air beyond. */
static bool is_engraved(const chooser *c, const ta_witness *p) {
    ta_walls *w = c->w;
    const double *normal = w->facets.items[p->facet].normal;
    const double offset = fmin(p->gap / 4, 0.05 * c->order->detail);
    double x[3], depth = 0, up[3] = {0}, across[3] = {0};
    ta_step3(p->x, -offset, normal, x);
    const int foot = find_foot_of_step(w, x, normal, c->order->detail, &depth);
    if (foot < 0 || ta_is_cap(w, foot) || ta_face_is_chosen(c->sizes, w->facets.items[p->facet].face)) return false;
    ta_add3(up, -1, w->facets.items[foot].normal), ta_add3(across, -1, normal);
    const ta_hit ahead = ta_walls_look(w, x, up, true);
    const bool open = ahead.facet < 0 || ta_is_sky(w, ahead.facet);
    const double highest = fmin(c->order->detail, open ? INFINITY : DETAIL_PER_WIDTH * ahead.distance);
    ta_add3(x, -0.9 * depth, up);
    if (isfinite(p->gap) && ta_walls_look(w, x, across, true).distance > 1.5 * p->gap) return false;
    ta_step3(p->x, offset, normal, x);
    const double height = ta_walls_look(w, x, up, false).distance;
    return height > 0 && depth + height < highest;
}

static double curve_size(double radius) { return 2 * M_PI / TA_ELEMENTS_PER_TURN * radius; }

static void note_seam(chooser *c, const ta_witness *p) {
    double way[3] = {0};
    ta_add3(way, -1, c->w->facets.items[p->facet].normal);
    const int winding = c->order->is_unbounded + ta_walls_cast(c->w, p->x, way, INFINITY);
    const ta_hit *hit = c->w->hits.items, *end = hit + c->w->hits.count;
    int beyond = winding;
    for (; hit < end && hit->distance < 3 * c->order->hair; hit++) beyond -= hit->cosine > 0 ? 1 : -1;
    if (beyond <= 0 || hit == end || hit->distance > c->order->seam) return;
    c->seam_area += p->area / 2;
    memcpy(c->seam_place, p->x, sizeof p->x);
}

/* Whether the air touches the point. */
static bool examine(const chooser *c, ta_witness *p) {
    p->gap = INFINITY;
    if (ta_is_sky(c->w, p->facet)) return true;
    const ta_hit hit = ta_walls_across(c->w, p->facet, p->x);
    if (hit.distance == 0) return false;
    if (hit.cosine > TA_FACING_COSINE) p->gap = hit.distance;
    const bool asks = DETAIL_PER_WIDTH * p->gap < c->order->detail || TA_SIZE_PER_GAP * p->gap < c->order->largest ||
                      curve_size(c->w->shape.radii[p->facet]) < c->order->largest;
    p->is_engraved = asks && is_engraved(c, p);
    return true;
}

/* The least size at which the places that ask for sizes[i] over areas[i] take no more than `budget` facets. */
static double affordable(const chooser *c, const samples *coarse, const double *sizes, double least, double budget) {
    for (;; least *= 1.15) {
        double count = 0;
        for (int i = 0; i < coarse->count; i++)
            if (sizes[i] < c->order->largest && !coarse->items[i].is_engraved)
                count += TA_FACETS_PER_SQUARE * coarse->items[i].area / pow(fmax(least, sizes[i]), 2);
        if (count <= budget || least > c->order->largest) return least;
    }
}

static void follow_gap(chooser *c, const ta_witness *p) {
    ta_sizes_wanted *s = c->sizes;
    TA_PUSH(c->w->host, s->witnesses, *p);
    if (p->is_engraved) return;
    const double size = fmax(s->least_gap, TA_SIZE_PER_GAP * p->gap);
    ta_field_add(&s->size, p->x, size);
    ta_field_add(&s->detail, p->x, fmax(DETAIL_PER_WIDTH * p->gap, 0.1 * s->least_gap));
}

/* A facet that has a narrow gap anywhere is looked at again, as closely as that asks. */
static void follow_gaps(chooser *c, const samples *coarse, double spacing) {
    for (int first = 0, end = 0; first < coarse->count; first = end) {
        const int facet = coarse->items[first].facet;
        double least = INFINITY;
        for (; end < coarse->count && coarse->items[end].facet == facet; end++)
            if (!coarse->items[end].is_engraved) least = fmin(least, TA_SIZE_PER_GAP * coarse->items[end].gap);
        least = fmax(least, c->sizes->least_gap);
        if (least < spacing) spread(c, facet, least);
        if (least >= spacing || c->spread.count <= end - first) {
            for (int i = first; i < end; i++) follow_gap(c, &coarse->items[i]);
            continue;
        }
        for (int i = 0; i < c->spread.count; i++)
            if (examine(c, &c->spread.items[i])) follow_gap(c, &c->spread.items[i]);
    }
}

double ta_size_for_curve(const ta_sizes_wanted *sizes, const double x[3], double radius) {
    const double size = fmax(curve_size(radius), sizes->least_curve);
    return size < sizes->detail.largest ? fmax(size, ta_field_at(&sizes->detail, x)) : size;
}

static void follow_curves(chooser *c, const samples *coarse, double spacing) {
    ta_sizes_wanted *s = c->sizes;
    double *wanted = TA_MAKE(c->w->host, double, coarse->count);
    for (int i = 0; i < coarse->count; i++)
        wanted[i] = ta_size_for_curve(s, coarse->items[i].x, c->w->shape.radii[coarse->items[i].facet]);
    s->least_curve = affordable(c, coarse, wanted, 1e-4 * c->order->largest, MAX_CURVE_FACETS);
    for (int first = 0, end = 0; first < coarse->count; first = end) {
        const int facet = coarse->items[first].facet;
        double least = INFINITY;
        for (; end < coarse->count && coarse->items[end].facet == facet; end++)
            if (!coarse->items[end].is_engraved) least = fmin(least, fmax(wanted[end], s->least_curve));
        if (least >= c->order->largest || ta_is_sky(c->w, facet)) continue;
        spread(c, facet, fmin(least, spacing));
        for (const ta_witness *p = c->spread.items; p < c->spread.items + c->spread.count; p++)
            ta_field_add(&s->size, p->x, ta_size_for_curve(s, p->x, c->w->shape.radii[facet]));
    }
}

/* A face that the case chooses keeps its outline, however small it is. So does a cap. */
static void follow_chosen_face(chooser *c, int face) {
    const ta_walls *w = c->w;
    double area = 0;
    ta_box box = ta_box_empty();
    for (const ta_wall *f = w->facets.items; f < w->facets.items + w->facets.count; f++) {
        if (f->face != face) continue;
        area += f->area;
        for (int k = 0; k < 3; k++) ta_box_include(&box, f->corners[k]);
    }
    if (!(area > 0)) return;
    const double length = ta_box_size(&box), width = fmax(area / length, length / 30);
    for (int f = 0; f < w->facets.count; f++) {
        if (w->facets.items[f].face != face) continue;
        spread(c, f, width / 2);
        for (const ta_witness *p = c->spread.items; p < c->spread.items + c->spread.count; p++) {
            ta_field_add(&c->sizes->detail, p->x, DETAIL_PER_WIDTH * width);
            ta_field_add(&c->sizes->size, p->x, ta_is_cap(w, f) ? width / 2 : TA_SIZE_PER_GAP * width);
        }
    }
}

void ta_choose_sizes(ta_walls *w, const int *chosen, ta_sizes_wanted *out) {
    const ta_order *order = w->order;
    *out = (ta_sizes_wanted){w, chosen, .size = {w->host, order->largest, SIZE_GROWTH, 0.6, .places = {0}},
                             .detail = {w->host, order->detail, DETAIL_GROWTH, 4, .places = {0}}};
    chooser c = {out, w, order, .seed = 1};
    const double spacing = fmin(0.7 * order->largest, w->size / 40);
    samples coarse = {0};
    for (int f = 0; f < w->h->facet_count; f++) {
        spread(&c, f, spacing);
        for (ta_witness *p = c.spread.items; p && p < c.spread.items + c.spread.count; p++)
            if (examine(&c, p))
                TA_PUSH(w->host, coarse, *p);
            else
                note_seam(&c, p);
    }
    if (c.seam_area > order->detail * order->detail && !order->finds_hollows)
        ta_host_warn(w->host,
                     "gaps narrower than %.2g, as at %s, are taken as closed seams; if sound is to pass there, widen "
                     "them, or draw the air itself",
                     order->seam, ta_place_of(c.seam_place).text);
    double *wanted = TA_MAKE(w->host, double, coarse.count);
    for (int i = 0; i < coarse.count; i++) wanted[i] = TA_SIZE_PER_GAP * coarse.items[i].gap;
    out->least_gap = affordable(&c, &coarse, wanted, 2 * order->seam, MAX_GAP_FACETS);
    follow_gaps(&c, &coarse, spacing);
    for (int i = 0; i < order->chosen_count; i++) follow_chosen_face(&c, chosen[i]);
    ta_field_index(&out->detail);
    follow_curves(&c, &coarse, spacing);
}
