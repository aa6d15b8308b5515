#include "shape/hull/shared_facets.h"

#include "shape/hull/facet_search.h"

typedef struct search {
    ta_hull *h;
    ta_element side;
    double reach;
} search;

static double try_facet(void *context, int facet) {
    search *s = context;
    for (int k = 0; k < 3; k++) {
        double nearest = INFINITY;
        for (int v = 0; v < 3; v++)
            nearest = fmin(nearest, ta_distance3(s->side.xyz[v], s->h->xyz[s->h->facets[facet].v[k]]));
        if (nearest > s->reach) return s->reach;
    }
    s->h->facets[facet].is_kept = true;
    return -1;
}

ta_status ta_hull_keep_shared_facets(ta_hull *h, const ta_body *body, ta_error *err) {
    ta_tree tree;
    TA_TRY(ta_hull_index(h->pool, h, &tree, err));
    for (int i = 0; i < body->outer_count; i++) {
        search s = {.h = h};
        ta_body_side(body, body->outer[i], &s.side);
        s.reach = 1e-3 * ta_element_longest_edge(&s.side);
        if (s.side.vertex_count == 3) ta_tree_search(&tree, s.side.xyz[0], s.reach, try_facet, &s);
    }
    for (int edge = 0; edge < 3 * h->facet_count; edge++)
        if (h->facets[edge / 3].is_kept && !h->facets[ta_across(h, edge) / 3].is_kept)
            ta_hull_join(h, edge, ta_across(h, edge), true);
    return TA_OK;
}
