/* The cells that sound from a source gets to. */
#include "shape/device/binding.h"

/* Adds the cells at the faces of the boundaries that sound has got to. */
static int seed(ta_binding *b, const bool *sounding, int *queue, int count) {
    for (int side = 0; side < TA_MAX_SIDES * b->body->cells->count; side++)
        if (b->owners[side] >= 0 && sounding[b->owners[side]] && !b->reached[ta_cell_of(side)])
            b->reached[queue[count++] = ta_cell_of(side)] = true;
    return count;
}

/* Sound starts at every source, and passes screens and bodies that it can move. */
static ta_status flood(ta_binding *b, ta_error *err) {
    const ta_body *body = b->body;
    int *queue = TA_NEW(b->pool, int, body->cells->count);
    bool *sounding = TA_NEW(b->pool, bool, b->boundary_count);
    b->reached = TA_NEW(b->pool, bool, body->cells->count);
    TA_TRY(ta_pool_check(b->pool, err));
    for (int i = 0; i < b->boundary_count; i++) sounding[i] = ta_boundary_is_source(b->boundaries[i]->kind);
    int first = 0;
    for (const ta_listening *at = b->monopoles; at < b->monopoles + b->spec->boundary_count; at++)
        if (at->cell >= 0 && !b->reached[at->cell]) b->reached[queue[first++] = at->cell] = true;
    for (int i = 0, count = seed(b, sounding, queue, first); i < count; i++) {
        for (int side = TA_MAX_SIDES * queue[i]; side < TA_MAX_SIDES * (queue[i] + 1); side++) {
            const int other = body->across[side], owner = b->owners[side];
            if (owner >= 0 && ta_boundary_is_body(b->boundaries[owner]->kind)) sounding[owner] = true;
            if (other < 0 || b->reached[ta_cell_of(other)]) continue;
            if (owner < 0 || b->boundaries[owner]->kind == TA_SCREEN)
                b->reached[queue[count++] = ta_cell_of(other)] = true;
        }
        if (i + 1 == count) count = seed(b, sounding, queue, count);
    }
    return TA_OK;
}

ta_status ta_bind_boundaries(ta_binding *b, ta_error *err) {
    TA_TRY(ta_assign_boundaries(b, err));
    TA_TRY(ta_check_contact(b, err));
    TA_TRY(ta_bind_monopoles(b, err));
    return flood(b, err);
}
