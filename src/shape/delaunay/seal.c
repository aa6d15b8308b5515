#include "shape/delaunay/seal.h"

enum { MAX_ROUNDS = 12 };

typedef struct sealer {
    ta_complex *c;
    int *marks, mark; /* By cell: the mark of the search under way if it has got there from the front; one more from the
                         back. */
    ta_numbers queue;
} sealer;

static bool is_closed_cap(const ta_complex *c, const ta_cell *cell, int side) {
    const ta_crossing *crossing = &cell->crossings[side];
    return cell->is_alive && cell->is_air && crossing->cap_count && !crossing->wall_count &&
           c->cells.items[cell->across[side]].is_air && c->walls->facets.items[crossing->facet].back_face;
}

static void close_side(ta_complex *c, int index, int side, int facet) {
    ta_cell *cell = &c->cells.items[index], *other = &c->cells.items[cell->across[side]];
    cell->crossings[side] = (ta_crossing){0.5, facet, 0, 1};
    for (int k = 0; k < 4; k++)
        if (other->across[k] == index) other->crossings[k] = cell->crossings[side];
}

/* Spreads round the vertex from both sides of the cap at once, and closes the sides where the two meet. */
static bool seal_vertex(sealer *s, int index, int side, int vertex) {
    ta_complex *c = s->c;
    const int facet = c->cells.items[index].crossings[side].facet, behind = c->cells.items[index].across[side];
    bool any = false;
    s->mark += 2, s->queue.count = 0;
    s->marks[index] = s->mark, s->marks[behind] = s->mark + 1;
    TA_PUSH(c->host, s->queue, index), TA_PUSH(c->host, s->queue, behind);
    for (int i = 0; i < s->queue.count; i++) {
        const int own = s->queue.items[i];
        const ta_cell *cell = &c->cells.items[own];
        for (int k = 0; k < 4; k++) {
            if (cell->v[k] == vertex || !ta_side_is_open(c, cell, k)) continue;
            int *mark = &s->marks[cell->across[k]];
            if (*mark < s->mark) *mark = s->marks[own], TA_PUSH(c->host, s->queue, cell->across[k]);
            if (*mark != s->marks[own]) close_side(c, own, k, facet), any = true;
        }
    }
    return any;
}

void ta_seal_caps(ta_complex *c) {
    if (!c->order->cap_count) return;
    sealer s = {c, .marks = TA_MAKE(c->host, int, c->cells.count)};
    for (int round = 0, leak = 0; leak >= 0; round++) {
        if (round == MAX_ROUNDS)
            ta_host_refuse(c->host,
                           "the cap across an opening cannot be sealed at %s; close that opening in the part itself",
                           ta_place_of(c->vertices.items[leak].x).text);
        leak = -1;
        for (int i = 0; i < 4 * c->cells.count; i++) {
            const ta_cell *cell = &c->cells.items[i / 4];
            for (int k = 0; k < 4 && is_closed_cap(c, cell, i % 4) && cell->across[i % 4] > i / 4; k++)
                if (k != i % 4 && seal_vertex(&s, i / 4, i % 4, cell->v[k])) leak = cell->v[k];
        }
    }
}
