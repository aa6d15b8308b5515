#include "shape/delaunay/walls.h"

#include <limits.h>
#include <string.h>

#include "base/random.h"

/* Of the size. Rays see each vertex moved by this much at random, so none runs exactly through an edge. */
static const double JITTER = 1e-9;

static const double ASKEW[3][3] = {{0.5381274903, 0.3172459861, 0.7808762031},
                                   {-0.7412306411, 0.6428117320, 0.1933136413},
                                   {0.1187642015, -0.8901357432, -0.4399468420}};

void ta_tangents3(const double normal[3], double u[3], double v[3]) {
    ta_cross3(normal, ASKEW[fabs(ta_dot3(normal, ASKEW[0])) > 0.8], u);
    ta_normalize3(u);
    ta_cross3(normal, u, v);
}

static void add_facet(ta_walls *w, const double *a, const double *b, const double *c, int face, int back_face) {
    ta_wall f = {.face = face, .back_face = back_face};
    const double *corners[3] = {a, b, c};
    for (int k = 0; k < 3; k++) {
        uint64_t seed = 0, bits = 0;
        for (int d = 0; d < 3; d++) {
            memcpy(&bits, &(double){corners[k][d] + 0.0}, sizeof bits);
            seed = (seed ^ bits ^ bits >> 32) * 0x9E3779B97F4A7C15U;
        }
        for (int d = 0; d < 3; d++) f.corners[k][d] = corners[k][d] + JITTER * w->size * ta_random_sign(&seed);
    }
    f.area = ta_triangle_normal(a, b, c, f.normal);
    TA_PUSH(w->host, w->facets, f);
}

static int longest_side(const ta_wall *f, double *length) {
    int longest = 0;
    *length = 0;
    for (int k = 0; k < 3; k++) {
        const double own = ta_distance3(f->corners[k], f->corners[(k + 1) % 3]);
        if (own > *length) *length = own, longest = k;
    }
    return longest;
}

/* The box of the part of a facet that lies over a stretch of its longest side. */
static ta_box box_of_slab(const ta_wall *f, int side, double from, double to) {
    const double *a = f->corners[side], *b = f->corners[(side + 1) % 3], *c = f->corners[(side + 2) % 3];
    double ab[3], ac[3], bc[3], x[3];
    ta_subtract3(b, a, ab), ta_subtract3(c, a, ac), ta_subtract3(c, b, bc);
    const double apex = fmin(1 - 1e-12, fmax(1e-12, ta_dot3(ac, ab) / ta_dot3(ab, ab)));
    ta_box box = ta_box_empty();
    if (from <= apex + 1e-9 && apex - 1e-9 <= to) ta_box_include(&box, c);
    for (int end = 0; end < 2; end++) {
        const double t = end ? to : from;
        ta_step3(a, t, ab, x), ta_box_include(&box, x);
        if (t < apex) ta_step3(a, t / apex, ac, x);
        if (t >= apex) ta_step3(b, (1 - t) / (1 - apex), bc, x);
        ta_box_include(&box, x);
    }
    return box;
}

static void index_facets(ta_walls *w) {
    const int count = w->facets.count;
    double total = 0, length = 0;
    for (int f = 0; f < count; f++) longest_side(&w->facets.items[f], &length), total += length;
    const double step = fmax(w->size / 100, total / (2.0 * count + 20000)), margin = JITTER * w->size;
    const size_t room = count + (size_t)(total / step) + 1;
    ta_box *boxes = TA_MAKE(w->host, ta_box, room);
    w->owners = TA_MAKE(w->host, int, room);
    w->stamps = TA_MAKE(w->host, int, count);
    int used = 0;
    for (int f = 0; f < count; f++) {
        const ta_wall *wall = &w->facets.items[f];
        const int side = longest_side(wall, &length);
        const int slabs = 1 + (int)(length / fmax(step, 2 * wall->area / length));
        for (int i = 0; i < slabs; i++, used++) {
            boxes[used] = box_of_slab(wall, side, (double)i / slabs, (i + 1.0) / slabs);
            for (int d = 0; d < 3; d++) boxes[used].low[d] -= margin, boxes[used].high[d] += margin;
            w->owners[used] = f;
        }
    }
    ta_host_check(w->host, ta_tree_build(w->host->pool, boxes, used, &w->tree, NULL));
}

void ta_walls_create(const ta_host *host, const ta_order *order, const ta_hull *h, ta_walls *out) {
    *out = (ta_walls){host, order, h, .size = ta_box_size(&h->box)};
    ta_host_check(host, ta_smooth_create(h, &out->shape, NULL));
    for (const ta_facet *f = h->facets; f < h->facets + h->facet_count; f++)
        add_facet(out, h->xyz[f->v[0]], h->xyz[f->v[1]], h->xyz[f->v[2]], f->face, 0);
    index_facets(out);
}

/* A point in the solid, about `depth` from a point on its surface; or that point, on a knife's edge. */
static void sink(ta_walls *w, const double x[3], double depth, double out[3]) {
    enum { DIRECTIONS = 24, TRIES = 6 };
    for (int attempt = 0; attempt < TRIES; attempt++, depth /= 2) {
        double inward[3] = {0};
        for (int i = 0; i < DIRECTIONS; i++) {
            const double z = (2 * i + 1.0) / DIRECTIONS - 1, r = sqrt(1 - z * z), golden_rad = 2.39996323 * i;
            const double way[3] = {r * cos(golden_rad), r * sin(golden_rad), z};
            ta_step3(x, depth, way, out);
            if (ta_walls_winding(w, out, 1) <= 0) ta_add3(inward, 1, way);
        }
        ta_normalize3(inward);
        ta_step3(x, depth, inward, out);
        if (ta_walls_winding(w, out, 1) <= 0) return;
    }
    memcpy(out, x, 3 * sizeof *x);
}

void ta_walls_add_caps(ta_walls *w, const ta_cap_facet *caps, int count) {
    double area = 0;
    for (int i = 0, first = 0; i < count; i++) {
        const ta_cap_facet *cap = &caps[i];
        if (i == first)
            for (area = 0; first < count && caps[first].face == cap->face; first++)
                area += ta_triangle_normal(caps[first].corners[0], caps[first].corners[1], caps[first].corners[2],
                                           (double[3]){0});
        add_facet(w, cap->corners[0], cap->corners[1], cap->corners[2], cap->face, cap->back_face);
        for (int k = 0; k < 3; k++) {
            if (!cap->is_rim[k]) continue;
            const double *a = cap->corners[k], *b = cap->corners[(k + 1) % 3];
            double deep_a[3], deep_b[3];
            sink(w, a, 0.02 * sqrt(area), deep_a), sink(w, b, 0.02 * sqrt(area), deep_b);
            add_facet(w, b, a, deep_a, cap->face, cap->back_face);
            add_facet(w, b, deep_a, deep_b, cap->face, cap->back_face);
        }
    }
    if (count) index_facets(w);
}

typedef struct ray {
    const double *x, *way;
    double inverse[3], length;
} ray;

static inline bool meets_box(const ray *r, const ta_box *box) {
    double enters = 0, leaves = r->length;
    for (int d = 0; d < 3; d++) {
        const bool back = r->inverse[d] < 0;
        const double a = ((back ? box->high[d] : box->low[d]) - r->x[d]) * r->inverse[d];
        const double b = ((back ? box->low[d] : box->high[d]) - r->x[d]) * r->inverse[d];
        enters = a > enters ? a : enters;
        leaves = b < leaves ? b : leaves;
    }
    return enters <= leaves;
}

/* Moeller and Trumbore's test. */
static void try_facet(ta_walls *w, const ray *r, int facet) {
    const ta_wall *f = &w->facets.items[facet];
    double a[3], b[3], offset[3], p[3], q[3];
    ta_subtract3(f->corners[1], f->corners[0], a);
    ta_subtract3(f->corners[2], f->corners[0], b);
    ta_subtract3(r->x, f->corners[0], offset);
    ta_cross3(r->way, b, p);
    const double determinant = ta_dot3(a, p), s = ta_dot3(offset, p) / determinant;
    if (!(s >= 0 && s <= 1)) return;
    ta_cross3(offset, a, q);
    const double t = ta_dot3(r->way, q) / determinant, distance = ta_dot3(b, q) / determinant;
    if (!(t >= 0 && s + t <= 1 && distance > 0 && distance < r->length)) return;
    const ta_hit hit = {distance, copysign(fmax(1e-12, fabs(ta_dot3(f->normal, r->way))), -determinant), facet};
    int place = TA_PUSH(w->host, w->hits, hit);
    for (; place > 0 && w->hits.items[place - 1].distance > distance; place--)
        w->hits.items[place] = w->hits.items[place - 1];
    w->hits.items[place] = hit;
}

int ta_walls_cast(ta_walls *w, const double x[3], const double way[3], double length) {
    const ta_tree *tree = &w->tree;
    ray r = {x, way, .length = fmin(length, 1e300)};
    for (int d = 0; d < 3; d++) r.inverse[d] = 1 / (fabs(way[d]) > 1e-100 ? way[d] : 1e-100);
    if (w->stamp == INT_MAX) w->stamp = 0, memset(w->stamps, 0, w->facets.count * sizeof *w->stamps);
    w->stamp++, w->hits.count = 0;
    int stack[64];
    stack[0] = 1;
    for (int depth = meets_box(&r, &tree->branches[1]); depth > 0;) {
        const int branch = stack[--depth], leaf = branch - tree->leaf_count;
        for (int child = 2 * branch; leaf < 0 && child < 2 * branch + 2; child++)
            if (meets_box(&r, &tree->branches[child])) stack[depth++] = child;
        if (leaf < 0) continue;
        const int shift = __builtin_ctz(tree->leaf_count);
        for (int64_t i = (int64_t)tree->count * leaf >> shift; i < (int64_t)tree->count * (leaf + 1) >> shift; i++) {
            const int facet = w->owners[tree->items[i]];
            if (w->stamps[facet] != w->stamp) try_facet(w, &r, facet);
            w->stamps[facet] = w->stamp;
        }
    }
    int drop = 0;
    for (const ta_hit *hit = w->hits.items; hit && hit < w->hits.items + w->hits.count; hit++)
        if (!ta_is_cap(w, hit->facet)) drop += hit->cosine > 0 ? 1 : -1;
    return drop;
}

/* Whether two crossings in a row are the sides of a seam, of a hair between touching bodies, or of a cap's fold. */
static bool cancel(const ta_walls *w, const ta_hit *first, const ta_hit *second) {
    if (ta_is_cap(w, first->facet) != ta_is_cap(w, second->facet) || first->cosine * second->cosine > 0) return false;
    if (ta_is_cap(w, first->facet)) return w->facets.items[first->facet].face == w->facets.items[second->facet].face;
    if (ta_dot3(w->facets.items[first->facet].normal, w->facets.items[second->facet].normal) > -0.9) return false;
    const double width = (second->distance - first->distance) * fmax(fabs(first->cosine), fabs(second->cosine));
    return width < (first->cosine < 0 ? w->order->seam : w->order->hair);
}

void ta_walls_keep_crossings(ta_walls *w, int winding) {
    ta_hit *hits = w->hits.items;
    int kept = 0;
    for (int i = 0; i < w->hits.count; i++) {
        const bool was_air = winding > 0, cap = ta_is_cap(w, hits[i].facet);
        if (!cap) winding -= hits[i].cosine > 0 ? 1 : -1;
        if (cap ? !was_air : was_air == (winding > 0)) continue;
        if (kept && cancel(w, &hits[kept - 1], &hits[i]))
            kept--;
        else
            hits[kept++] = hits[i];
    }
    w->hits.count = kept;
}

int ta_walls_winding(ta_walls *w, const double x[3], int expected) {
    int votes[3];
    for (int i = 0; i < 3; i++) {
        votes[i] = w->order->is_unbounded + ta_walls_cast(w, x, ASKEW[i], INFINITY);
        if (votes[i] == (i ? votes[0] : expected)) return votes[i];
    }
    return votes[2];
}

bool ta_walls_hold_air(ta_walls *w, const double x[3], int winding) {
    const double reach = winding > 0 ? w->order->seam : w->order->hair;
    double distance = reach, start[3];
    const int facet = ta_walls_nearest(w, x, NULL, &distance, start);
    if (facet < 0) return winding > 0;
    const double *normal = w->facets.items[facet].normal;
    ta_step3(x, -reach, normal, start);
    int before = w->order->is_unbounded + ta_walls_cast(w, start, normal, INFINITY);
    ta_walls_keep_crossings(w, before);
    for (int i = 0; i < w->hits.count && w->hits.items[i].distance < reach; i++)
        if (!ta_is_cap(w, w->hits.items[i].facet)) before = w->hits.items[i].cosine < 0;
    return before > 0;
}

bool ta_walls_is_air(ta_walls *w, const double x[3]) { return ta_walls_hold_air(w, x, ta_walls_winding(w, x, 1)); }

ta_hit ta_walls_look(ta_walls *w, const double x[3], const double way[3], bool in_air) {
    const double back = 2 * w->order->seam, skipped = back + w->order->hair;
    double start[3];
    ta_step3(x, -back, way, start);
    const int winding = w->order->is_unbounded + ta_walls_cast(w, start, way, INFINITY);
    ta_walls_keep_crossings(w, winding);
    bool is_air = winding > 0;
    for (const ta_hit *hit = w->hits.items; hit && hit < w->hits.items + w->hits.count; hit++) {
        if (hit->distance > skipped)
            return (ta_hit){is_air == in_air ? hit->distance - back : 0, hit->cosine, hit->facet};
        if (!ta_is_cap(w, hit->facet)) is_air = hit->cosine < 0;
    }
    return (ta_hit){is_air == in_air ? INFINITY : 0, .facet = -1};
}

ta_hit ta_walls_across(ta_walls *w, int facet, const double x[3]) {
    double way[3] = {0};
    ta_add3(way, -1, w->facets.items[facet].normal);
    ta_hit hit = ta_walls_look(w, x, way, true);
    const ta_hit *own = w->hits.items, *end = own + w->hits.count;
    while (own < end && (own->distance < 2 * w->order->seam - w->order->hair || ta_is_cap(w, own->facet))) own++;
    if (own == end || own->distance > 2 * w->order->seam + w->order->hair) hit.distance = 0;
    if (hit.distance > 0 && hit.facet >= 0 && (ta_is_cap(w, hit.facet) || ta_is_sky(w, hit.facet)))
        return (ta_hit){INFINITY, .facet = -1};
    return hit;
}

typedef struct search {
    const ta_walls *w;
    const double *x, *normal;
    double distance;
    int facet;
} search;

static double try_nearer(void *context, int piece) {
    search *s = context;
    const int facet = s->w->owners[piece];
    const ta_wall *f = &s->w->facets.items[facet];
    if (facet == s->facet || ta_is_cap(s->w, facet) || !(f->area > 0)) return s->distance;
    if (s->normal && ta_dot3(s->normal, f->normal) < 0.3) return s->distance;
    if (fabs(ta_dot3(s->x, f->normal) - ta_dot3(f->corners[0], f->normal)) > s->distance) return s->distance;
    const double distance = ta_facet_nearest(s->w->h, facet, s->x, (double[3]){0});
    if (distance < s->distance) s->distance = distance, s->facet = facet;
    return s->distance;
}

int ta_walls_nearest(const ta_walls *w, const double x[3], const double *normal, double *distance, double foot[3]) {
    search s = {w, x, normal, *distance, -1};
    ta_tree_search(&w->tree, x, s.distance, try_nearer, &s);
    if (s.facet >= 0) ta_walls_lift(w, s.facet, x, foot, (double[3]){0});
    *distance = s.distance;
    return s.facet;
}

void ta_walls_lift(const ta_walls *w, int facet, const double x[3], double foot[3], double lift[3]) {
    double weights[3] = {1, 0, 0}, at[3] = {0};
    memset(lift, 0, sizeof at);
    if (ta_is_cap(w, facet) || !(w->facets.items[facet].area > 0)) {
        memmove(foot, x, sizeof at);
        return;
    }
    ta_facet_nearest(w->h, facet, x, weights);
    const int *v = w->h->facets[facet].v;
    memcpy(at, w->h->xyz[v[0]], sizeof at);
    for (int k = 0; k < 3; k++) {
        for (int d = 0; d < 3; d++) at[d] += weights[k] * (w->h->xyz[v[k]][d] - w->h->xyz[v[0]][d]);
        ta_add3(lift, 4 * weights[k] * weights[(k + 1) % 3], w->shape.bulges[3 * facet + k]);
    }
    memcpy(foot, at, sizeof at);
    if (!ta_is_sky(w, facet)) return;
    ta_subtract3(at, w->order->sphere.centre, lift);
    const double share = w->order->sphere.radius / ta_norm3(lift) - 1;
    for (int d = 0; d < 3; d++) lift[d] *= share;
}
