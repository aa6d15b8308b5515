/* Each supernode in turn gathers its columns of A, takes off the products of the earlier supernodes that reach it, and
 * is factored as a dense block. */
#include "numerics/linalg/elimination.h"

#include <string.h>

/* The first n of its m rows are its columns' own. */
typedef struct supernode {
    ta_dense_block block;
    const ta_wide *rows;
} supernode;

typedef struct elimination {
    const ta_arithmetic *arithmetic;
    const cholmod_factor *L;
    char *values;
    int *owners, *places; /* By row: its supernode, and its place in the one at hand. */
    int *given_places;    /* The same by the row's number in A. */
    int *moves;           /* The places of an earlier supernode's rows. */
    /* By supernode: the first earlier one that reaches it; the next in such a list; and its first row not yet used. */
    int *heads, *nexts, *unused;
    void *product;
} elimination;

static supernode supernode_of(const elimination *e, int s) {
    const ta_wide *super = e->L->super, *pi = e->L->pi, *px = e->L->px;
    const int m = (int)(pi[s + 1] - pi[s]);
    return (supernode){{m, (int)(super[s + 1] - super[s]), m, e->values + e->arithmetic->size * px[s]},
                       (const ta_wide *)e->L->s + pi[s]};
}

/* Lists the supernode under the next one that it reaches, from its row `first` on. */
static void pass_on(const elimination *e, int s, const supernode *node, int first) {
    if (first == node->block.m) return;
    int *head = &e->heads[e->owners[node->rows[first]]];
    e->unused[s] = first, e->nexts[s] = *head, *head = s;
}

static void take_off(const elimination *e, int earlier, const supernode *to) {
    const supernode from = supernode_of(e, earlier);
    const int first = e->unused[earlier];
    ta_dense_block rest = from.block;
    rest.m -= first, rest.values = (char *)rest.values + e->arithmetic->size * first;
    int n = 0;
    for (int i = 0; i < rest.m; i++) e->moves[i] = e->places[from.rows[first + i]], n += e->moves[i] < to->block.n;
    e->arithmetic->take_off(rest, n, e->moves, e->product, to->block);
    pass_on(e, earlier, &from, first + n);
}

static void gather(const elimination *e, const ta_rows *A, const supernode *node) {
    const ta_wide *given = e->L->Perm;
    const size_t column_size = e->arithmetic->size * node->block.m;
    memset(node->block.values, 0, column_size * node->block.n);
    for (int i = 0; i < node->block.m; i++) e->places[node->rows[i]] = e->given_places[given[node->rows[i]]] = i;
    for (int j = 0; j < node->block.n; j++) {
        const int *start = A->start + given[node->rows[j]];
        e->arithmetic->load(A, start[0], start[1] - start[0], e->given_places,
                            (char *)node->block.values + column_size * j);
    }
}

static bool eliminate(const elimination *e, const ta_rows *A) {
    for (int s = 0; s < (int)e->L->nsuper; s++) {
        const supernode node = supernode_of(e, s);
        e->heads[s] = -1;
        for (int j = 0; j < node.block.n; j++) e->owners[node.rows[j]] = s;
    }
    for (int s = 0; s < (int)e->L->nsuper; s++) {
        const supernode node = supernode_of(e, s);
        gather(e, A, &node);
        for (int earlier = e->heads[s], next; earlier >= 0; earlier = next) {
            next = e->nexts[earlier];
            take_off(e, earlier, &node);
        }
        if (!e->arithmetic->factor(node.block)) return false;
        pass_on(e, s, &node, node.block.n);
    }
    return true;
}

ta_status ta_eliminate(const ta_arithmetic *arithmetic, const cholmod_factor *L, const ta_rows *A, void *values,
                       bool *is_sound, ta_error *err) {
    ta_pool scratch = {0};
    const elimination e = {.arithmetic = arithmetic,
                           .L = L,
                           .values = values,
                           .owners = TA_NEW(&scratch, int, L->n),
                           .places = TA_NEW(&scratch, int, L->n),
                           .given_places = TA_NEW(&scratch, int, L->n),
                           .moves = TA_NEW(&scratch, int, L->n),
                           .heads = TA_NEW(&scratch, int, L->nsuper),
                           .nexts = TA_NEW(&scratch, int, L->nsuper),
                           .unused = TA_NEW(&scratch, int, L->nsuper),
                           .product = ta_pool_alloc(&scratch, L->maxcsize, arithmetic->size)};
    const ta_status status = ta_pool_check(&scratch, err);
    *is_sound = status == TA_OK && eliminate(&e, A);
    return ta_pool_finish(&scratch, status);
}
