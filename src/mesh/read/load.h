/* From a file of any kind to its mesh. */
#ifndef TA_MESH_READ_LOAD_H
#define TA_MESH_READ_LOAD_H

#include "case/case.h"
#include "mesh/mesh.h"
#include "mesh/read/protocol.h"

/* A CAD file's elements to the shortest wavelength. Gmsh's longest edges are about half as long again. */
enum { TA_ELEMENTS_PER_WAVELENGTH = 8 };

typedef struct ta_source {
    const char *path;
    const char *script; /* If not NULL, this stands in for the file. */
    const ta_case
        *spec;     /* Gives parameters, the unit and the band. Without it, a CAD file is outlined but not meshed. */
    int dimension; /* Of the elements wanted; 0 for that of the geometry. */
    bool allow_shell;
    bool refine; /* Applies to a geometry only; see ta_source_is_geometry. */
    /* May refuse a geometry by its groups and entities, before time goes into meshing it. May be NULL. */
    ta_status (*check_outline)(const struct ta_source *source, const ta_mesh *outline, ta_error *err);
} ta_source;

/* The kind that the name's ending stands for. */
bool ta_source_kind_of(const char *path, ta_source_kind *kind);

/* Whether it has yet to be meshed. */
bool ta_source_is_geometry(const ta_source *source);

ta_status ta_mesh_load(ta_pool *pool, const ta_source *source, ta_log *log, ta_mesh *out, ta_error *err);

#endif
