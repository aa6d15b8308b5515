#include "shape/hull/solids.h"

#include <string.h>

#include "shape/hull/facet_search.h"

static const double ASKEW[3] = {0.5381274903, 0.3172459861, 0.7808762031};

enum { SAMPLES = 60 }; /* Of a surface, that must all lie inside another. */

typedef struct shell {
    double volume; /* Negative if its normals point inwards. */
    ta_box box;
    int facet_count, first_facet; /* `next_facets` leads on from that. */
    int parent;                   /* The innermost shell that lies wholly round it, or -1. */
    bool has_true_void;           /* The file turns one of the shells in it against it, and so may be believed. */
    int sign;
} shell;

typedef struct nest {
    const ta_hull *h;
    ta_tree tree;
    int count, *labels, *next_facets, *windings;
    bool *holds;
    shell *shells;
} nest;

static ta_status collect_shells(ta_pool *scratch, const ta_hull *h, nest *n, ta_error *err) {
    *n = (nest){h, .next_facets = TA_NEW(scratch, int, h->facet_count)};
    TA_TRY(ta_hull_pieces(h, NULL, &n->labels, &n->count, err));
    n->shells = TA_NEW(scratch, shell, n->count);
    n->windings = TA_NEW(scratch, int, n->count), n->holds = TA_NEW(scratch, bool, n->count);
    TA_TRY(ta_pool_check(scratch, err));
    for (int s = 0; s < n->count; s++) n->shells[s] = (shell){.box = ta_box_empty(), .first_facet = -1, .parent = -1};
    for (int f = 0; f < h->facet_count; f++) {
        shell *own = &n->shells[n->labels[f]];
        own->volume += ta_facet_cone_volume(h, f), own->facet_count++;
        n->next_facets[f] = own->first_facet, own->first_facet = f;
        for (int k = 0; k < 3; k++) ta_box_include(&own->box, h->xyz[h->facets[f].v[k]]);
    }
    return n->count > 1 ? ta_hull_index(scratch, h, &n->tree, err) : TA_OK;
}

/* Leaves `holds` true only for the shells round a point just outside the facet. Returns whether there are any. */
static bool narrow_down(const nest *n, int facet) {
    double x[3], normal[3];
    ta_facet_centre(n->h, facet, x);
    ta_facet_normal(n->h, facet, normal);
    ta_add3(x, copysign(3e-5 * ta_box_size(&n->h->box), n->shells[n->labels[facet]].volume), normal);
    memset(n->windings, 0, n->count * sizeof *n->windings);
    ta_hull_count_hits(n->h, &n->tree, x, ASKEW, n->labels, n->windings);
    bool any = false;
    for (int s = 0; s < n->count; s++) any |= n->holds[s] &= n->windings[s] != 0;
    return any;
}

static void find_parent(const nest *n, int index, int outermost) {
    shell *own = &n->shells[index];
    bool any = false;
    for (int s = 0; s < n->count; s++) {
        const shell *other = &n->shells[s];
        any |= n->holds[s] = s != outermost && fabs(other->volume) > fabs(own->volume) &&
                             ta_box_distance(&other->box, own->box.low) == 0 &&
                             ta_box_distance(&other->box, own->box.high) == 0;
    }
    for (int f = own->first_facet, i = 0; f >= 0 && any; f = n->next_facets[f], i++)
        if (i % (1 + own->facet_count / SAMPLES) == 0) any = narrow_down(n, f);
    for (int s = 0; s < n->count && any; s++)
        if (n->holds[s] && (own->parent < 0 || fabs(n->shells[s].volume) < fabs(n->shells[own->parent].volume)))
            own->parent = s;
    if (own->parent >= 0) n->shells[own->parent].has_true_void |= own->volume * n->shells[own->parent].volume < 0;
}

/* 1 for a solid, and -1 for a void. */
static int sign_of(const nest *n, shell *own) {
    if (own->sign || own->parent < 0) return own->sign ? own->sign : 1;
    shell *parent = &n->shells[own->parent];
    const bool adds_to_parent = parent->has_true_void && own->volume * parent->volume > 0;
    return own->sign = (adds_to_parent ? 1 : -1) * sign_of(n, parent);
}

/* Where very many sheets meet, they may not pair up again once some are turned. */
static ta_status relink(ta_hull *h, ta_error *err) {
    TA_TRY(ta_hull_link(h, err));
    for (int edge = 0; edge < 3 * h->facet_count; edge++)
        if (ta_across(h, edge) < 0)
            return TA_FAIL(err, TA_BAD_INPUT, "%s: the surface is twisted near %s, and has no inside; mend it there",
                           h->path, ta_place_of_edge(h, edge).text);
    return TA_OK;
}

static ta_status orient(ta_pool *scratch, ta_hull *h, int outermost_face, ta_error *err) {
    enum { MAX_SHELLS = 20000 };
    nest n;
    int outermost = -1;
    TA_TRY(collect_shells(scratch, h, &n, err));
    if (n.count > MAX_SHELLS)
        return TA_FAIL(err, TA_BAD_INPUT, "%s: has %d separate solids, past the limit of %d; join them", h->path,
                       n.count, MAX_SHELLS);
    for (int f = 0; f < h->facet_count && outermost_face; f++)
        if (h->facets[f].face == outermost_face) outermost = n.labels[f];
    for (int s = 0; s < n.count; s++)
        if (s != outermost) find_parent(&n, s, outermost);
    for (int f = 0; f < h->facet_count; f++) {
        shell *own = &n.shells[n.labels[f]];
        const int sign = (outermost >= 0 && n.labels[f] != outermost ? -1 : 1) * sign_of(&n, own);
        if (sign * own->volume < 0) ta_facet_reverse(&h->facets[f]);
    }
    return relink(h, err);
}

ta_status ta_hull_orient(ta_hull *h, int outermost, ta_error *err) {
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, orient(&scratch, h, outermost, err));
}

ta_status ta_hull_invert(ta_hull *h, ta_error *err) {
    for (int f = 0; f < h->facet_count; f++) ta_facet_reverse(&h->facets[f]);
    return relink(h, err);
}

ta_status ta_warn_of_lost_walls(const ta_hull *h, bool encloses_air, ta_log *log, ta_error *err) {
    if (!h->lost_count) return TA_OK;
    ta_tree tree;
    const int *labels = TA_NEW(h->pool, int, h->facet_count);
    TA_TRY(ta_hull_index(h->pool, h, &tree, err));
    for (int i = 0; i < h->lost_count; i++) {
        int winding = !encloses_air;
        double distance = 1e-3 * ta_box_size(&h->box);
        ta_hull_count_hits(h, &tree, h->lost_walls[i], ASKEW, labels, &winding);
        if (winding <= 0 || ta_hull_nearest(h, &tree, h->lost_walls[i], &distance) >= 0) continue;
        ta_warn(log,
                "%s: the faces between its solids, and sheets without thickness, as at %s, are left out, so sound "
                "passes there; to keep a wall inside the air, give it a thickness, or mesh the volumes in Gmsh",
                h->path, ta_place_of(h->lost_walls[i]).text);
        break;
    }
    return TA_OK;
}
