/* The sides across an opening have their vertices on the part, but their rim cuts its curves short and, where the wall
 * is smooth, zigzags from vertex to vertex. */
#include "shape/delaunay/hollows.h"

#include <string.h>

enum { LEAST_HALVINGS = 3, MOST_HALVINGS = 8, SMOOTHING_ROUNDS = 8 };

typedef struct corner {
    double x[3];
    int vertex;
    int neighbours[2], rim_count; /* Along the rim. */
} corner;

typedef struct capper {
    const ta_complex *c;
    ta_cap_facets *out;
    TA_ARRAY(corner) corners;
    ta_table numbers, edges; /* From a vertex to its corner; and the sides' edges, from one vertex to the next. */
} capper;

static int corner_of(capper *p, int vertex) {
    const int number = ta_table_enter(&p->numbers, (ta_key){.a = vertex}, p->corners.count);
    const double *x = p->c->vertices.items[vertex].x;
    if (number == p->corners.count) TA_PUSH(p->c->host, p->corners, (corner){{x[0], x[1], x[2]}, .vertex = vertex});
    return number;
}

static int vertex_of(const ta_complex *c, int side, int k) {
    return c->cells.items[side / 4].v[TA_SIDE_CORNERS[side % 4][k % 3]];
}

static bool is_rim(const capper *p, int a, int b) { return ta_table_find(&p->edges, (ta_key){.a = b, a}) < 0; }

static void project(const ta_complex *c, double x[3]) {
    ta_walls_nearest(c->walls, (double[]){x[0], x[1], x[2]}, NULL, &(double){INFINITY}, x);
}

/* Taubin's filter, which does not shrink the rim. Vertices on creases stay. */
static void smooth_rim(capper *p) {
    double(*moved)[3] = ta_host_alloc(p->c->host, p->corners.count, sizeof *moved);
    for (int round = 0; round < 2 * SMOOTHING_ROUNDS; round++) {
        for (int i = 0; i < p->corners.count; i++) {
            const corner *own = &p->corners.items[i];
            memcpy(moved[i], own->x, sizeof own->x);
            if (own->rim_count != 2 || p->c->vertices.items[own->vertex].kind != TA_ON_A_WALL) continue;
            for (int k = 0; k < 2; k++)
                for (int d = 0; d < 3; d++)
                    moved[i][d] += (round % 2 ? -0.26 : 0.25) * (p->corners.items[own->neighbours[k]].x[d] - own->x[d]);
            project(p->c, moved[i]);
        }
        for (int i = 0; i < p->corners.count; i++) memcpy(p->corners.items[i].x, moved[i], sizeof *moved);
    }
}

static void add_facet(capper *p, const double a[3], const double b[3], const double c[3], bool ab_is_rim,
                      bool bc_is_rim) {
    ta_cap_facet facet = {.is_rim = {ab_is_rim, bc_is_rim}};
    memcpy(facet.corners[0], a, sizeof *facet.corners), memcpy(facet.corners[1], b, sizeof *facet.corners);
    memcpy(facet.corners[2], c, sizeof *facet.corners);
    TA_PUSH(p->c->host, *p->out, facet);
}

/* A point of the rim, and how far along its segment that lies, if it has one. */
typedef struct rim_point {
    double x[3], along;
} rim_point;

/* Facets between a chord of the rim and the part. They halve it, and go on doing so where it cuts a corner. */
static void add_fringe(capper *p, const ta_segment *s, const rim_point *a, const rim_point *b, double slack,
                       int depth) {
    rim_point halves[3] = {*a, {.along = (a->along + b->along) / 2}, *b};
    bool goes_on[2];
    for (int d = 0; d < 3; d++) halves[1].x[d] = (a->x[d] + b->x[d]) / 2;
    if (s) ta_curve_point(p->c->curves, s->curve, halves[1].along, halves[1].x);
    if (!s) project(p->c, halves[1].x);
    for (int i = 0; i < 2; i++) {
        double middle[3], reach = slack;
        for (int d = 0; d < 3; d++) middle[d] = (halves[i].x[d] + halves[i + 1].x[d]) / 2;
        goes_on[i] = depth < LEAST_HALVINGS ||
                     (depth < MOST_HALVINGS && ta_walls_nearest(p->c->walls, middle, NULL, &reach, (double[3]){0}) < 0);
    }
    add_facet(p, a->x, halves[1].x, b->x, !goes_on[0], !goes_on[1]);
    for (int i = 0; i < 2; i++)
        if (goes_on[i]) add_fringe(p, s, &halves[i], &halves[i + 1], slack, depth + 1);
}

static void follow_rim(capper *p, const corner *a, const corner *b) {
    const ta_segment *s = ta_segment_between(p->c, a->vertex, b->vertex);
    rim_point ends[2];
    for (int i = 0; i < 2; i++) {
        memcpy(ends[i].x, (i ? b : a)->x, sizeof ends[i].x);
        ends[i].along = !s ? 0 : s->ends[0] == (i ? b : a)->vertex ? s->from : s->to;
    }
    add_fringe(p, s, &ends[0], &ends[1], 0.005 * ta_distance3(a->x, b->x), 1);
}

void ta_make_cap(const ta_complex *c, const int *sides, int count, ta_cap_facets *out) {
    capper p = {c, .out = out};
    ta_host_check(c->host, ta_table_reserve(c->host->pool, &p.numbers, 3 * (size_t)count, NULL));
    ta_host_check(c->host, ta_table_reserve(c->host->pool, &p.edges, 3 * (size_t)count, NULL));
    for (int i = 0; i < 3 * count; i++)
        ta_table_enter(&p.edges, (ta_key){.a = vertex_of(c, sides[i / 3], i), vertex_of(c, sides[i / 3], i + 1)}, 0);
    for (int i = 0; i < 3 * count; i++) {
        const int ends[2] = {corner_of(&p, vertex_of(c, sides[i / 3], i)),
                             corner_of(&p, vertex_of(c, sides[i / 3], i + 1))};
        for (int k = 0; k < 2 && is_rim(&p, vertex_of(c, sides[i / 3], i), vertex_of(c, sides[i / 3], i + 1)); k++) {
            corner *own = &p.corners.items[ends[k]];
            own->neighbours[own->rim_count++ > 0] = ends[1 - k];
        }
    }
    smooth_rim(&p);
    for (int i = 0; i < count; i++) {
        const corner *own[3];
        for (int k = 0; k < 3; k++) own[k] = &p.corners.items[corner_of(&p, vertex_of(c, sides[i], k))];
        add_facet(&p, own[0]->x, own[1]->x, own[2]->x, false, false);
        for (int k = 0; k < 3; k++)
            if (is_rim(&p, own[k]->vertex, own[(k + 1) % 3]->vertex)) follow_rim(&p, own[k], own[(k + 1) % 3]);
    }
}
