#include "numerics/linalg/supernodes.h"

#include <stdint.h>
#include <string.h>
#include <sys/mman.h>

#include "numerics/linalg/supernode_loops.h"

typedef SuiteSparse_long wide;

enum { MAX_BRANCHES = 32, PAGE = 4096 };

/* A factor is shortened from this many numbers up, and widened again this many columns at a time. */
enum { FEWEST_SHORTENED = 500000, COLUMNS = 8 };

/* A run of supernodes that reaches beyond itself only into the trunk. */
typedef struct branch {
    wide first, end;
} branch;

/* Scratch for a supernode; and what a branch adds to the trunk's rows. */
typedef struct bench {
    ta_lanes *front, *gifts;
    double *columns;
} bench;

struct ta_supernodes {
    const cholmod_factor *L;
    double *values;
    bool is_short;
    wide width, tallest;
    bool *in_trunk;   /* By supernode. */
    int *trunk_place; /* By row. */
    int trunk_rows, branch_count;
    branch branches[MAX_BRANCHES];
    ta_trapezoid_loop *forward, *backward;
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

ta_status ta_supernodes_plan(ta_pool *pool, const cholmod_factor *L, double *values, bool is_complex,
                             ta_supernodes **out, ta_error *err) {
    const wide *super = L->super, *pi = L->pi;
    ta_supernodes *plan = *out = TA_NEW(pool, ta_supernodes, 1);
    wide *starts = TA_NEW(pool, wide, L->nsuper);
    int *places = TA_NEW(pool, int, L->n);
    bool *in_trunk = TA_NEW(pool, bool, L->nsuper);
    TA_TRY(ta_pool_check(pool, err));
    *plan = (ta_supernodes){
        .L = L,
        .values = values,
        .width = is_complex ? 2 : 1,
        .in_trunk = in_trunk,
        .trunk_place = places,
        .forward = is_complex ? TA_BEST(ta_complex_trapezoid_forward) : TA_BEST(ta_trapezoid_forward),
        .backward = is_complex ? TA_BEST(ta_complex_trapezoid_backward) : TA_BEST(ta_trapezoid_backward)};
    find_subtrees(L, places, starts);
    cut_branches(plan, starts);
    for (size_t s = 0; s < L->nsuper; s++) {
        if (pi[s + 1] - pi[s] > plan->tallest) plan->tallest = pi[s + 1] - pi[s];
        for (wide j = super[s]; j < super[s + 1]; j++) places[j] = in_trunk[s] ? plan->trunk_rows++ : -1;
    }
    return TA_OK;
}

void ta_supernodes_shorten(ta_supernodes *plan, bool shorten) {
    const size_t count = plan->width * plan->L->xsize;
    plan->is_short = shorten && count >= FEWEST_SHORTENED;
    if (!plan->is_short) return;
    char *bytes = (char *)plan->values, *rest = bytes + count * sizeof(float);
    for (size_t first = 0; first < count; first += PAGE) {
        float block[PAGE];
        const size_t size = count - first < PAGE ? count - first : PAGE;
        for (size_t i = 0; i < size; i++) block[i] = (float)plan->values[first + i];
        memcpy(bytes + first * sizeof *block, block, size * sizeof *block);
    }
    madvise(rest + -(uintptr_t)rest % PAGE, (count * sizeof(float) / PAGE - 1) * PAGE, MADV_DONTNEED);
}

/* Any run of a supernode's columns, from its diagonal down, is a trapezoid too. */
TA_CLONED static void solve_short(const ta_supernodes *plan, bench b, wide m, wide n, const float *L, bool forwards) {
    const wide width = plan->width, last = (n - 1) / COLUMNS * COLUMNS;
    for (wide k = 0; k <= last; k += COLUMNS) {
        const wide j = forwards ? k : last - k, count = n - j < COLUMNS ? n - j : COLUMNS, height = width * (m - j);
        for (wide c = 0; c < count; c++) {
            const float *column = L + width * (m * (j + c) + j);
            for (wide i = 0; i < height; i++) b.columns[height * c + i] = column[i];
        }
        (forwards ? plan->forward : plan->backward)(m - j, count, b.columns, b.front + j);
    }
}

static inline void copy_row(const ta_lanes *restrict from, ta_lanes *restrict to) {
    for (int j = 0; j < TA_LANES; j++) ((double *)to)[j] = ((const double *)from)[j];
}

/* Rows from `end` on are found among the gifts. */
TA_CLONED static void solve_supernode(const ta_supernodes *plan, bench b, wide s, wide end, bool forwards,
                                      ta_lanes *x) {
    const cholmod_factor *L = plan->L;
    const wide *super = L->super, *pi = L->pi, *px = L->px, *rows = (const wide *)L->s + pi[s];
    const wide m = pi[s + 1] - pi[s], n = super[s + 1] - super[s];
    for (wide i = 0; i < m; i++)
        copy_row(rows[i] < end ? &x[rows[i]] : &b.gifts[plan->trunk_place[rows[i]]], &b.front[i]);
    if (plan->is_short)
        solve_short(plan, b, m, n, (const float *)plan->values + plan->width * px[s], forwards);
    else
        (forwards ? plan->forward : plan->backward)(m, n, plan->values + plan->width * px[s], b.front);
    for (wide i = 0; i < (forwards ? m : n); i++)
        copy_row(&b.front[i], rows[i] < end ? &x[rows[i]] : &b.gifts[plan->trunk_place[rows[i]]]);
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
        benches[k] = (bench){TA_NEW(&scratch, ta_lanes, plan->tallest),
                             TA_NEW(&scratch, ta_lanes, k < plan->branch_count ? plan->trunk_rows : 0),
                             TA_NEW(&scratch, double, plan->is_short * plan->width * plan->tallest * COLUMNS)};
    const ta_status status = ta_pool_check(&scratch, err);
    if (status == TA_OK) substitute(plan, benches, x);
    return ta_pool_finish(&scratch, status);
}
