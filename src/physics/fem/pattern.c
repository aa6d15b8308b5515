#include "physics/fem/pattern.h"

#include <limits.h>

static int local_of(const ta_pattern *p, const ta_elements *back, int e, int k) {
    const int first = p->elements->start[e], n = p->elements->start[e + 1] - first;
    return p->space->locals[k < n || !back ? p->elements->nodes[first + k] : back->nodes[first + k - n]];
}

static int size_of(const ta_pattern *p, int e) {
    return p->sides * (p->elements->start[e + 1] - p->elements->start[e]);
}

/* Sorted, neighbouring elements write to neighbouring rows. */
static ta_status sort_elements(ta_pool *scratch, ta_pattern *p, const ta_elements *back, ta_error *err) {
    const int owned = p->space->layout.count, all = p->elements->count;
    int *firsts = TA_NEW(scratch, int, all), *ends = TA_NEW(scratch, int, (size_t)owned + 2);
    p->order = TA_NEW(scratch, int, all);
    p->start = TA_NEW(scratch, int, (size_t)all + 1);
    p->slot_start = TA_NEW(scratch, size_t, (size_t)all + 1);
    p->locals = TA_NEW(scratch, int, all ? (size_t)p->sides * p->elements->start[all] : 0);
    TA_TRY(ta_pool_check(scratch, err));
    for (int e = 0; e < all; e++) {
        firsts[e] = owned;
        for (int k = 0; k < size_of(p, e); k++) {
            const int local = local_of(p, back, e, k);
            if (0 <= local && local < firsts[e]) firsts[e] = local;
        }
        ends[firsts[e] + 1]++;
    }
    for (int i = 0; i < owned; i++) ends[i + 1] += ends[i];
    p->count = ends[owned];
    for (int e = 0; e < all; e++) p->order[ends[firsts[e]]++] = e;
    for (int i = 0; i < p->count; i++) {
        const int n = size_of(p, p->order[i]);
        p->start[i + 1] = p->start[i] + n;
        p->slot_start[i + 1] = p->slot_start[i] + (size_t)n * n;
        for (int k = 0; k < n; k++) p->locals[p->start[i] + k] = local_of(p, back, p->order[i], k);
    }
    return TA_OK;
}

/* One element's use of a row. */
typedef struct use {
    int element, node;
} use;

/* Afterwards row i's uses run from ends[i - 1] to ends[i] - 1. */
static void list_uses(const ta_pattern *p, int *ends, use *uses) {
    const int owned = p->space->layout.count;
    for (int k = 0; k < p->start[p->count]; k++)
        if (p->locals[k] < owned) ends[p->locals[k] + 1]++;
    for (int i = 0; i < owned; i++) ends[i + 1] += ends[i];
    for (int e = 0; e < p->count; e++)
        for (int k = p->start[e]; k < p->start[e + 1]; k++)
            if (p->locals[k] < owned) uses[ends[p->locals[k]]++] = (use){e, k - p->start[e]};
}

static ta_status list_entries(ta_pool *pool, ta_pool *scratch, ta_pattern *p, ta_error *err) {
    const ta_layout *layout = &p->space->layout;
    const size_t most = p->slot_start[p->count], local_count = (size_t)layout->count + layout->ghost_count;
    if (most >= INT_MAX) return TA_FAIL(err, TA_NO_MEMORY, "too many elements for one process; use more processes");
    int *ends = TA_NEW(scratch, int, (size_t)layout->count + 1), *latest = TA_NEW(scratch, int, local_count);
    use *uses = TA_NEW(scratch, use, p->start[p->count]);
    p->slots = TA_NEW(scratch, int, most);
    int *rows = TA_NEW(pool, int, layout->count), *start = TA_NEW(pool, int, (size_t)layout->count + 1);
    int *columns = TA_NEW(pool, int, most + 1); /* Pages that stay unused cost nothing. */
    TA_TRY(ta_pool_check(scratch, err));
    TA_TRY(ta_pool_check(pool, err));
    list_uses(p, ends, uses);
    for (size_t i = 0; i < local_count; i++) latest[i] = -1;
    int count = 0, used = 0;
    for (int row = 0, u = 0; row < layout->count; row++) {
        if (u == ends[row]) continue;
        for (const int first = used; u < ends[row]; u++) {
            const int e = uses[u].element, n = p->start[e + 1] - p->start[e], *locals = p->locals + p->start[e];
            int *slots = p->slots + p->slot_start[e] + (size_t)n * uses[u].node;
            for (int k = 0; k < n; k++) { /* Without a branch, which would be mispredicted half the time. */
                const int is_new = latest[locals[k]] < first;
                slots[k] = latest[locals[k]] += is_new * (used - latest[locals[k]]);
                columns[used] = locals[k];
                used += is_new;
            }
        }
        rows[count++] = row;
        start[count] = used;
    }
    p->matrix = (ta_matrix){.kind = TA_SPARSE, .layout = layout, .count = count, .start = start, .columns = columns};
    p->matrix.rows = count == layout->count ? NULL : rows;
    return TA_OK;
}

ta_status ta_pattern_create(ta_pool *pool, ta_pool *scratch, const ta_space *space, const ta_elements *elements,
                            const ta_elements *back, ta_pattern *out, ta_error *err) {
    *out = (ta_pattern){.space = space, .elements = elements, .sides = back && back->count ? 2 : 1};
    TA_TRY(sort_elements(scratch, out, back, err));
    return list_entries(pool, scratch, out, err);
}
