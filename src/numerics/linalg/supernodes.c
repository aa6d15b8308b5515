#include "numerics/linalg/supernodes.h"

#include <stdint.h>
#include <string.h>
#include <sys/mman.h>

#include "numerics/linalg/supernode_loops.h"

typedef SuiteSparse_long wide;

enum { MAX_BRANCHES = 32, PAGE = 4096, ROWS_AHEAD = 512 };

/* A factor is shortened from this many numbers up. */
enum { FEWEST_SHORTENED = 500000 };

/* A run of supernodes that reaches beyond itself only into the trunk. */
typedef struct branch {
    wide first, end;
} branch;

/* Where a supernode's rows of the panel lie; and what a branch adds to the trunk's rows. */
typedef struct bench {
    ta_lanes **rows, *gifts;
} bench;

struct ta_supernodes {
    const cholmod_factor *L;
    const void *values;
    bool is_short;
    wide width, tallest;
    bool *in_trunk;   /* By supernode. */
    int *trunk_place; /* By row. */
    int trunk_rows, branch_count;
    branch branches[MAX_BRANCHES];
    ta_trapezoid_loop *solve;
};

/* Finds for each supernode where its subtree starts, which is its first descendant. */
static void find_subtrees(const cholmod_factor *L, int *owners, wide *starts) {
    const wide *super = L->super, *pi = L->pi, *rows = L->s, count = (wide)L->nsuper;
    for (wide s = 0; s < count; s++) {
        starts[s] = s;
        for (wide j = super[s]; j < super[s + 1]; j++) owners[j] = (int)s;
    }
    for (wide s = 0; s < count; s++) {
        const wide below = pi[s] + super[s + 1] - super[s];
        if (below < pi[s + 1] && starts[s] < starts[owners[rows[below]]]) starts[owners[rows[below]]] = starts[s];
    }
}

/* Whether the run from where a subtree starts to its root holds nothing else. */
static bool is_closed(const cholmod_factor *L, const wide *starts, wide root) {
    const wide *super = L->super, *pi = L->pi, *rows = L->s;
    for (wide s = starts[root]; s < root; s++) {
        const wide below = pi[s] + super[s + 1] - super[s];
        if (starts[s] < starts[root] || (below < pi[s + 1] && rows[below] >= super[root + 1])) return false;
    }
    return true;
}

/* From the root down, each subtree of a handy size becomes a branch, and the trunk takes the rest. */
static void cut_branches(ta_supernodes *plan, const wide *starts) {
    const wide *px = plan->L->px, count = (wide)plan->L->nsuper, most = px[count] < 200000 ? 0 : px[count] / 4;
    for (wide s = count - 1; s >= 0; s--) {
        const wide size = px[s + 1] - px[starts[s]];
        plan->in_trunk[s] =
            size > most || size < most / 40 || plan->branch_count == MAX_BRANCHES || !is_closed(plan->L, starts, s);
        if (plan->in_trunk[s]) continue;
        plan->branches[plan->branch_count++] = (branch){.first = starts[s], .end = s + 1};
        s = starts[s];
    }
}

ta_status ta_supernodes_plan(ta_pool *pool, const cholmod_factor *L, bool is_complex, ta_supernodes **out,
                             ta_error *err) {
    const wide *super = L->super, *pi = L->pi;
    ta_supernodes *plan = *out = TA_NEW(pool, ta_supernodes, 1);
    wide *starts = TA_NEW(pool, wide, L->nsuper);
    int *places = TA_NEW(pool, int, L->n);
    bool *in_trunk = TA_NEW(pool, bool, L->nsuper);
    TA_TRY(ta_pool_check(pool, err));
    *plan = (ta_supernodes){.L = L,
                            .width = is_complex ? 2 : 1,
                            .in_trunk = in_trunk,
                            .trunk_place = places,
                            .solve = TA_BEST(ta_trapezoid_solve)};
    find_subtrees(L, places, starts);
    cut_branches(plan, starts);
    for (size_t s = 0; s < L->nsuper; s++) {
        if (pi[s + 1] - pi[s] > plan->tallest) plan->tallest = pi[s + 1] - pi[s];
        for (wide j = super[s]; j < super[s + 1]; j++) places[j] = in_trunk[s] ? plan->trunk_rows++ : -1;
    }
    return TA_OK;
}

bool ta_supernodes_are_large(const ta_supernodes *plan) { return plan->width * plan->L->xsize >= FEWEST_SHORTENED; }

void ta_supernodes_take_short(ta_supernodes *plan, const float *values) {
    plan->values = values, plan->is_short = true;
}

void ta_supernodes_take(ta_supernodes *plan, double *values, bool may_be_short) {
    const size_t count = plan->width * plan->L->xsize;
    plan->values = values, plan->is_short = may_be_short && ta_supernodes_are_large(plan);
    if (!plan->is_short) return;
    char *bytes = (char *)values, *rest = bytes + count * sizeof(float);
    for (size_t first = 0; first < count; first += PAGE) {
        float block[PAGE];
        const size_t size = count - first < PAGE ? count - first : PAGE;
        for (size_t i = 0; i < size; i++) block[i] = (float)values[first + i];
        memcpy(bytes + first * sizeof *block, block, size * sizeof *block);
    }
    madvise(rest + -(uintptr_t)rest % PAGE, (count * sizeof(float) / PAGE - 1) * PAGE, MADV_DONTNEED);
}

/* Rows from `end` on are found among the gifts. */
static void solve_supernode(const ta_supernodes *plan, bench b, wide s, wide end, bool forwards, ta_lanes *x) {
    const cholmod_factor *L = plan->L;
    const wide *super = L->super, *pi = L->pi, *px = L->px, *rows = (const wide *)L->s + pi[s];
    const size_t size = plan->width * (plan->is_short ? sizeof(float) : sizeof(double));
    const ta_trapezoid block = {pi[s + 1] - pi[s], super[s + 1] - super[s], (const char *)plan->values + size * px[s],
                                plan->width == 2, plan->is_short};
    for (wide i = 0; i < block.m; i++) {
        b.rows[i] = rows[i] < end ? &x[rows[i]] : &b.gifts[plan->trunk_place[rows[i]]];
        __builtin_prefetch(rows + i + (forwards ? ROWS_AHEAD : -ROWS_AHEAD));
    }
    plan->solve(&block, forwards, b.rows);
}

/* The trunk has the last bench. */
static void substitute(const ta_supernodes *plan, const bench *benches, ta_lanes *x) {
    const wide count = (wide)plan->L->nsuper, rows = (wide)plan->L->n, *super = plan->L->super;
    const branch *branches = plan->branches;
#pragma omp taskloop grainsize(1)
    for (int k = 0; k < plan->branch_count; k++)
        for (wide s = branches[k].first; s < branches[k].end; s++)
            solve_supernode(plan, benches[k], s, super[branches[k].end], true, x);
    for (wide s = 0; s < count; s++) {
        if (!plan->in_trunk[s]) continue;
        for (int k = 0; k < plan->branch_count; k++)
            for (wide j = super[s]; j < super[s + 1]; j++) x[j] += benches[k].gifts[plan->trunk_place[j]];
        solve_supernode(plan, benches[plan->branch_count], s, rows, true, x);
    }
    for (wide s = count - 1; s >= 0; s--)
        if (plan->in_trunk[s]) solve_supernode(plan, benches[plan->branch_count], s, rows, false, x);
#pragma omp taskloop grainsize(1)
    for (int k = 0; k < plan->branch_count; k++)
        for (wide s = branches[k].end - 1; s >= branches[k].first; s--)
            solve_supernode(plan, benches[k], s, rows, false, x);
}

ta_status ta_supernodes_solve(const ta_supernodes *plan, ta_lanes *x, ta_error *err) {
    ta_pool scratch = {0};
    bench benches[MAX_BRANCHES + 1];
    for (int k = 0; k <= plan->branch_count; k++)
        benches[k] = (bench){TA_NEW(&scratch, ta_lanes *, plan->tallest),
                             TA_NEW(&scratch, ta_lanes, k < plan->branch_count ? plan->trunk_rows : 0)};
    const ta_status status = ta_pool_check(&scratch, err);
    if (status == TA_OK) substitute(plan, benches, x);
    return ta_pool_finish(&scratch, status);
}
