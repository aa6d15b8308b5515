#include "engine/reduce.h"

#include <stdlib.h>
#include <string.h>

#include "engine/residual.h"
#include "linalg/dense.h"
#include "linalg/processes.h"
#include "linalg/threads.h"
#include "model/resolvent.h"

/* Test frequencies below the evenly spaced ones; and the most that an early round solves at. */
enum { LOW_TESTS = 16, ROUND_TESTS = 24 };

/* The preconditioner's real s, over the top of the band. */
static const double shift_share = 0.15;

typedef struct growth {
    ta_pool scratch, round; /* The second is cleared for each small model. */
    const ta_readouts *readouts;
    const ta_reduction_goal *goal;
    ta_subspace *space;
    ta_trial trial;
    /* By test frequency: whether this round solves at it, its latest change, and the receivers' values. */
    bool *chosen;
    double *changes;
    double complex *values, *probes;
} growth;

/* Threads and processes share out the frequencies. */
static ta_status solve_tests(growth *g, ta_error *err) {
    ta_trial *trial = &g->trial;
    const size_t size = ta_trial_size(trial), probes = trial->model.probes.count;
    const int threads = ta_thread_count(), rank = ta_process_rank(), processes = ta_process_count();
    trial->fields = TA_NEW(&g->round, double complex, size * trial->count);
    g->probes = TA_NEW(&g->round, double complex, probes * trial->count);
    ta_resolvent **resolvents = TA_NEW(&g->round, ta_resolvent *, threads);
    TA_TRY(ta_pool_check(&g->round, err));
    for (int t = 0; t < threads; t++)
        TA_TRY(ta_resolvent_create(&g->round, &trial->model, true, 0, &resolvents[t], err));
    int failures = 0;
#pragma omp taskloop grainsize(1) reduction(+ : failures)
    for (int i = rank; i < trial->count; i += processes)
        failures +=
            g->chosen[i] && ta_resolvent_respond(resolvents[ta_thread_number()], ta_exact_at(trial->hz[i]),
                                                 trial->fields + size * i, g->probes + probes * i, NULL) != TA_OK;
    if (ta_processes_max(failures) > 0) return TA_FAIL(err, TA_FAILED, "the reduced model is singular in the band");
    ta_processes_sum((double *)trial->fields, 2 * size * trial->count);
    ta_processes_sum((double *)g->probes, 2 * probes * trial->count);
    return TA_OK;
}

/* Solves at the chosen frequencies, and finds the largest change of any receiver since each was last solved at. */
static ta_status measure_change(growth *g, double *largest, ta_error *err) {
    const ta_trial *trial = &g->trial;
    double *scales = TA_NEW(&g->round, double, trial->count), *differences = TA_NEW(&g->round, double, trial->count);
    TA_TRY(solve_tests(g, err));
    memset(trial->changes, 0, trial->count * sizeof(double));
    for (int r = 0; r < g->readouts->count; r++) {
        for (size_t i = 0; i < (size_t)trial->count; i++) {
            double complex *kept = &g->values[i * g->readouts->count + r], before = *kept;
            if (g->chosen[i])
                *kept = ta_readout_at(g->readouts, r, trial->hz[i], g->probes + i * trial->model.probes.count, 1);
            scales[i] = cabs(*kept), differences[i] = cabs(*kept - before);
        }
        ta_readout_scales(g->readouts, r, trial->count, trial->hz, scales);
        for (int i = 0; i < trial->count; i++) trial->changes[i] = fmax(trial->changes[i], differences[i] / scales[i]);
    }
    ta_processes_broadcast(trial->changes, trial->count * sizeof(double));
    *largest = 0;
    for (int i = 0; i < trial->count; i++) {
        if (g->chosen[i]) g->changes[i] = trial->changes[i];
        *largest = fmax(*largest, trial->changes[i]);
    }
    return TA_OK;
}

static int rising(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* The next round solves where the change was largest. A change that is put off stays, so its turn comes. */
static void choose_tests(growth *g, int count) {
    for (int i = 0; i < g->trial.count; i++) {
        int larger = 0;
        for (int j = 0; j < g->trial.count; j++) larger += g->changes[j] > g->changes[i];
        g->chosen[i] = larger < count;
    }
}

/* Errors are largest at resonances, which even steps may miss. Those of the device without losses are near enough; they
 * are moved a little, since it may truly have none. */
static ta_status add_resonances(growth *g, ta_error *err) {
    ta_trial *trial = &g->trial;
    const ta_model *m = &trial->model;
    const size_t r = m->layout->count;
    double *stiffness = TA_NEW(&g->round, double, (r * r)), *squares = TA_NEW(&g->round, double, r);
    double *mass = ta_pool_copy(&g->round, m->terms[0].matrix.values, r * r, sizeof(double));
    TA_TRY(ta_pool_check(&g->round, err));
    for (size_t i = 0; i < r; i++) stiffness[r * i + i] = m->K.values[i];
    for (const ta_term *term = m->terms; term < m->terms + m->term_count; term++)
        if (term->matrix.kind == TA_DENSE) ta_axpy(r * r, 1, term->admittance.k, term->matrix.values, stiffness);
    /* The mass is nearly singular in this basis, so the pencil is turned over, and shifted to the top of the band. */
    const double shift = pow(2 * M_PI * g->goal->high_hz / m->air.speed_m_per_s, 2);
    ta_axpy(r * r, 1, shift, mass, stiffness);
    TA_TRY(ta_dense_eigen((int)r, mass, stiffness, squares, err));
    ta_processes_broadcast(squares, r * sizeof *squares);
    for (size_t i = 0; i < r; i++) {
        const double hz = 0.998 * m->air.speed_m_per_s / (2 * M_PI) * sqrt(fmax(0, 1 / squares[i] - shift));
        if (g->goal->low_hz < hz && hz < g->goal->high_hz) trial->hz[trial->count++] = hz;
    }
    qsort(trial->hz, trial->count, sizeof *trial->hz, rising);
    choose_tests(g, trial->count);
    double unused;
    TA_TRY(measure_change(g, &unused, err));
    for (int i = 0; i < trial->count; i++) trial->changes[i] = 1; /* They are not known yet. */
    return TA_OK;
}

static ta_status place_tests(growth *g, ta_error *err) {
    const ta_reduction_goal *goal = g->goal;
    ta_trial *trial = &g->trial;
    const int even_count = (int)fmin(fmax(40, goal->resonance_count), TA_MAX_BASIS);
    const size_t most = (size_t)even_count + LOW_TESTS + goal->capacity;
    trial->hz = TA_NEW(&g->scratch, double, most);
    trial->changes = TA_NEW(&g->scratch, double, most);
    g->chosen = TA_NEW(&g->scratch, bool, most);
    g->changes = TA_NEW(&g->scratch, double, most);
    g->values = TA_NEW(&g->scratch, double complex, most * g->readouts->count);
    TA_TRY(ta_pool_check(&g->scratch, err));
    const double spacing_hz = (goal->high_hz - goal->low_hz) / even_count, knee_hz = goal->low_hz + 3 * spacing_hz;
    for (int i = 0; i < LOW_TESTS; i++)
        trial->hz[trial->count++] = goal->low_hz * pow(knee_hz / goal->low_hz, (double)i / LOW_TESTS);
    for (int i = 3; i <= even_count; i++) trial->hz[trial->count++] = goal->low_hz + i * spacing_hz;
    return TA_OK;
}

static ta_status finish(ta_pool *pool, growth *g, ta_reduction *out, ta_error *err) {
    const ta_trial *trial = &g->trial;
    out->space = g->space;
    out->test_count = trial->count;
    out->test_hz = ta_pool_copy(pool, trial->hz, trial->count, sizeof *trial->hz);
    out->powers = TA_NEW(pool, ta_power, trial->count);
    TA_TRY(ta_pool_check(pool, err));
    for (int i = 0; i < trial->count; i++)
        TA_TRY(ta_model_power(&trial->model, ta_exact_at(trial->hz[i]), trial->fields + ta_trial_size(trial) * i,
                              &out->powers[i], err));
    return ta_subspace_project(pool, g->space, &out->model, &out->turn, err);
}

/* Stops when two rounds running have changed little, the second of them at every frequency and resonance. */
static ta_status reduce(ta_pool *pool, const ta_model *model, growth *g, ta_log *log, ta_reduction *out,
                        ta_error *err) {
    const double tolerance = g->goal->tolerance, shift = shift_share * 2 * M_PI * g->goal->high_hz;
    ta_residuals *residuals;
    ta_log_phase(log, "factor");
    TA_TRY(place_tests(g, err));
    TA_TRY(ta_subspace_create(pool, &g->scratch, model, shift, g->goal->capacity, &g->space, err));
    ta_log_phase(log, "basis");
    /* A chain needs about pi / 2 links for each resonance, and pays where the mesh is small beside the small solves. */
    const double resonances = g->goal->resonance_count;
    const double chain =
        model->layout->global_count < 400 * resonances ? fmin(1.7 * resonances + 4, g->goal->capacity / 2.0) : 0;
    TA_TRY(ta_residuals_create(&g->scratch, model, g->space, shift, (int)chain, log, &residuals, err));
    const int first_count = g->trial.count, round_tests = first_count / 3 > ROUND_TESTS ? first_count / 3 : ROUND_TESTS;
    bool has_resonances = false;
    for (double before = INFINITY, progress = 0;; before = out->error) {
        const int count = ta_subspace_count(g->space);
        const bool is_final = before < 2 * tolerance;
        ta_pool_clear(&g->round);
        TA_TRY(ta_subspace_project(&g->round, g->space, &g->trial.model, &g->trial.turn, err));
        choose_tests(g, is_final || count < 64 ? g->trial.count : round_tests);
        TA_TRY(measure_change(g, &out->error, err));
        out->settled = is_final && out->error < tolerance;
        if (out->settled) return finish(pool, g, out, err);
        if (count == g->goal->capacity) return TA_OK;
        if (!has_resonances && out->error < 2 * tolerance) TA_TRY(add_resonances(g, err));
        has_resonances |= out->error < 2 * tolerance;
        progress = fmax(progress, fmin(0.95, log10(fmin(out->error, 1)) / log10(tolerance)));
        TA_TRY(ta_progress(log, progress, err));
        /* Where the small solves cost more than the mesh does, the basis grows by several panels a round. */
        const double small_share = 2.0 * count * count / model->layout->global_count;
        TA_TRY(ta_residuals_extend(residuals, &g->trial, 1 + (int)fmin(small_share, count / 64.0), err));
    }
}

ta_status ta_reduce(ta_pool *pool, const ta_model *model, const ta_readouts *readouts, const ta_reduction_goal *goal,
                    ta_log *log, ta_reduction *out, ta_error *err) {
    growth g = {.readouts = readouts, .goal = goal};
    *out = (ta_reduction){0};
    const ta_status status = reduce(pool, model, &g, log, out, err);
    ta_pool_clear(&g.round);
    return ta_pool_finish(&g.scratch, status);
}

ta_status ta_reduction_lift(const ta_reduction *reduction, const double *coordinates, int stride, double *x,
                            ta_error *err) {
    ta_pool scratch = {0};
    const size_t r = reduction->model.layout->count;
    double *c = TA_NEW(&scratch, double, r);
    TA_TRY(ta_pool_check(&scratch, err));
    for (size_t i = 0; i < r; i++) ta_axpy(r, 1, coordinates[stride * i], reduction->turn + r * i, c);
    ta_subspace_lift(reduction->space, c, x);
    return ta_pool_finish(&scratch, TA_OK);
}
