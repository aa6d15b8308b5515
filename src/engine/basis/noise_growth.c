#include "engine/basis/noise_growth.h"

#include <string.h>

#include "engine/basis/weights.h"
#include "numerics/linalg/processes.h"
#include "physics/solvers/noise.h"

/* Solves at every test, and keeps there the solution of the receiver whose noise has changed most. */
static ta_status measure(ta_growth *g, double *levels, ta_trial *out, double *largest, ta_error *err) {
    const ta_trial *trial = &g->trial;
    const ta_model *small = &trial->small.model;
    const size_t size = ta_model_solution_size(small), probes = small->probes.count, count = trial->count;
    double complex *loads = TA_NEW(&g->round, double complex, (count * probes));
    double complex *fields = TA_NEW(&g->round, double complex, (count * size));
    double *changes = TA_NEW(&g->round, double, count);
    *out = *trial;
    out->is_near = true, out->solved_count = 0;
    out->solved = TA_NEW(&g->round, ta_solved, count);
    ta_noise_solver solver;
    TA_TRY(ta_noise_solver_create(&g->round, small, g->readouts, &solver, err));
    for (size_t i = 0; i < count; i++)
        for (int r = 0; r < g->readouts->receiver_count; r++) {
            const size_t at = i * g->readouts->count + r;
            double total = 0, before = levels[at];
            if (!g->readouts->items[r].has_noise) continue;
            TA_TRY(ta_noise_at(&solver, r, trial->hz[i], g->values[at], (double[TA_NOISE_CAUSES]){0}, &total, err));
            levels[at] = sqrt(total);
            if (!(fabs(levels[at] - before) > changes[i] * levels[at]) || total == 0) continue;
            changes[i] = fabs(1 - before / levels[at]);
            memcpy(fields + i * size, solver.solution, size * sizeof *fields);
            memcpy(loads + i * probes, solver.weights + g->readouts->output_count, probes * sizeof *loads);
        }
    ta_processes_broadcast(g->team, changes, count * sizeof *changes);
    ta_processes_broadcast(g->team, loads, count * probes * sizeof *loads);
    ta_processes_broadcast(g->team, fields, count * size * sizeof *fields);
    *largest = 0;
    for (size_t i = 0; i < count; i++) {
        const double own = ta_energy_norm(small, trial->hz[i], fields + i * size);
        if (own > 0)
            out->solved[out->solved_count++] =
                (ta_solved){(int)i, fmin(1, changes[i]) / own, fields + i * size, loads + i * probes};
        *largest = fmax(*largest, changes[i]);
    }
    return TA_OK;
}

ta_status ta_growth_settle_noise(ta_growth *g, ta_residuals *residuals, ta_log *log, ta_error *err) {
    if (!ta_readouts_have_noise(g->readouts)) return TA_OK;
    double *levels = TA_NEW(&g->scratch, double, (size_t)g->trial.count * g->readouts->count), change;
    TA_TRY(ta_pool_check(&g->scratch, err));
    for (int count = -1;;) {
        ta_trial adjoint;
        TA_TRY(measure(g, levels, &adjoint, &change, err));
        if (change < 2 * g->tolerance || count == ta_subspace_count(g->space)) break;
        count = ta_subspace_count(g->space);
        TA_TRY(ta_residuals_extend(residuals, &adjoint, 1, err));
        TA_TRY(ta_growth_project(g, err));
        TA_TRY(ta_progress(log, 0.95, err));
    }
    g->slice->basis_error = fmax(g->slice->basis_error, change / 2);
    return ta_growth_measure(g, &change, err);
}
