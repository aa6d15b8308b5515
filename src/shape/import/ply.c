/* Stanford's PLY, as text or binary of either byte order: its vertices and faces. */
#include "shape/import/triangle_files.h"

#include <string.h>

#include "base/format.h"

enum { MAX_ELEMENTS = 16, MAX_PROPERTIES = 64, NO_TYPE = -1 };

static const struct {
    const char *names[2];
    int bytes;
    enum { SIGNED, UNSIGNED, REAL } kind;
} TYPES[] = {{{"char", "int8"}, 1, SIGNED},       {{"uchar", "uint8"}, 1, UNSIGNED}, {{"short", "int16"}, 2, SIGNED},
             {{"ushort", "uint16"}, 2, UNSIGNED}, {{"int", "int32"}, 4, SIGNED},     {{"uint", "uint32"}, 4, UNSIGNED},
             {{"float", "float32"}, 4, REAL},     {{"double", "float64"}, 8, REAL}};

typedef struct property {
    int type, count_type; /* The second is a list's. */
    enum { X, Y, Z, CORNERS, OTHER } role;
} property;

typedef struct element {
    enum { VERTEX, FACE, UNUSED } role;
    int64_t count;
    int property_count;
    property properties[MAX_PROPERTIES];
} element;

typedef struct ply {
    ta_scan scan;
    bool is_big_endian;
    int element_count;
    element elements[MAX_ELEMENTS];
} ply;

static int take_type(ta_scan *scan) {
    for (size_t type = 0; type < sizeof TYPES / sizeof *TYPES; type++)
        if (ta_scan_word(scan, TYPES[type].names[0]) || ta_scan_word(scan, TYPES[type].names[1])) return (int)type;
    ta_scan_fault(scan, "a type such as float");
    return 0;
}

static void take_property(ta_scan *scan, element *e) {
    if (!e || e->property_count == MAX_PROPERTIES) ta_scan_fault(scan, "an element of at most 64 properties");
    if (!e || scan->expected) return;
    property *p = &e->properties[e->property_count++];
    p->count_type = ta_scan_word(scan, "list") ? take_type(scan) : NO_TYPE;
    p->type = take_type(scan);
    p->role = OTHER;
    for (int d = 0; d < 3 && p->role == OTHER; d++)
        if (ta_scan_word(scan, (const char[]){(char)('x' + d), '\0'})) p->role = d;
    if (p->role == OTHER && (ta_scan_word(scan, "vertex_indices") || ta_scan_word(scan, "vertex_index")))
        p->role = CORNERS;
}

static element *take_element(ply *file) {
    ta_scan *scan = &file->scan;
    if (file->element_count == MAX_ELEMENTS) ta_scan_fault(scan, "at most 16 kinds of element");
    if (scan->expected) return NULL;
    element *e = &file->elements[file->element_count++];
    e->role = ta_scan_word(scan, "vertex") ? VERTEX : ta_scan_word(scan, "face") ? FACE : UNUSED;
    if (e->role == UNUSED && ta_scan_more(scan)) scan->at += strcspn(scan->at, " \t\r\n");
    e->count = ta_scan_bound(scan, ta_scan_decimal(scan), 1);
    return e;
}

static void take_header(ply *file) {
    ta_scan *scan = &file->scan;
    bool binary = false;
    element *last = NULL;
    while (ta_scan_more(scan) && !ta_scan_word(scan, "end_header")) {
        if (ta_scan_word(scan, "format")) {
            file->is_big_endian = ta_scan_word(scan, "binary_big_endian");
            binary = file->is_big_endian || ta_scan_word(scan, "binary_little_endian");
        } else if (ta_scan_word(scan, "element")) {
            last = take_element(file);
        } else if (ta_scan_word(scan, "property")) {
            take_property(scan, last);
        }
        ta_scan_line(scan, &(size_t){0});
    }
    ta_scan_end_of_line(scan);
    scan->binary = binary;
}

static double take_value(ply *file, int type) {
    ta_scan *scan = &file->scan;
    if (!scan->binary) return ta_scan_real(scan);
    const int size = TYPES[type].bytes;
    if (!ta_scan_bound(scan, 1, size)) return 0;
    uint64_t bits = 0;
    for (int i = 0; i < size; i++) bits = bits << 8 | (unsigned char)scan->at[file->is_big_endian ? i : size - 1 - i];
    scan->at += size;
    if (TYPES[type].kind == UNSIGNED) return (double)bits;
    if (TYPES[type].kind == SIGNED)
        return (double)bits - ((double)bits < ldexp(1, 8 * size - 1) ? 0 : ldexp(1, 8 * size));
    double wide = 0;
    float narrow = 0;
    memcpy(&wide, &bits, sizeof wide);
    memcpy(&narrow, &(uint32_t){(uint32_t)bits}, sizeof narrow);
    return size == 4 ? narrow : wide;
}

static ta_status take_item(ta_pool *pool, ply *file, const element *e, bool is_wanted, ta_mesh *mesh, ta_error *err) {
    double x[3] = {0};
    int64_t nodes[TA_MAX_POLYGON];
    int corner_count = 0;
    for (const property *p = e->properties; p < e->properties + e->property_count; p++) {
        const double count = p->count_type == NO_TYPE ? 1 : take_value(file, p->count_type);
        if (!(0 <= count && count <= TA_MAX_POLYGON)) ta_scan_fault(&file->scan, "a list of at most 1024 values");
        if (p->role == CORNERS) corner_count = 0;
        for (int i = 0; !file->scan.expected && i < count; i++) {
            const double value = take_value(file, p->type);
            if (p->role <= Z) x[p->role] = value;
            if (p->role == CORNERS)
                nodes[corner_count++] = 0 <= value && value < TA_MAX_MESH_NODES ? (int64_t)value + 1 : 0;
        }
    }
    TA_TRY(ta_scan_check(&file->scan, err));
    if (!is_wanted) return TA_OK;
    if (e->role == VERTEX) return ta_mesh_add_point(pool, mesh, x, err);
    return e->role == FACE ? ta_mesh_add_polygon(pool, mesh, nodes, corner_count, 0, err) : TA_OK;
}

ta_status ta_ply_parse(ta_pool *pool, const char *data, size_t size, ta_mesh *mesh, ta_error *err) {
    ply file = {.scan = ta_scan_start(mesh, data, size)};
    if (!ta_scan_word(&file.scan, "ply"))
        return TA_FAIL(err, TA_BAD_INPUT, "%s: is not a PLY file; export the surface again", mesh->path);
    take_header(&file);
    TA_TRY(ta_scan_check(&file.scan, err));
    ta_format(mesh->format, sizeof mesh->format, "PLY, %s", file.scan.binary ? "binary" : "text");
    const ta_scan body = file.scan;
    int vertices_end = 0;
    for (int k = 0; k < file.element_count; k++)
        if (file.elements[k].role == VERTEX) vertices_end = k + 1;
    /* Faces may come first, so one pass takes the vertices, and a second the faces. */
    for (int pass = VERTEX; pass <= FACE; pass++, file.scan = body)
        for (const element *e = file.elements; e < file.elements + (pass == VERTEX ? vertices_end : file.element_count);
             e++)
            for (int64_t i = 0; i < e->count && e->property_count; i++)
                TA_TRY(take_item(pool, &file, e, (int)e->role == pass, mesh, err));
    return TA_OK;
}
