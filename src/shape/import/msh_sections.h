/* The sections of an MSH file that hold the mesh. Each reader starts after the line of the section's name. */
#ifndef TA_IMPORT_MSH_SECTIONS_H
#define TA_IMPORT_MSH_SECTIONS_H

#include "shape/import/msh_cursor.h"
#include "shape/mesh/mesh.h"

ta_status ta_msh2_nodes(ta_pool *pool, ta_scan *scan, ta_mesh *mesh, ta_error *err);
ta_status ta_msh2_elements(ta_pool *pool, ta_scan *scan, ta_mesh *mesh, ta_error *err);

ta_status ta_msh4_entities(ta_pool *pool, ta_scan *scan, ta_mesh *mesh, ta_error *err);
ta_status ta_msh4_nodes(ta_pool *pool, ta_scan *scan, ta_mesh *mesh, ta_error *err);
ta_status ta_msh4_elements(ta_pool *pool, ta_scan *scan, ta_mesh *mesh, ta_error *err);

#endif
