#include "shape/import/source.h"

#include <stdlib.h>
#include <string.h>

bool ta_source_kind_of(const char *path, ta_source_kind *kind) {
    static const struct {
        const char *ending;
        ta_source_kind kind;
    } KINDS[] = {{".msh", TA_SOURCE_MSH},      {".msh2", TA_SOURCE_MSH},    {".msh4", TA_SOURCE_MSH},
                 {".geo", TA_SOURCE_SCRIPT},   {".step", TA_SOURCE_STEP},   {".stp", TA_SOURCE_STEP},
                 {".brep", TA_SOURCE_BREP},    {".brp", TA_SOURCE_BREP},    {".geo_unrolled", TA_SOURCE_SCRIPT},
                 {".iges", TA_SOURCE_IGES},    {".igs", TA_SOURCE_IGES},    {".unv", TA_SOURCE_FOREIGN},
                 {".bdf", TA_SOURCE_FOREIGN},  {".nas", TA_SOURCE_FOREIGN}, {".vtk", TA_SOURCE_FOREIGN},
                 {".mesh", TA_SOURCE_FOREIGN}, {".inp", TA_SOURCE_INP},     {".stl", TA_SOURCE_STL},
                 {".obj", TA_SOURCE_OBJ},      {".ply", TA_SOURCE_PLY},     {".3mf", TA_SOURCE_3MF}};
    const char *ending = strrchr(path, '.');
    for (size_t i = 0; ending && i < sizeof KINDS / sizeof *KINDS; i++) {
        *kind = KINDS[i].kind;
        if (strcasecmp(ending, KINDS[i].ending) == 0) return true;
    }
    return false;
}

bool ta_source_is_geometry(const ta_source *source) {
    ta_source_kind kind;
    return source->script || (ta_source_kind_of(source->path, &kind) && ta_source_kind_is_geometry(kind));
}

bool ta_is_mesh_path(const char *path) {
    static const char *const FOREIGN[] = {".vtu", ".med", ".gz", ".xdmf", ".off"};
    const char *ending = strrchr(path, '.');
    for (size_t i = 0; ending && i < sizeof FOREIGN / sizeof *FOREIGN; i++)
        if (strcasecmp(ending, FOREIGN[i]) == 0) return true;
    return ta_source_kind_of(path, &(ta_source_kind){0});
}

static bool has_name(const ta_mesh *mesh, const ta_group *group, const char *name) {
    if (strcmp(group->name, name) == 0) return true;
    char *end = NULL;
    if (strtol(name, &end, 10) != group->number || *end) return false;
    for (int g = 0; g < mesh->group_count; g++)
        if (mesh->groups[g].dimension == group->dimension && strcmp(mesh->groups[g].name, name) == 0) return false;
    return true;
}

bool ta_group_is_named(const ta_mesh *mesh, const ta_group *group, const char *name) {
    const char *rest = ta_name_in_file(name, group->path);
    return has_name(mesh, group, name) || (rest && *rest && has_name(mesh, group, rest));
}
