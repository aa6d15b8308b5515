/* A mesh from Gmsh, by way of thinair-mesher. */
#ifndef TA_IMPORT_GENERATE_H
#define TA_IMPORT_GENERATE_H

#include "shape/import/source.h"

/* Fills a mesh that holds only its path and format. The caller sets the request's kind, and the fields special to that
 * kind. The time and memory that Gmsh may spend on reading grow with file_bytes. */
ta_status ta_mesh_generate(ta_pool *pool, const ta_source *source, ta_request request, const char *script,
                           size_t file_bytes, ta_log *log, ta_mesh *mesh, ta_error *err);

#endif
