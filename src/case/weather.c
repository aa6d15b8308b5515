/* A case's air: from the weather, from constants, or from both. */
#include "case/reader.h"

enum { TEMPERATURE, PRESSURE, HUMIDITY, DENSITY, SPEED, VISCOSITY, PRANDTL, GAMMA, ABSORPTION, SLIP, KEYS };

/* Dry air absorbs quite unlike any room's, so the absorption has a default of its own. */
static const double USUAL_HUMIDITY = 50;

static const double MAX_WATER_FRACTION = 0.2;

static ta_status read_weather(const ta_reader *reader, const ta_node *node, const ta_node *const *found, ta_air *air) {
    double celsius = 20, pressure_pa = 101325, percent = 0;
    TA_TRY(ta_read_number(reader, found[TEMPERATURE], (ta_range){-60, 150, " degrees Celsius", false}, &celsius));
    TA_TRY(ta_read_number(reader, found[PRESSURE], (ta_range){1e4, 1e6, " Pa", false}, &pressure_pa));
    TA_TRY(ta_read_number(reader, found[HUMIDITY], (ta_range){0, 100, " %", false}, &percent));
    const double water = ta_air_water_fraction(celsius, pressure_pa, percent);
    if (water > MAX_WATER_FRACTION)
        return TA_REFUSE(reader, node,
                         "a humidity of %g %% at %g degrees Celsius is more steam than the formulas cover; "
                         "give density, speed_of_sound and the other constants",
                         percent, celsius);
    if (0 < percent && percent < 1)
        ta_warn(reader->log, "%s:%d: humidity is in percent, so %g is nearly dry air; did you mean %g?",
                reader->spec->path, node->line, percent, 100 * percent);
    if (celsius < -20 || celsius > 50 || pressure_pa < 6e4 || pressure_pa > 1.1e5)
        ta_warn(reader->log,
                "%s:%d: air at %g degrees Celsius and %g Pa is far from the weather that the formulas were "
                "made for; give the constants if you know them",
                reader->spec->path, node->line, celsius, pressure_pa);
    if (found[TEMPERATURE] || found[PRESSURE] || found[HUMIDITY]) *air = ta_air_at(celsius, pressure_pa, percent);
    reader->spec->temperature_k = celsius + 273.15;
    int absorbs = 0;
    TA_TRY(ta_read_choice(reader, found[ABSORPTION], (const char *const[]){"false", "true"}, 2, &absorbs));
    if (absorbs && !found[HUMIDITY]) ta_note(reader->log, "the air absorbs as at a humidity of %g %%", USUAL_HUMIDITY);
    if (absorbs)
        reader->spec->absorption = ta_air_absorption(celsius, pressure_pa, found[HUMIDITY] ? percent : USUAL_HUMIDITY);
    return TA_OK;
}

ta_status ta_read_air(const ta_reader *reader, const ta_node *node) {
    static const char *const keys[KEYS] = {
        "temperature",         "pressure", "humidity", "density",    "speed_of_sound",
        "kinematic_viscosity", "prandtl",  "gamma",    "absorption", "slip"};
    ta_air *air = &reader->spec->settings.air;
    *air = ta_air_default();
    reader->spec->temperature_k = 293.15;
    if (!node) return TA_OK;
    const ta_node *found[KEYS];
    TA_TRY(ta_read_fields(reader, node, keys, KEYS, found));
    TA_TRY(read_weather(reader, node, found, air));
    TA_TRY(ta_read_number(reader, found[DENSITY], (ta_range){1e-3, 2e4, " kg/m^3", false}, &air->density_kg_per_m3));
    TA_TRY(ta_read_number(reader, found[SPEED], (ta_range){10, 1e4, " m/s", false}, &air->speed_m_per_s));
    TA_TRY(ta_read_number(reader, found[VISCOSITY], (ta_range){1e-12, 0.1, " m^2/s", false}, &air->viscosity_m2_per_s));
    TA_TRY(ta_read_number(reader, found[PRANDTL], (ta_range){0.01, 1e4, "", false}, &air->prandtl));
    TA_TRY(ta_read_number(reader, found[GAMMA], (ta_range){1, 3, "", false}, &air->gamma));
    int slips = 0;
    TA_TRY(ta_read_choice(reader, found[SLIP], (const char *const[]){"false", "true"}, 2, &slips));
    if (!slips) return TA_OK;
    reader->spec->slip_length_m = ta_air_free_path_m(air);
    if (reader->spec->settings.losses == TA_LOSSES_NARROW) return TA_OK;
    return TA_REFUSE(reader, found[SLIP], "slip is a part of the narrow-gap model; use `%s`, or remove it",
                     "losses: narrow");
}
