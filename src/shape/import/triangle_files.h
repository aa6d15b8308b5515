/* Surfaces as scanners, CAD programs and 3-D printers exchange them. */
#ifndef TA_IMPORT_TRIANGLE_FILES_H
#define TA_IMPORT_TRIANGLE_FILES_H

#include "shape/import/msh_cursor.h"
#include "shape/mesh/mesh.h"

/* Each fills a mesh that holds only its path with triangles, from `size` bytes and the NUL that follows them. Time and
 * memory are bounded by the size, whatever the file declares. Named solids and groups become physical groups. */
ta_status ta_stl_parse(ta_pool *pool, const char *data, size_t size, ta_mesh *mesh, ta_error *err);
ta_status ta_obj_parse(ta_pool *pool, const char *data, size_t size, ta_mesh *mesh, ta_error *err);
ta_status ta_ply_parse(ta_pool *pool, const char *data, size_t size, ta_mesh *mesh, ta_error *err);

/* The same for 3MF, whose unit the mesh gets. Each object of its build becomes the group of its number. */
ta_status ta_3mf_parse(ta_pool *pool, const char *data, size_t size, ta_mesh *mesh, ta_error *err);

/* What they share. */

enum { TA_MAX_POLYGON = 1024 };

/* A cursor after any byte-order mark. */
ta_scan ta_scan_start(const ta_mesh *mesh, const char *data, size_t size);

/* Takes the rest of the line, and gives it without the blanks at its ends. */
const char *ta_scan_line(ta_scan *scan, size_t *length);

/* Whether a word follows in this line. */
bool ta_scan_more_in_line(ta_scan *scan);

ta_status ta_mesh_add_point(ta_pool *pool, ta_mesh *mesh, const double x[3], ta_error *err);

/* Adds a polygon as triangles. Its nodes are numbered from 1, and the array is used up. */
ta_status ta_mesh_add_polygon(ta_pool *pool, ta_mesh *mesh, int64_t *nodes, int count, int group, ta_error *err);

/* The number of the group of this name and dimension, which is made if need be. */
ta_status ta_mesh_name_group(ta_pool *pool, ta_mesh *mesh, int dimension, const char *name, size_t length, int *tag,
                             ta_error *err);

#endif
