/* The keys of a sheet, and of a driver whose coil moves sheets. */
#include "case/reader.h"

/* Typical values. Polymers, paper and rubber vary widely with their make and with frequency. */
static const struct {
    const char *name;
    double density_kg_per_m3, young_pa, poisson, loss_factor;
} MATERIALS[] = {
    {"aluminium", 2700, 70e9, 0.33, 0.002},
    {"aluminum", 2700, 70e9, 0.33, 0.002},
    {"titanium", 4500, 110e9, 0.34, 0.002},
    {"beryllium", 1850, 290e9, 0.05, 0.002},
    {"magnesium", 1740, 45e9, 0.29, 0.005},
    {"nickel", 8900, 200e9, 0.31, 0.001},
    {"steel", 7900, 195e9, 0.29, 0.001},
    {"silicon", 2330, 160e9, 0.22, 0.0001},
    {"silicon-nitride", 3100, 280e9, 0.25, 0.0001},
    {"pet", 1390, 4.5e9, 0.38, 0.02},
    {"polyimide", 1420, 2.5e9, 0.34, 0.02},
    {"polypropylene", 950, 1.8e9, 0.4, 0.08},
    {"paper", 500, 2e9, 0.3, 0.04},
    {"rubber", 1100, 5e6, 0.48, 0.3},
};

enum { MATERIAL, THICKNESS, DENSITY, YOUNG, POISSON, TENSION, LOSS_FACTOR, EDGE, KEYS };
static const char *const NAMES[KEYS] = {TA_MATERIAL_KEYS};

static ta_status read_edge(const ta_reader *reader, const ta_node *node, ta_edge *edge) {
    int index = (int)*edge;
    TA_TRY(ta_read_choice(reader, node, (const char *const[]){"clamped", "pinned", "free"}, 3, &index));
    *edge = (ta_edge)index;
    return TA_OK;
}

static ta_status read_named(const ta_reader *reader, const ta_node *node, ta_sheet_material *m) {
    const char *names[TA_COUNT(MATERIALS)];
    int k = 0;
    for (int i = 0; i < TA_COUNT(MATERIALS); i++) names[i] = MATERIALS[i].name;
    TA_TRY(ta_read_choice(reader, node, names, TA_COUNT(MATERIALS), &k));
    m->density_kg_per_m3 = MATERIALS[k].density_kg_per_m3, m->young_pa = MATERIALS[k].young_pa;
    m->poisson = MATERIALS[k].poisson, m->loss_factor = MATERIALS[k].loss_factor;
    return TA_OK;
}

static ta_status read_material(const ta_reader *reader, const ta_node *node, ta_sheet_material *m) {
    const ta_node *found[KEYS];
    for (int k = 0; k < KEYS; k++) found[k] = ta_find_key(node, NAMES[k]);
    m->poisson = 0.3;
    if (found[MATERIAL]) TA_TRY(read_named(reader, found[MATERIAL], m));
    TA_TRY(ta_read_number(reader, found[THICKNESS], (ta_range){1e-10, 0.2, " m", false}, &m->thickness_m));
    TA_TRY(ta_read_number(reader, found[DENSITY], (ta_range){1e-6, 1e6, " kg/m^3", false}, &m->density_kg_per_m3));
    TA_TRY(ta_read_number(reader, found[YOUNG], (ta_range){0, 1e20, " Pa", false}, &m->young_pa));
    TA_TRY(ta_read_number(reader, found[POISSON], (ta_range){-0.9, 0.5, "", false}, &m->poisson));
    TA_TRY(ta_read_number(reader, found[TENSION], (ta_range){0, 1e12, " N/m", false}, &m->tension_n_per_m));
    TA_TRY(ta_read_number(reader, found[LOSS_FACTOR], (ta_range){0, 1, "", false}, &m->loss_factor));
    TA_TRY(read_edge(reader, found[EDGE], &m->edge));
    if (m->thickness_m == 0)
        return TA_REFUSE(reader, node, "the sheet \"%s\" has no thickness; give one, as `thickness: 25 um`", node->key);
    if (m->young_pa == 0 && m->tension_n_per_m == 0)
        return TA_REFUSE(reader, node,
                         "the sheet \"%s\" has no stiffness; give it a `tension`, a modulus `young`, or a `material`",
                         node->key);
    if (m->density_kg_per_m3 == 0)
        return TA_REFUSE(reader, node, "the sheet \"%s\" has no density; give one in kg/m^3, or a `material`",
                         node->key);
    if (0 < m->young_pa && m->young_pa < 1e4)
        ta_warn(reader->log,
                "%s:%d: young is %g Pa, which is softer than any solid; if it is in GPa, write `young: %g GPa`",
                reader->spec->path, node->line, m->young_pa, m->young_pa);
    return TA_OK;
}

/* The backplate's faces are found as a receiver's are, so they are among the device's sites. */
static ta_status read_electrode(const ta_reader *reader, const ta_node *node, const char *name, ta_sheet_spec *sheet) {
    enum { FACES, PLANE, BOX, GROUPS, BIAS, STRAY };
    static const char *const keys[] = {"faces", "plane", "box", "groups", "bias", "stray"};
    const ta_node *found[TA_COUNT(keys)];
    ta_case *spec = reader->spec;
    TA_TRY(ta_read_fields(reader, node, keys, TA_COUNT(keys), found));
    if (!found[BIAS] || !(found[FACES] || found[PLANE] || found[BOX] || found[GROUPS]))
        return TA_REFUSE(
            reader, node,
            "the electrode of \"%s\" needs its backplate and its bias; write {groups: [backplate], bias: 200 V}", name);
    if (spec->backplate_count == TA_MAX_BACKPLATES)
        return TA_REFUSE(reader, node, "past the limit of %d electrodes; use fewer", TA_MAX_BACKPLATES);
    TA_TRY(ta_read_number(reader, found[BIAS], (ta_range){-1e6, 1e6, " V", false}, &sheet->bias_v));
    TA_TRY(ta_read_number(reader, found[STRAY], (ta_range){0, 1e-3, " farad", false}, &sheet->stray_f));
    ta_selector *faces = &spec->backplates[sheet->backplate = spec->backplate_count++];
    *faces = (ta_selector){.name = ta_pool_printf(reader->pool, "the electrode of %s", name), .line = node->line};
    TA_TRY(ta_pool_check(reader->pool, reader->err));
    TA_TRY(ta_read_selector(reader, found[FACES], found[PLANE], found[BOX], faces));
    return ta_read_groups(reader, found[GROUPS], false, faces);
}

static ta_status add_spec(const ta_reader *reader, ta_boundary *boundary, ta_sheet_spec **out) {
    boundary->sheet = *out = TA_NEW(reader->pool, ta_sheet_spec, 1);
    TA_TRY(ta_pool_check(reader->pool, reader->err));
    **out = (ta_sheet_spec){.material_count = 1, .backplate = -1};
    for (int g = 0; g < boundary->faces.group_count; g++)
        if (boundary->faces.groups[g].share != 1)
            return TA_REFUSE(reader, &boundary->faces,
                             "\"%s\" flexes, which settles how far each group moves; list its groups without shares",
                             boundary->faces.name);
    return TA_OK;
}

ta_status ta_read_sheet(const ta_reader *reader, const ta_node *node, ta_boundary *boundary) {
    ta_sheet_spec *sheet;
    const ta_node *electrode = ta_find_key(node, "electrode");
    TA_TRY(add_spec(reader, boundary, &sheet));
    TA_TRY(read_material(reader, node, sheet->materials));
    TA_TRY(ta_read_number(reader, ta_find_key(node, "back_volume"), (ta_range){1e-15, 1e6, " m^3", false},
                          &boundary->motor.back_volume_m3));
    return electrode ? read_electrode(reader, electrode, boundary->faces.name, sheet) : TA_OK;
}

static ta_status read_coil(const ta_reader *reader, const ta_node *node, ta_sheet_spec *sheet) {
    static const char *const keys[] = {"radius", "centre"};
    const ta_node *found[TA_COUNT(keys)];
    TA_TRY(ta_read_fields(reader, node, keys, TA_COUNT(keys), found));
    if (!found[0]) return TA_REFUSE(reader, node, "%s has no radius; write {radius: 12.5}", node->key);
    ta_range range = ta_position_range(reader);
    range.least = 1e-9;
    TA_TRY(ta_read_number(reader, found[0], range, &sheet->coil_radius_m));
    sheet->coil_radius_m *= reader->spec->unit_m;
    sheet->has_centre = found[1] && !reader->spec->axisymmetric;
    return found[1] ? ta_read_vector(reader, found[1], reader->spec->unit_m, sheet->centre_m) : TA_OK;
}

/* The sheets' keys are the driver's groups, unless it chooses its faces itself and is all of one material. */
static ta_status choose_groups(const ta_reader *reader, const ta_node *sheets, ta_selector *faces) {
    if (faces->by != TA_BY_GROUP && sheets->count == 1) return TA_OK;
    if (faces->by != TA_BY_GROUP && (faces->by != TA_BY_GROUPS || faces->group_count != sheets->count))
        return TA_REFUSE(reader, sheets, "the %s name the groups of \"%s\"; remove its other choice of faces",
                         sheets->key, faces->name);
    faces->by = TA_BY_GROUPS, faces->group_count = sheets->count;
    faces->groups = TA_NEW(reader->pool, ta_share, sheets->count);
    TA_TRY(ta_pool_check(reader->pool, reader->err));
    int k = 0;
    for (const ta_node *entry = sheets->first; entry; entry = entry->next, k++) {
        faces->groups[k].share = k + 1;
        TA_TRY(ta_read_name(reader, entry, entry->key, &faces->groups[k].group));
    }
    return TA_OK;
}

ta_status ta_read_driver_sheets(const ta_reader *reader, const ta_node *node, ta_boundary *boundary) {
    const ta_node *sheets = ta_find_key(node, "sheets"), *coil = ta_find_key(node, "coil"),
                  *edge = ta_find_key(node, "edge");
    if (!sheets && !coil && !edge) return TA_OK;
    if (!sheets || !coil || sheets->count == 0)
        return TA_REFUSE(reader, node,
                         "a driver that flexes needs both its `coil` and its `sheets`; for \"%s\", write coil: "
                         "{radius: 12.5}, sheets: {dome: {material: titanium, thickness: 30 um}}",
                         node->key);
    if (ta_find_key(node, "Sd"))
        return TA_REFUSE(reader, node,
                         "a data sheet's values include the sheets of \"%s\"; give Mmd, Cms and Rms of the coil and "
                         "the spider alone, and no Sd",
                         node->key);
    if (!ta_find_key(node, "direction"))
        return TA_REFUSE(reader, node, "the coil of \"%s\" needs the way that it moves; write direction: %s", node->key,
                         reader->spec->axisymmetric ? "[0, 1]" : "[0, 0, 1]");
    ta_sheet_spec *sheet;
    TA_TRY(add_spec(reader, boundary, &sheet));
    TA_TRY(read_coil(reader, coil, sheet));
    TA_TRY(ta_read_map(reader, sheets, TA_MAX_MATERIALS, "dome: {material: titanium, thickness: 30 um}"));
    sheet->material_count = sheets->count;
    ta_sheet_material *m = sheet->materials;
    for (const ta_node *entry = sheets->first; entry; entry = entry->next, m++) {
        const ta_node *found[KEYS];
        TA_TRY(ta_read_fields(reader, entry, NAMES, KEYS, found));
        TA_TRY(read_edge(reader, edge, &m->edge));
        TA_TRY(read_material(reader, entry, m));
    }
    return choose_groups(reader, sheets, &boundary->faces);
}
