/* A hollow is air that hides much wall behind little opening. Of all sets of cells, it has the least
 *
 *     area of its caps - wetting x area of its walls,
 *
 * which a minimum cut finds. Its caps are then the surfaces that a liquid would form, whose angle of contact has the
 * cosine `wetting`: they are flat across a flat rim, and stop where the wall flares by more than asin(wetting). A low
 * wetting finds bores and chambers. A high one adds horns, cups and slanted ends, but also the corners of the outside,
 * so each piece that it adds is judged. */
#include "shape/delaunay/hollows.h"

#include <stdlib.h>
#include <string.h>

#include "shape/delaunay/min_cut.h"

static const double LOW_WETTING = 0.25, HIGH_WETTING = 0.9;

/* A piece only completes a slanted or chamfered mouth if it widens the cap by less than this. */
static const double MOST_WIDENING = 1.7;

/* Mean depths, over the root of the mouth's area: of the shallowest horn, and of the shallowest cup. */
static const double HORN_DEPTH = 0.06, CUP_DEPTH = 0.25;

/* A blind pocket that is less deep than this share of the part's size is lettering, or the like. */
static const double LEAST_DEPTH = 0.02, LEAST_SHARE = 1e-5;

typedef struct finder {
    ta_complex *c;
    const ta_host *host;
    const ta_cell *cells;
    int count;
    ta_flow_node *flow;
    double *wall_areas;
} finder;

static void make_graph(finder *f) {
    f->flow = TA_MAKE(f->host, ta_flow_node, f->count);
    f->wall_areas = TA_MAKE(f->host, double, f->count);
    for (int i = 0; i < f->count; i++)
        for (int side = 0; side < 4; side++) {
            const ta_cell *cell = &f->cells[i];
            f->flow[i].across[side] = -1;
            if (!cell->is_alive || !cell->is_air) continue;
            const double area = ta_side_normal(f->c, cell, side, (double[3]){0});
            f->flow[i].is_sink |= f->c->vertices.items[cell->v[side]].kind == TA_FAR_AWAY;
            if (ta_side_is_open(f->c, cell, side))
                f->flow[i].across[side] = cell->across[side], f->flow[i].room[side] = area;
            else
                f->wall_areas[i] += area;
        }
}

static bool *cut(finder *f, double added_wetting) {
    bool *held = TA_MAKE(f->host, bool, f->count);
    for (int i = 0; i < f->count; i++) f->flow[i].excess += added_wetting * f->wall_areas[i];
    ta_find_min_cut(f->host, f->flow, f->count);
    for (int i = 0; i < f->count; i++) held[i] = f->cells[i].is_alive && f->cells[i].is_air && f->flow[i].is_cut_off;
    return held;
}

/* For each marked cell, the first of those that it is joined to; -1 for the rest. */
static int *join_cells(const finder *f, const bool *marked) {
    int *sets = TA_MAKE(f->host, int, f->count);
    for (int i = 0; i < f->count; i++) sets[i] = i;
    for (int i = 0; i < 4 * f->count; i++) {
        const int other = f->flow[i / 4].across[i % 4];
        if (marked[i / 4] && other >= 0 && marked[other]) ta_set_join(sets, i / 4, other);
    }
    for (int i = 0; i < f->count; i++) sets[i] = marked[i] ? sets[sets[i]] : -1;
    return sets;
}

/* Sides that are joined by edges. */
typedef struct mouth {
    int piece; /* The set of cells behind it. */
    ta_numbers sides;
    double area, vector[3], centre[3];
} mouth;

typedef TA_ARRAY(mouth) mouths;

/* The open sides from the pieces to the cells that are not `held`. */
static mouths find_mouths(const finder *f, const int *pieces, const bool *held) {
    ta_numbers sides = {0};
    for (int i = 0; i < 4 * f->count; i++)
        if (pieces[i / 4] >= 0 && f->flow[i / 4].across[i % 4] >= 0 && !held[f->flow[i / 4].across[i % 4]])
            TA_PUSH(f->host, sides, i);
    int *sets = TA_MAKE(f->host, int, sides.count), *numbers = TA_MAKE(f->host, int, sides.count);
    ta_table edges = {0};
    ta_host_check(f->host, ta_table_reserve(f->host->pool, &edges, 3 * (size_t)sides.count, NULL));
    for (int i = 0; i < sides.count; i++) {
        const int *v = f->cells[sides.items[i] / 4].v, *k = TA_SIDE_CORNERS[sides.items[i] % 4];
        sets[i] = i;
        for (int j = 0; j < 3; j++) {
            const int a = v[k[j]], b = v[k[(j + 1) % 3]];
            ta_set_join(sets, i,
                        ta_table_enter(&edges, (ta_key){a < b ? a : b, a < b ? b : a, pieces[sides.items[i] / 4]}, i));
        }
    }
    mouths found = {TA_MAKE(f->host, mouth, 1), .capacity = 1};
    for (int i = 0; i < sides.count; i++) {
        const int first = ta_set_find(sets, i), side = sides.items[i];
        numbers[i] = first < i ? numbers[first] : TA_PUSH(f->host, found, (mouth){.piece = pieces[side / 4]});
        mouth *m = &found.items[numbers[i]];
        double normal[3];
        const double area = ta_side_normal(f->c, &f->cells[side / 4], side % 4, normal);
        TA_PUSH(f->host, m->sides, side);
        m->area += area, ta_add3(m->vector, area, normal);
        for (int k = 0; k < 3; k++)
            ta_add3(m->centre, area / 3, f->c->vertices.items[f->cells[side / 4].v[TA_SIDE_CORNERS[side % 4][k]]].x);
    }
    for (int i = 0; i < found.count; i++)
        for (int d = 0; d < 3; d++) found.items[i].centre[d] /= found.items[i].area;
    return found;
}

/* What the high wetting adds in one place. */
typedef struct addition {
    double volume, outer_area, flat_area, inner_area, largest_behind;
    int outer_count, inner_count;
} addition;

static bool is_accepted(const addition *a) {
    if (!a->outer_count) return true;
    const bool is_flat = a->flat_area > 0.85 * a->outer_area;
    if (a->inner_count == 1 && a->outer_count == 1 && a->outer_area < (is_flat ? MOST_WIDENING : 1.15) * a->inner_area)
        return true;
    if (!is_flat || a->volume < 0.5 * a->largest_behind) return false;
    return a->volume > (a->inner_count + a->outer_count > 1 ? HORN_DEPTH : CUP_DEPTH) * pow(a->outer_area, 1.5);
}

static bool *choose_cells(finder *f) {
    bool *tight = cut(f, LOW_WETTING), *wide = cut(f, HIGH_WETTING - LOW_WETTING);
    bool *added = TA_MAKE(f->host, bool, f->count);
    for (int i = 0; i < f->count; i++) wide[i] |= tight[i], added[i] = wide[i] && !tight[i];
    const int *cores = join_cells(f, tight), *pieces = join_cells(f, added);
    addition *additions = TA_MAKE(f->host, addition, f->count);
    for (int i = 0; i < f->count; i++)
        if (wide[i]) additions[tight[i] ? cores[i] : pieces[i]].volume += ta_cell_volume(f->c, &f->cells[i]);
    const mouths outer = find_mouths(f, pieces, wide), inner = find_mouths(f, cores, tight);
    for (const mouth *m = outer.items; m && m < outer.items + outer.count; m++) {
        addition *a = &additions[m->piece];
        a->outer_count++, a->outer_area += m->area, a->flat_area += ta_norm3(m->vector);
    }
    int *last_mouths = TA_MAKE(f->host, int, f->count);
    for (int i = 0; i < inner.count; i++)
        for (int j = 0; j < inner.items[i].sides.count; j++) {
            const int side = inner.items[i].sides.items[j], piece = pieces[f->flow[side / 4].across[side % 4]];
            if (piece < 0) continue;
            addition *a = &additions[piece];
            a->inner_area += ta_side_normal(f->c, &f->cells[side / 4], side % 4, (double[3]){0});
            a->inner_count += last_mouths[piece] != i + 1;
            a->largest_behind = fmax(a->largest_behind, additions[inner.items[i].piece].volume);
            last_mouths[piece] = i + 1;
        }
    for (int i = 0; i < f->count; i++) tight[i] |= added[i] && is_accepted(&additions[pieces[i]]);
    return tight;
}

/* What a curved wall adds to the volume behind its flat side: a third of its edges' bulges, on average. */
static double volume_of_bulge(const finder *f, const ta_cell *cell, int side) {
    double normal[3], x[3], lift[3], height = 0;
    const double area = ta_side_normal(f->c, cell, side, normal);
    for (int k = 0; k < 3; k++) {
        const int a = cell->v[TA_SIDE_CORNERS[side][k]], b = cell->v[TA_SIDE_CORNERS[side][(k + 1) % 3]];
        ta_middle_on_wall(f->c, a, b, normal, x, lift);
        height += (ta_dot3(x, normal) - ta_dot3(f->c->vertices.items[a].x, normal)) / 3;
    }
    return area * height;
}

/* The middle of a cell is in the hollow for sure. The centre of its sphere is better, if it is. */
static void try_point(const finder *f, const int *pieces, int cell, ta_hollow *hollow) {
    const ta_cell *own = &f->cells[cell];
    if (own->radius <= hollow->clearance) return;
    double x[3] = {0}, foot[3], distance = INFINITY;
    const int holder =
        ta_box_distance(&f->c->walls->h->box, own->centre) > 0 ? -1 : ta_complex_cell_at(f->c, own->centre);
    const bool holds_centre = holder >= 0 && pieces[holder] == pieces[cell];
    for (int k = 0; k < 4; k++) ta_add3(x, 0.25, holds_centre ? own->centre : f->c->vertices.items[own->v[k]].x);
    ta_walls_nearest(f->c->walls, x, NULL, &distance, foot);
    for (int i = 0; i < 6; i++) { /* It must keep clear of the caps too. */
        double y[3] = {x[0], x[1], x[2]};
        for (int halvings = 0; halvings < 8; halvings++, distance /= 2) {
            y[i / 2] = x[i / 2] + (i % 2 ? 0.7 : -0.7) * distance;
            const int beside = ta_complex_cell_at(f->c, y);
            if (beside >= 0 && pieces[beside] == pieces[cell]) break;
        }
    }
    if (distance > hollow->clearance) hollow->clearance = distance, memcpy(hollow->point, x, sizeof x);
}

typedef struct ranked {
    ta_hollow hollow;
    double mouth_area;
    int piece, mouth_count;
} ranked;

static int compare_hollows(const void *first, const void *second) {
    const ranked *a = first, *b = second;
    const int order = (a->hollow.volume < b->hollow.volume) - (a->hollow.volume > b->hollow.volume);
    return order ? order : a->piece - b->piece;
}

typedef struct placed {
    double position;
    const mouth *m;
} placed;

static int compare_mouths(const void *first, const void *second) {
    const placed *a = first, *b = second;
    return a->position != b->position ? (a->position > b->position) - (a->position < b->position) : (int)(a->m - b->m);
}

static void add_opening(const finder *f, const mouth *m, ta_found_hollows *out) {
    const int first = out->caps.count;
    ta_opening opening = {.hollow = out->hollows.count};
    ta_make_cap(f->c, m->sides.items, m->sides.count, &out->caps);
    for (ta_cap_facet *cap = out->caps.items + first; cap < out->caps.items + out->caps.count; cap++) {
        double normal[3];
        const double area = ta_triangle_normal(cap->corners[0], cap->corners[1], cap->corners[2], normal);
        const bool folds_back = ta_dot3(normal, m->vector) < -0.5 * m->area;
        cap->face = out->openings.count + 1;
        opening.area += folds_back ? -area : area, ta_add3(opening.normal, area, normal);
        for (int k = 0; k < 3; k++) ta_add3(opening.centre, (folds_back ? -area : area) / 3, cap->corners[k]);
    }
    for (int d = 0; d < 3; d++) opening.centre[d] /= opening.area;
    ta_normalize3(opening.normal);
    TA_PUSH(f->host, out->openings, opening);
}

/* The middle of a cell of the hollow, if that keeps clear of the walls. */
static bool find_clear_point(const finder *f, int cell, double clearance, double x[3]) {
    double foot[3];
    x[0] = x[1] = x[2] = 0;
    for (int k = 0; k < 4; k++) ta_add3(x, 0.25, f->c->vertices.items[f->cells[cell].v[k]].x);
    return f->cells[cell].radius > clearance && ta_walls_nearest(f->c->walls, x, NULL, &clearance, foot) < 0;
}

/* Depth is the distance from the nearest opening. The deepest place of an open pipe is a node of its second mode, so
 * the first probe lies at three quarters of that depth. The second lies far from it, and is deep too. */
static void place_probes(const finder *f, const int *pieces, int piece, const ta_opening *openings, int count,
                         ta_hollow *hollow) {
    double deepest = 0, x[3];
    memcpy(hollow->probes[0], hollow->point, sizeof x), memcpy(hollow->probes[1], hollow->point, sizeof x);
    for (int pass = 0; pass < 3; pass++) {
        double best = -INFINITY;
        for (int i = piece; i < f->count; i++) {
            if (pieces[i] != piece || !find_clear_point(f, i, 0.25 * hollow->clearance, x)) continue;
            double depth = count ? INFINITY : ta_distance3(x, hollow->box.low);
            for (int k = 0; k < count; k++) depth = fmin(depth, ta_distance3(x, openings[k].centre));
            deepest = fmax(deepest, depth);
            const double score =
                pass == 1 ? -fabs(depth - (count ? 0.75 : 1) * deepest) : ta_distance3(x, hollow->probes[0]);
            if (!pass || score <= best || (pass == 2 && count && depth < 0.4 * deepest)) continue;
            best = score, memcpy(hollow->probes[pass - 1], x, sizeof x);
        }
    }
}

static void add_hollow(const finder *f, const int *pieces, ranked *r, const mouths *all, ta_found_hollows *out) {
    const ta_box *box = &f->c->walls->h->box;
    int axis = 0, count = 0;
    while (axis < 2 && box->high[axis] - box->low[axis] < ta_box_size(box)) axis++;
    placed *own = TA_MAKE(f->host, placed, r->mouth_count);
    for (const mouth *m = all->items; m && m < all->items + all->count; m++)
        if (m->piece == r->piece) own[count++] = (placed){m->centre[axis], m};
    qsort(own, count, sizeof *own, compare_mouths);
    for (int i = 0; i < count; i++) add_opening(f, own[i].m, out);
    if (!out->hollows.count) place_probes(f, pieces, r->piece, out->openings.items, count, &r->hollow);
    TA_PUSH(f->host, out->hollows, r->hollow);
}

static bool is_worth_listing(const finder *f, const ranked *r) {
    const double size = f->c->walls->size, volume = r->hollow.volume;
    if (volume < 2 * f->c->order->seam * r->hollow.wall_area) return false;
    return r->mouth_count > 1 ? volume > 0.1 * LEAST_SHARE * pow(size, 3)
                              : volume > fmax(LEAST_DEPTH * size * r->mouth_area, LEAST_SHARE * pow(size, 3));
}

void ta_find_hollows(ta_complex *c, ta_found_hollows *out) {
    finder f = {c, c->host, c->cells.items, .count = c->cells.count};
    *out = (ta_found_hollows){0};
    make_graph(&f);
    const bool *held = choose_cells(&f);
    const int *pieces = join_cells(&f, held);
    const mouths all = find_mouths(&f, pieces, held);
    int *numbers = TA_MAKE(f.host, int, f.count);
    TA_ARRAY(ranked) list = {0};
    for (int i = 0; i < f.count; i++) {
        if (pieces[i] < 0) continue;
        if (pieces[i] == i) numbers[i] = TA_PUSH(f.host, list, (ranked){.hollow.box = ta_box_empty(), .piece = i});
        ta_hollow *hollow = &list.items[numbers[pieces[i]]].hollow;
        hollow->volume += ta_cell_volume(c, &f.cells[i]);
        hollow->wall_area += f.wall_areas[i];
        for (int side = 0; side < 4; side++) {
            ta_box_include(&hollow->box, c->vertices.items[f.cells[i].v[side]].x);
            if (f.flow[i].across[side] < 0) hollow->volume += volume_of_bulge(&f, &f.cells[i], side);
        }
        try_point(&f, pieces, i, hollow);
    }
    if (!list.count) return;
    for (const mouth *m = all.items; m && m < all.items + all.count; m++)
        list.items[numbers[m->piece]].mouth_area += m->area, list.items[numbers[m->piece]].mouth_count++;
    qsort(list.items, list.count, sizeof(ranked), compare_hollows);
    for (ranked *r = list.items; r < list.items + list.count; r++)
        if (is_worth_listing(&f, r)) add_hollow(&f, pieces, r, &all, out);
}
