/* A file that gives a mesh, and what the case wants of it. */
#ifndef TA_IMPORT_SOURCE_H
#define TA_IMPORT_SOURCE_H

#include "case/case.h"
#include "shape/mesh/footing.h"
#include "shape/mesh/mesh.h"
#include "shape/mesh/sizing_rules.h"
#include "shape/mesher/protocol.h"

/* One of the tables that the mesher may answer with. */
typedef struct ta_answer {
    const void *data;
    size_t bytes;
} ta_answer;

typedef struct ta_source {
    const char *path;
    const char *script; /* If not NULL, this stands in for the file. */
    const ta_case
        *spec; /* Gives parameters, the unit and the band. Without it, a CAD file is outlined but not meshed. */
    const ta_mesh_file *file; /* Its entry in the case, or NULL. */
    int dimension;            /* Of the elements wanted; 0 for that of the geometry. */
    bool allow_shell;
    bool join;          /* Fuse the shapes of a script where they meet. */
    bool with_faces;    /* Mesh the faces of a CAD file that is only outlined. */
    bool as_surface;    /* Take only the faces of a CAD file, even if its solids are the air. */
    ta_answer *answers; /* Gets those tables. May be NULL. */
    bool with_footings; /* A script answers with those too. */
    /* With either of these, a script makes no mesh. It answers with where they stand, or with the variable's value. */
    const ta_footings *followers;
    const char *reported;
    bool refine;            /* Applies to a geometry only; see ta_source_is_geometry. */
    bool *known_parameters; /* If not NULL, a script marks the parameters that it has, and need not have them all. */
    /* May refuse a geometry by its groups and entities, before time goes into meshing it. May be NULL. */
    ta_status (*check_outline)(const struct ta_source *source, const ta_mesh *outline, ta_error *err);
} ta_source;

/* The kind that the name's ending stands for. */
bool ta_source_kind_of(const char *path, ta_source_kind *kind);

/* A case may have any name, but the endings of other programs' meshes get the advice for a mesh. */
bool ta_is_mesh_path(const char *path);

/* Whether the name, or FILE:name, is the group's. A number counts only where no group of the dimension has it as its
 * name. */
bool ta_group_is_named(const ta_mesh *mesh, const ta_group *group, const char *name);

/* Whether it has yet to be meshed. */
bool ta_source_is_geometry(const ta_source *source);

#endif
