#include "case/blower.h"

#include <math.h>

enum { PRESET, PRESSURE, WIDTH, GAP, AREA, MASS, FREQUENCY, Q, CONTACT };
enum { LENGTH = GAP, HEIGHT, DEPTH };

static const char *const PRESET_NAMES[] = {"clarinet", "oboe", "trumpet", "whistle"};
static const ta_blower PRESETS[] = {
    {TA_REED, 3000, 12e-3, .gap_m = 0.4e-3, .area_m2 = 1e-4, .mass_kg = 6e-6, .frequency_hz = 2500, .q = 1.5,
     .contact = 30},
    {TA_REED, 3800, 7e-3, .gap_m = 0.4e-3, .area_m2 = 3e-5, .mass_kg = 1.8e-6, .frequency_hz = 3000, .q = 1.5,
     .contact = 30},
    {TA_LIPS, 4000, 8e-3, .gap_m = 0.1e-3, .area_m2 = 4e-5, .mass_kg = 1e-4, .frequency_hz = 290, .q = 12,
     .contact = 3},
    {TA_FLUE, 0, 6.5e-3, .length_m = 5.4e-3, .height_m = 1.4e-3},
};

const char *const *ta_blower_keys(ta_blower_kind kind) {
    static const char *const of_valve[] = {"preset", "pressure",  "width", "gap",     "area",
                                           "mass",   "frequency", "q",     "contact", NULL};
    static const char *const of_flue[] = {"preset", "pressure", "width", "length", "height", "depth", NULL};
    return kind == TA_FLUE ? of_flue : of_valve;
}

static ta_status read_valve(const ta_reader *reader, const ta_node *const *found, ta_blower *b) {
    TA_TRY(ta_read_number(reader, found[GAP], (ta_range){0, 0.02, " m", false}, &b->gap_m));
    TA_TRY(ta_read_number(reader, found[AREA], (ta_range){1e-9, 0.01, " m^2", false}, &b->area_m2));
    TA_TRY(ta_read_number(reader, found[MASS], (ta_range){1e-10, 0.1, " kg", false}, &b->mass_kg));
    TA_TRY(ta_read_number(reader, found[FREQUENCY], (ta_range){10, 2e4, " Hz", false}, &b->frequency_hz));
    TA_TRY(ta_read_number(reader, found[Q], (ta_range){0.05, 1e3, "", false}, &b->q));
    return ta_read_number(reader, found[CONTACT], (ta_range){0, 1e4, "", false}, &b->contact);
}

static ta_status read_flue(const ta_reader *reader, const ta_node *const *found, ta_blower *b) {
    TA_TRY(ta_read_number(reader, found[LENGTH], (ta_range){5e-4, 0.2, " m", false}, &b->length_m));
    TA_TRY(ta_read_number(reader, found[HEIGHT], (ta_range){5e-5, 0.02, " m", false}, &b->height_m));
    b->depth_m = sqrt(b->length_m * b->width_m) / 2;
    return ta_read_number(reader, found[DEPTH], (ta_range){0, 0.1, " m", false}, &b->depth_m);
}

ta_status ta_read_blower(const ta_reader *reader, const ta_node *node, ta_blower_kind kind, const ta_node *const *found,
                         const ta_blower **out) {
    static const char *const kinds[] = {TA_BLOWER_NAMES};
    for (int i = 0; i < reader->spec->boundary_count; i++)
        if (reader->spec->boundaries[i].blower)
            return TA_REFUSE(reader, node, "\"%s\" is blown already, and a case has one mouth; make \"%s\" a wall",
                             reader->spec->boundaries[i].faces.name, node->key);
    int preset = 0;
    while (PRESETS[preset].kind != kind) preset++;
    TA_TRY(ta_read_choice(reader, found[PRESET], PRESET_NAMES, TA_COUNT(PRESET_NAMES), &preset));
    if (PRESETS[preset].kind != kind)
        return TA_REFUSE(reader, node, "the preset %s is not for the type %s; write `type: %s`", PRESET_NAMES[preset],
                         kinds[kind], kinds[PRESETS[preset].kind]);
    ta_blower *blower = ta_pool_copy(reader->pool, &PRESETS[preset], 1, sizeof *blower);
    TA_TRY(ta_pool_check(reader->pool, reader->err));
    *out = blower;
    TA_TRY(ta_read_number(reader, found[PRESSURE], (ta_range){0.01, 1e7, " Pa", false}, &blower->pressure_pa));
    TA_TRY(ta_read_number(reader, found[WIDTH], (ta_range){1e-4, 0.5, " m", false}, &blower->width_m));
    return kind == TA_FLUE ? read_flue(reader, found, blower) : read_valve(reader, found, blower);
}
