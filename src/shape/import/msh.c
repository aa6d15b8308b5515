#include "shape/import/msh.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "shape/import/msh_sections.h"

typedef struct reader {
    ta_scan scan;
    ta_mesh *mesh;
    int version; /* 2 or 4; 0 before $MeshFormat. */
    bool unusual;
} reader;

static const char *skip_byte_order_mark(const char *data) {
    return strncmp(data, "\xEF\xBB\xBF", 3) == 0 ? data + 3 : data;
}

bool ta_msh_is_marked(const char *data) {
    data = skip_byte_order_mark(data);
    data += strspn(data, " \t\r\n");
    return !strncmp(data, "$MeshFormat", 11) || !strncmp(data, "$Comments", 9) || !strncmp(data, "$NOD", 4);
}

static ta_status read_format(reader *r, ta_error *err) {
    ta_scan *scan = &r->scan;
    if (r->version)
        return TA_FAIL(err, TA_BAD_INPUT, "%s: holds several meshes, one after another; save one from Gmsh by itself",
                       scan->path);
    const double version = ta_scan_real(scan);
    const int64_t binary = ta_scan_decimal(scan), size_bytes = ta_scan_decimal(scan);
    ta_scan_end_of_line(scan);
    TA_TRY(ta_scan_check(scan, err));
    if (!(1 <= version && version <= 4.1))
        return TA_FAIL(
            err, TA_BAD_INPUT,
            "%s: is in version %g of the MSH format, which is unknown; save it with Mesh.MshFileVersion = 4.1",
            scan->path, version);
    if (binary && size_bytes != 8)
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s: is a binary file written on a 32-bit machine (size_t of %g bytes, not 8); save it as text, "
                       "with Mesh.Binary = 0",
                       scan->path, (double)size_bytes);
    ta_format(r->mesh->format, sizeof r->mesh->format, "MSH %.1f, %s", version, binary ? "binary" : "text");
    r->version = (int)version;
    scan->binary = binary;
    const int one = binary ? ta_scan_int(scan) : 1;
    if (one != 1 && one != 1 << 24) ta_scan_fault(scan, "the mark of the byte order");
    r->unusual = one == 1 << 24 || (r->version != 2 && version != 4.1);
    return ta_scan_check(scan, err);
}

/* The names are text even in a binary file. A name runs to the last quote of its line. */
static ta_status read_names(ta_pool *pool, ta_scan *scan, ta_mesh *mesh, ta_error *err) {
    for (int64_t left = ta_scan_bound(scan, ta_scan_decimal(scan), 6); left > 0; left--) {
        const int64_t dimension = ta_scan_decimal(scan), tag = llabs(ta_scan_decimal(scan));
        if (dimension < 0 || dimension > 3 || tag > INT32_MAX) ta_scan_fault(scan, "a group's dimension and number");
        ta_scan_more(scan);
        const char *name = scan->at + 1;
        const char *quote = *scan->at == '"' ? memrchr(name, '"', strcspn(name, "\r\n")) : NULL;
        if (!quote) ta_scan_fault(scan, "a name in double quotes");
        if (!quote || scan->expected) break;
        if (tag) TA_TRY(ta_mesh_add_group(pool, mesh, (int)dimension, (int)tag, name, quote - name, err));
        scan->at = quote + 1;
    }
    return TA_OK;
}

static ta_status read_body(ta_pool *pool, reader *r, const char *name, const char *end_mark, ta_error *err) {
    ta_scan *scan = &r->scan;
    const bool old = r->version == 2;
    if (!strcmp(name, "MeshFormat")) return read_format(r, err);
    if (!r->version && strcmp(name, "Comments") != 0) {
        r->unusual = true;
        return TA_OK;
    }
    if (!strcmp(name, "PhysicalNames")) return read_names(pool, scan, r->mesh, err);
    if (!strcmp(name, "Entities") && !old) return ta_msh4_entities(pool, scan, r->mesh, err);
    if (!strcmp(name, "Nodes")) return (old ? ta_msh2_nodes : ta_msh4_nodes)(pool, scan, r->mesh, err);
    if (!strcmp(name, "Elements")) return (old ? ta_msh2_elements : ta_msh4_elements)(pool, scan, r->mesh, err);
    r->unusual = !strcmp(name, "PartitionedEntities") || !strcmp(name, "ParametricNodes");
    const char *end = memmem(scan->at, scan->end - scan->at, end_mark, strlen(end_mark));
    scan->at = end ? end : scan->end;
    return TA_OK;
}

static ta_status read_section(ta_pool *pool, reader *r, ta_error *err) {
    ta_scan *scan = &r->scan;
    char end_mark[64] = "$End";
    char *name = end_mark + strlen(end_mark);
    const size_t length = *scan->at == '$' ? strcspn(scan->at + 1, " \t\r\n") : 0;
    if (length == 0 || length > 48) {
        ta_scan_fault(scan, "a section such as $Nodes");
        return ta_scan_check(scan, err);
    }
    memcpy(name, scan->at + 1, length);
    scan->at += length + 1;
    ta_scan_end_of_line(scan);
    TA_TRY(ta_scan_check(scan, err));
    TA_TRY(read_body(pool, r, name, end_mark, err));
    if (!r->unusual && !ta_scan_word(scan, end_mark)) ta_scan_fault(scan, "the end of the section, as its count says");
    return ta_scan_check(scan, err);
}

ta_status ta_msh_parse(ta_pool *pool, const char *data, size_t size, ta_mesh *mesh, bool *unusual, ta_error *err) {
    *unusual = false;
    if (!ta_msh_is_marked(data))
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s: %s; save it from Gmsh in the MSH format or, if it is a script, name it .geo", mesh->path,
                       size ? "is not a Gmsh mesh, which begins with $MeshFormat" : "is empty");
    reader r = {.scan = {.path = mesh->path, .begin = data, .at = skip_byte_order_mark(data), .end = data + size},
                .mesh = mesh};
    while (!r.unusual && ta_scan_more(&r.scan)) TA_TRY(read_section(pool, &r, err));
    *unusual = r.unusual;
    return TA_OK;
}
