/* How the rows of vectors and matrices are dealt out to the processes. */
#ifndef TA_LINALG_LAYOUT_H
#define TA_LINALG_LAYOUT_H

#include "numerics/linalg/processes.h"

/* A process owns a run of rows, numbered locally from 0. Its ghosts are the rows of others that its matrices' columns
 * reach; their local numbers follow. A vector holds the owned rows, each of `width` doubles: 1 if it is real, 2 if it
 * is complex, TA_LANES for a panel. */
typedef struct ta_layout {
    int global_count, first, count;
    int ghost_count;
    const int *ghosts;    /* Their global numbers. */
    struct ta_halo *halo; /* NULL where each process holds all rows. */
} ta_layout;

/* Those that share the rows. */
static inline ta_team ta_layout_team(const ta_layout *layout) { return layout->halo ? TA_ALL : TA_ALONE; }

/* All rows on this process. */
static inline ta_layout ta_layout_whole(int count) { return (ta_layout){.global_count = count, .count = count}; }

/* This process's even share of the rows, with no ghosts yet. */
ta_layout ta_layout_share(ta_team team, int global_count);

/* Sets the ghosts of rows that all processes share, and prepares their exchange. Collective. */
ta_status ta_layout_connect(ta_pool *pool, ta_layout *layout, int ghost_count, const int *ghosts, ta_error *err);

static inline int ta_layout_global(const ta_layout *layout, int local) {
    return local < layout->count ? layout->first + local : layout->ghosts[local - layout->count];
}

/* x followed by its ghosts, valid until the next call. Collective. */
const double *ta_layout_extend(const ta_layout *layout, int width, const double *x);

/* x holds the owned rows and then the ghosts. Adds each ghost to its owner's row. Collective. */
void ta_layout_accumulate(const ta_layout *layout, int width, double *x);

/* Adds up each process's part of some sums. Collective. */
void ta_layout_sum(const ta_layout *layout, double *values, size_t count);

/* Gives every process all rows of x. Collective. */
void ta_layout_gather(const ta_layout *layout, int width, const double *x, double *all);

/* Rows may be in a good order for a factor; or in one where parts that are hardly coupled alternate, so that the factor
 * should sort them; or in none. */
typedef enum ta_row_order { TA_ROWS_IN_ORDER, TA_ROWS_INTERLEAVED, TA_ROWS_UNORDERED } ta_row_order;

/* The owned rows of a symmetric matrix, with global columns in any order. */
typedef struct ta_rows {
    const ta_layout *layout;
    int *start, *columns;
    double *values; /* Pairs, if complex. */
    ta_row_order order;
} ta_rows;

#endif
