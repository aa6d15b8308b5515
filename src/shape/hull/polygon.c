/* Each hole is joined to the outline round it by a cut, and ears are then clipped off the one polygon that is left. */
#include "shape/hull/polygon.h"

enum { MAX_CORNERS = 20000 }; /* The work grows as their square. */

typedef struct corner {
    int vertex, before, after;
    double x, y;
} corner;

typedef struct ring {
    int first, count; /* Its corners, before any cut is made. */
    int rightmost;
    double area;
    int depth, parent; /* How many rings lie round it, and the innermost of those. */
} ring;

typedef struct filler {
    ta_hull *h;
    int corner_count, ring_count;
    corner *corners;
    ring *rings;
} filler;

ta_status ta_outline_add(ta_pool *pool, ta_outline *outline, int a, int b, ta_error *err) {
    outline->ends =
        ta_grow(pool, outline->ends, outline->count, outline->count + 1, &outline->capacity, sizeof *outline->ends);
    TA_TRY(ta_pool_check(pool, err));
    outline->ends[outline->count][0] = a;
    outline->ends[outline->count++][1] = b;
    return TA_OK;
}

/* Twice the area of the triangle, positive if it runs anticlockwise; or 0, if that is mere rounding. */
static double turn(const corner *a, const corner *b, const corner *c) {
    const double ux = b->x - a->x, uy = b->y - a->y, vx = c->x - a->x, vy = c->y - a->y, cross = ux * vy - uy * vx;
    return fabs(cross) > 1e-10 * (ux * ux + uy * uy + vx * vx + vy * vy) ? cross : 0;
}

static double distance(const corner *a, const corner *b) { return hypot(a->x - b->x, a->y - b->y); }

static void close_ring(filler *p, ring *r) {
    r->count = p->corner_count - r->first;
    r->rightmost = r->first;
    for (int i = 0; i < r->count; i++) {
        corner *c = &p->corners[r->first + i];
        c->after = r->first + (i + 1) % r->count;
        c->before = r->first + (i + r->count - 1) % r->count;
        r->area += (c->x * p->corners[c->after].y - c->y * p->corners[c->after].x) / 2;
        if (c->x > p->corners[r->rightmost].x) r->rightmost = r->first + i;
    }
}

/* Returns the vertex where an outline ends, or -1. */
static int chain_rings(filler *p, const ta_outline *outline, double axes[2][3], bool *used) {
    const double *origin = p->h->xyz[outline->ends[0][0]];
    for (int start = 0; start < outline->count; start++) {
        if (used[start]) continue;
        ring *r = &p->rings[p->ring_count++];
        r->first = p->corner_count;
        int vertex = outline->ends[start][0], i = start;
        do {
            int tries = 0;
            while (tries++ < outline->count &&
                   (used[i] || (outline->ends[i][0] != vertex && outline->ends[i][1] != vertex)))
                i = (i + 1) % outline->count;
            if (tries > outline->count) return vertex;
            double x[3];
            ta_subtract3(p->h->xyz[vertex], origin, x);
            p->corners[p->corner_count++] = (corner){vertex, .x = ta_dot3(x, axes[0]), .y = ta_dot3(x, axes[1])};
            used[i] = true;
            vertex = outline->ends[i][outline->ends[i][0] == vertex];
        } while (vertex != outline->ends[start][0]);
        close_ring(p, r);
    }
    return -1;
}

static bool encloses(const filler *p, const ring *r, const corner *c) {
    bool inside = false;
    for (int i = 0; i < r->count; i++) {
        const corner *a = &p->corners[r->first + i], *b = &p->corners[r->first + (i + 1) % r->count];
        if ((a->y > c->y) != (b->y > c->y) && c->x < a->x + (c->y - a->y) * (b->x - a->x) / (b->y - a->y))
            inside = !inside;
    }
    return inside;
}

/* Outlines then run anticlockwise, and holes clockwise. */
static void nest_rings(filler *p) {
    for (ring *r = p->rings; r < p->rings + p->ring_count; r++) {
        r->parent = -1;
        for (int i = 0; i < p->ring_count; i++) {
            const ring *other = &p->rings[i];
            if (fabs(other->area) <= fabs(r->area) || !encloses(p, other, &p->corners[r->first])) continue;
            r->depth++;
            if (r->parent < 0 || fabs(other->area) < fabs(p->rings[r->parent].area)) r->parent = i;
        }
        for (int i = r->first; i < r->first + r->count && (r->area > 0) == (r->depth % 2); i++) {
            const corner old = p->corners[i];
            p->corners[i].before = old.after, p->corners[i].after = old.before;
        }
    }
}

/* Whether the way from a corner to the target starts inside the polygon. */
static bool faces(const filler *p, const corner *c, const corner *target) {
    const corner *before = &p->corners[c->before], *after = &p->corners[c->after];
    const bool left_of_first = turn(before, c, target) > 0, left_of_second = turn(c, after, target) > 0;
    return turn(before, c, after) > 0 ? left_of_first && left_of_second : left_of_first || left_of_second;
}

static bool is_clear(const filler *p, const corner *a, const corner *b) {
    for (const corner *c = p->corners; c < p->corners + p->corner_count; c++) {
        const corner *d = &p->corners[c->after];
        if (c->vertex == a->vertex || c->vertex == b->vertex) continue;
        if (turn(a, b, c) == 0 && (c->x - a->x) * (c->x - b->x) + (c->y - a->y) * (c->y - b->y) < 0) return false;
        if (turn(a, b, c) * turn(a, b, d) < 0 && turn(c, d, a) * turn(c, d, b) < 0) return false;
    }
    return true;
}

static bool cut_to_hole(filler *p, const ring *outer, const ring *hole) {
    corner *all = p->corners;
    const int inner = hole->rightmost;
    int best = -1, i = outer->first;
    do {
        const bool nearer = best < 0 || distance(&all[i], &all[inner]) < distance(&all[best], &all[inner]);
        if (nearer && faces(p, &all[i], &all[inner]) && faces(p, &all[inner], &all[i]) &&
            is_clear(p, &all[inner], &all[i]))
            best = i;
        i = all[i].after;
    } while (i != outer->first);
    if (best < 0) return false;
    const int inner_twin = p->corner_count++, best_twin = p->corner_count++;
    all[inner_twin] = all[inner], all[best_twin] = all[best];
    all[all[inner].before].after = inner_twin, all[all[best].after].before = best_twin;
    all[inner_twin].after = best_twin, all[best_twin].before = inner_twin;
    all[best].after = inner, all[inner].before = best;
    return true;
}

/* An ear whose area is less than `least` times the square of its base waits for its turn. */
static bool is_ear(const filler *p, int tip, double least) {
    const corner *b = &p->corners[tip], *a = &p->corners[b->before], *c = &p->corners[b->after];
    if (!(turn(a, b, c) > least * distance(a, c) * distance(a, c))) return false;
    for (const corner *d = &p->corners[c->after]; d != a; d = &p->corners[d->after]) {
        if (d->vertex == a->vertex || d->vertex == b->vertex || d->vertex == c->vertex) continue;
        if (turn(c, a, d) >= -least * distance(a, c) * distance(a, c) / 8 && turn(a, b, d) >= 0 && turn(b, c, d) >= 0)
            return false;
    }
    return true;
}

/* Returns a vertex where no ear is left, or -1. */
static int clip_ears(filler *p, int tip, int count, int face) {
    double least = 1e-3;
    for (int misses = 0; count > 2;) {
        const corner *b = &p->corners[tip];
        corner *a = &p->corners[b->before], *c = &p->corners[b->after];
        tip = b->after;
        if (is_ear(p, c->before, least)) {
            ta_hull_add_facet(p->h, a->vertex, b->vertex, c->vertex, face);
            a->after = b->after, c->before = b->before;
            tip = c->after, count--, misses = 0;
        } else if (++misses > count) {
            if (least < 1e-11) return b->vertex;
            least /= 100, misses = 0;
        }
    }
    return -1;
}

static int fill_ring(filler *p, int index, int face) {
    const ring *outer = &p->rings[index];
    for (int count = outer->count;;) {
        ring *hole = NULL;
        for (ring *r = p->rings; r < p->rings + p->ring_count; r++)
            if (r->parent == index && (!hole || p->corners[r->rightmost].x > p->corners[hole->rightmost].x)) hole = r;
        if (!hole) return clip_ears(p, outer->first, count, face);
        if (!cut_to_hole(p, outer, hole)) return p->corners[hole->first].vertex;
        count += hole->count + 2;
        hole->parent = -1;
    }
}

static ta_status fill(ta_pool *scratch, ta_hull *h, const ta_outline *outline, const double normal[3], int face,
                      int *stuck, ta_error *err) {
    filler p = {h, .corners = TA_NEW(scratch, corner, 3 * (size_t)outline->count),
                TA_NEW(scratch, ring, outline->count)};
    bool *used = TA_NEW(scratch, bool, outline->count);
    TA_TRY(ta_pool_check(scratch, err));
    TA_TRY(ta_hull_reserve(h, 0, 3 * (size_t)outline->count, err));
    double axes[2][3];
    ta_cross3(normal, (const double[3]){fabs(normal[0]) < 0.6, fabs(normal[0]) >= 0.6, 0}, axes[0]);
    ta_normalize3(axes[0]);
    ta_cross3(normal, axes[0], axes[1]);
    *stuck = chain_rings(&p, outline, axes, used);
    if (*stuck < 0) nest_rings(&p);
    for (int i = 0; i < p.ring_count && *stuck < 0; i++)
        if (p.rings[i].depth % 2 == 0) *stuck = fill_ring(&p, i, face ? face : h->last_face + 1);
    return TA_OK;
}

ta_status ta_hull_fill_outline(ta_hull *h, const ta_outline *outline, const double normal[3], int face, int *stuck,
                               ta_error *err) {
    *stuck = -1;
    if (!outline->count) return TA_OK;
    if (outline->count > MAX_CORNERS)
        return TA_FAIL(err, TA_BAD_INPUT, "%s: the outline at %s has %d corners, past the limit of %d; simplify it",
                       h->path, ta_place_of(h->xyz[outline->ends[0][0]]).text, outline->count, MAX_CORNERS);
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, fill(&scratch, h, outline, normal, face, stuck, err));
}
