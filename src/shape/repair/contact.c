#include "shape/repair/contact.h"

#include "base/box_tree.h"

/* How far behind a side to look, relative to its length: past rounding, and short of any real wall's thickness. */
static const double DEPTH = 1e-5;

typedef struct search {
    const ta_body *body;
    const int *cells; /* Of the tree's items. */
    ta_element face;
    int piece;
    double x[3];
    int found; /* The cell that holds x, or -1. */
} search;

static bool shares_a_vertex(const ta_element *face, const ta_elements *cells, int cell) {
    const int *nodes = ta_nodes_of(cells, cell), count = ta_shape_of(cells->shapes[cell])->vertex_count;
    for (int v = 0; v < face->vertex_count; v++)
        for (int w = 0; w < count; w++)
            if (face->nodes[v] == nodes[w]) return true;
    return false;
}

static double try_cell(void *context, int item) {
    search *s = context;
    const ta_body *body = s->body;
    const int index = s->cells[item];
    if (body->pieces[index] == s->piece && shares_a_vertex(&s->face, body->cells, index)) return 0;
    ta_element cell;
    ta_element_get(body->cells, index, body->mesh->xyz, &cell);
    if (!ta_element_holds(&cell, s->x, 1e-9, (double[3]){0})) return 0;
    s->found = index;
    return -1;
}

static ta_status find(ta_pool *scratch, const ta_body *body, const int *owners, double gap, ta_contact *out,
                      ta_error *err) {
    int *cells = TA_NEW(scratch, int, body->outer_count), count = 0;
    ta_box *boxes = TA_NEW(scratch, ta_box, body->outer_count);
    TA_TRY(ta_pool_check(scratch, err));
    for (int i = 0; i < body->outer_count; i++) {
        const int index = ta_cell_of(body->outer[i]);
        if ((owners && owners[body->outer[i]] >= 0) || (count && cells[count - 1] == index)) continue;
        ta_element cell;
        ta_element_get(body->cells, index, body->mesh->xyz, &cell);
        boxes[count] = ta_element_box(&cell);
        cells[count++] = index;
    }
    ta_tree tree;
    TA_TRY(ta_tree_build(scratch, boxes, count, &tree, err));
    for (int i = 0; i < body->outer_count && !out->parts_pieces; i++) {
        if (owners && owners[body->outer[i]] >= 0) continue;
        search s = {body, cells, .piece = body->pieces[ta_cell_of(body->outer[i])], .found = -1};
        double centre[3], normal[3];
        ta_body_side(body, body->outer[i], &s.face);
        ta_element_normal(&s.face, centre, normal);
        ta_add3(s.x, 1, centre);
        ta_add3(s.x, fmax(gap, DEPTH * ta_element_longest_edge(&s.face)), normal);
        ta_tree_search(&tree, s.x, 0, try_cell, &s);
        if (s.found >= 0)
            *out = (ta_contact){true,
                                body->pieces[s.found] != s.piece,
                                {centre[0], centre[1], centre[2]},
                                {ta_cell_of(body->outer[i]), s.found}};
    }
    return TA_OK;
}

ta_status ta_body_find_near_contact(const ta_body *body, const int *owners, double gap, ta_contact *out,
                                    ta_error *err) {
    *out = (ta_contact){0};
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, find(&scratch, body, owners, gap, out, err));
}

ta_status ta_body_find_contact(const ta_body *body, const int *owners, ta_contact *out, ta_error *err) {
    return ta_body_find_near_contact(body, owners, 0, out, err);
}
