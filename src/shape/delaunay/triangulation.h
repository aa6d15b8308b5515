/* The Delaunay triangulation of a growing set of points, by CGAL's exact predicates. */
#ifndef TA_DELAUNAY_TRIANGULATION_H
#define TA_DELAUNAY_TRIANGULATION_H

#ifdef __cplusplus
extern "C" {
#endif

typedef struct ta_triangulation ta_triangulation;

/* The caller keeps a copy of the cells, by these two calls. Vertices are numbered in the order of their insertion, and
 * the number of a removed cell is used again. */
typedef struct ta_cell_watcher {
    void *context;
    void (*removed)(void *context, int cell);
    /* The cell has a positive volume. Its side k lies opposite vertex k, and is side mirrors[k] of the cell across[k],
     * which is -1 outside the first eight points. */
    void (*added)(void *context, int cell, const int vertices[4], const int across[4], const int mirrors[4]);
} ta_cell_watcher;

/* All later points must lie well inside these eight. Running out of memory ends the process. */
ta_triangulation *ta_triangulation_create(const double corners[8][3], ta_cell_watcher watcher);

/* Each starts its search at the vertex `near`. The point to insert must differ from all earlier ones. */
void ta_triangulation_insert(ta_triangulation *t, const double x[3], int near);
int ta_triangulation_nearest_vertex(const ta_triangulation *t, const double x[3], int near);
int ta_triangulation_cell_at(const ta_triangulation *t, const double x[3], int near);

#ifdef __cplusplus
}
#endif

#endif
