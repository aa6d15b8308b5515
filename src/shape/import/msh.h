/* Gmsh's MSH format, versions 2 and 4.1, as text or binary. */
#ifndef TA_IMPORT_MSH_H
#define TA_IMPORT_MSH_H

#include "shape/mesh/mesh.h"

/* Whether bytes that end in a NUL begin as an MSH file of any version does. */
bool ta_msh_is_marked(const char *data);

/* Fills a mesh that holds only its path from `size` bytes and the NUL that follows them. Time and memory are bounded
 * by the size, whatever the file declares. For another version, byte order or a partitioned mesh, it sets *unusual
 * instead and leaves the mesh half filled. */
ta_status ta_msh_parse(ta_pool *pool, const char *data, size_t size, ta_mesh *mesh, bool *unusual, ta_error *err);

#endif
