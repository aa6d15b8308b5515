/* The sides across an opening have their vertices on the part, but their rim cuts its curves short and, where the wall
 * is smooth, zigzags from vertex to vertex. */
#include "shape/delaunay/hollows.h"

#include <string.h>

enum { STEPS_PER_EDGE = 6, SMOOTHING_ROUNDS = 8 };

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

/* A fan of facets between an edge of the rim and the part. */
static void add_fringe(capper *p, const corner *a, const corner *b) {
    const ta_complex *c = p->c;
    const ta_segment *s = ta_segment_between(c, a->vertex, b->vertex);
    double last[3], x[3];
    for (int i = 1; i <= STEPS_PER_EDGE; i++) {
        const double share = (double)i / STEPS_PER_EDGE;
        for (int d = 0; d < 3; d++) x[d] = i < STEPS_PER_EDGE ? a->x[d] + share * (b->x[d] - a->x[d]) : b->x[d];
        if (i < STEPS_PER_EDGE && s)
            ta_curve_point(c->curves, s->curve,
                           s->from + (s->ends[0] == a->vertex ? share : 1 - share) * (s->to - s->from), x);
        if (i < STEPS_PER_EDGE && !s) project(c, x);
        if (i > 1) add_facet(p, a->x, last, x, i == 2, true);
        memcpy(last, x, sizeof x);
    }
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
            if (is_rim(&p, own[k]->vertex, own[(k + 1) % 3]->vertex)) add_fringe(&p, own[k], own[(k + 1) % 3]);
    }
}
