#include "physics/builders/local_air.h"

/* A cell has one temperature, so the true one should change across it by less than this share, in kelvin. */
static const double largest_step = 0.1;
/* Thermal noise is that of one temperature, and the open air has one too. Each may be off by this share, in kelvin. */
static const double largest_spread = 0.07;
/* A table whose length is over this many times the device's was probably written in another unit. */
static const double longest_table = 50;

static double bulk_modulus_pa(const ta_air *air) {
    return air->density_kg_per_m3 * air->speed_m_per_s * air->speed_m_per_s;
}

ta_air_ratios ta_air_ratios_between(const ta_air *reference, const ta_air *air) {
    ta_air_ratios r = {.mobility = reference->density_kg_per_m3 / air->density_kg_per_m3,
                       .compressibility = bulk_modulus_pa(reference) / bulk_modulus_pa(air),
                       .viscous_depth = sqrt(air->viscosity_m2_per_s / reference->viscosity_m2_per_s)};
    r.admittance = r.mobility * reference->speed_m_per_s / air->speed_m_per_s;
    r.viscosity = r.viscous_depth * r.viscous_depth / r.mobility;
    r.thermal_depth = r.viscous_depth * sqrt(reference->prandtl / air->prandtl);
    r.heat = r.compressibility * (reference->gamma > 1 ? (air->gamma - 1) / (reference->gamma - 1) : 1);
    return r;
}

/* A bore's tables have one axis, whatever the case calls it. */
static int axis_of(const ta_builder *b) {
    return b->spec->bore_path ? b->space->device->dimension - 1 : b->spec->weather.axis;
}

static double celsius_at(const ta_builder *b, int cell, int node) {
    const ta_device *device = b->space->device;
    const int region = device->materials ? device->materials[cell] : -1;
    if (region >= 0 && b->spec->regions[region].has_temperature) return b->spec->regions[region].celsius;
    return ta_weather_celsius(&b->spec->weather, device->xyz_m[node][axis_of(b)]);
}

static double mean_in_cell(const ta_builder *b, int cell) {
    const ta_elements *cells = &b->space->device->cells;
    double sum = 0;
    for (int k = cells->start[cell]; k < cells->start[cell + 1]; k++) sum += celsius_at(b, cell, cells->nodes[k]);
    return sum / (cells->start[cell + 1] - cells->start[cell]);
}

/* A vertex may lie between two regions, where the face's other nodes do not. */
static double mean_on_face(const ta_builder *b, const ta_elements *faces, int face) {
    const ta_shape_info *shape = ta_shape_of(faces->shapes[face]);
    const int *nodes = ta_nodes_of(faces, face);
    double sum = 0;
    for (int k = shape->vertex_count; k < shape->node_count; k++) sum += b->celsius[nodes[k]];
    return sum / (shape->node_count - shape->vertex_count);
}

static ta_air air_at(const ta_builder *b, double celsius) { return ta_weather_air(&b->spec->weather, celsius); }

ta_air ta_air_in_cell(const ta_builder *b, int cell) {
    return b->celsius ? air_at(b, mean_in_cell(b, cell)) : b->model->air;
}

ta_air ta_air_on_face(const ta_builder *b, const ta_elements *faces, int face) {
    return b->celsius ? air_at(b, mean_on_face(b, faces, face)) : b->model->air;
}

ta_air ta_air_in_region(const ta_builder *b, int region) {
    const ta_device *device = b->space->device;
    double sum = 0, count = 0;
    for (int cell = 0; b->celsius && cell < device->cells.count; cell++)
        if (device->materials[cell] == region) sum += mean_in_cell(b, cell), count++;
    return count > 0 ? air_at(b, sum / count) : b->model->air;
}

ta_status ta_air_on_faces(ta_builder *b, const ta_elements *faces, ta_air *out, ta_error *err) {
    *out = b->model->air;
    if (!b->celsius || faces->count == 0) return TA_OK;
    ta_surface surface;
    TA_TRY(ta_surface_create(b->scratch, b->space, faces, &surface, err));
    double sum = 0;
    for (const ta_surface_point *point = surface.points; point < surface.points + surface.count; point++)
        sum += point->area_m2 * mean_on_face(b, faces, point->face);
    if (surface.area_m2 > 0) *out = air_at(b, sum / surface.area_m2);
    return TA_OK;
}

static void judge_table(const ta_builder *b) {
    const ta_device *device = b->space->device;
    const ta_weather *weather = &b->spec->weather;
    if (weather->station_count == 0) return;
    double least_m = INFINITY, most_m = -INFINITY;
    for (int node = 0; node < device->node_count; node++) {
        least_m = fmin(least_m, device->xyz_m[node][axis_of(b)]);
        most_m = fmax(most_m, device->xyz_m[node][axis_of(b)]);
    }
    const double first_m = weather->positions_m[0], last_m = weather->positions_m[weather->station_count - 1];
    const double length_m = most_m - least_m;
    if (first_m < most_m && least_m < last_m && last_m - first_m < longest_table * length_m) return;
    ta_warn(b->log,
            "%s:%d: the temperatures are given from %.4g to %.4g mm, but the air lies from %.4g to %.4g mm; check "
            "their axis, and write their unit, as in [500 mm, 22]",
            b->spec->path, weather->line, 1e3 * first_m, 1e3 * last_m, 1e3 * least_m, 1e3 * most_m);
}

static bool is_far_off(const ta_builder *b, double celsius) {
    return fabs(celsius - b->spec->weather.celsius) > largest_spread * b->spec->temperature_k;
}

static void judge_spread(const ta_builder *b) {
    const ta_device *device = b->space->device;
    const ta_case *spec = b->spec;
    bool is_wide = false;
    for (int node = 0; node < device->node_count; node++) is_wide |= is_far_off(b, b->celsius[node]);
    for (int r = 0; r < spec->receiver_count && is_wide; r++)
        if (spec->receivers[r].has_noise)
            ta_warn(b->log, "%s:%d: the noise of \"%s\" is that of a device at %g degrees Celsius throughout",
                    spec->path, spec->receivers[r].line, spec->receivers[r].name, spec->weather.celsius);
    for (const ta_patch *patch = device->patches; patch < device->patches + device->patch_count; patch++) {
        bool reflects = false;
        for (int face = 0; patch->boundary->kind == TA_EXTERIOR && face < patch->faces.count; face++)
            reflects |= is_far_off(b, mean_on_face(b, &patch->faces, face));
        if (reflects)
            ta_warn(b->log,
                    "the air beyond the exterior boundary is at %g degrees Celsius, and that inside it is not, so some "
                    "sound is reflected there; give the device's own air its temperature as a region",
                    spec->weather.celsius);
    }
}

static bool varies(const ta_case *spec) {
    for (int r = 0; r < spec->region_count; r++)
        if (spec->regions[r].has_temperature) return true;
    return spec->weather.station_count > 0;
}

ta_status ta_find_temperatures(ta_builder *b, ta_error *err) {
    if (!varies(b->spec)) return TA_OK;
    const ta_device *device = b->space->device;
    const ta_elements *cells = &device->cells;
    int *counts = TA_NEW(b->scratch, int, device->node_count);
    b->system->celsius = b->celsius = TA_NEW(b->pool, double, device->node_count);
    TA_TRY(ta_pool_check(b->pool, err));
    TA_TRY(ta_pool_check(b->scratch, err));
    double step = 0;
    for (int cell = 0; cell < cells->count; cell++) {
        double coldest = INFINITY, warmest = -INFINITY;
        for (int k = cells->start[cell]; k < cells->start[cell + 1]; k++) {
            const int node = cells->nodes[k];
            const double celsius = celsius_at(b, cell, node);
            b->celsius[node] += (celsius - b->celsius[node]) / ++counts[node];
            coldest = fmin(coldest, celsius), warmest = fmax(warmest, celsius);
        }
        step = fmax(step, warmest - coldest);
    }
    if (step > largest_step * b->spec->temperature_k)
        ta_warn(b->log,
                "%s:%d: the temperature changes by %.0f degrees within one cell, which takes the mean; refine the mesh "
                "there, or part it into regions",
                b->spec->path, b->spec->weather.line, step);
    judge_table(b);
    judge_spread(b);
    return TA_OK;
}
