/* A case's air: from the weather, from constants, or from both. */
#include <math.h>

#include "case/reader.h"

enum {
    TEMPERATURE,
    PRESSURE,
    HUMIDITY,
    CARBON_DIOXIDE,
    DENSITY,
    SPEED,
    VISCOSITY,
    PRANDTL,
    GAMMA,
    ABSORPTION,
    SLIP,
    KEYS
};
enum { MAX_STATIONS = 1000 };

/* Dry air absorbs quite unlike any room's, so the absorption has a default of its own. */
static const double USUAL_HUMIDITY = 50;

static const double MAX_WATER_FRACTION = 0.2;

/* Needs the pressure and the humidity. */
static ta_status read_temperature(const ta_reader *reader, const ta_node *node, double *celsius) {
    const ta_weather *weather = &reader->spec->weather;
    TA_TRY(ta_read_number(reader, node, (ta_range){-60, 150, " degrees Celsius", false}, celsius));
    if (ta_air_water_fraction(*celsius, weather->pressure_pa, weather->humidity_percent) > MAX_WATER_FRACTION)
        return TA_FAIL(reader->err, TA_BAD_INPUT,
                       "%s:%d: a humidity of %g %% at %g degrees Celsius is more steam than the formulas cover; "
                       "give density, speed_of_sound and the other constants",
                       reader->spec->path, weather->line, weather->humidity_percent, *celsius);
    return TA_OK;
}

static void judge_weather(const ta_reader *reader, int line, double celsius) {
    const double pressure_pa = reader->spec->weather.pressure_pa;
    if (celsius < -20 || celsius > 50 || pressure_pa < 6e4 || pressure_pa > 1.1e5)
        ta_warn(reader->log,
                "%s:%d: air at %g degrees Celsius and %g Pa is far from the weather that the formulas were "
                "made for; give the constants if you know them",
                reader->spec->path, line, celsius, pressure_pa);
}

static ta_status refuse_constants(const ta_reader *reader, const ta_node *node) {
    if (!reader->spec->weather.has_constants) return TA_OK;
    return TA_REFUSE(reader, node, "the air's constants follow from a temperature that varies; remove %s from `air`",
                     "density, speed_of_sound, kinematic_viscosity, prandtl and gamma");
}

ta_status ta_read_local_temperature(const ta_reader *reader, const ta_node *node, double *celsius) {
    TA_TRY(refuse_constants(reader, node));
    TA_TRY(read_temperature(reader, node, celsius));
    judge_weather(reader, node->line, *celsius);
    return TA_OK;
}

static ta_status read_station(const ta_reader *reader, const ta_node *node, ta_weather *weather) {
    const int k = weather->station_count++;
    if (node->kind != TA_NODE_LIST || node->count != 2)
        return TA_REFUSE(reader, node,
                         "each item of `at` is a position and a temperature; write %s, with decimal points",
                         "[[0, 34], [500, 22]]");
    TA_TRY(ta_read_number(reader, node->first, ta_position_range(reader), &weather->positions_m[k]));
    weather->positions_m[k] *= reader->spec->unit_m;
    if (k > 0 && !(weather->positions_m[k] > weather->positions_m[k - 1]))
        return TA_REFUSE(reader, node, "the positions of `%s` must rise from item to item; sort them", "at");
    return read_temperature(reader, node->first->next, &weather->station_celsius[k]);
}

static ta_status read_stations(const ta_reader *reader, const ta_node *node, ta_weather *weather) {
    enum { ALONG, AT, FIELDS };
    static const char *const axes[] = {"x", "y", "z"};
    const ta_node *found[FIELDS];
    TA_TRY(refuse_constants(reader, node));
    TA_TRY(ta_read_fields(reader, node, (const char *const[]){"along", "at"}, FIELDS, found));
    const ta_node *at = found[AT];
    if (!(found[ALONG] || reader->spec->bore_path) || !at || at->kind != TA_NODE_LIST || at->count < 2 ||
        at->count > MAX_STATIONS)
        return TA_REFUSE(reader, node,
                         "a temperature that varies has an axis and 2 to %d places; write {along: %s, at: [[0, 34], "
                         "[500, 22]]}",
                         MAX_STATIONS, reader->spec->axisymmetric ? "y" : "z");
    TA_TRY(ta_read_choice(reader, found[ALONG], axes, TA_COUNT(axes), &weather->axis));
    if (reader->spec->axisymmetric && weather->axis == 2)
        return TA_REFUSE(reader, node, "in an axisymmetric case x is the radius and y the axis; write `%s`",
                         "along: y");
    weather->positions_m = TA_NEW(reader->pool, double, at->count);
    weather->station_celsius = TA_NEW(reader->pool, double, at->count);
    TA_TRY(ta_pool_check(reader->pool, reader->err));
    for (const ta_node *item = at->first; item; item = item->next) TA_TRY(read_station(reader, item, weather));
    double warmest = weather->celsius = weather->station_celsius[0];
    for (int k = 1; k < weather->station_count; k++) {
        weather->celsius = fmin(weather->celsius, weather->station_celsius[k]);
        warmest = fmax(warmest, weather->station_celsius[k]);
    }
    if (warmest > weather->celsius) judge_weather(reader, node->line, warmest);
    return TA_OK;
}

static ta_status read_weather(const ta_reader *reader, const ta_node *node, const ta_node *const *found, ta_air *air) {
    ta_weather *weather = &reader->spec->weather;
    weather->line = node->line;
    for (int key = DENSITY; key <= GAMMA; key++) weather->has_constants |= found[key] != NULL;
    TA_TRY(ta_read_number(reader, found[PRESSURE], (ta_range){1e4, 1e6, " Pa", false}, &weather->pressure_pa));
    TA_TRY(ta_read_number(reader, found[HUMIDITY], (ta_range){0, 100, " %", false}, &weather->humidity_percent));
    TA_TRY(ta_read_number(reader, found[CARBON_DIOXIDE], (ta_range){0, 15, " %", false},
                          &weather->carbon_dioxide_percent));
    if (found[TEMPERATURE] && found[TEMPERATURE]->kind == TA_NODE_MAP)
        TA_TRY(read_stations(reader, found[TEMPERATURE], weather));
    else
        TA_TRY(read_temperature(reader, found[TEMPERATURE], &weather->celsius));
    const double celsius = weather->celsius, pressure_pa = weather->pressure_pa, percent = weather->humidity_percent;
    if (0 < percent && percent < 1)
        ta_warn(reader->log, "%s:%d: humidity is in percent, so %g is nearly dry air; did you mean %g?",
                reader->spec->path, node->line, percent, 100 * percent);
    judge_weather(reader, node->line, celsius);
    if (found[TEMPERATURE] || found[PRESSURE] || found[HUMIDITY] || found[CARBON_DIOXIDE])
        *air = ta_weather_air(weather, celsius);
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
        "temperature",         "pressure", "humidity", "carbon_dioxide", "density", "speed_of_sound",
        "kinematic_viscosity", "prandtl",  "gamma",    "absorption",     "slip"};
    ta_air *air = &reader->spec->settings.air;
    *air = ta_air_default();
    reader->spec->weather = (ta_weather){.celsius = 20, .pressure_pa = 101325, .carbon_dioxide_percent = 0.04};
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
