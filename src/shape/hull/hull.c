#include "shape/hull/hull.h"

#include <string.h>

double ta_normalize3(double a[3]) {
    const double length = ta_norm3(a);
    for (int d = 0; d < 3 && length > 0; d++) a[d] /= length;
    return length;
}

double ta_angle3(const double a[3], const double b[3]) {
    double cross[3];
    ta_cross3(a, b, cross);
    return atan2(ta_norm3(cross), ta_dot3(a, b));
}

double ta_triangle_normal(const double a[3], const double b[3], const double c[3], double normal[3]) {
    double ab[3], ac[3];
    ta_subtract3(b, a, ab);
    ta_subtract3(c, a, ac);
    ta_cross3(ab, ac, normal);
    return ta_normalize3(normal) / 2;
}

double ta_facet_normal(const ta_hull *h, int facet, double normal[3]) {
    const int *v = h->facets[facet].v;
    return ta_triangle_normal(h->xyz[v[0]], h->xyz[v[1]], h->xyz[v[2]], normal);
}

void ta_facet_centre(const ta_hull *h, int facet, double centre[3]) {
    const int *v = h->facets[facet].v;
    for (int d = 0; d < 3; d++) centre[d] = (h->xyz[v[0]][d] + h->xyz[v[1]][d] + h->xyz[v[2]][d]) / 3;
}

double ta_facet_cone_volume(const ta_hull *h, int facet) {
    double normal[3], offset[3];
    const double area = ta_facet_normal(h, facet, normal);
    ta_subtract3(h->xyz[h->facets[facet].v[0]], h->box.low, offset);
    return area * ta_dot3(normal, offset) / 3;
}

int ta_longest_edge(const ta_hull *h, int facet) {
    int longest = 3 * facet;
    for (int edge = longest + 1; edge < 3 * facet + 3; edge++)
        if (ta_edge_length(h, edge) > ta_edge_length(h, longest)) longest = edge;
    return longest;
}

double ta_edge_bend(const ta_hull *h, int edge) {
    const int other = ta_across(h, edge);
    if (other < 0) return 0;
    double own[3], theirs[3], beyond[3];
    ta_facet_normal(h, edge / 3, own);
    ta_facet_normal(h, other / 3, theirs);
    ta_subtract3(h->xyz[ta_apex(h, other)], h->xyz[ta_tail(h, edge)], beyond);
    return copysign(ta_angle3(own, theirs), -ta_dot3(own, beyond));
}

ta_place ta_place_of_edge(const ta_hull *h, int edge) {
    double middle[3] = {0};
    ta_add3(middle, 0.5, h->xyz[ta_tail(h, edge)]);
    ta_add3(middle, 0.5, h->xyz[ta_head(h, edge)]);
    return ta_place_of(middle);
}

ta_status ta_hull_reserve(ta_hull *h, size_t more_vertices, size_t more_facets, ta_error *err) {
    if (h->facet_count + more_facets > TA_MAX_FACETS)
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s: the surface comes to more triangles than the limit of %d; simplify it, lower the band's "
                       "upper edge, or check the unit",
                       h->path, TA_MAX_FACETS);
    h->xyz =
        ta_grow(h->pool, h->xyz, h->vertex_count, h->vertex_count + more_vertices, &h->vertex_capacity, sizeof *h->xyz);
    h->facets = ta_grow(h->pool, h->facets, h->facet_count, h->facet_count + more_facets, &h->facet_capacity,
                        sizeof *h->facets);
    return ta_pool_check(h->pool, err);
}

int ta_hull_add_vertex(ta_hull *h, const double x[3]) {
    memcpy(h->xyz[h->vertex_count], x, sizeof *h->xyz);
    return h->vertex_count++;
}

int ta_hull_add_facet(ta_hull *h, int a, int b, int c, int face) {
    h->facets[h->facet_count] = (ta_facet){{a, b, c}, {-1, -1, -1}, .face = face};
    if (face > h->last_face) h->last_face = face;
    return h->facet_count++;
}

ta_status ta_hull_add_element(ta_hull *h, int shape, const int *nodes, int face, ta_error *err) {
    const int n = ta_shape_of(shape)->vertex_count;
    const int *middles = nodes + n;
    TA_TRY(ta_hull_reserve(h, 0, 6, err));
    for (int k = 0; k < n && middles[0] >= 0; k++)
        ta_hull_add_facet(h, nodes[k], middles[k], middles[(k + n - 1) % n], face);
    const int *core = middles[0] >= 0 ? middles : nodes;
    for (int k = 2; k < n; k++) ta_hull_add_facet(h, core[0], core[k - 1], core[k], face);
    return TA_OK;
}

ta_status ta_hull_copy(const ta_hull *h, ta_hull *out, ta_error *err) {
    *out = *h;
    out->xyz = ta_pool_copy(h->pool, h->xyz, out->vertex_capacity = h->vertex_count, sizeof *h->xyz);
    out->facets = ta_pool_copy(h->pool, h->facets, out->facet_capacity = h->facet_count, sizeof *h->facets);
    return ta_pool_check(h->pool, err);
}

void ta_hull_join(ta_hull *h, int edge, int other, bool sharp) {
    h->facets[edge / 3].across[edge % 3] = other;
    h->facets[edge / 3].sharp[edge % 3] = sharp;
    if (other < 0) return;
    h->facets[other / 3].across[other % 3] = edge;
    h->facets[other / 3].sharp[other % 3] = sharp;
}

void ta_facet_reverse(ta_facet *facet) {
    const ta_facet old = *facet;
    facet->v[1] = old.v[2], facet->v[2] = old.v[1];
    facet->sharp[0] = old.sharp[2], facet->sharp[2] = old.sharp[0];
}

ta_status ta_hull_count_uses(ta_pool *pool, const ta_hull *h, int **uses, int **firsts, ta_error *err) {
    const int count = 3 * h->facet_count;
    ta_table edges = {0};
    *uses = TA_NEW(pool, int, count);
    *firsts = TA_NEW(pool, int, count);
    TA_TRY(ta_table_reserve(pool, &edges, count, err));
    TA_TRY(ta_pool_check(pool, err));
    for (int edge = 0; edge < count; edge++) {
        const ta_key key = ta_key_of_vertices((int[]){ta_tail(h, edge), ta_head(h, edge)}, 2);
        (*uses)[(*firsts)[edge] = ta_table_enter(&edges, key, edge)]++;
    }
    for (int edge = 0; edge < count; edge++) (*uses)[edge] = (*uses)[(*firsts)[edge]];
    return TA_OK;
}

/* Facets that are joined by edges which only two of them have form a sheet. */
typedef struct linker {
    ta_hull *h;
    int *uses, *firsts;
    int *queue, *senses, *sheets; /* By facet. A sheet has the number of its first. */
} linker;

static void join_edges(ta_hull *h, int edge, int other, bool sharp) {
    const bool border = h->facets[edge / 3].face != h->facets[other / 3].face;
    ta_hull_join(h, edge, other, sharp || border || ta_is_sharp(h, edge) || ta_is_sharp(h, other));
}

static ta_status match_edges(ta_pool *scratch, linker *l, ta_error *err) {
    ta_hull *h = l->h;
    TA_TRY(ta_hull_count_uses(scratch, h, &l->uses, &l->firsts, err));
    h->is_tangled = false;
    for (int edge = 0; edge < 3 * h->facet_count; edge++) {
        h->facets[edge / 3].across[edge % 3] = -1;
        h->is_tangled |= l->uses[edge] > 2;
        if (l->uses[edge] == 2 && l->firsts[edge] != edge) join_edges(h, edge, l->firsts[edge], false);
    }
    return TA_OK;
}

/* Gives each facet of the first one's sheet a sense of 1 or -1, so that most have 1. */
static void spread_sense(const linker *l, int first) {
    const ta_hull *h = l->h;
    int count = 1, sum = 0, *queue = l->queue, *senses = l->senses;
    senses[queue[0] = first] = 1;
    for (int i = 0; i < count; sum += senses[queue[i++]])
        for (int edge = 3 * queue[i]; edge < 3 * queue[i] + 3; edge++) {
            const int other = ta_across(h, edge);
            l->sheets[edge / 3] = first;
            if (other < 0 || senses[other / 3]) continue;
            senses[queue[count++] = other / 3] = (ta_tail(h, other) == ta_tail(h, edge) ? -1 : 1) * senses[edge / 3];
        }
    for (int i = 0; i < count && sum < 0; i++) senses[queue[i]] *= -1;
}

/* Within a sheet first, so that solids which only touch stay apart. */
static ta_status pair_branches(ta_pool *scratch, const linker *l, ta_error *err) {
    enum { MOST_TRIED = 32 };
    ta_hull *h = l->h;
    int *nexts = TA_NEW(scratch, int, 3 * (size_t)h->facet_count);
    TA_TRY(ta_pool_check(scratch, err));
    for (int edge = 0; edge < 3 * h->facet_count; edge++) {
        nexts[edge] = l->firsts[edge] == edge ? -1 : nexts[l->firsts[edge]];
        if (l->firsts[edge] != edge) nexts[l->firsts[edge]] = edge;
    }
    for (int any_sheet = 0; any_sheet < 2; any_sheet++)
        for (int edge = 0; edge < 3 * h->facet_count; edge++)
            for (int other = nexts[edge], i = 0; other >= 0 && i < MOST_TRIED && ta_across(h, edge) < 0;
                 other = nexts[other], i++)
                if (ta_across(h, other) < 0 && ta_tail(h, other) != ta_tail(h, edge) &&
                    (any_sheet || l->sheets[other / 3] == l->sheets[edge / 3]))
                    join_edges(h, edge, other, true);
    return TA_OK;
}

static ta_status link_facets(ta_pool *scratch, ta_hull *h, ta_error *err) {
    linker l = {h, .queue = TA_NEW(scratch, int, h->facet_count), TA_NEW(scratch, int, h->facet_count),
                TA_NEW(scratch, int, h->facet_count)};
    TA_TRY(match_edges(scratch, &l, err));
    bool any_reversed = false;
    for (int f = 0; f < h->facet_count; f++)
        if (!l.senses[f]) spread_sense(&l, f);
    for (int f = 0; f < h->facet_count; f++)
        if (l.senses[f] < 0) ta_facet_reverse(&h->facets[f]), any_reversed = true;
    if (any_reversed) TA_TRY(match_edges(scratch, &l, err));
    for (int edge = 0; edge < 3 * h->facet_count; edge++) /* A twisted sheet is left open where it meets itself. */
        if (ta_across(h, edge) >= 0 && ta_tail(h, ta_across(h, edge)) == ta_tail(h, edge))
            ta_hull_join(h, ta_across(h, edge), -1, false), ta_hull_join(h, edge, -1, false);
    return h->is_tangled ? pair_branches(scratch, &l, err) : TA_OK;
}

ta_status ta_hull_link(ta_hull *h, ta_error *err) {
    int count = 0;
    h->box = ta_box_empty();
    for (int f = 0; f < h->facet_count; f++) {
        if (h->facets[f].face == TA_GONE) continue;
        for (int k = 0; k < 3; k++) ta_box_include(&h->box, h->xyz[h->facets[f].v[k]]);
        h->facets[count++] = h->facets[f];
    }
    h->facet_count = count;
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, link_facets(&scratch, h, err));
}

ta_status ta_hull_pieces(const ta_hull *h, const bool *cuts, int **pieces, int *count, ta_error *err) {
    int *sets = *pieces = TA_NEW(h->pool, int, h->facet_count);
    TA_TRY(ta_pool_check(h->pool, err));
    for (int f = 0; f < h->facet_count; f++) sets[f] = f;
    for (int edge = 0; edge < 3 * h->facet_count; edge++)
        if (ta_across(h, edge) >= 0 && !(cuts && cuts[edge])) ta_set_join(sets, edge / 3, ta_across(h, edge) / 3);
    *count = 0;
    for (int f = 0; f < h->facet_count; f++) /* A facet's parent in its set comes before it. */
        sets[f] = sets[f] == f ? (*count)++ : sets[sets[f]];
    return TA_OK;
}

ta_status ta_hull_patches(const ta_hull *h, int **patches, int *count, ta_error *err) {
    bool *cuts = TA_NEW(h->pool, bool, 3 * (size_t)h->facet_count);
    TA_TRY(ta_pool_check(h->pool, err));
    for (int edge = 0; edge < 3 * h->facet_count; edge++) cuts[edge] = ta_is_sharp(h, edge);
    return ta_hull_pieces(h, cuts, patches, count, err);
}

/* The facets a b c and b a d become d b c and c a d. */
void ta_hull_flip(ta_hull *h, int edge) {
    const int other = ta_across(h, edge), c = ta_apex(h, edge), d = ta_apex(h, other);
    const int ca = ta_previous_edge(edge), db = ta_previous_edge(other);
    const int beyond_ca = ta_across(h, ca), beyond_db = ta_across(h, db);
    const bool sharp_ca = ta_is_sharp(h, ca), sharp_db = ta_is_sharp(h, db);
    h->facets[edge / 3].v[edge % 3] = d;
    h->facets[other / 3].v[other % 3] = c;
    ta_hull_join(h, edge, beyond_db, sharp_db);
    ta_hull_join(h, other, beyond_ca, sharp_ca);
    ta_hull_join(h, ca, db, false);
}

bool ta_hull_has_diagonal(const ta_hull *h, int edge) {
    const int first = ta_previous_edge(edge), d = ta_apex(h, ta_across(h, edge));
    int spoke = first;
    do {
        if (ta_head(h, spoke) == d || ta_apex(h, spoke) == d) return true;
        spoke = ta_turn_edge(h, spoke);
    } while (spoke >= 0 && spoke != first);
    for (int back = ta_across(h, first); spoke < 0 && back >= 0; back = ta_across(h, ta_next_edge(back)))
        if (ta_apex(h, back) == d) return true;
    return ta_tail(h, first) == d;
}
