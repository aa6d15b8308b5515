#include "shape/delaunay/refine.h"

#include <stdlib.h>
#include <string.h>

#include "shape/delaunay/regions.h"
#include "shape/delaunay/seal.h"
#include "shape/delaunay/segments.h"

/* Of the size: the widest empty ball on a wall, and in the air. The edges then come to about the size, and to 1.3 times
 * that, as Gmsh's do. */
static const double WALL_BALL = 0.75, AIR_BALL = 0.9;

/* Where the walls set the size, and not the band, the air's cells may be this much larger. */
static const double AIR_EASING = 1.25;

/* Of a ball's radius: how far its side may lie from the wall. Twelve elements to a turn give half of this. */
static const double MOST_DEVIATION = 0.3;

/* Of the detail: the least ball that is still refined, if its side has a vertex in the air; has one on a crease, whose
 * corner it may cut off; or stands for a thin wall that has no cells. */
static const double LEAST_OFF_WALL = 0.2, LEAST_AT_CURVE = 0.35, LEAST_AT_LEAK = 0.5;

static const double MOST_RADIUS_PER_EDGE = 2;

/* After each so many points that follow flaws and details, only those twice as large are followed. */
static const double POINTS_PER_DOUBLING = 3000;

enum { WITNESS_ROUNDS = 6 };

/* The centre of an empty ball, which is to become a vertex. */
typedef struct candidate {
    double x[3], radius;
    int facet;      /* -1 in the air. */
    int cell, near; /* Whose centre it is, if it is in the air; and a vertex on the ball. */
    bool is_detail;
} candidate;

typedef TA_ARRAY(candidate) candidates;

typedef struct refiner {
    ta_complex *c;
    ta_walls *w;
    ta_chains chains;
    candidates waiting;
    ta_numbers cavity;
    bool fills;
    int paired_count; /* The vertices before this one have had their partners. */
    int detail_count, visit;
    double expected_count, done;
} refiner;

static double size_at(const refiner *r, const double x[3]) {
    return r->c->order->factor * ta_field_at(&r->c->sizes->size, x);
}

static double detail_at(const refiner *r, const double x[3]) {
    const double factor = r->c->order->factor, coarsening = exp2(r->detail_count * factor / POINTS_PER_DOUBLING);
    return fmax(r->c->order->seam, factor * coarsening * ta_field_at(&r->c->sizes->detail, x));
}

static int add_wall_vertex(refiner *r, int facet, const double x[3]) {
    ta_vertex vertex = {.kind = TA_ON_A_WALL, .facet = facet};
    ta_walls_lift(r->w, facet, x, vertex.x, (double[3]){0});
    return ta_complex_insert(r->c, vertex);
}

/* A vertex on a thin wall gets its mirror image on the other side. The border between their Voronoi cells then runs
 * inside the wall, so the elements may be much larger than it is thick. The same holds for a thin gap. */
static void add_partner(refiner *r, const double x[3], int facet, bool through_air) {
    const double reach = (through_air ? 0.5 : 0.9) * size_at(r, x), sign = through_air ? -1 : 1;
    double way[3] = {0}, y[3], distance = 0;
    ta_add3(way, sign, r->w->facets.items[facet].normal);
    ta_step3(x, r->c->order->hair, way, y);
    ta_walls_cast(r->w, y, way, reach);
    if (!r->w->hits.count) return;
    ta_hit hit = ta_walls_look(r->w, x, way, through_air);
    if (!(hit.distance > 0 && hit.distance < reach && -sign * hit.cosine > 0.6)) return;
    if (fabs(hit.cosine) < 0.9999) {
        ta_add3(way, -sign, r->w->facets.items[hit.facet].normal);
        ta_normalize3(way);
        hit = ta_walls_look(r->w, x, way, through_air);
    }
    if (!(hit.distance > 0 && hit.distance < reach) || ta_is_cap(r->w, hit.facet)) return;
    ta_step3(x, hit.distance, way, y);
    ta_complex_nearest(r->c, y, &distance);
    if (distance > 0.5 * hit.distance && ta_chains_in_the_way(&r->chains, y) < 0) add_wall_vertex(r, hit.facet, y);
}

static void pair_new_vertices(refiner *r) {
    for (const int end = r->c->vertices.count; r->paired_count < end; r->paired_count++) {
        const ta_vertex v = r->c->vertices.items[r->paired_count];
        r->c->last_found = r->paired_count;
        for (int i = 0; i < (v.kind == TA_ON_A_CURVE ? 2 : v.kind == TA_ON_A_WALL); i++) {
            const int facet = v.stop ? v.stop->facets[i] : v.facet;
            if (ta_is_cap(r->w, facet) || ta_is_sky(r->w, facet)) continue;
            add_partner(r, v.x, facet, false);
            add_partner(r, v.x, facet, true);
        }
    }
    r->paired_count = r->c->vertices.count;
}

/* Whether the side differs from the wall that it stands for. */
static bool misses_wall(const refiner *r, const ta_cell *cell, int side, const candidate *ball) {
    const double *own = r->w->facets.items[ball->facet].normal;
    const bool is_cap = ta_is_cap(r->w, ball->facet);
    double normal[3], offset[3];
    for (int k = 0; k < 3; k++) {
        const ta_vertex *v = &r->c->vertices.items[cell->v[TA_SIDE_CORNERS[side][k]]];
        if (v->kind != TA_ON_A_WALL) continue;
        if (ta_is_cap(r->w, v->facet) != is_cap || (!is_cap && ta_dot3(r->w->facets.items[v->facet].normal, own) < 0.5))
            return true;
    }
    ta_side_normal(r->c, cell, side, normal);
    ta_subtract3(ball->x, r->c->vertices.items[ball->near].x, offset);
    return !is_cap && fabs(ta_dot3(offset, normal)) > MOST_DEVIATION * ball->radius;
}

static void judge_side(refiner *r, const ta_cell *cell, int side) {
    const ta_crossing *crossing = &cell->crossings[side];
    if (crossing->facet < 0) return;
    candidate ball = {.facet = crossing->facet, .near = cell->v[(side + 1) % 4]};
    ball.radius = ta_crossing_point(r->c, cell, side, ball.x);
    ball.is_detail = ball.radius <= WALL_BALL * size_at(r, ball.x);
    if (ball.is_detail) {
        bool leaves_wall = false;
        int curve_count = 0;
        for (int k = 1; k < 4; k++) {
            const ta_vertex *v = &r->c->vertices.items[cell->v[(side + k) % 4]];
            leaves_wall |= v->kind < TA_ON_A_WALL, curve_count += v->kind == TA_ON_A_CURVE;
        }
        const bool twice = crossing->wall_count + crossing->cap_count > 1;
        if (!twice && !leaves_wall && !misses_wall(r, cell, side, &ball)) return;
        const bool leaks = twice && cell->is_air && r->c->cells.items[cell->across[side]].is_air;
        const double least = leaves_wall   ? LEAST_OFF_WALL
                             : curve_count ? LEAST_AT_CURVE
                             : leaks       ? LEAST_AT_LEAK
                                           : WALL_BALL;
        if (ball.radius < least * detail_at(r, ball.x)) return;
    }
    TA_PUSH(r->c->host, r->waiting, ball);
}

static void judge_cell(refiner *r, int index) {
    const ta_cell *cell = &r->c->cells.items[index];
    if (!r->fills || !cell->is_air || cell->is_unwanted) return;
    const double size = fmin(AIR_EASING * size_at(r, cell->centre), r->c->order->factor * r->c->order->largest);
    if (cell->radius <= AIR_BALL * size) {
        double shortest = INFINITY;
        for (int i = 0; i < 4; i++)
            for (int j = 0; j < i; j++)
                shortest = fmin(shortest,
                                ta_distance3(r->c->vertices.items[cell->v[i]].x, r->c->vertices.items[cell->v[j]].x));
        if (cell->radius < fmax(MOST_RADIUS_PER_EDGE * shortest, 0.4 * size)) return;
    }
    candidate ball = {.radius = cell->radius, .facet = -1, .cell = index, .near = cell->v[0]};
    memcpy(ball.x, cell->centre, sizeof ball.x);
    TA_PUSH(r->c->host, r->waiting, ball);
}

static void judge(void *context, int cell, int side) {
    refiner *r = context;
    if (side < 0)
        judge_cell(r, cell);
    else
        judge_side(r, &r->c->cells.items[cell], side);
}

typedef enum outcome { DROPPED, POSTPONED, ADDED } outcome;

static outcome try_on_wall(refiner *r, const candidate *ball) {
    double distance = 0;
    ta_complex_nearest(r->c, ball->x, &distance);
    if (distance < 0.999 * ball->radius) return DROPPED;
    const int segment = ta_chains_in_the_way(&r->chains, ball->x);
    if (segment >= 0) {
        r->detail_count += ball->is_detail;
        return ta_chains_make_way(&r->chains, segment) ? POSTPONED : DROPPED;
    }
    add_wall_vertex(r, ball->facet, ball->x);
    r->detail_count += ball->is_detail;
    pair_new_vertices(r);
    return ADDED;
}

/* A point in the air must leave the walls' sides as they are, so it may lie in none of their balls. */
static outcome try_in_air(refiner *r, const candidate *ball) {
    ta_cell *cells = r->c->cells.items, *own = &cells[ball->cell];
    if (!own->is_alive || !own->is_known || own->radius != ball->radius) return DROPPED;
    own->visit = ++r->visit;
    r->cavity.count = 0;
    TA_PUSH(r->c->host, r->cavity, ball->cell);
    for (int i = 0; i < r->cavity.count; i++) {
        const ta_cell *cell = &cells[r->cavity.items[i]];
        for (int side = 0; side < 4; side++) {
            if (cell->across[side] < 0) return DROPPED;
            ta_cell *other = &cells[cell->across[side]];
            double x[3];
            if (!other->is_known) return POSTPONED;
            if (cell->crossings[side].facet >= 0) {
                const double radius = ta_crossing_point(r->c, cell, side, x);
                if (ta_distance3(x, ball->x) < radius) return DROPPED;
            }
            if (other->visit == r->visit || ta_distance3(other->centre, ball->x) >= other->radius) continue;
            other->visit = r->visit;
            TA_PUSH(r->c->host, r->cavity, cell->across[side]);
        }
    }
    if (ta_chains_in_the_way(&r->chains, ball->x) >= 0) return DROPPED;
    ta_complex_insert(r->c, (ta_vertex){{ball->x[0], ball->x[1], ball->x[2]}, .kind = TA_IN_THE_AIR});
    return ADDED;
}

/* Walls come before the air, and wide balls before narrow ones. */
static int compare_candidates(const void *first, const void *second) {
    const candidate *a = first, *b = second;
    if ((a->facet < 0) != (b->facet < 0)) return a->facet < 0 ? 1 : -1;
    return a->radius != b->radius ? (a->radius < b->radius) - (a->radius > b->radius) : a->near - b->near;
}

static void report_progress(refiner *r) {
    const double share = r->c->vertices.count / r->expected_count, done = 0.15 + 0.7 * share / sqrt(1 + share * share);
    if (done > r->done + 0.01) r->c->host->progress(r->done = done);
}

static void run_rounds(refiner *r) {
    for (;;) {
        ta_chains_settle(&r->chains);
        pair_new_vertices(r);
        ta_complex_examine(r->c, judge, r);
        if (!r->waiting.count) return;
        qsort(r->waiting.items, r->waiting.count, sizeof(candidate), compare_candidates);
        int kept = 0;
        for (int i = 0; i < r->waiting.count; i++) {
            const candidate ball = r->waiting.items[i];
            r->c->last_found = ball.near;
            if ((ball.facet < 0 ? try_in_air : try_on_wall)(r, &ball) == POSTPONED) r->waiting.items[kept++] = ball;
            report_progress(r);
        }
        r->waiting.count = kept;
    }
}

void ta_middle_of_gap(const ta_walls *w, const ta_witness *witness, double x[3]) {
    ta_step3(witness->x, -witness->gap / 2, w->facets.items[witness->facet].normal, x);
}

static bool add_witness(refiner *r, const ta_witness *witness, double clearance) {
    double distance = 0;
    ta_complex_nearest(r->c, witness->x, &distance);
    if (distance < clearance) return false;
    const int segment = ta_chains_in_the_way(&r->chains, witness->x);
    if (segment >= 0) return ta_chains_make_way(&r->chains, segment);
    add_wall_vertex(r, witness->facet, witness->x);
    pair_new_vertices(r);
    return true;
}

/* Refinement sees a wall only where a Voronoi edge happens to cross it. So each part of one must have a vertex near it,
 * and the middle of each gap must lie in the air. Returns whether any did not. */
static bool hear_witnesses(refiner *r, double spacing, bool of_gaps) {
    const ta_sizes_wanted *sizes = r->c->sizes;
    bool any = false;
    for (const ta_witness *p = sizes->witnesses.items; p < sizes->witnesses.items + sizes->witnesses.count; p++) {
        if (p->is_engraved) continue;
        const double size = size_at(r, p->x);
        double clearance = spacing * size, middle[3];
        if (of_gaps && p->gap < size) {
            ta_middle_of_gap(r->w, p, middle);
            const int index = ta_complex_cell_at(r->c, middle);
            const ta_cell *cell = &r->c->cells.items[index];
            if (cell->is_known && !cell->is_air) clearance = fmin(clearance, fmax(p->gap / 2, detail_at(r, p->x)));
        }
        const bool added = add_witness(r, p, clearance);
        r->detail_count += added && clearance < size;
        any |= added;
    }
    return any;
}

static double expected_vertices(const refiner *r) {
    const ta_sizes_wanted *sizes = r->c->sizes;
    double count = 100;
    for (int i = 0; i < sizes->witnesses.count; i += 7)
        count += 7 * sizes->witnesses.items[i].area / pow(size_at(r, sizes->witnesses.items[i].x), 2);
    return r->c->order->finds_hollows ? count : count + 0.3 * pow(r->w->size / r->c->order->largest, 3);
}

void ta_refine(ta_complex *c, const double (*points)[3]) {
    refiner r = {c, c->walls, .chains = {.c = c}};
    r.expected_count = expected_vertices(&r);
    ta_chains_start(&r.chains);
    pair_new_vertices(&r);
    hear_witnesses(&r, 6, false);
    run_rounds(&r);
    for (int round = 0; round < WITNESS_ROUNDS && hear_witnesses(&r, 1.3, true); round++) run_rounds(&r);
    r.fills = !c->order->finds_hollows;
    if (r.fills) {
        ta_seal_caps(c);
        ta_mark_unwanted_air(c, points);
        for (int i = 0; i < c->cells.count; i++)
            if (c->cells.items[i].is_alive) judge_cell(&r, i);
        run_rounds(&r);
        ta_seal_caps(c);
        ta_mark_unwanted_air(c, points);
    }
    ta_chains_finish(&r.chains);
}
