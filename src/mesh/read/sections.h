/* The sections of an MSH file that hold the mesh. Each reader starts after the line of the section's name. */
#ifndef TA_MESH_READ_SECTIONS_H
#define TA_MESH_READ_SECTIONS_H

#include "mesh/mesh.h"
#include "mesh/read/scan.h"

ta_status ta_msh2_nodes(ta_pool *pool, ta_scan *scan, ta_mesh *mesh, ta_error *err);
ta_status ta_msh2_elements(ta_pool *pool, ta_scan *scan, ta_mesh *mesh, ta_error *err);

ta_status ta_msh4_entities(ta_pool *pool, ta_scan *scan, ta_mesh *mesh, ta_error *err);
ta_status ta_msh4_nodes(ta_pool *pool, ta_scan *scan, ta_mesh *mesh, ta_error *err);
ta_status ta_msh4_elements(ta_pool *pool, ta_scan *scan, ta_mesh *mesh, ta_error *err);

#endif
