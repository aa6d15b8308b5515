/* What fills the volume groups of a case: foam or wool, or air with a loss factor or a temperature of its own. */
#include <math.h>

#include "case/reader.h"

enum { MAX_REGIONS = 100 };
enum { TYPE, RESISTIVITY, POROSITY, TORTUOSITY, VISCOUS_LENGTH, THERMAL_LENGTH, LOSS_FACTOR, TEMPERATURE, KEYS };

static const char *const KEY_NAMES[KEYS] = {"type",           "resistivity",    "porosity",    "tortuosity",
                                            "viscous_length", "thermal_length", "loss_factor", "temperature"};

/* What is not given follows Allard and Champoux's rules for fibres: the viscous length is that of round pores with the
 * same resistivity, and the thermal length is twice that. */
static ta_status read_porous(const ta_reader *reader, const ta_node *node, const ta_node *const *found, ta_porous *p) {
    const ta_air *air = &reader->spec->settings.air;
    const ta_range lengths = {1e-8, 0.1, " m", false};
    if (!found[RESISTIVITY])
        return TA_REFUSE(reader, node,
                         "the region \"%s\" has neither a resistivity nor a loss_factor; write {type: porous, "
                         "resistivity: R}, in Pa s/m^2, {loss_factor: 0.05} or {temperature: 34}",
                         node->key);
    *p = (ta_porous){.porosity = 0.98, .tortuosity = 1};
    TA_TRY(ta_read_number(reader, found[RESISTIVITY], (ta_range){1, 1e10, " Pa s/m^2", false},
                          &p->resistivity_pa_s_per_m2));
    TA_TRY(ta_read_number(reader, found[POROSITY], (ta_range){0.01, 1, "", false}, &p->porosity));
    TA_TRY(ta_read_number(reader, found[TORTUOSITY], (ta_range){1, 100, "", false}, &p->tortuosity));
    const double viscosity_pa_s = air->viscosity_m2_per_s * air->density_kg_per_m3;
    const double round_m = sqrt(8 * viscosity_pa_s * p->tortuosity / (p->resistivity_pa_s_per_m2 * p->porosity));
    p->viscous_length_m = round_m;
    TA_TRY(ta_read_number(reader, found[VISCOUS_LENGTH], lengths, &p->viscous_length_m));
    p->thermal_length_m = 2 * p->viscous_length_m;
    TA_TRY(ta_read_number(reader, found[THERMAL_LENGTH], lengths, &p->thermal_length_m));
    if (p->viscous_length_m > 10 * round_m || p->viscous_length_m < round_m / 10)
        ta_warn(reader->log,
                "%s:%d: the viscous length of \"%s\" is %g m, where its resistivity suggests about %.2g m; check the "
                "units of both",
                reader->spec->path, node->line, node->key, p->viscous_length_m, round_m);
    return TA_OK;
}

static ta_status read_region(const ta_reader *reader, const ta_node *node, ta_region *region) {
    const ta_node *found[KEYS];
    int type = 0;
    region->line = node->line;
    TA_TRY(ta_read_name(reader, node, node->key, &region->name));
    TA_TRY(ta_read_fields(reader, node, KEY_NAMES, KEYS, found));
    TA_TRY(ta_read_choice(reader, found[TYPE], (const char *const[]){"porous"}, 1, &type));
    region->has_temperature = found[TEMPERATURE] != NULL;
    if (region->has_temperature) TA_TRY(ta_read_local_temperature(reader, found[TEMPERATURE], &region->celsius));
    if (region->has_temperature && node->count == 1) return TA_OK;
    region->is_porous = !found[LOSS_FACTOR];
    if (region->is_porous) return read_porous(reader, node, found, &region->porous);
    if (node->count > 1 + region->has_temperature)
        return TA_REFUSE(reader, node,
                         "the region \"%s\" is both porous and has a loss_factor; give it one or the other", node->key);
    return ta_read_number(reader, found[LOSS_FACTOR], (ta_range){0, 1, "", false}, &region->loss_factor);
}

ta_status ta_read_regions(const ta_reader *reader, const ta_node *node) {
    ta_case *spec = reader->spec;
    if (!node) return TA_OK;
    TA_TRY(ta_read_map(reader, node, MAX_REGIONS, "foam: {type: porous, resistivity: 12000}"));
    spec->regions = TA_NEW(reader->pool, ta_region, node->count);
    TA_TRY(ta_pool_check(reader->pool, reader->err));
    for (const ta_node *entry = node->first; entry; entry = entry->next)
        TA_TRY(read_region(reader, entry, &spec->regions[spec->region_count++]));
    return TA_OK;
}
