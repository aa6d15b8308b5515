#include "output/export/field_files.h"

#include "base/text.h"
#include "output/export/csv.h"

/* VTK's node k is Gmsh's node order[k]. */
static const struct {
    int gmsh_type;
    uint8_t vtk_type, order[TA_MAX_NODES];
} cell_kinds[TA_SHAPES] = {
    [TA_LINE3] = {8, 21, {0, 1, 2}},
    [TA_TRI6] = {9, 22, {0, 1, 2, 3, 4, 5}},
    [TA_QUAD9] = {10, 28, {0, 1, 2, 3, 4, 5, 6, 7, 8}},
    [TA_TET10] = {11, 24, {0, 1, 2, 3, 4, 5, 6, 7, 9, 8}},
    [TA_PRISM18] = {13, 32, {0, 1, 2, 3, 4, 5, 6, 9, 7, 12, 14, 13, 8, 10, 11, 15, 17, 16}},
    [TA_HEX27] = {12, 29, {0,  1,  2,  3,  4,  5,  6,  7,  8,  11, 13, 9,  16, 18,
                           19, 17, 10, 12, 14, 15, 22, 23, 21, 24, 20, 25, 26}},
};

typedef enum quantity { PRESSURE, REAL, IMAGINARY, MAGNITUDE, LEVEL, PHASE, CENTS, DECIBELS, QUANTITIES } quantity;
static const char *const quantity_names[] = {"pressure_pa", "re_pa",     "im_pa",         "magnitude_pa",
                                             "level_db",    "phase_deg", "cents_per_mm3", "db_per_mm3"};

/* A snapshot of NULL stands for the walls' sensitivity. */
static bool has_quantity(const ta_result *result, const ta_snapshot *snapshot, quantity q) {
    if (snapshot) return q < CENTS && (q == PRESSURE) == !snapshot->im;
    return q == DECIBELS || (q == CENTS && result->sensitivity->cents_per_mm3);
}

static double moment(const ta_snapshot *snapshot) { return snapshot->im ? snapshot->frequency_hz : snapshot->time_s; }

static double value_at(const ta_result *result, const ta_snapshot *snapshot, quantity q, int node) {
    if (!snapshot) return (q == CENTS ? result->sensitivity->cents_per_mm3 : result->sensitivity->db_per_mm3)[node];
    const double complex p = snapshot->re[node] + I * (snapshot->im ? snapshot->im[node] : 0);
    switch (q) {
    case IMAGINARY: return cimag(p);
    case MAGNITUDE: return cabs(p);
    case LEVEL: return ta_level_db(cabs(p));
    case PHASE: return ta_phase_deg(p);
    default: return creal(p);
    }
}

static void put_int(ta_draft *draft, int32_t value) { ta_draft_write(draft, &value, sizeof value); }
static void put_double(ta_draft *draft, double value) { ta_draft_write(draft, &value, sizeof value); }
static void put_size(ta_draft *draft, uint64_t bytes) { ta_draft_write(draft, &bytes, sizeof bytes); }

static void put_point(ta_draft *draft, const ta_result *result, int node) {
    for (int d = 0; d < 3; d++) put_double(draft, result->xyz_m[node][d] / result->unit_m);
}

/* Announces an array of the appended block, where each follows its own size. */
static void declare_array(ta_draft *draft, const char *type, const char *name, int components, size_t bytes,
                          size_t *offset) {
    ta_draft_print(draft,
                   "<DataArray type=\"%s\" Name=\"%s\" NumberOfComponents=\"%d\" format=\"appended\" "
                   "offset=\"%zu\"/>\n",
                   type, name, components, *offset);
    *offset += sizeof(uint64_t) + bytes;
}

static void write_vtu_head(ta_draft *draft, const ta_result *result, const ta_snapshot *snapshot) {
    const size_t nodes = (size_t)result->node_count, cells = (size_t)result->cells.count;
    size_t offset = 0;
    ta_draft_print(draft,
                   "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"%s\" "
                   "header_type=\"UInt64\">\n<UnstructuredGrid>\n",
                   __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "BigEndian" : "LittleEndian");
    ta_draft_print(draft, "<Piece NumberOfPoints=\"%zu\" NumberOfCells=\"%zu\">\n<Points>\n", nodes, cells);
    declare_array(draft, "Float64", "points", 3, 24 * nodes, &offset);
    ta_draft_print(draft, "</Points>\n<Cells>\n");
    declare_array(draft, "Int32", "connectivity", 1, 4 * (size_t)result->cells.start[cells], &offset);
    declare_array(draft, "Int32", "offsets", 1, 4 * cells, &offset);
    declare_array(draft, "UInt8", "types", 1, cells, &offset);
    ta_draft_print(draft, "</Cells>\n<PointData Scalars=\"%s\">\n",
                   quantity_names[!snapshot      ? DECIBELS
                                  : snapshot->im ? MAGNITUDE
                                                 : PRESSURE]);
    for (quantity q = 0; q < QUANTITIES; q++)
        if (has_quantity(result, snapshot, q))
            declare_array(draft, "Float64", quantity_names[q], 1, 8 * nodes, &offset);
    ta_draft_print(draft, "</PointData>\n</Piece>\n</UnstructuredGrid>\n<AppendedData encoding=\"raw\">\n_");
}

static void write_vtu(ta_draft *draft, const ta_result *result, const ta_snapshot *snapshot) {
    const ta_elements *cells = &result->cells;
    write_vtu_head(draft, result, snapshot);
    put_size(draft, 24 * (uint64_t)result->node_count);
    for (int node = 0; node < result->node_count; node++) put_point(draft, result, node);
    put_size(draft, 4 * (uint64_t)cells->start[cells->count]);
    for (int e = 0; e < cells->count; e++) {
        const int count = cells->start[e + 1] - cells->start[e];
        int32_t nodes[TA_MAX_NODES];
        for (int k = 0; k < count; k++)
            nodes[k] = cells->nodes[cells->start[e] + cell_kinds[cells->shapes[e]].order[k]];
        ta_draft_write(draft, nodes, sizeof *nodes * (size_t)count);
    }
    put_size(draft, 4 * (uint64_t)cells->count);
    ta_draft_write(draft, cells->start + 1, 4 * (size_t)cells->count);
    put_size(draft, (uint64_t)cells->count);
    for (int e = 0; e < cells->count; e++) ta_draft_write(draft, &cell_kinds[cells->shapes[e]].vtk_type, 1);
    for (quantity q = 0; q < QUANTITIES; q++) {
        if (!has_quantity(result, snapshot, q)) continue;
        put_size(draft, 8 * (uint64_t)result->node_count);
        for (int node = 0; node < result->node_count; node++) put_double(draft, value_at(result, snapshot, q, node));
    }
    ta_draft_print(draft, "\n</AppendedData>\n</VTKFile>\n");
}

static ta_status begin_file(ta_drafts *drafts, const char *folder, const char *name, ta_draft **draft, ta_error *err) {
    const char *path = ta_pool_printf(drafts->pool, "%s/%s", folder, name);
    TA_TRY(ta_pool_check(drafts->pool, err));
    return ta_drafts_add(drafts, path, draft, err);
}

/* The snapshots at frequencies, or those at times, and the list that ParaView plays as an animation. */
static ta_status stage_series(ta_drafts *drafts, const char *folder, const ta_result *result, bool spectral,
                              ta_error *err) {
    const char *series = spectral ? "frequency" : "time";
    ta_draft *list = NULL, *draft;
    char name[64];
    for (int i = 0, number = 0; i < result->snapshot_count; i++) {
        const ta_snapshot *snapshot = &result->snapshots[i];
        if (spectral != (snapshot->im != NULL)) continue;
        if (!list) {
            ta_format(name, sizeof name, "fields-%s.pvd", series);
            TA_TRY(begin_file(drafts, folder, name, &list, err));
            ta_draft_print(list,
                           "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>\n");
        }
        ta_format(name, sizeof name, "fields-%s-%04d.vtu", series, number++);
        ta_draft_print(list, "<DataSet timestep=\"%.12g\" file=\"%s\"/>\n", moment(snapshot), name);
        TA_TRY(begin_file(drafts, folder, name, &draft, err));
        write_vtu(draft, result, snapshot);
        TA_TRY(ta_draft_close(draft, err));
    }
    if (!list) return TA_OK;
    ta_draft_print(list, "</Collection>\n</VTKFile>\n");
    return ta_draft_close(list, err);
}

static void write_msh_mesh(ta_draft *draft, const ta_result *result) {
    const ta_elements *cells = &result->cells;
    ta_draft_print(draft, "$MeshFormat\n2.2 1 8\n");
    put_int(draft, 1); /* Shows the byte order. */
    ta_draft_print(draft, "\n$EndMeshFormat\n$Nodes\n%d\n", result->node_count);
    for (int node = 0; node < result->node_count; node++) {
        put_int(draft, node + 1);
        put_point(draft, result, node);
    }
    ta_draft_print(draft, "\n$EndNodes\n$Elements\n%d\n", cells->count);
    for (int e = 0; e < cells->count; e++) {
        /* A block of one element with two tags; then the element's number, its group, its entity and its nodes. */
        int32_t record[6 + TA_MAX_NODES] = {cell_kinds[cells->shapes[e]].gmsh_type, 1, 2, e + 1, 1, 1};
        size_t length = 6;
        for (int k = cells->start[e]; k < cells->start[e + 1]; k++) record[length++] = cells->nodes[k] + 1;
        ta_draft_write(draft, record, length * sizeof *record);
    }
    ta_draft_print(draft, "\n$EndElements\n");
}

static void write_msh_step(ta_draft *draft, const ta_result *result, const ta_snapshot *snapshot, quantity q,
                           int step) {
    ta_draft_print(draft, "$NodeData\n1\n\"%s\"\n1\n%.12g\n3\n%d\n1\n%d\n", quantity_names[q],
                   snapshot ? moment(snapshot) : result->sensitivity->frequency_hz, step, result->node_count);
    for (int node = 0; node < result->node_count; node++) {
        put_int(draft, node + 1);
        put_double(draft, value_at(result, snapshot, q, node));
    }
    ta_draft_print(draft, "\n$EndNodeData\n");
}

/* One view for the quantity, with a step for each snapshot. */
static void write_msh_view(ta_draft *draft, const ta_result *result, quantity q) {
    for (int i = 0, step = 0; i < result->snapshot_count; i++)
        if (has_quantity(result, &result->snapshots[i], q))
            write_msh_step(draft, result, &result->snapshots[i], q, step++);
}

ta_status ta_fields_stage(ta_drafts *drafts, const char *folder, const ta_result *result, ta_error *err) {
    TA_TRY(stage_series(drafts, folder, result, true, err));
    TA_TRY(stage_series(drafts, folder, result, false, err));
    ta_draft *draft;
    if (result->sensitivity) {
        TA_TRY(begin_file(drafts, folder, "fields-sensitivity.vtu", &draft, err));
        write_vtu(draft, result, NULL);
        TA_TRY(ta_draft_close(draft, err));
    }
    TA_TRY(begin_file(drafts, folder, "fields.msh", &draft, err));
    write_msh_mesh(draft, result);
    for (quantity q = 0; q <= MAGNITUDE; q++) write_msh_view(draft, result, q);
    for (quantity q = CENTS; q < QUANTITIES && result->sensitivity; q++)
        if (has_quantity(result, NULL, q)) write_msh_step(draft, result, NULL, q, 0);
    return ta_draft_close(draft, err);
}
