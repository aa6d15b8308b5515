/* The pressure on the whole mesh, at chosen frequencies and times. */
#include "jobs/solution/snapshots.h"

#include "jobs/solution/signal_goal.h"
#include "output/report/picture.h"

enum { MAX_SNAPSHOTS = 1000 };
static const double latest_time_s = 60;

ta_status ta_job_keep_mesh(const ta_simulation *simulation, ta_result *result, ta_error *err) {
    const ta_device *device = simulation->solution.device;
    if (result->xyz_m) return TA_OK;
    result->node_count = device->node_count;
    result->xyz_m = ta_pool_copy(&result->pool, device->xyz_m, result->node_count, sizeof *result->xyz_m);
    result->unit_m = ta_mesh_unit_m(simulation->solution.spec);
    TA_TRY(ta_picture_nodes(&result->pool, device, &result->point_count, &result->point_nodes, err));
    return ta_elements_copy(&result->pool, &device->cells, &result->cells, err);
}

ta_status ta_job_begin_fields(const ta_simulation *simulation, const ta_fields *fields, ta_result *result,
                              ta_error *err) {
    const ta_solution *s = &simulation->solution;
    const int count = fields->frequency_count + fields->time_count;
    if (count == 0) return TA_OK;
    TA_TRY(ta_job_need_mesh(simulation, "a field", err));
    if (fields->frequency_count < 0 || fields->time_count < 0 || count > MAX_SNAPSHOTS)
        return TA_FAIL(err, TA_BAD_INPUT, "%d fields are asked for; ask for at most %d", count, MAX_SNAPSHOTS);
    for (int i = 0; i < fields->frequency_count; i++)
        if (!(s->settings.low_hz <= fields->frequencies_hz[i] && fields->frequencies_hz[i] <= s->settings.high_hz))
            return TA_FAIL(err, TA_BAD_INPUT,
                           "a field at %g Hz is outside the band; use %g to %g Hz, or widen the band",
                           fields->frequencies_hz[i], s->settings.low_hz, s->settings.high_hz);
    for (int i = 0; i < fields->time_count; i++)
        if (!(0 <= fields->times_s[i] && fields->times_s[i] <= latest_time_s))
            return TA_FAIL(err, TA_BAD_INPUT, "a field at %g s is out of reach; use 0 to %g s", fields->times_s[i],
                           latest_time_s);
    result->snapshots = TA_NEW(&result->pool, ta_snapshot, count);
    TA_TRY(ta_pool_check(&result->pool, err));
    return ta_job_keep_mesh(simulation, result, err);
}

/* A model, and the way from its rows to the mesh's nodes. */
typedef struct view {
    ta_pool pool;
    const ta_model *model;
    ta_basis basis;
    bool lacks_drag;
} view;

/* Adds the first lanes of a panel on the model's rows to as many arrays of values at the nodes, which it makes if need
 * be. */
static ta_status add_to_nodes(ta_pool *scratch, const ta_solution *s, const view *v, ta_lanes *panel, int count,
                              double **const values[TA_LANES], ta_result *result, ta_error *err) {
    const int row_count = s->space->layout.count;
    ta_lanes *lifted = v->model->is_reduced ? TA_NEW(scratch, ta_lanes, row_count) : panel;
    double *rows = TA_NEW(scratch, double, row_count), *by_node = TA_NEW(scratch, double, result->node_count);
    TA_TRY(ta_pool_check(scratch, err));
    if (v->model->is_reduced) TA_TRY(ta_basis_lift(&v->basis, panel, lifted, err));
    for (int lane = 0; lane < count; lane++) {
        if (!*values[lane]) *values[lane] = TA_NEW(&result->pool, double, result->node_count);
        TA_TRY(ta_pool_check(&result->pool, err));
        for (int i = 0; i < row_count; i++) rows[i] = lifted[i][lane];
        ta_space_gather(s->space, rows, by_node);
        ta_axpy(result->node_count, 1, 1, by_node, *values[lane]);
    }
    return TA_OK;
}

/* For as many snapshots as fill a panel, or fewer. */
static ta_status solve_panel(ta_pool *scratch, const ta_solution *s, const view *v, int count,
                             ta_snapshot *const *snapshots, ta_result *result, ta_error *err) {
    const int rows = v->model->layout->count;
    double complex *pressures = TA_NEW(scratch, double complex, ((size_t)count * rows));
    ta_lanes *panel = TA_NEW(scratch, ta_lanes, rows);
    double hz[TA_LANES / 2], **values[TA_LANES];
    TA_TRY(ta_pool_check(scratch, err));
    for (int k = 0; k < count; k++) hz[k] = snapshots[k]->frequency_hz;
    TA_TRY(ta_solution_sweep(s, v->model, count, hz,
                             &(ta_sweep_output){.pressures = pressures, .lacks_drag = v->lacks_drag}, err));
    for (int k = 0, lane = 0; k < count; k++, lane += 2, pressures += rows) {
        values[lane] = &snapshots[k]->re, values[lane + 1] = &snapshots[k]->im;
        for (int i = 0; i < rows; i++) panel[i][lane] = creal(pressures[i]), panel[i][lane + 1] = cimag(pressures[i]);
    }
    return add_to_nodes(scratch, s, v, panel, 2 * count, values, result, err);
}

/* Solves at the frequencies that belong to one slice; or, given a model, at all. */
static ta_status solve_fields(view *v, ta_solution *s, int slice, int count, ta_snapshot *snapshots, ta_result *result,
                              ta_error *err) {
    const bool takes_all = v->model;
    ta_snapshot *batch[TA_LANES / 2];
    for (int i = 0, held = 0; i < count; i++) {
        if (takes_all || ta_slice_at(&s->slices, snapshots[i].frequency_hz) == &s->slices.items[slice])
            batch[held++] = &snapshots[i];
        if (held == 0 || (held < TA_LANES / 2 && i + 1 < count)) continue;
        if (!v->model) TA_TRY(ta_solution_basis(s, &v->pool, slice, &v->model, &v->basis, err));
        ta_pool scratch = {0};
        TA_TRY(ta_progress(s->log, (double)(i + 1 - held) / count, err));
        TA_TRY(ta_pool_finish(&scratch, solve_panel(&scratch, s, v, held, batch, result, err)));
        held = 0;
    }
    return TA_OK;
}

ta_status ta_job_frequency_fields(ta_simulation *simulation, const ta_model *model, const ta_fields *fields,
                                  ta_result *result, ta_error *err) {
    ta_solution *s = &simulation->solution;
    if (fields->frequency_count == 0) return TA_OK;
    ta_snapshot *snapshots = result->snapshots + result->snapshot_count;
    for (int i = 0; i < fields->frequency_count; i++) snapshots[i].frequency_hz = fields->frequencies_hz[i];
    ta_log_phase(s->log, "fields");
    for (int slice = 0; slice < (model ? 1 : s->slices.count); slice++) {
        view v = {.model = model};
        TA_TRY(ta_pool_finish(&v.pool, solve_fields(&v, s, slice, fields->frequency_count, snapshots, result, err)));
    }
    result->snapshot_count += fields->frequency_count;
    return TA_OK;
}

ta_status ta_job_bare_fields(ta_solution *s, const ta_model *model, bool lacks_drag, int count,
                             const double *frequencies_hz, ta_result *holder, ta_error *err) {
    holder->snapshots = TA_NEW(&holder->pool, ta_snapshot, count);
    holder->node_count = s->device->node_count;
    TA_TRY(ta_pool_check(&holder->pool, err));
    for (int i = 0; i < count; i++) holder->snapshots[i].frequency_hz = frequencies_hz[i];
    view v = {.model = model, .lacks_drag = lacks_drag};
    return ta_pool_finish(&v.pool, solve_fields(&v, s, 0, count, holder->snapshots, holder, err));
}

static ta_status step_fields(view *v, ta_solution *s, int slice, const ta_transient_goal *goal, const ta_fields *fields,
                             ta_result *result, ta_error *err) {
    TA_TRY(ta_solution_basis(s, &v->pool, slice, &v->model, &v->basis, err));
    double **pressures = TA_NEW(&v->pool, double *, fields->time_count);
    for (int i = 0; pressures && i < fields->time_count; i++)
        pressures[i] = TA_NEW(&v->pool, double, v->model->layout->count);
    TA_TRY(ta_pool_check(&v->pool, err));
    TA_TRY(ta_transient_pressures(&s->slices, slice, v->model, s->readouts, goal, fields->time_count, fields->times_s,
                                  s->log, pressures, &result->step_count, err));
    ta_lanes *panel = TA_NEW(&v->pool, ta_lanes, v->model->layout->count);
    TA_TRY(ta_pool_check(&v->pool, err));
    double **values[TA_LANES];
    for (int i = 0; i < fields->time_count; i++) {
        ta_snapshot *snapshot = &result->snapshots[result->snapshot_count + i];
        const int lane = i % TA_LANES;
        snapshot->time_s = fields->times_s[i], values[lane] = &snapshot->re;
        for (int row = 0; row < v->model->layout->count; row++) panel[row][lane] = pressures[i][row];
        if (lane + 1 < TA_LANES && i + 1 < fields->time_count) continue;
        ta_pool scratch = {0};
        TA_TRY(ta_pool_finish(&scratch, add_to_nodes(&scratch, s, v, panel, lane + 1, values, result, err)));
    }
    return TA_OK;
}

ta_status ta_job_time_fields(ta_simulation *simulation, const ta_signal *signal, const ta_fields *fields,
                             ta_result *result, ta_error *err) {
    ta_solution *s = &simulation->solution;
    if (fields->time_count == 0) return TA_OK;
    double latest_s = 0;
    for (int i = 0; i < fields->time_count; i++) latest_s = fmax(latest_s, fields->times_s[i]);
    const ta_transient_goal goal =
        ta_signal_goal(&s->settings, signal, (size_t)(latest_s * s->settings.sample_rate_hz) + 1);
    TA_TRY(ta_signal_announce(s, &goal, fields->time_count, err));
    ta_log_phase(s->log, "fields");
    for (int slice = 0; slice < s->slices.count; slice++) {
        view v = {0};
        TA_TRY(ta_pool_finish(&v.pool, step_fields(&v, s, slice, &goal, fields, result, err)));
    }
    result->snapshot_count += fields->time_count;
    return TA_OK;
}
