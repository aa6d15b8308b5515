#include "shape/hull/mend.h"

#include <stdlib.h>
#include <string.h>

#include "shape/hull/facet_search.h"
#include "shape/hull/openings.h"

/* Of the hull's size: the widest seam that is stitched, and the widest slit that is closed without a word. */
static const double SEAM = 3e-4, SLIT = 2e-3;

/* Of the hull's area: the largest hole that is patched, and the largest loose sheet that an open surface may lose. */
static const double LARGEST_FLAW = 0.02;

enum { LONGEST_PATCHED_RIM = 3000 };

typedef struct seam_search {
    const ta_hull *h;
    const int *vertices;
    int edge, found;
    double reach, off_middle;
} seam_search;

static double try_vertex(void *context, int item) {
    seam_search *s = context;
    const int vertex = s->vertices[item];
    const double length = ta_edge_length(s->h, s->edge), size = ta_box_size(&s->h->box);
    double along = 0;
    const double distance = ta_edge_nearest(s->h, s->edge, s->h->xyz[vertex], &along);
    const double from_end = length * fmin(along, 1 - along);
    if (vertex != ta_apex(s->h, s->edge) && distance < fmin(SEAM * size, 0.2 * from_end) && from_end > 1e-6 * size &&
        fabs(along - 0.5) < s->off_middle)
        s->found = vertex, s->off_middle = fabs(along - 0.5);
    return s->reach;
}

static ta_status stitch(ta_pool *scratch, ta_hull *h, ta_error *err) {
    int *vertices = TA_NEW(scratch, int, h->vertex_count), count = 0;
    bool *listed = TA_NEW(scratch, bool, h->vertex_count);
    TA_TRY(ta_pool_check(scratch, err));
    for (int edge = 0; edge < 3 * h->facet_count; edge++)
        if (ta_across(h, edge) < 0 && !listed[ta_tail(h, edge)]) listed[vertices[count++] = ta_tail(h, edge)] = true;
    ta_box *boxes = TA_NEW(scratch, ta_box, count);
    TA_TRY(ta_pool_check(scratch, err));
    for (int i = 0; i < count; i++) boxes[i] = ta_box_empty(), ta_box_include(&boxes[i], h->xyz[vertices[i]]);
    ta_tree tree;
    TA_TRY(ta_tree_build(scratch, boxes, count, &tree, err));
    const int facet_count = h->facet_count;
    for (int edge = 0; edge < 3 * h->facet_count && h->facet_count < facet_count + 4 * count;) {
        seam_search s = {h, vertices, edge, -1, ta_edge_length(h, edge) / 2, 0.5};
        double middle[3] = {0};
        ta_add3(middle, 0.5, h->xyz[ta_tail(h, edge)]), ta_add3(middle, 0.5, h->xyz[ta_head(h, edge)]);
        if (ta_across(h, edge) < 0) ta_tree_search(&tree, middle, s.reach, try_vertex, &s);
        edge += s.found < 0;
        if (s.found < 0) continue;
        TA_TRY(ta_hull_reserve(h, 0, 1, err));
        ta_facet *old = &h->facets[edge / 3], *half = &h->facets[h->facet_count++];
        const int k = edge % 3;
        *half = *old; /* Until the hull is linked, `across` only tells the rims from the other edges. */
        half->v[k] = old->v[(k + 1) % 3] = s.found;
        half->across[(k + 2) % 3] = old->across[(k + 1) % 3] = 0;
    }
    if (h->facet_count == facet_count) return TA_OK;
    for (int f = 0; f < h->facet_count; f++) memset(h->facets[f].sharp, 0, sizeof h->facets[f].sharp);
    return ta_hull_link(h, err);
}

ta_status ta_hull_stitch_seams(ta_hull *h, ta_error *err) {
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, stitch(&scratch, h, err));
}

/* Facets that are joined by edges which no third one has. */
typedef struct sheet {
    int largest, first_branch; /* A facet; and an edge at which others meet it, from which `next_branches` leads on. */
    double area, largest_area;
    bool is_seen, is_gone, is_turned;
} sheet;

typedef struct sorter {
    ta_hull *h;
    int count, *labels;
    sheet *sheets, **order;
    int *uses, *firsts, *next_branches, *senses; /* By edge. The first of those between two vertices holds the sums. */
} sorter;

static bool sees_the_open(const ta_hull *h, const ta_tree *tree, int facet) {
    double centre[3], way[3];
    ta_facet_centre(h, facet, centre);
    ta_facet_normal(h, facet, way);
    for (int side = 0; side < 2; side++) {
        if (ta_hull_cast(h, tree, centre, way, facet, &(double){INFINITY}) < 0) return true;
        ta_add3(way, -2, way);
    }
    return false;
}

static int compare_sheets(const void *first, const void *second) {
    const sheet *a = *(sheet *const *)first, *b = *(sheet *const *)second;
    if (a->is_seen != b->is_seen) return a->is_seen - b->is_seen;
    return a->area != b->area ? (a->area > b->area) - (a->area < b->area) : a->largest - b->largest;
}

static int sense_of(const ta_hull *h, int edge) { return ta_tail(h, edge) < ta_head(h, edge) ? 1 : -1; }

static void measure_facet(const ta_hull *h, int facet, sheet *own) {
    const double area = ta_facet_normal(h, facet, (double[3]){0});
    own->area += area;
    if (area >= own->largest_area) own->largest_area = area, own->largest = facet;
}

/* Those that cannot be seen from outside come first, and then the small ones. */
static ta_status sort_sheets(ta_pool *scratch, ta_hull *h, sorter *s, ta_error *err) {
    const int edge_count = 3 * h->facet_count;
    *s = (sorter){h, .next_branches = TA_NEW(scratch, int, edge_count), .senses = TA_NEW(scratch, int, edge_count)};
    bool *branches = TA_NEW(scratch, bool, edge_count);
    ta_tree tree;
    TA_TRY(ta_hull_count_uses(scratch, h, &s->uses, &s->firsts, err));
    for (int edge = 0; edge < edge_count; edge++) branches[edge] = s->uses[edge] > 2;
    TA_TRY(ta_hull_pieces(h, branches, &s->labels, &s->count, err));
    s->sheets = TA_NEW(scratch, sheet, s->count), s->order = TA_NEW(scratch, sheet *, s->count);
    TA_TRY(ta_hull_index(scratch, h, &tree, err));
    for (int i = 0; i < s->count; i++) s->order[i] = &s->sheets[i], s->sheets[i].first_branch = -1;
    for (int edge = 0; edge < edge_count; edge++) {
        sheet *own = &s->sheets[s->labels[edge / 3]];
        if (edge % 3 == 0) measure_facet(h, edge / 3, own);
        if (edge % 3 == 0 && !own->is_seen) own->is_seen = sees_the_open(h, &tree, edge / 3);
        if (branches[edge]) s->next_branches[edge] = own->first_branch, own->first_branch = edge;
        s->senses[s->firsts[edge]] += sense_of(h, edge);
    }
    qsort(s->order, s->count, sizeof(sheet *), compare_sheets);
    return TA_OK;
}

static void lose_wall(ta_hull *h, const sheet *lost) {
    if (h->lost_count < TA_MAX_LOST_WALLS && lost->area > pow(SLIT * ta_box_size(&h->box), 2))
        ta_facet_centre(h, lost->largest, h->lost_walls[h->lost_count++]);
}

/* A closed surface has an even number of facets at each edge, and half of them run each way. Drops or turns the sheet
 * if that brings the edges where others meet it nearer to this. */
static bool change_sheet(const sorter *s, sheet *own, bool turns) {
    double gain = 0;
    const int change = turns ? (own->is_turned ? 2 : -2) : 0;
    for (int pass = 0; pass < 2 && !own->is_gone && (!pass || gain > 0); pass++)
        for (int edge = own->first_branch; edge >= 0; edge = s->next_branches[edge]) {
            int *uses = &s->uses[s->firsts[edge]], *sum = &s->senses[s->firsts[edge]];
            const int changed = *sum + change * sense_of(s->h, edge);
            if (!pass) gain += ta_edge_length(s->h, edge) * (turns ? abs(*sum) - abs(changed) : *uses % 2 * 2 - 1);
            if (pass) *uses -= !turns, *sum = changed;
        }
    if (gain > 0 && !turns) own->is_gone = true, lose_wall(s->h, own);
    own->is_turned ^= gain > 0 && turns;
    return gain > 0;
}

static ta_status untangle(ta_pool *scratch, ta_hull *h, bool turns, ta_error *err) {
    enum { MAX_ROUNDS = 10 };
    sorter s;
    TA_TRY(sort_sheets(scratch, h, &s, err));
    for (int round = 0, changes = 1; changes && round < MAX_ROUNDS; round++) {
        changes = 0;
        for (int i = 0; i < s.count; i++) changes += change_sheet(&s, s.order[i], turns);
    }
    for (int f = 0; f < h->facet_count; f++) {
        if (s.sheets[s.labels[f]].is_gone) h->facets[f].face = TA_GONE;
        if (s.sheets[s.labels[f]].is_turned) ta_facet_reverse(&h->facets[f]);
        memset(h->facets[f].sharp, 0, sizeof h->facets[f].sharp);
    }
    return ta_hull_link(h, err);
}

/* A flat sheet encloses nothing. Alone it may lie in a baffle, but beside a closed surface it is left over. */
static ta_status drop_flat_sheets(ta_pool *scratch, ta_hull *h, ta_error *err) {
    ta_rims rims;
    int *pieces = NULL, count = 0;
    TA_TRY(ta_hull_rims(h, &rims, err));
    TA_TRY(ta_hull_pieces(h, NULL, &pieces, &count, err));
    if (!rims.count || count < 2) return TA_OK;
    sheet *sheets = TA_NEW(scratch, sheet, count);
    double *rim_areas = TA_NEW(scratch, double, count), area = 0;
    TA_TRY(ta_pool_check(scratch, err));
    for (int f = 0; f < h->facet_count; f++) measure_facet(h, f, &sheets[pieces[f]]);
    for (const ta_loop *rim = rims.loops; rim < rims.loops + rims.count; rim++) {
        const int piece = pieces[rim->edges[0] / 3];
        rim_areas[piece] += rim->area;
        sheets[piece].is_gone |=
            rim->area > 0.98 * sheets[piece].area || sheets[piece].area < rim->length * 1e-6 * ta_box_size(&h->box);
    }
    bool any_closed = false;
    for (int i = 0; i < count; i++) area += sheets[i].area, any_closed |= rim_areas[i] < LARGEST_FLAW * sheets[i].area;
    for (int i = 0; i < count; i++)
        if ((sheets[i].is_gone &= any_closed || sheets[i].area < LARGEST_FLAW * area)) lose_wall(h, &sheets[i]);
    for (int f = 0; f < h->facet_count; f++)
        if (sheets[pieces[f]].is_gone) h->facets[f].face = TA_GONE;
    return ta_hull_link(h, err);
}

/* The length of the edges that are left open: if each facet counts once, whichever way it faces; and if it counts as
 * often as the file has it. */
static ta_status measure_openness(ta_pool *scratch, const ta_hull *h, double lengths[2], ta_error *err) {
    int *uses = NULL, *firsts = NULL, *sums = TA_NEW(scratch, int, 3 * (size_t)h->facet_count);
    TA_TRY(ta_hull_count_uses(scratch, h, &uses, &firsts, err));
    for (int edge = 0; edge < 3 * h->facet_count; edge++)
        sums[firsts[edge]] += sense_of(h, edge) * (1 + h->facets[edge / 3].copies);
    for (int edge = 0; edge < 3 * h->facet_count; edge++) {
        lengths[0] += firsts[edge] == edge && uses[edge] % 2 ? ta_edge_length(h, edge) : 0;
        lengths[1] += sums[edge] ? ta_edge_length(h, edge) : 0;
    }
    return TA_OK;
}

ta_status ta_hull_count_copies(ta_hull *h, ta_error *err) {
    enum { MOST_COPIES = 8 };
    const int count = h->facet_count;
    int changed = 0, cancelled = 0;
    for (int f = 0; f < count; f++) changed += h->facets[f].copies != 0, cancelled += h->facets[f].copies == -1;
    ta_pool scratch = {0};
    double lengths[2] = {0, 0};
    if (changed) TA_TRY(ta_pool_finish(&scratch, measure_openness(&scratch, h, lengths, err)));
    for (int f = 0, seen = 0; f < count && lengths[1] < lengths[0] && cancelled < 0.9 * count; f++) {
        const int net = 1 + h->facets[f].copies;
        if (net < 0) ta_facet_reverse(&h->facets[f]);
        TA_TRY(ta_hull_reserve(h, 0, MOST_COPIES, err));
        for (int i = 1; i < abs(net) && i < MOST_COPIES; i++) h->facets[h->facet_count++] = h->facets[f];
        if (net) continue;
        h->facets[f].face = TA_GONE;
        if (seen++ % (1 + 2 * cancelled / TA_MAX_LOST_WALLS) == 0)
            lose_wall(h, &(sheet){f, .area = ta_facet_normal(h, f, (double[3]){0})});
    }
    return TA_OK;
}

ta_status ta_hull_drop_loose_walls(ta_hull *h, ta_error *err) {
    ta_pool scratch = {0};
    for (int turns = 0; turns < 2 && h->is_tangled; turns++)
        TA_TRY(ta_pool_finish(&scratch, untangle(&scratch, h, turns, err)));
    return ta_pool_finish(&scratch, drop_flat_sheets(&scratch, h, err));
}

/* Fills a ring of vertices by cutting off the corner with the shortest diagonal, again and again. Returns the area. */
static double fill_ring(ta_hull *h, int *ring, int count, int face) {
    double area = 0;
    for (; count > 2; count--) {
        int tip = 0;
        double shortest = INFINITY;
        for (int i = 0; i < count; i++) {
            const double length = ta_distance3(h->xyz[ring[(i + count - 1) % count]], h->xyz[ring[(i + 1) % count]]);
            if (length < shortest) shortest = length, tip = i;
        }
        const int facet =
            ta_hull_add_facet(h, ring[(tip + 1) % count], ring[tip], ring[(tip + count - 1) % count], face);
        area += ta_facet_normal(h, facet, (double[3]){0});
        memmove(&ring[tip], &ring[tip + 1], (count - tip - 1) * sizeof *ring);
    }
    return area;
}

/* Holes that touch at a vertex have one rim, which passes that vertex twice. Each is filled by itself. */
static double fill_rim(ta_hull *h, const ta_loop *rim, int *ring, bool *is_pinched) {
    const int face = h->facets[rim->edges[0] / 3].face;
    double area = 0;
    int count = 0;
    for (int i = 0; i <= rim->count; i++) {
        const int vertex = ta_tail(h, rim->edges[i % rim->count]);
        int earlier = 0;
        while (earlier < count && ring[earlier] != vertex) earlier++;
        if (earlier < count) area += fill_ring(h, &ring[earlier], count - earlier, face), *is_pinched |= i < rim->count;
        ring[earlier] = vertex, count = earlier + 1;
    }
    return area;
}

static ta_status patch_holes(ta_pool *scratch, ta_hull *h, ta_log *log, ta_error *err) {
    ta_rims rims;
    TA_TRY(ta_hull_rims(h, &rims, err));
    int *ring = TA_NEW(scratch, int, LONGEST_PATCHED_RIM + 1), count = 0;
    TA_TRY(ta_pool_check(scratch, err));
    const int facet_count = h->facet_count;
    const ta_loop *widest = NULL;
    double area = 0, widest_area = 0;
    for (int f = 0; f < facet_count && rims.count; f++) area += ta_facet_normal(h, f, (double[3]){0});
    for (const ta_loop *rim = rims.loops; rim < rims.loops + rims.count; rim++) {
        if (rim->count > LONGEST_PATCHED_RIM || rim->area > LARGEST_FLAW * area) continue;
        TA_TRY(ta_hull_reserve(h, 0, rim->count, err));
        const int first = h->facet_count;
        bool is_flaw = rim->count <= 3 || h->is_tangled;
        const double patched = fill_rim(h, rim, ring, &is_flaw), width = 2 * patched / rim->length;
        const bool is_ragged = !ta_loop_is_flat(rim) && ta_add_planes_of_rim(h, rim, &(ta_planes){0}, NULL) != TA_OK;
        is_flaw |= is_ragged || width < 1e-3 * rim->length;
        if (!is_flaw || patched > LARGEST_FLAW * area) h->facet_count = first;
        if (h->facet_count == first || rim->count <= 3 || width < SLIT * ta_box_size(&h->box)) continue;
        count++;
        if (patched > widest_area) widest = rim, widest_area = patched;
    }
    if (widest)
        ta_warn(log, "%s: %d ragged hole%s in the surface %s patched; the largest is at %s, with an area of %.2g",
                h->path, count, count == 1 ? "" : "s", count == 1 ? "is" : "are", ta_place_of(widest->centre).text,
                widest_area);
    return h->facet_count > facet_count ? ta_hull_link(h, err) : TA_OK;
}

ta_status ta_hull_patch_holes(ta_hull *h, ta_log *log, ta_error *err) {
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, patch_holes(&scratch, h, log, err));
}
