#include "jobs/solution/mesh_sweep.h"

#include "base/sort.h"
#include "jobs/solution/engine_choice.h"
#include "numerics/linalg/solver.h"
#include "numerics/linalg/threads.h"
#include "numerics/linalg/work_queue.h"
#include "physics/solvers/gap_solver.h"

/* Of the case's tolerance, so that a sweep can judge the time steps. */
static const double sweep_share = 0.02;

/* The most frequencies that share a basis. */
enum { LARGEST_GROUP = 1000 };

static double tolerance_of(const ta_solution *s) { return sweep_share * fmin(s->settings.tolerance, 1e-3); }

ta_status ta_sweep_directly(const ta_solution *s, const ta_model *model, int count, const double *frequencies_hz,
                            const ta_sweep_output *out, ta_error *err) {
    const ta_cost cost = model->is_paper ? s->forecast.frequency : s->forecast.model_frequency;
    const int threads = model->is_reduced ? ta_thread_count()
                                          : ta_threads_with_room(s->team, cost, cost.bytes - s->forecast.shared_bytes);
    return ta_sweep(model, s->readouts, count, frequencies_hz, tolerance_of(s), s->team, threads, out, s->log, err);
}

bool ta_sweep_needs_basis(const ta_model *model) {
    if (model->is_reduced || !model->blend.layer_count) return false;
    const ta_mesh_model *mesh = ta_as_mesh_model(model);
    return !mesh->is_small && (mesh->flow || mesh->pockets);
}

/* Each group takes about as long as a slice of an impulse response, at its tighter tolerance. */
ta_cost ta_model_sweep_cost(const ta_solution *s, int count) {
    const ta_forecast *f = &s->forecast;
    const bool has_drag =
        s->settings.losses == TA_LOSSES_NARROW || (s->settings.losses != TA_LOSSES_NONE && s->device->materials);
    if (!has_drag || ta_gap_solver_can_be_exact(s->space))
        return (ta_cost){count * f->model_frequency.seconds, f->model_frequency.bytes};
    return (ta_cost){1.5 * f->reduced.seconds * fmin(1, (double)count / f->slice_count), f->reduced.bytes};
}

/* From the small model's rows to the mesh's, a panel at a time. */
static ta_status lift(ta_pool *scratch, const ta_basis *basis, size_t rows, size_t count, const double complex *small,
                      double complex *pressures, ta_error *err) {
    const size_t n = basis->count, columns = TA_LANES / 2;
    double complex *from = (double complex *)TA_NEW(scratch, ta_lanes, n),
                   *to = (double complex *)TA_NEW(scratch, ta_lanes, rows);
    TA_TRY(ta_pool_check(scratch, err));
    for (size_t first = 0; first < count; first += columns) {
        for (size_t k = 0; k < columns && first + k < count; k++)
            for (size_t i = 0; i < n; i++) from[columns * i + k] = small[n * (first + k) + i];
        TA_TRY(ta_basis_lift(basis, (const ta_lanes *)from, (ta_lanes *)to, err));
        for (size_t k = 0; k < columns && first + k < count; k++)
            for (size_t i = 0; i < rows; i++) pressures[rows * (first + k) + i] = to[columns * i + k];
    }
    return TA_OK;
}

/* Leaves `settled` false if there is no basis to solve in. */
static ta_status solve_in_basis(ta_pool *scratch, const ta_solution *s, const ta_model *model, int count,
                                const double *hz, const ta_sweep_output *out, bool *settled, ta_error *err) {
    double *sorted_hz = ta_pool_copy(scratch, hz, count, sizeof *hz);
    TA_TRY(ta_pool_check(scratch, err));
    ta_sort_rising(count, sorted_hz);
    ta_slice slice = ta_slice_around(&s->forecast, sorted_hz[0], sorted_hz[count - 1]);
    const ta_readouts watched = ta_solution_watched(s);
    const ta_reduction_goal goal = {sorted_hz[0],
                                    slice.top_hz,
                                    tolerance_of(s),
                                    (int)fmin(1000 + 2.0 * s->forecast.basis_count, TA_MAX_BASIS),
                                    .frequency_count = count,
                                    .frequencies_hz = sorted_hz};
    ta_basis basis;
    const ta_status status =
        ta_reduce(scratch, scratch, ta_as_mesh_model(model), &watched, &goal, &slice, s->log, &basis, err);
    if (status != TA_OK || !slice.model) return status == TA_FAILED && !ta_solvers_are_chosen() ? TA_OK : status;
    *settled = true;
    ta_sweep_output small = *out;
    if (out->pressures) small.pressures = TA_NEW(scratch, double complex, (size_t)count *basis.count);
    TA_TRY(ta_pool_check(scratch, err));
    TA_TRY(ta_sweep_directly(s, slice.model, count, hz, &small, err));
    return out->pressures ? lift(scratch, &basis, model->layout->count, count, small.pressures, out->pressures, err)
                          : TA_OK;
}

typedef struct projection {
    const ta_solution *solution;
    const ta_model *model;
    const double *hz;
    const ta_sweep_output *out;
    int *firsts; /* Of each group's frequencies. */
} projection;

static ta_status solve_group(void *context, int group, ta_log *log, ta_error *err) {
    const projection *p = context;
    const int first = p->firsts[group], count = p->firsts[group + 1] - first;
    const ta_sweep_output part = ta_sweep_output_from(p->out, p->model, first);
    ta_solution s = *p->solution;
    s.log = log;
    ta_pool scratch = {0};
    bool settled = false;
    TA_TRY(
        ta_pool_finish(&scratch, solve_in_basis(&scratch, &s, p->model, count, p->hz + first, &part, &settled, err)));
    if (settled) return TA_OK;
    const ta_cost cost = {count * s.forecast.model_frequency.seconds, s.forecast.model_frequency.bytes};
    TA_TRY(ta_announce(s.team, p->solution->log, "solves on the whole mesh", cost, err));
    return ta_sweep_directly(&s, p->model, count, p->hz + first, &part, err);
}

/* Frequencies share a basis while they lie in one of the slices that the band would have. */
static ta_status solve_groups(ta_pool *pool, projection *p, int count, ta_error *err) {
    const ta_solution *s = p->solution;
    ta_slices slices;
    p->firsts = TA_NEW(pool, int, (size_t)count + 1);
    TA_TRY(ta_slices_plan(pool, &s->forecast, &s->settings, &slices, err));
    ta_work work = {.context = p, .run = solve_group, .most_threads = 1, .team = s->team};
    for (int first = 0, end = 0; first < count; first = p->firsts[++work.count] = end)
        while (end < count && end < first + LARGEST_GROUP &&
               ta_slice_at(&slices, p->hz[end]) == ta_slice_at(&slices, p->hz[first]))
            end++;
    return ta_work_run(&work, s->log, err);
}

ta_status ta_sweep_by_projection(const ta_solution *s, const ta_model *model, int count, const double *frequencies_hz,
                                 const ta_sweep_output *out, ta_error *err) {
    ta_pool pool = {0};
    return ta_pool_finish(&pool, solve_groups(&pool, &(projection){s, model, frequencies_hz, out, NULL}, count, err));
}
