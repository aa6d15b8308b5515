#include "shape/import/load.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/files/encoding.h"
#include "base/text.h"
#include "shape/import/abaqus.h"
#include "shape/import/generate.h"
#include "shape/import/msh.h"
#include "shape/import/step_unit.h"
#include "shape/import/triangle_files.h"

static const size_t MAX_FILE_BYTES = (size_t)4 << 30, MAX_SCRIPT_BYTES = (size_t)256 << 20;

static ta_status refuse_file(const char *path, int fault, ta_error *err) {
    return TA_FAIL(err, TA_BAD_INPUT, "%s: cannot read the mesh: %s; check the path", path, strerror(fault));
}

static ta_status measure_file(const char *path, size_t *bytes, ta_error *err) {
    struct stat status;
    if (stat(path, &status) != 0) return refuse_file(path, errno, err);
    if (!S_ISREG(status.st_mode))
        return TA_FAIL(err, TA_BAD_INPUT, "%s: is %s; name a mesh file", path,
                       S_ISDIR(status.st_mode) ? "a folder" : "not a regular file");
    *bytes = status.st_size;
    if (*bytes <= MAX_FILE_BYTES) return TA_OK;
    return TA_FAIL(err, TA_BAD_INPUT, "%s: has %.3g GB, past the limit of %zu GiB; use a coarser mesh", path,
                   (double)*bytes / 1e9, MAX_FILE_BYTES >> 30);
}

/* Reads at most *bytes from the start of the file, and ends them with a NUL. */
static ta_status read_file(ta_pool *pool, const char *path, size_t *bytes, char **data, ta_error *err) {
    *data = TA_NEW(pool, char, *bytes + 1);
    TA_TRY(ta_pool_check(pool, err));
    const int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0) return refuse_file(path, errno, err);
    size_t done = 0;
    int fault = 0;
    for (ssize_t count = 1; count != 0 && !fault && done < *bytes;) {
        count = read(file, *data + done, *bytes - done);
        if (count < 0 && errno != EINTR) fault = errno;
        if (count > 0) done += count;
    }
    close(file);
    *bytes = done;
    return fault ? refuse_file(path, fault, err) : TA_OK;
}

/* Reads a large file in full only if it begins as a mesh does. */
static ta_status read_msh(ta_pool *pool, const char *path, size_t *bytes, char **data, ta_error *err) {
    size_t head_bytes = 4096;
    TA_TRY(read_file(pool, path, &head_bytes, data, err));
    if (ta_msh_is_marked(*data)) return read_file(pool, path, bytes, data, err);
    const bool wide = head_bytes >= 4 && (memmem(*data, 4, "$", 2) || memmem(*data, 4, "\0$", 2));
    if (wide) TA_TRY(ta_decode_file(pool, path, "mesh", *bytes, data, err));
    *bytes = wide ? strlen(*data) : head_bytes;
    return TA_OK;
}

static ta_status load_msh(ta_pool *pool, ta_pool *scratch, const ta_source *source, size_t bytes, ta_log *log,
                          ta_mesh *mesh, ta_error *err) {
    char *data = NULL;
    bool unusual = false;
    TA_TRY(read_msh(scratch, source->path, &bytes, &data, err));
    TA_TRY(ta_msh_parse(pool, data, bytes, mesh, &unusual, err));
    if (!unusual) return TA_OK;
    /* Gmsh goes by the first bytes, and runs what it does not recognise as a script. */
    char *first = NULL;
    TA_TRY(read_file(scratch, source->path, &(size_t){16}, &first, err));
    if (*first != '$')
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s: is in an old or unusual form of MSH, which must begin with its first $; save it from Gmsh "
                       "with Mesh.MshFileVersion = 4.1",
                       source->path);
    *mesh = (ta_mesh){.path = source->path, .format = "MSH, read by Gmsh"};
    return ta_mesh_generate(pool, source, (ta_request){.kind = TA_SOURCE_MSH}, "", bytes, log, mesh, err);
}

static ta_status load_exchanged(ta_pool *pool, ta_pool *scratch, ta_source_kind kind, size_t bytes, ta_mesh *mesh,
                                ta_error *err) {
    char *data = NULL;
    TA_TRY(read_file(scratch, mesh->path, &bytes, &data, err));
    if (strncmp(data, "\xFF\xFE", 2) == 0 || strncmp(data, "\xFE\xFF", 2) == 0) {
        TA_TRY(ta_decode_file(scratch, mesh->path, "surface", bytes, &data, err));
        bytes = strlen(data);
    }
    if (kind == TA_SOURCE_INP) return ta_abaqus_parse(pool, data, bytes, mesh, err);
    TA_TRY((kind == TA_SOURCE_STL   ? ta_stl_parse
            : kind == TA_SOURCE_3MF ? ta_3mf_parse
            : kind == TA_SOURCE_OBJ ? ta_obj_parse
                                    : ta_ply_parse)(pool, data, bytes, mesh, err));
    if (ta_mesh_dimension(mesh) == 2) return TA_OK;
    return TA_FAIL(err, TA_BAD_INPUT, "%s: has %s; export the surface as triangles", mesh->path,
                   mesh->node_count ? "points but no faces" : "no faces");
}

/* Version 5 lists the cells by offsets, which Gmsh does not read. */
static ta_status check_vtk_version(ta_pool *scratch, const char *path, ta_error *err) {
    static const char mark[] = "# vtk DataFile Version ";
    char *head = NULL;
    TA_TRY(read_file(scratch, path, &(size_t){64}, &head, err));
    if (strncasecmp(head, mark, strlen(mark)) != 0 || head[strlen(mark)] < '5') return TA_OK;
    return TA_FAIL(err, TA_BAD_INPUT,
                   "%s: is a VTK file of version 5 or later, and only those up to 4.2 are read; convert it with "
                   "\"meshio convert -o vtk42 OLD.vtk NEW.vtk\", or call SetFileVersion(42) on VTK's writer",
                   path);
}

/* Where a format has no groups, the numbers of its properties or its entities serve as such. */
static ta_status load_foreign(ta_pool *pool, const ta_source *source, size_t bytes, ta_log *log, ta_mesh *mesh,
                              ta_error *err) {
    ta_format(mesh->format, sizeof mesh->format, "%s, read by Gmsh", strrchr(source->path, '.'));
    TA_TRY(ta_mesh_generate(pool, source, (ta_request){.kind = TA_SOURCE_FOREIGN}, "", bytes, log, mesh, err));
    const bool has_groups = mesh->group_count > 0;
    for (int dimension = 1; dimension <= 3 && !has_groups; dimension++)
        for (int e = 0; e < mesh->lists[dimension].elements.count; e++) {
            const int entity = mesh->lists[dimension].labels[e].entity;
            if (entity > 0) TA_TRY(ta_mesh_add_member(pool, mesh, dimension, entity, entity, err));
        }
    return TA_OK;
}

static char *append_followers(ta_pool *scratch, const char *script, const ta_footings *followers, ta_request *request) {
    const size_t length = strlen(script) + 1, bytes = followers->count * sizeof *followers->items;
    char *data = TA_NEW(scratch, char, length + bytes);
    if (data) memcpy(data, script, length), memcpy(data + length, followers->items, bytes);
    request->follower_count = followers->count, request->data_bytes = length + bytes;
    return data;
}

static ta_status load_script(ta_pool *pool, ta_pool *scratch, const ta_source *source, size_t bytes, ta_log *log,
                             ta_mesh *mesh, ta_error *err) {
    char *text = source->script ? ta_pool_printf(scratch, "%s", source->script) : NULL;
    TA_TRY(ta_pool_check(scratch, err));
    if (!text) TA_TRY(ta_decode_file(scratch, source->path, "Gmsh script", MAX_SCRIPT_BYTES, &text, err));
    ta_request request = {
        .kind = TA_SOURCE_SCRIPT, .with_footings = source->with_footings, .reports_number = source->reported != NULL};
    if (source->reported)
        text = ta_pool_printf(scratch, "%s\nSetNumber(\"%s\", %s);\n", text, TA_REPORTED_NAME, source->reported);
    TA_TRY(ta_pool_check(scratch, err));
    TA_TRY(ta_script_guard(source->path, text, source->allow_shell, &request.traits, err));
    if (source->followers) text = append_followers(scratch, text, source->followers, &request);
    TA_TRY(ta_pool_check(scratch, err));
    ta_format(mesh->format, sizeof mesh->format, source->script ? "bore table" : "Gmsh script");
    return ta_mesh_generate(pool, source, request, text, bytes, log, mesh, err);
}

/* Gmsh marks all that it exports as millimetres, so only another unit is sure to be meant. */
static ta_status check_step_unit(const ta_source *source, const ta_step_unit *unit, ta_log *log, ta_error *err) {
    const ta_case *spec = source->spec;
    if (!spec || fabs(spec->unit_m / unit->length_m - 1) < 1e-9) return TA_OK;
    if (unit->is_converted)
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s: the unit is %s, but %s declares one that is read as millimetres; write \"unit: mm\"",
                       spec->path, spec->unit, source->path);
    if (strcmp(unit->name, "mm") != 0)
        return TA_FAIL(err, TA_BAD_INPUT, "%s: the unit is %s, but %s declares %s; write \"unit: %s\"", spec->path,
                       spec->unit, source->path, unit->name, unit->name);
    ta_warn(log, "%s declares millimetres, but is read in %s as the case says; check the unit", source->path,
            spec->unit);
    return TA_OK;
}

static ta_status load_cad(ta_pool *pool, ta_pool *scratch, const ta_source *source, ta_source_kind kind, size_t bytes,
                          ta_log *log, ta_mesh *mesh, ta_error *err) {
    const ta_case *spec = source->spec;
    const bool step = kind == TA_SOURCE_STEP;
    char *text = NULL;
    TA_TRY(read_file(scratch, source->path, &(size_t){4096}, &text, err));
    const char *format = step ? "STEP" : kind == TA_SOURCE_IGES ? "IGES" : "BREP";
    if (!strstr(text, step ? "ISO-10303" : kind == TA_SOURCE_IGES ? "S" : "CASCADE Topology"))
        return TA_FAIL(err, TA_BAD_INPUT, "%s: is not a %s file; export it from the CAD program again", source->path,
                       format);
    if (step) TA_TRY(read_file(scratch, source->path, &bytes, &text, err));
    const ta_step_unit *unit = step ? ta_step_unit_of(text) : kind == TA_SOURCE_IGES ? ta_iges_unit_of(text) : NULL;
    if (unit && !unit->name)
        return TA_FAIL(err, TA_BAD_INPUT, "%s: its unit of length cannot be read; export it again in millimetres",
                       source->path);
    if (unit) TA_TRY(check_step_unit(source, unit, log, err));
    if (unit) mesh->unit = unit->name, mesh->unit_m = unit->length_m;
    mesh->is_cad = true;
    ta_format(mesh->format, sizeof mesh->format, "%s", format);

    ta_request request = {.kind = kind, .outline_only = !spec};
    ta_format(request.step_unit, sizeof request.step_unit, "%s", unit ? unit->kernel_name : "");
    return ta_mesh_generate(pool, source, request, "", bytes, log, mesh, err);
}

static ta_status load(ta_pool *pool, ta_pool *scratch, const ta_source *source, ta_log *log, ta_mesh *mesh,
                      ta_error *err) {
    const ta_case *spec = source->spec;
    ta_source_kind kind = TA_SOURCE_SCRIPT;
    size_t bytes = 0;
    if (!source->script) TA_TRY(measure_file(source->path, &bytes, err));
    if (!source->script && !ta_source_kind_of(source->path, &kind))
        return TA_FAIL(
            err, TA_BAD_INPUT,
            "%s: is not a .msh, .geo, .step, .brep, .iges, .stl, .3mf, .obj, .ply, .unv, .inp, .bdf or .vtk file; "
            "export it as one of these",
            source->path);
    if (spec && spec->parameter_count && !source->known_parameters && (source->script || kind != TA_SOURCE_SCRIPT))
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s:%d: no parameter \"%s\" in %s: only a .geo file has parameters; remove it", spec->path,
                       spec->parameters[0].line, spec->parameters[0].name, source->path);
    if (source->file && source->file->object && kind != TA_SOURCE_3MF)
        return TA_FAIL(err, TA_BAD_INPUT, "%s:%d: no object \"%s\" in %s: only a .3mf file has objects; remove it",
                       spec ? spec->path : "", source->file->line, source->file->object, source->path);
    if (kind == TA_SOURCE_MSH) return load_msh(pool, scratch, source, bytes, log, mesh, err);
    if (kind == TA_SOURCE_SCRIPT) return load_script(pool, scratch, source, bytes, log, mesh, err);
    if (kind == TA_SOURCE_FOREIGN) TA_TRY(check_vtk_version(scratch, source->path, err));
    if (kind == TA_SOURCE_FOREIGN) return load_foreign(pool, source, bytes, log, mesh, err);
    if (ta_source_kind_is_cad(kind)) return load_cad(pool, scratch, source, kind, bytes, log, mesh, err);
    TA_TRY(load_exchanged(pool, scratch, kind, bytes, mesh, err));
    return mesh->unit ? check_step_unit(source, &(ta_step_unit){mesh->unit, .length_m = mesh->unit_m}, log, err)
                      : TA_OK;
}

ta_status ta_mesh_load(ta_pool *pool, const ta_source *source, ta_log *log, ta_mesh *out, ta_error *err) {
    *out = (ta_mesh){.path = source->path};
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, load(pool, &scratch, source, log, out, err));
}
