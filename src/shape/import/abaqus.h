/* Abaqus's input files, which Gmsh writes but does not read. */
#ifndef TA_IMPORT_ABAQUS_H
#define TA_IMPORT_ABAQUS_H

#include "shape/mesh/mesh.h"

/* Fills a mesh that holds only its path from `size` bytes and the NUL that follows them. Each block of elements is an
 * entity. Sets of elements, and surfaces made of their sides, become physical groups. Instances are put in their
 * places, and joined where their nodes coincide. Beside acoustic elements, those of the structure are left out. */
ta_status ta_abaqus_parse(ta_pool *pool, const char *data, size_t size, ta_mesh *mesh, ta_error *err);

#endif
