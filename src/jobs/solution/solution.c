#include "jobs/solution/solution.h"

#include "jobs/solution/engine_choice.h"
#include "numerics/linalg/processes.h"
#include "numerics/linalg/solver.h"
#include "numerics/linalg/threads.h"
#include "physics/model/refilter.h"
#include "shape/device/create.h"

/* The shares of the case's tolerance; the kernel's fit has the last quarter. */
static const double basis_share = 0.5, stepping_share = 0.25;

/* Of the flow through a gap. */
static const double largest_slip_share = 0.03;

/* How much of a response that never dies away is computed, if the case gives no duration. */
static const double undying_duration_s = 0.25;

ta_status ta_solution_mesh(ta_solution *s, ta_device_options options, ta_error *err) {
    ta_device *device = TA_NEW(s->pool, ta_device, 1);
    TA_TRY(ta_pool_check(s->pool, err));
    ta_log_phase(s->log, "mesh");
    options.allow_shell = s->options->allow_shell;
    TA_TRY(ta_device_create(s->pool, s->spec, &options, s->log, device, err));
    s->device = device;
    return TA_OK;
}

/* The rows are shared out among these processes. */
static ta_status number(ta_solution *s, ta_team team, ta_error *err) {
    ta_space *space = TA_NEW(s->pool, ta_space, 1);
    TA_TRY(ta_pool_check(s->pool, err));
    ta_log_phase(s->log, "order");
    TA_TRY(ta_space_create(s->pool, team, s->device, space, err));
    s->space = space;
    s->forecast = ta_forecast_of(space, &s->settings);
    return TA_OK;
}

ta_status ta_solution_number(ta_solution *s, ta_error *err) { return s->space ? TA_OK : number(s, s->team, err); }

/* With the mean free path l, slip adds 6 l / width to the flow through a slit, and 8 l / width to that through a tube.
 */
static void report_slip(const ta_solution *s, const ta_gap *gap) {
    const double free_path_m = s->spec->slip_length_m > 0 ? 0 : ta_air_free_path_m(&s->settings.air);
    const double share = gap->width_m > 0 ? (6 + 2 * gap->roundness) * free_path_m / gap->width_m : 0;
    if (share > largest_slip_share)
        ta_warn(s->log,
                "the air slips along the walls of the gap of %.2g um at (%.4g, %.4g, %.4g) mm, which adds about %.0f "
                "%% to its flow; its damping is too high without `air: {slip: true}`",
                1e6 * gap->width_m, 1e3 * gap->where_m[0], 1e3 * gap->where_m[1], 1e3 * gap->where_m[2], 100 * share);
}

/* What holds whichever equation a job solves. */
static void report_gaps(const ta_solution *s, const ta_system *system) {
    const ta_gap *gap = &system->gap, *coarse = &system->coarsest;
    const double doubt_hz = ta_overlap_hz(coarse->width_m, s->settings.air.viscosity_m2_per_s);
    if (coarse->width_m > 0 && doubt_hz > s->settings.low_hz)
        ta_warn(s->log,
                "one cell spans the opening of %.2g mm at (%.4g, %.4g, %.4g) mm, so its resistance is in doubt below "
                "%.0f Hz; mesh it with cells of %.2g mm or less",
                1e3 * coarse->width_m, 1e3 * coarse->where_m[0], 1e3 * coarse->where_m[1], 1e3 * coarse->where_m[2],
                doubt_hz, 1e3 * coarse->width_m / 4);
    report_slip(s, gap);
}

static ta_status build(ta_solution *s, ta_error *err) {
    if (s->system) return TA_OK;
    TA_TRY(ta_solution_number(s, err));
    ta_system *system = TA_NEW(s->pool, ta_system, 1);
    TA_TRY(ta_pool_check(s->pool, err));
    ta_log_phase(s->log, "assemble");
    TA_TRY(ta_system_build(s->pool, s->spec, s->space, s->settings.losses, s->log, system, err));
    s->system = system;
    if (!s->readouts) s->readouts = &system->readouts;
    return TA_OK;
}

ta_status ta_solution_assemble(ta_solution *s, ta_error *err) {
    TA_TRY(build(s, err));
    const bool is_new = s->gap.width_m == 0;
    TA_TRY(ta_system_survey(s->system, s->space, err));
    s->gap = s->system->gap;
    if (is_new) report_gaps(s, s->system);
    if (!s->slices.count) s->warning_count = s->log->warning_count;
    return TA_OK;
}

bool ta_solution_is_reduced(const ta_solution *s) {
    for (int k = 0; k < s->slices.count; k++)
        if (!s->slices.items[k].model->is_reduced) return false;
    return true;
}

int ta_solution_basis_count(const ta_solution *s) {
    int count = 0;
    for (const ta_slice *slice = s->slices.items; slice < s->slices.items + s->slices.count; slice++)
        if (slice->model->is_reduced && slice->model->layout->count > count) count = slice->model->layout->count;
    return count;
}

/* Where two slices disagree, one of them is wrong by at least half of that. */
double ta_solution_error(const ta_solution *s) {
    const double kernel_error = s->slices.items->model->kernel_error;
    if (!s->impulse) return kernel_error + s->basis_error;
    return kernel_error + fmax(s->basis_error + s->impulse->ringing.error, s->impulse->disagreement / 2);
}

/* Several sources may cancel, so each one's own part must settle too. */
ta_readouts ta_solution_watched(const ta_solution *s) {
    ta_readouts watched = *s->readouts;
    watched.count =
        watched.source_count > 1 || watched.contacts.is_blown ? watched.watched_count : watched.receiver_count;
    return watched;
}

static ta_impulse_goal impulse_goal_of(const ta_settings *settings) {
    return (ta_impulse_goal){settings->low_hz, settings->high_hz, stepping_share * settings->tolerance,
                             settings->duration_s > 0 ? settings->duration_s : undying_duration_s};
}

static ta_reduction_goal reduction_goal_of(const ta_solution *s) {
    const double digits = fmax(3, -log10(s->settings.tolerance));
    const double limit = s->options->basis_limit > 0
                             ? s->options->basis_limit
                             : 150 * digits + 2.0 * s->forecast.basis_count +
                                   (s->system ? 4 * (s->system->mesh.model.shapes.count - 1) : 0);
    return (ta_reduction_goal){s->settings.low_hz, s->settings.high_hz, basis_share * s->settings.tolerance,
                               (int)fmin(s->serves_variants ? 2 * limit : limit, TA_MAX_BASIS),
                               .is_reused = s->serves_variants};
}

static ta_status complete(ta_solution *s, ta_slices *slices, bool steps, ta_error *err) {
    const ta_readouts watched = ta_solution_watched(s);
    const ta_impulse_goal goal = impulse_goal_of(&s->settings);
    const ta_band_job job = {
        .readouts = &watched,
        .mesh = s->system ? &s->system->mesh : NULL,
        .forecast = &s->forecast,
        .reduction = reduction_goal_of(s),
        .impulse = steps ? &goal : NULL,
        .team = s->team,
        .most_threads = s->system ? ta_threads_with_room(s->team, s->forecast.reduced, s->forecast.slice_bytes) : 1,
        .basis = &s->basis,
        .points = s->points};
    if (s->points) TA_TRY(ta_points_find_rows(s->space, s->points, err));
    return ta_band_complete(s->pool, slices, &job, s->log, err);
}

ta_status ta_solution_basis(ta_solution *s, ta_pool *pool, int slice, const ta_model **model, ta_basis *basis,
                            ta_error *err) {
    ta_slice again = s->slices.items[slice];
    *model = again.model, *basis = s->basis;
    if (basis->space || !again.model->is_reduced) return TA_OK;
    TA_TRY(build(s, err));
    const ta_readouts watched = ta_solution_watched(s);
    ta_reduction_goal goal = reduction_goal_of(s);
    goal.capacity = TA_MAX_BASIS;
    TA_TRY(ta_reduce(pool, pool, &s->system->mesh, &watched, &goal, &again, NULL, basis, err));
    *model = again.model;
    return *model ? TA_OK : TA_FAIL(err, TA_FAILED, "the basis for the fields has not settled; use --engine full");
}

/* Each process numbers the whole mesh for itself, if it has the room, so that slices can be dealt out. */
static ta_status take_whole_mesh(ta_solution *s, int slice_count, ta_error *err) {
    if (s->system || slice_count == 1 || !s->space->layout.halo ||
        !ta_fits_in_each_process(s->team, s->forecast.reduced))
        return TA_OK;
    return number(s, TA_ALONE, err);
}

/* Beside a lone slice, a second thread surveys the gaps while the first factors, if their solvers allow that. */
static ta_status reduce(ta_solution *s, ta_slices *slices, bool steps, ta_error *err) {
    TA_TRY(ta_announce(s->team, s->log, "the reduced engine", s->forecast.reduced, err));
    TA_TRY(ta_slices_plan(s->pool, &s->forecast, &s->settings, slices, err));
    TA_TRY(take_whole_mesh(s, slices->count, err));
    TA_TRY(build(s, err));
    ta_status surveyed = TA_OK;
    ta_error survey_err;
    if (ta_thread_count() == 1 || slices->count > 1 || ta_process_count(s->team) > 1 || ta_solvers_are_chosen())
        TA_TRY(ta_solution_assemble(s, err));
#pragma omp task shared(surveyed, survey_err)
    surveyed = ta_system_survey(s->system, s->space, &survey_err);
    const ta_status status = complete(s, slices, steps, err);
#pragma omp taskwait
    TA_TRY(status);
    return surveyed == TA_OK ? ta_solution_assemble(s, err) : TA_FAIL(err, surveyed, "%s", survey_err.message);
}

/* Slices whose bases did not settle take the whole mesh. If none did, it leaves no slices, for the full engine. */
static ta_status settle_for_mesh(ta_solution *s, ta_slices *slices, ta_error *err) {
    const int capacity = reduction_goal_of(s).capacity;
    const ta_slice *failed = NULL;
    int settled = 0;
    for (ta_slice *slice = slices->items; slice < slices->items + slices->count; slice++) {
        if (slice->model) s->basis_error = fmax(s->basis_error, slice->basis_error), settled++;
        if (!slice->model) slice->model = &s->system->mesh.model, failed = slice;
    }
    if (!failed) return TA_OK;
    if (s->options->engine == TA_ENGINE_REDUCED)
        return TA_FAIL(err, TA_FAILED,
                       "the basis has not settled at %d vectors below %.0f Hz, where the spectra still change by %.1e; "
                       "use --engine auto, or a wider tolerance",
                       capacity, failed->top_hz, failed->basis_error);
    s->reason = ta_pool_printf(s->pool, "the reduced engine's basis had not settled at %d vectors", capacity);
    TA_TRY(ta_pool_check(s->pool, err));
    ta_note(s->log, "engine: full%s, as %s", settled ? " for a part of the band" : "", s->reason);
    if (!settled) slices->count = 0, s->basis_error = 0;
    return settled ? ta_announce(s->team, s->log, "the full engine", ta_cost_on_mesh(&s->forecast, slices), err)
                   : TA_OK;
}

/* Takes the base's slices with this device's filters, if its matrices are the same and the bases serve it too. The
 * filters come from a model without wall losses, which is quick to build. */
static ta_status borrow(ta_solution *s, ta_error *err) {
    const ta_solution *base = s->base;
    const ta_reduction_goal goal = reduction_goal_of(s);
    ta_system *bare = TA_NEW(s->pool, ta_system, 1);
    const ta_slices slices = {base->slices.count,
                              ta_pool_copy(s->pool, base->slices.items, base->slices.count, sizeof(ta_slice))};
    TA_TRY(ta_pool_check(s->pool, err));
    ta_log_phase(s->log, "assemble");
    TA_TRY(ta_system_build(s->pool, s->spec, s->space, TA_LOSSES_NONE, s->log, bare, err));
    if (!ta_model_is_variant(&bare->mesh.model, &base->system->mesh.model)) return TA_OK;
    ta_log_phase(s->log, "basis");
    s->readouts = &bare->readouts;
    const ta_readouts watched = ta_solution_watched(s);
    double error = 0;
    for (ta_slice *slice = slices.items; slice < slices.items + slices.count; slice++) {
        TA_TRY(ta_model_refilter(s->pool, &bare->mesh.model, &slice->model, err));
        TA_TRY(ta_model_refilter(s->pool, &bare->mesh.model, &slice->finer, err));
        TA_TRY(ta_reduce_borrowed(s->pool, &watched, &goal, slice, err));
        if (!slice->model) return TA_OK;
        error = fmax(error, slice->basis_error);
    }
    s->slices = slices, s->basis_error = error, s->basis = base->basis, s->gap = base->gap;
    s->reason = "it shares the basis of the study's first variant";
    report_gaps(s, base->system);
    return TA_OK;
}

static ta_status prepare(ta_solution *s, bool steps, ta_error *err) {
    if (s->kind == TA_BORROWED && !s->slices.count) TA_TRY(borrow(s, err));
    if (s->slices.count) return TA_OK;
    s->kind = TA_MESHED;
    TA_TRY(ta_solution_number(s, err));
    bool reduced;
    ta_slices slices = {0};
    TA_TRY(ta_choose_engine(s->pool, s->team, s->options->engine, &s->forecast, s->log, &reduced, &s->reason, err));
    s->forecast_s = ta_log_seconds(s->log) + (reduced ? s->forecast.reduced : s->forecast.full).seconds;
    if (reduced) TA_TRY(reduce(s, &slices, steps, err));
    TA_TRY(settle_for_mesh(s, &slices, err));
    if (slices.count == 0) {
        TA_TRY(ta_announce(s->team, s->log, "the full engine", s->forecast.full, err));
        TA_TRY(ta_solution_assemble(s, err));
        const ta_slice whole = {.top_hz = s->settings.high_hz, .model = &s->system->mesh.model};
        slices = (ta_slices){1, ta_pool_copy(s->pool, &whole, 1, sizeof whole)};
        TA_TRY(ta_pool_check(s->pool, err));
    }
    s->slices = slices;
    return TA_OK;
}

ta_status ta_solution_prepare(ta_solution *s, ta_error *err) {
    TA_TRY(prepare(s, false, err));
    ta_log_expect(s->log, 0);
    return TA_OK;
}

/* Slices that are still to be built are stepped as they come, while other threads build the rest. */
ta_status ta_solution_step(ta_solution *s, ta_error *err) {
    if (s->impulse) return TA_OK;
    TA_TRY(prepare(s, true, err));
    TA_TRY(complete(s, &s->slices, true, err));
    ta_log_expect(s->log, 0);
    const ta_impulse_goal goal = impulse_goal_of(&s->settings);
    ta_impulse *impulse = TA_NEW(s->pool, ta_impulse, 1);
    TA_TRY(ta_pool_check(s->pool, err));
    TA_TRY(ta_impulse_join(s->pool, &s->slices, s->readouts, &goal, impulse, err));
    s->impulse = impulse;
    return TA_OK;
}
