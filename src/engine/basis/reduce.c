#include "engine/basis/reduce.h"

#include <string.h>

#include "engine/basis/noise_growth.h"
#include "engine/basis/restart.h"
#include "engine/forecast/cost.h"
#include "numerics/dsp/band.h"
#include "numerics/linalg/dense.h"

/* The lowest slice's real s, over its top; and the real part of another's, over its width. */
static const double shift_share = 0.15, damping_share = 0.25;

/* The change from which the drag's fields are looked at. In the higher slices they seldom matter, and on a large
 * mesh slow flow makes a round twice as dear. */
static const double early_near = 0.3, late_near = 0.01;

/* A trial stagnates if its change has not fallen by this factor over the rounds that are remembered. */
enum { REMEMBERED = 4 };
static const double least_fall = 8;

/* A basis for a sweep may judge another, so its equations on the mesh must hold too, within this many tolerances. */
static const double residual_margin = 30;

/* The tests that a round solves at. */
enum { USUAL_TESTS = 18, FEWEST_TESTS = 12, LARGE_BASIS = 256 };

/* A basis restarts once it has grown by so many vectors, and again whenever
 * it has grown by this factor since. */
enum { RESTART_GROWTH = 128, MAX_ROUNDS = 200 };
static const double restart_factor = 1.6;

static ta_status finish(ta_pool *pool, ta_pool *basis_pool, ta_growth *g, ta_basis *basis, ta_error *err) {
    const int whole = ta_subspace_count(g->space);
    const size_t count = g->used_count ? g->used_count : whole;
    ta_slice *slice = g->slice;
    ta_reduced_model *model = TA_NEW(pool, ta_reduced_model, 2);
    double *turn;
    TA_TRY(ta_growth_keep_powers(pool, g, err));
    if (g->used_count) TA_TRY(ta_subspace_project(pool, g->space, whole, model + 1, &turn, err));
    if (g->used_count) slice->finer = &model[1].model;
    TA_TRY(ta_subspace_project(pool, g->space, (int)count, model, &turn, err));
    *basis = (ta_basis){g->space, (int)count, ta_pool_copy(basis_pool, turn, count * count, sizeof *turn)};
    slice->model = &model->model;
    return ta_pool_check(basis_pool, err);
}

static double complex shift_between(double from_hz, double to_hz, double damping) {
    return 2 * M_PI * (damping * (to_hz - from_hz) + I * (from_hz + to_hz) / 2);
}

/* The samples roll off above the band, and a narrow slice's model knows nothing of what lies there. It would give sound
 * before any can arrive. So the highest slice first gets a chain that follows the roll-off until sound has crossed. */
static ta_status add_roll_off(const ta_model *model, ta_growth *g, ta_residuals *residuals, ta_log *log,
                              ta_error *err) {
    const double stop_hz = ta_band_of(0, g->high_hz, 4 * g->high_hz).stop_hz;
    const double cycles = (stop_hz - g->high_hz) * model->reach_m / model->air.speed_m_per_s;
    TA_TRY(ta_subspace_factor(g->space, shift_between(g->high_hz, stop_hz, 0.3), err));
    return ta_residuals_add_chain(residuals, 0, model->probes.count, (int)fmin(3 + 0.4 * cycles, g->capacity / 16.0),
                                  log, err);
}

static ta_status start(ta_pool *basis_pool, const ta_mesh_model *mesh, ta_growth *g, bool is_highest, ta_log *log,
                       ta_residuals **residuals, ta_error *err) {
    const ta_model *model = &mesh->model;
    const double from_hz = g->slice->join.from_hz, resonances = g->slice->resonance_count;
    const double complex shift =
        from_hz > 0 ? shift_between(from_hz, g->high_hz, damping_share) : 2 * M_PI * shift_share * g->high_hz;
    ta_log *phases = g->given_count ? NULL : log; /* A sweep keeps its own. */
    ta_log_phase(phases, "factor");
    TA_TRY(ta_growth_place_tests(g, err));
    TA_TRY(ta_subspace_create(basis_pool, &g->scratch, mesh, cabs(shift), g->capacity, &g->space, err));
    TA_TRY(ta_residuals_create(&g->scratch, mesh, g->space, shift, residuals, err));
    if (is_highest && from_hz > 0) TA_TRY(add_roll_off(model, g, *residuals, log, err));
    TA_TRY(ta_subspace_factor(g->space, shift, err));
    ta_log_phase(phases, "basis");
    /* A chain needs about pi / 2 vectors for each resonance. That of a lone slice follows the roll-off too, unless
     * the further panels of slow flow are to come. */
    const bool has_chain = ta_chain_pays(model->layout->global_count, resonances);
    const double each = from_hz > 0 ? 2.4 : is_highest && !mesh->flow ? 2.1 : 1.7;
    const double vectors = has_chain ? fmin(each * resonances + 4, g->capacity / 2.0) : 0;
    const int leading = ta_leading_shape_count(model);
    const int links = (int)(vectors / fmin(TA_LANES, leading * (from_hz > 0 ? 2 : 1)));
    TA_TRY(ta_residuals_add_chain(*residuals, 0, leading, links, log, err));
    TA_TRY(ta_residuals_add_chain(*residuals, links ? leading : 0, model->probes.count, 1, log, err));
    return ta_residuals_add_shapes(*residuals, log, err);
}

/* Notes a round's change after the last ones, the latest first, and what they say of the trial. A receiver that hears
 * little may go on changing until the drag's fields are looked at, so that is done once the basis is large enough. */
static void note_change(const ta_mesh_model *mesh, ta_growth *g, double change, double changes[REMEMBERED]) {
    ta_trial *trial = &g->trial;
    const bool is_late = g->slice->join.from_hz > 0 || (mesh->flow && !mesh->is_small);
    const double enough = 24 + 4 * g->slice->resonance_count;
    memmove(changes + 1, changes, (REMEMBERED - 1) * sizeof *changes);
    changes[0] = change;
    trial->is_near |=
        change < fmax(is_late ? late_near : early_near, 4 * g->tolerance) || ta_subspace_count(g->space) > enough;
    g->near_rounds += trial->is_near;
    trial->is_stagnant |= trial->small.model.blend.layer_count && g->near_rounds >= REMEMBERED &&
                          change > fmax(changes[REMEMBERED - 1] / least_fall, 4 * g->tolerance);
}

/* Where the small solves cost more than the mesh does, the basis grows by several panels a round; but only once the
 * drag's equations share them. One panel holds nearly all that the first equation's residuals have to give. */
static ta_status extend(const ta_mesh_model *mesh, ta_growth *g, ta_residuals *residuals, ta_error *err) {
    const int count = ta_subspace_count(g->space);
    const double small_share = 2.0 * count * count / mesh->model.layout->global_count;
    const double further_panels = ta_residuals_have_drag(residuals, &g->trial) ? fmin(small_share, count / 64.0) : 0;
    TA_TRY(ta_growth_list_solutions(g, true, err));
    return ta_residuals_extend(residuals, &g->trial, 1 + (int)further_panels, err);
}

/* The narrow-gap fields near their limit by fits and starts, so where they count the error is taken from several
 * rounds: the latest, and those that were noted before it. */
static double error_of(const ta_growth *g, const ta_residuals *residuals, double latest, const double *earlier) {
    const bool is_slow = g->trial.is_stagnant && ta_residuals_have_drag(residuals, &g->trial);
    const int rounds = is_slow ? REMEMBERED : ta_residuals_lie_in_gaps(residuals) ? REMEMBERED - 1 : 1;
    double sum = latest;
    for (int k = 0; k < rounds - 1; k++) sum += earlier[k];
    return fmax(latest, sum / 2);
}

/* The drag's fields and foam leave many vectors that no solution uses. Waves need theirs, as a Krylov method does, and
 * so does a mesh that costs more than the small solves. */
static bool restart_pays(const ta_mesh_model *mesh, const ta_growth *g, const ta_residuals *residuals) {
    const double count = ta_subspace_count(g->space);
    return (ta_residuals_have_drag(residuals, &g->trial) || (g->trial.is_near && mesh->pockets)) &&
           (count * count > mesh->model.layout->global_count || count > 0.7 * g->capacity);
}

/* A large basis that only the first equation extends takes its one panel as well from a few tests. */
static int tests_for_round(const ta_growth *g, const ta_residuals *residuals) {
    if (ta_subspace_count(g->space) > LARGE_BASIS && !ta_residuals_have_drag(residuals, &g->trial)) return FEWEST_TESTS;
    return (int)fmax(USUAL_TESTS, g->given_count ? 0 : g->slice->resonance_count / 4);
}

/* Cuts the basis down to what its solutions use, and solves again in that. */
static ta_status restart(const ta_mesh_model *mesh, ta_growth *g, int first, int tests, double change, ta_error *err) {
    TA_TRY(ta_growth_restart(g, mesh, first, fmax(g->tolerance, 0.1 * fmin(change, 0.1)), err));
    TA_TRY(ta_growth_project(g, err));
    ta_growth_choose_tests(g, tests);
    return ta_growth_solve(g, err);
}

/* Stops when two rounds running have changed little, the second of them at every frequency and resonance. */
static ta_status grow(const ta_mesh_model *mesh, ta_growth *g, ta_residuals *residuals, ta_log *log, bool *settled,
                      ta_error *err) {
    const double tolerance = g->tolerance;
    const int first = ta_subspace_count(g->space);
    double *error = &g->slice->basis_error, changes[REMEMBERED] = {INFINITY, INFINITY, INFINITY}, progress = 0;
    bool has_resonances = g->given_count > 0;
    int restart_count = first + RESTART_GROWTH;
    for (int round = 0;; round++) {
        const int count = ta_subspace_count(g->space);
        const int round_tests = tests_for_round(g, residuals);
        const bool restarts = count >= restart_count && restart_pays(mesh, g, residuals);
        double largest;
        TA_TRY(ta_growth_project(g, err));
        ta_growth_choose_tests(g, restarts || count < 64 ? g->trial.count : round_tests);
        TA_TRY(ta_growth_measure(g, &largest, err));
        const bool is_final = has_resonances && changes[0] < 2 * tolerance &&
                              error_of(g, residuals, ta_growth_latest_change(g), changes) < tolerance;
        if (is_final) TA_TRY(ta_growth_measure_rest(g, &largest, err));
        const double change = round ? ta_growth_latest_change(g) : largest;
        note_change(mesh, g, change, changes);
        *error = fmax(largest, error_of(g, residuals, change, changes + 1));
        *settled = is_final && *error < tolerance &&
                   (!g->given_count || ta_residuals_energy(residuals) < residual_margin * tolerance);
        if (*settled || count == g->capacity || round == MAX_ROUNDS) return TA_OK;
        const bool adds_resonances = !has_resonances && change < 2 * tolerance && !restarts;
        if (adds_resonances) TA_TRY(ta_growth_add_resonances(g, err));
        has_resonances |= adds_resonances;
        progress = fmax(progress, fmin(0.95, log10(fmin(change, 1)) / log10(tolerance)));
        TA_TRY(ta_progress(log, progress, err));
        if (restarts) TA_TRY(restart(mesh, g, first, round_tests, change, err));
        if (restarts) restart_count = (int)fmax(restart_count, restart_factor * ta_subspace_count(g->space));
        TA_TRY(extend(mesh, g, residuals, err));
    }
}

/* Adds five panels to a settled basis. A variant uses the first, and tells its own error by what the others change. */
static ta_status enrich(ta_growth *g, ta_residuals *residuals, ta_log *log, ta_error *err) {
    for (int round = 0; round < 5; round++) {
        if (round == 1) g->used_count = ta_subspace_count(g->space);
        TA_TRY(ta_growth_list_solutions(g, true, err));
        TA_TRY(ta_residuals_extend(residuals, &g->trial, 1, err));
        TA_TRY(ta_growth_project(g, err));
        TA_TRY(ta_growth_measure(g, &(double){0}, err));
        TA_TRY(ta_progress(log, 0.95, err));
    }
    return TA_OK;
}

ta_status ta_reduce(ta_pool *pool, ta_pool *basis_pool, const ta_mesh_model *mesh, const ta_readouts *readouts,
                    const ta_reduction_goal *goal, ta_slice *slice, ta_log *log, ta_basis *basis, ta_error *err) {
    const bool is_highest = slice->top_hz == goal->high_hz && !goal->frequency_count;
    ta_growth g = ta_growth_of(readouts, goal, slice);
    g.team = ta_layout_team(mesh->model.layout);
    ta_residuals *residuals;
    bool settled = false;
    slice->model = NULL;
    ta_status status = start(basis_pool, mesh, &g, is_highest, log, &residuals, err);
    if (status == TA_OK) status = grow(mesh, &g, residuals, log, &settled, err);
    if (status == TA_OK && settled) status = ta_growth_settle_noise(&g, residuals, log, err);
    if (status == TA_OK && settled && goal->is_reused) status = enrich(&g, residuals, log, err);
    if (status == TA_OK && settled) status = finish(pool, basis_pool, &g, basis, err);
    ta_pool_clear(&g.round);
    return ta_pool_finish(&g.scratch, status);
}

static ta_status compare_borrowed(ta_pool *pool, ta_growth *g, ta_error *err) {
    ta_slice *slice = g->slice;
    TA_TRY(ta_growth_place_tests(g, err));
    g->trial.small = *ta_as_reduced(slice->finer);
    TA_TRY(ta_growth_add_resonances(g, err));
    g->trial.small = *ta_as_reduced(slice->model);
    TA_TRY(ta_growth_measure(g, &slice->basis_error, err));
    if (!(slice->basis_error < g->tolerance)) slice->model = NULL;
    return slice->model ? ta_growth_keep_powers(pool, g, err) : TA_OK;
}

ta_status ta_reduce_borrowed(ta_pool *pool, const ta_readouts *readouts, const ta_reduction_goal *goal, ta_slice *slice,
                             ta_error *err) {
    ta_growth g = ta_growth_of(readouts, goal, slice);
    const ta_status status = compare_borrowed(pool, &g, err);
    ta_pool_clear(&g.round);
    return ta_pool_finish(&g.scratch, status);
}

ta_status ta_basis_lift(const ta_basis *basis, const ta_lanes *coordinates, ta_lanes *X, ta_error *err) {
    ta_pool scratch = {0};
    ta_lanes *C = TA_NEW(&scratch, ta_lanes, ta_padded(ta_subspace_count(basis->space)));
    TA_TRY(ta_pool_check(&scratch, err));
    ta_dense_multiply(basis->count, TA_LANES, basis->count, basis->turn, true, (const double *)coordinates, false,
                      (double *)C);
    ta_subspace_lift(basis->space, C, X);
    return ta_pool_finish(&scratch, TA_OK);
}
