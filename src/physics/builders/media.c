/* What fills the cells: air at its own temperature, air with a loss factor, or foam. */
#include "numerics/fit/relaxations.h"
#include "physics/builders/local_air.h"

/* The fits' share of the case's tolerance, as the wall kernel's. */
static const double fit_share = 0.25;

/* Foam's whole stiffness is a term, as the walls' drag does not act on it. K keeps a leak through it, which is this
 * share of the tolerance beside the least that the foam lets through, so that K annihilates only constants. */
static const double leak_share = 0.05, least_leak = 1e-10;

/* The classical absorption grows as f^2: a relaxation this many times above the band. */
static const double classical_ratio = 30;

typedef struct filling {
    ta_filter flow, lag; /* Y of the region's stiffness; and its compressibility less the weight in M. */
    double mass_weight, leak;
    ta_air_ratios ratios;
} filling;

static ta_status fit_region(ta_builder *b, int index, filling *out, ta_error *err) {
    const ta_region *region = &b->spec->regions[index];
    const ta_air air = ta_air_in_region(b, index);
    out->ratios = ta_air_ratios_of(b, &air);
    const ta_settings *settings = &b->spec->settings;
    if (!region->is_porous) {
        out->leak = out->mass_weight = 1;
        if (region->loss_factor == 0) return TA_OK;
        ta_fit_loss_factor(region->loss_factor, settings->low_hz, settings->high_hz, &out->mass_weight, &out->lag);
        return TA_OK;
    }
    double error;
    TA_TRY(ta_fit_porous(&region->porous, &air, settings->low_hz, settings->high_hz, fit_share * settings->tolerance,
                         &out->flow, &out->lag, &error, err));
    b->model->kernel_error = fmax(b->model->kernel_error, error);
    const double complex s = ta_exact_at(settings->low_hz).s;
    out->leak = fmax(least_leak, leak_share * settings->tolerance * cabs(s * ta_filter_at(&out->flow, s)));
    out->mass_weight = region->porous.porosity;
    ta_filter_scale(&out->flow, out->ratios.mobility, 1);
    return TA_OK;
}

static ta_status add_region(ta_builder *b, int index, const filling *fill, ta_error *err) {
    const ta_device *device = b->space->device;
    const bool is_porous = b->spec->regions[index].is_porous;
    ta_elements cells;
    ta_pattern pattern;
    ta_matrix M, K;
    ta_filter lag = {0};
    TA_TRY(ta_elements_join(b->scratch, 1, (const ta_elements *[]){&device->cells}, device->materials, index, &cells,
                            err));
    if (cells.count == 0 || fill->lag.order == 0) return TA_OK;
    TA_TRY(ta_pattern_create(b->pool, b->scratch, b->space, &cells, NULL, &pattern, err));
    TA_TRY(ta_assemble(b->pool, &pattern, NULL, &M, is_porous ? &K : NULL, err));
    if (is_porous) TA_TRY(ta_add_term(b, TA_ROLE_POROUS, &K, &fill->flow, err));
    ta_filter_add_relaxations(&lag, fill->ratios.compressibility * pow(b->model->air.speed_m_per_s, -2), &fill->lag);
    return ta_add_term(b, is_porous ? TA_ROLE_POROUS : TA_ROLE_BULK, &M, &lag, err);
}

/* A relaxation makes the share 2 c alpha / omega of the compressibility lag. The speed of sound is that of 0 Hz. */
static ta_status add_air(ta_builder *b, const ta_matrix *M, ta_error *err) {
    const ta_absorption *a = &b->spec->absorption;
    const double c = b->model->air.speed_m_per_s, classical_hz = classical_ratio * b->spec->settings.high_hz;
    const double strengths[] = {a->strengths_s_per_m[0], a->strengths_s_per_m[1], a->classical_s2_per_m * classical_hz};
    const double frequencies_hz[] = {a->frequencies_hz[0], a->frequencies_hz[1], classical_hz};
    ta_filter inertia = {.e = 1 / (c * c)}, lag = {0};
    for (int k = 0; k < 3 && a->classical_s2_per_m > 0; k++) {
        const double share = fmin(0.3, strengths[k] * c / M_PI) / (c * c), xi = 2 * M_PI * frequencies_hz[k];
        inertia.e -= share;
        ta_filter_add_relaxation(&lag, share * xi, xi);
    }
    TA_TRY(ta_add_term(b, TA_ROLE_AIR, M, &inertia, err));
    return lag.order ? ta_add_term(b, TA_ROLE_RELAXATION, M, &lag, err) : TA_OK;
}

ta_status ta_add_media(ta_builder *b, const ta_pattern *cells, ta_error *err) {
    const ta_device *device = b->space->device;
    ta_matrix M;
    if (!device->materials && !b->celsius) {
        TA_TRY(ta_assemble(b->pool, cells, NULL, &M, &b->model->K, err));
        return add_air(b, &M, err);
    }
    filling *fills = TA_NEW(b->scratch, filling, b->spec->region_count);
    double *masses = TA_NEW(b->scratch, double, device->cells.count);
    double *stiffnesses = TA_NEW(b->scratch, double, device->cells.count);
    b->media = TA_NEW(b->scratch, ta_medium, device->cells.count);
    TA_TRY(ta_pool_check(b->scratch, err));
    for (int i = 0; i < b->spec->region_count; i++) TA_TRY(fit_region(b, i, &fills[i], err));
    for (int e = 0; e < device->cells.count; e++) {
        const int i = device->materials ? device->materials[e] : -1;
        ta_medium *medium = &b->media[e];
        *medium = (ta_medium){ta_air_in_cell(b, e), i < 0 || !b->spec->regions[i].is_porous, i < 0 ? 1 : fills[i].leak};
        const ta_air_ratios ratios = ta_air_ratios_of(b, &medium->air);
        masses[e] = ratios.compressibility * (i < 0 ? 1 : fills[i].mass_weight);
        stiffnesses[e] = ratios.mobility * medium->leak;
        if (!medium->is_open) b->system->mesh.leak = fmax(b->system->mesh.leak, stiffnesses[e]);
    }
    TA_TRY(ta_assemble(b->pool, cells, masses, &M, NULL, err));
    TA_TRY(ta_assemble(b->pool, cells, stiffnesses, NULL, &b->model->K, err));
    TA_TRY(add_air(b, &M, err));
    for (int i = 0; i < b->spec->region_count; i++) TA_TRY(add_region(b, i, &fills[i], err));
    return TA_OK;
}
