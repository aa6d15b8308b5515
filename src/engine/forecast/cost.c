#include "engine/forecast/cost.h"

#include <math.h>

#include "base/vector.h"
#include "numerics/element/element.h"

enum { MAX_SLICES = 1000 };

static const double flops_per_s = 30e9, bytes_per_s = 10e9;

/* The reduced engine's measured time over that of the work counted here; and what any job takes to start and end. */
static const double overhead = 1.4, start_s = 0.2;

/* A join is this share of the narrower slice's width. */
static const double join_share = 0.12;

/* By the kind of losses: the dense matrices of a reduced model, and a small solve's flops over the basis's size cubed;
 * the passes over the basis for each panel added to it; then, for the full engine, its factors and a step's solves with
 * them, counting a complex one twice. */
static const struct {
    double matrices, small_flops, passes, real_factors, step_solves, complex_factors;
} kinds[] = {
    [TA_LOSSES_NARROW] = {22, 11, 14, 13, 150, 12},
    [TA_LOSSES_BOUNDARY_LAYER] = {5, 3, 8, 4, 22, 4},
    [TA_LOSSES_NONE] = {3, 3, 6, 1, 1, 1},
};

/* Of the polygons through the elements' vertices. */
static double area_of(const ta_device *device, const ta_elements *elements) {
    double area_m2 = 0;
    for (int e = 0; e < elements->count; e++) {
        const int *nodes = ta_nodes_of(elements, e), corners = ta_shape_of(elements->shapes[e])->vertex_count;
        double diagonals[2][3], twice[3];
        ta_subtract3(device->xyz_m[nodes[2]], device->xyz_m[nodes[0]], diagonals[0]);
        ta_subtract3(device->xyz_m[nodes[3 % corners]], device->xyz_m[nodes[1]], diagonals[1]);
        ta_cross3(diagonals[0], diagonals[1], twice);
        area_m2 += ta_norm3(twice) / 2;
    }
    return area_m2;
}

static ta_census census_of(const ta_space *space, const ta_settings *settings) {
    const ta_device *device = space->device;
    ta_census census = {device->dimension, device->volume_m3, 0, space->reach_m, settings->air.speed_m_per_s};
    if (device->dimension == 2) census.bulk = area_of(device, &device->cells);
    for (int p = 0; p < device->patch_count && device->dimension == 3; p++)
        census.surface_m2 += area_of(device, &device->patches[p].faces);
    return census;
}

/* Weyl's law for the bulk; or the modes along the longest way, which are all that a narrow duct has. The surface adds
 * its share once the mean width, 4 V / S, holds half a wave. */
static double count_below(const ta_census *c, double frequency_hz) {
    const double k = 2 * M_PI * frequency_hz / c->speed_m_per_s;
    if (c->dimension == 2) return hypot(c->reach_m * k / M_PI, c->bulk * k * k / (4 * M_PI));
    const double width = fmin(1, fmax(0, 4 * c->bulk / c->surface_m2 * k / M_PI - 1));
    return hypot(c->reach_m * k / M_PI,
                 c->bulk * k * k * k / (6 * M_PI * M_PI) + width * c->surface_m2 * k * k / (16 * M_PI));
}

/* Where this share of the resonances between two frequencies is passed. */
static double frequency_at(const ta_census *census, double low_hz, double high_hz, double share) {
    const double count = (1 - share) * count_below(census, low_hz) + share * count_below(census, high_hz);
    for (int round = 0; round < 40; round++) {
        const double middle_hz = (low_hz + high_hz) / 2;
        *(count_below(census, middle_hz) < count ? &low_hz : &high_hz) = middle_hz;
    }
    return high_hz;
}

double ta_reduced_step_s(int basis_count, ta_losses losses) {
    return 1e-5 + kinds[losses].matrices * 8.0 * basis_count * basis_count / (4 * bytes_per_s);
}

/* In open air most modes are damped at once, so they need fewer vectors and far fewer steps. */
static bool is_in_the_open(const ta_device *device) {
    for (int p = 0; p < device->patch_count; p++)
        if (device->patches[p].boundary->kind == TA_EXTERIOR) return true;
    return false;
}

/* In 3-D they are so many that a basis needs few of them. */
static double needed_share(const ta_device *device) {
    return !is_in_the_open(device) ? 1 : device->dimension == 2 ? 0.6 : 0.25;
}

static double ringing_share(const ta_device *device) { return device->dimension == 3 ? needed_share(device) : 1; }

/* The viscous layer's thickness. */
static double layer_m(const ta_settings *settings, double hz) {
    return sqrt(settings->air.viscosity_m2_per_s / (M_PI * hz));
}

/* How far a wave at the top of the band dies away along a tube that is this many radii long. */
static double nepers_along(double radii, const ta_settings *settings) {
    return 0.74 * 2 * M_PI * settings->high_hz / settings->air.speed_m_per_s * layer_m(settings, settings->high_hz) *
           radii;
}

/* A wave that dies away along a duct must be followed to more digits, down to the least that a receiver is held to. The
 * vectors for that are drawn in every slice, and most are dropped again. */
static double fading_vectors(const ta_census *c, const ta_settings *settings) {
    if (settings->losses == TA_LOSSES_NONE) return 0;
    const double radius_m = c->dimension == 2 ? c->bulk / c->reach_m : 2 * c->bulk / c->surface_m2;
    return 12 * fmin(fmax(nepers_along(c->reach_m / radius_m, settings) - 2, 0), 14);
}

/* What keeps sound from a receiver in a body of revolution: the lossy walls' length along the axis, in their own radii,
 * and the sum of their steps in the logarithm of the radius, outside the narrowest duct's. */
typedef struct hindrance {
    double radii, steps, least_radius_m;
} hindrance;

static void add_walls(const ta_device *device, const ta_elements *walls, bool counts_steps, hindrance *h) {
    for (int e = 0; e < walls->count; e++) {
        const double *a = device->xyz_m[ta_nodes_of(walls, e)[0]], *b = device->xyz_m[ta_nodes_of(walls, e)[1]];
        const double radius_m = (a[0] + b[0]) / 2, length_m = fabs(a[1] - b[1]);
        if (counts_steps) h->steps += fabs(log(fmax(a[0], h->least_radius_m) / fmax(b[0], h->least_radius_m)));
        if (counts_steps || !(radius_m > 0)) continue;
        h->radii += length_m / radius_m;
        if (length_m > fabs(a[0] - b[0])) h->least_radius_m = fmin(h->least_radius_m, radius_m);
    }
}

static hindrance hindrance_of(const ta_device *device) {
    hindrance h = {.least_radius_m = 1e9};
    for (int pass = 0; pass < 2; pass++)
        for (const ta_patch *patch = device->patches; patch < device->patches + device->patch_count; patch++)
            if (ta_boundary_is_lossy(patch->boundary->kind)) add_walls(device, &patch->faces, pass, &h);
    return h;
}

/* Cells that are finer than the viscous layer lie at rims and in gaps, and the drag's fields take many rounds to settle
 * there; the more, the less a receiver hears. On an axisymmetric mesh the small solves of those rounds are most of the
 * time. The law is a fit to seeds 200 to 399 of bench/random_devices.py. */
static double drag_seconds(const ta_space *space, const ta_settings *settings) {
    const ta_device *device = space->device;
    if (device->dimension == 3 || settings->losses == TA_LOSSES_NONE) return 0;
    double fine_nodes = 0;
    for (int e = 0; e < device->cells.count; e++) {
        ta_element cell;
        ta_element_get(&device->cells, e, device->xyz_m, &cell);
        if (ta_element_longest_edge(&cell) < layer_m(settings, settings->low_hz))
            fine_nodes += (double)device->node_count / device->cells.count;
    }
    const double digits = -log10(settings->tolerance), top_hz = fmin(settings->high_hz, 2e4);
    const hindrance h = hindrance_of(device);
    const double quiet = pow(1 + fmin(nepers_along(h.radii, settings), 14), 1.13) * exp(0.094 * fmin(h.steps, 25));
    return (settings->losses == TA_LOSSES_NARROW ? 0.16 : 0.073) * (device->materials ? 1.7 : 1) *
           pow(fmin(fine_nodes, 5000) / 2000, 0.86) * pow(digits / 3, 2) * pow(top_hz / 1e4, 0.8) * quiet;
}

bool ta_chain_pays(int unknown_count, double resonances) { return unknown_count < 400 * resonances; }

/* A slice above the lowest needs its neighbours' nearest modes too. */
static double basis_size(const ta_space *space, double resonances, bool is_complex) {
    const int n = space->layout.global_count;
    const double each = is_complex ? 6 : ta_chain_pays(n, resonances) ? 3 : 5;
    return fmin(n, 60 + needed_share(space->device) * each * resonances);
}

static double factor_seconds(const ta_space *space) {
    return space->factor_flops / flops_per_s + 1e-6 * space->layout.global_count;
}

/* Growing one basis: its factor, its solves, its passes over the mesh, and the small model's solves at the tests. */
static double basis_seconds(const ta_space *space, ta_losses losses, double resonances, double fading,
                            bool is_complex) {
    const double n = space->layout.global_count, r = basis_size(space, resonances, is_complex),
                 tests = 56 + 2 * ringing_share(space->device) * resonances;
    const double solves = (is_complex ? 2 : 1) + (losses == TA_LOSSES_NARROW ? 4 : 0);
    return (is_complex ? 4 : 2) * factor_seconds(space) + solves * r / 4 * 8 * space->factor_entries / bytes_per_s +
           kinds[losses].passes * n * (r * r + fading * (r + 400)) / flops_per_s +
           3 * tests * kinds[losses].small_flops * r * r * r / flops_per_s;
}

/* The count of slices that costs least. */
static double choose_slices(const ta_space *space, ta_losses losses, double resonances, double fading, int *best) {
    double least_s = INFINITY;
    for (int count = 1; count <= MAX_SLICES; count++) {
        const double each = resonances / count;
        const double seconds = basis_seconds(space, losses, each, fading, false) +
                               (count - 1) * basis_seconds(space, losses, each, fading, true) +
                               (count > 1) * 4 * factor_seconds(space);
        if (seconds < least_s) least_s = seconds, *best = count;
    }
    return least_s;
}

ta_forecast ta_forecast_of(const ta_space *space, const ta_settings *settings) {
    const double n = space->layout.global_count, k = 2 * M_PI * settings->high_hz / settings->air.speed_m_per_s;
    const double factor_bytes = 8 * space->factor_entries, factor_s = factor_seconds(space);
    const ta_losses kind = settings->losses;
    ta_forecast f = {.census = census_of(space, settings)};
    f.shared_bytes = 1e8 + (kind == TA_LOSSES_NARROW ? 2600 * n + 1.5 * factor_bytes : 1700 * n);
    f.resonance_count = count_below(&f.census, settings->high_hz);
    f.ringing_count = ringing_share(space->device) * f.resonance_count;
    f.reduced.seconds =
        factor_s + choose_slices(space, kind, f.resonance_count, fading_vectors(&f.census, settings), &f.slice_count);
    const double r = basis_size(space, f.resonance_count / f.slice_count, f.slice_count > 1);
    f.basis_count = (int)fmin(r, 1e9);
    f.step_count = (is_in_the_open(space->device) ? 600 : 3000) + 20 * k * space->reach_m;
    f.reduced.seconds += f.step_count * ta_reduced_step_s(f.basis_count, kind);
    f.drag_s = drag_seconds(space, settings);
    f.reduced.seconds = start_s + overhead * f.reduced.seconds + f.drag_s;
    f.slice_bytes = (f.slice_count > 1 ? 2.2 : 1.2) * factor_bytes + 8 * n * r + 8 * kinds[kind].matrices * r * r;
    f.reduced.bytes = f.shared_bytes + f.slice_bytes + 8 * kinds[kind].matrices * r * r * f.slice_count;
    f.full_step_s = kinds[kind].step_solves * (1e-5 + (2 * factor_bytes + 300 * n) / bytes_per_s);
    f.full = (ta_cost){start_s + f.step_count * f.full_step_s,
                       f.shared_bytes + 1.3 * kinds[kind].real_factors * factor_bytes + 2500 * n};
    f.frequency = (ta_cost){4 * factor_s, f.shared_bytes + 3 * factor_bytes};
    f.model_frequency = (ta_cost){kinds[kind].complex_factors * f.frequency.seconds + 4 * f.full_step_s,
                                  f.shared_bytes + kinds[kind].complex_factors * (3 * factor_bytes + 400 * n)};
    return f;
}

/* An envelope's steps are complex, and it takes at least a few hundred. */
ta_cost ta_cost_on_mesh(const ta_forecast *f, const ta_slices *slices) {
    ta_cost cost = {0, f->full.bytes};
    for (const ta_slice *slice = slices->items; slice < slices->items + slices->count; slice++) {
        if (slice->model->is_reduced) continue;
        const double steps = fmax(500, f->step_count * slice->resonance_count / f->ringing_count);
        cost.seconds += (slice->join.from_hz > 0 ? 2 : 1) * steps * f->full_step_s;
    }
    return cost;
}

static ta_join join_at(double below_hz, double edge_hz, double above_hz) {
    const double reach_hz = join_share / 2 * fmin(edge_hz - below_hz, above_hz - edge_hz);
    return (ta_join){edge_hz - reach_hz, edge_hz + reach_hz};
}

ta_status ta_slices_plan(ta_pool *pool, const ta_forecast *forecast, const ta_settings *settings, ta_slices *out,
                         ta_error *err) {
    const int count = forecast->slice_count;
    *out = (ta_slices){count, TA_NEW(pool, ta_slice, count)};
    TA_TRY(ta_pool_check(pool, err));
    double edges_hz[3] = {0};
    for (int k = 0; k < count; k++) {
        ta_slice *slice = &out->items[k];
        edges_hz[0] = edges_hz[1], edges_hz[1] = edges_hz[2];
        edges_hz[2] = frequency_at(&forecast->census, 0, settings->high_hz, (k + 1.0) / count);
        *slice = (ta_slice){.top_hz = settings->high_hz, .resonance_count = forecast->ringing_count / count};
        if (k == 0) continue;
        slice->join = join_at(edges_hz[0], edges_hz[1], edges_hz[2]);
        slice[-1].top_hz = slice->join.to_hz;
    }
    return TA_OK;
}

void ta_slice_halve(const ta_forecast *forecast, const ta_slice *slice, ta_slice halves[2]) {
    const double edge_hz = frequency_at(&forecast->census, slice->join.to_hz, slice->top_hz, 0.5);
    const ta_join join = join_at(slice->join.to_hz, edge_hz, slice->top_hz);
    halves[0] = halves[1] =
        (ta_slice){.resonance_count = slice->resonance_count / 2, .split_count = slice->split_count + 1};
    halves[0].join = slice->join, halves[0].top_hz = join.to_hz;
    halves[1].join = join, halves[1].top_hz = slice->top_hz;
}

/* A complex factor costs four real ones. It pays where it spares the basis the resonances below the frequencies. */
ta_slice ta_slice_around(const ta_forecast *forecast, double low_hz, double high_hz) {
    const double share = forecast->ringing_count / forecast->resonance_count;
    const double below = share * count_below(&forecast->census, low_hz),
                 all = share * count_below(&forecast->census, high_hz);
    if (below < fmax(4, all / 3)) return (ta_slice){.top_hz = high_hz, .resonance_count = all};
    return (ta_slice){.join = {low_hz, low_hz}, .top_hz = high_hz, .resonance_count = all - below};
}
