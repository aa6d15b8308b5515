/* The meshes of several files as one. */
#ifndef TA_REPAIR_MERGE_H
#define TA_REPAIR_MERGE_H

#include "shape/repair/body.h"

/* Copies a complete mesh into `whole`. The numbers of its entities and groups grow by `offset`. */
ta_status ta_mesh_append(ta_pool *pool, ta_mesh *whole, const ta_mesh *part, int offset, ta_error *err);

/* For each side of the body, the outer side of another file that has the same corners, or -1. `files` numbers the file
 * of each cell. */
ta_status ta_body_find_twins(ta_pool *pool, const ta_body *body, const int *files, int **twins, ta_error *err);

/* Gives each side that has a twin the twin's nodes. The body must then be made again. */
ta_status ta_body_fuse_twins(ta_body *body, const int *twins, ta_error *err);

/* Looks for a cell whose centre lies in a cell of another file. Leaves out those that `thin` marks, which may reach
 * through a wall of no thickness. Both cells are -1 if there is none. */
ta_status ta_body_find_overlap(const ta_body *body, const int *files, const bool *thin, int cells[2], ta_error *err);

#endif
