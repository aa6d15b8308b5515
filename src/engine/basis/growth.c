#include "engine/basis/growth.h"

#include <string.h>

#include "base/sort.h"
#include "engine/basis/weights.h"
#include "numerics/linalg/dense.h"
#include "numerics/linalg/processes.h"
#include "numerics/linalg/threads.h"
#include "physics/solvers/resolvent.h"

/* Test frequencies below the evenly spaced ones, in the lowest slice. */
enum { LOW_TESTS = 16 };

/* The network is tested just below its own resonances, at which it may have no finite mobility. */
static const double off_resonance = 0.998;

ta_growth ta_growth_of(const ta_readouts *readouts, const ta_reduction_goal *goal, ta_slice *slice) {
    const double lowest_hz = fmin(goal->low_hz, slice->top_hz < goal->high_hz ? slice->top_hz / 4 : INFINITY);
    return (ta_growth){.readouts = readouts,
                       .slice = slice,
                       .low_hz = slice->join.from_hz == 0 ? lowest_hz : slice->join.from_hz,
                       .high_hz = slice->top_hz,
                       .tolerance = goal->tolerance,
                       .capacity = goal->capacity,
                       .given_count = goal->frequency_count,
                       .given_hz = goal->frequencies_hz};
}

ta_status ta_growth_project(ta_growth *g, ta_error *err) {
    ta_pool_clear(&g->round);
    g->fields = NULL;
    return ta_subspace_project(&g->round, g->space, ta_subspace_count(g->space), &g->trial.small, &g->trial.turn, err);
}

static ta_test test_of(const ta_growth *g, size_t i) {
    const ta_model *small = &g->trial.small.model;
    const size_t responses = ta_model_response_count(small);
    return (ta_test){.hz = g->trial.hz[i],
                     .seed = (uint64_t)small->layout->count * TA_MAX_BASIS + i,
                     .solutions = g->fields + ta_model_solution_size(small) * (small->source_count + 1) * i,
                     .responses = g->probes + responses * i,
                     .loads = g->loads + responses / small->source_count * i,
                     .scales = g->scales + i,
                     .scale_stride = g->trial.count};
}

/* What a thread keeps from one test to the next. */
typedef struct tester {
    ta_pool pool;
    ta_resolvent *resolvent;
    double complex *work;
    bool has_failed;
} tester;

static ta_status solve_test(const ta_growth *g, tester *own, int index) {
    const ta_model *small = &g->trial.small.model;
    const ta_test test = test_of(g, index);
    const ta_point at = ta_exact_at(test.hz);
    if (!own->resolvent) {
        own->work = TA_NEW(&own->pool, double complex, ta_model_response_count(small) / small->source_count);
        TA_TRY(ta_resolvent_create(&own->pool, small, true, 0, &own->resolvent, NULL));
    }
    TA_TRY(ta_resolvent_respond(own->resolvent, at, test.solutions, test.responses, NULL));
    ta_weigh_receivers(small, g->readouts, &test, own->work);
    double complex *adjoint = test.solutions + ta_model_solution_size(small) * small->source_count;
    return ta_resolvent_respond_adjoint(own->resolvent, at, test.loads, adjoint, NULL, NULL);
}

/* Threads and processes share out the frequencies. What the round has found before is kept by the first process. */
static ta_status solve_tests(ta_growth *g, const bool *wanted, ta_error *err) {
    const ta_model *small = &g->trial.small.model;
    const size_t count = g->trial.count, size = count * ta_model_solution_size(small) * (small->source_count + 1),
                 probes = count * ta_model_response_count(small), loads = probes / small->source_count;
    const int threads = ta_thread_count(), rank = ta_process_rank(g->team), processes = ta_process_count(g->team);
    if (wanted == g->chosen || !g->fields) g->fields = TA_NEW(&g->round, double complex, size + probes + loads);
    tester *testers = TA_NEW(&g->round, tester, threads);
    TA_TRY(ta_pool_check(&g->round, err));
    if (rank > 0) memset(g->fields, 0, (size + probes + loads) * sizeof *g->fields);
    g->probes = g->fields + size, g->loads = g->probes + probes;
#pragma omp taskloop grainsize(1)
    for (int i = rank; i < g->trial.count; i += processes) {
        tester *own = &testers[ta_thread_number()];
        if (wanted[i] && !own->has_failed) own->has_failed = solve_test(g, own, i) != TA_OK;
    }
    int failures = 0;
    for (int t = 0; t < threads; t++) failures += testers[t].has_failed, ta_pool_clear(&testers[t].pool);
    if (ta_processes_max(g->team, failures) > 0)
        return TA_FAIL(err, TA_FAILED, "the reduced model is singular in the band");
    ta_processes_sum(g->team, (double *)g->fields, 2 * (size + probes + loads));
    return TA_OK;
}

ta_status ta_growth_solve(ta_growth *g, ta_error *err) { return solve_tests(g, g->chosen, err); }

static ta_status measure_tests(ta_growth *g, const bool *wanted, double *largest, ta_error *err) {
    const ta_trial *trial = &g->trial;
    double *differences = TA_NEW(&g->round, double, trial->count);
    TA_TRY(solve_tests(g, wanted, err));
    for (int i = 0; i < trial->count; i++)
        if (wanted[i]) g->changes[i] = 0, g->chosen[i] = true;
    for (int r = 0; r < g->readouts->count; r++) {
        double *scales = g->scales + (size_t)trial->count * r;
        for (size_t i = 0; i < (size_t)trial->count; i++) {
            const size_t at = i * g->readouts->count + r;
            const double complex before = g->values[at],
                                 *probes = g->probes + i * ta_model_response_count(&trial->small.model);
            if (wanted[i]) {
                g->values[at] = ta_readout_at(g->readouts, r, trial->hz[i], probes, 1);
                g->noises[at] = ta_readout_noise(g->readouts, r, trial->hz[i], probes);
            }
            scales[i] = fmax(cabs(g->values[at]), g->noises[at]), differences[i] = cabs(g->values[at] - before);
        }
        ta_readout_scales(g->readouts, r, trial->count, trial->hz, scales);
        for (int i = 0; i < trial->count; i++) g->changes[i] = fmax(g->changes[i], differences[i] / scales[i]);
    }
    ta_processes_broadcast(g->team, g->changes, trial->count * sizeof(double));
    *largest = 0;
    for (int i = 0; i < trial->count; i++)
        if (g->chosen[i]) *largest = fmax(*largest, g->changes[i]);
    return TA_OK;
}

ta_status ta_growth_measure(ta_growth *g, double *largest, ta_error *err) {
    return measure_tests(g, g->chosen, largest, err);
}

ta_status ta_growth_measure_rest(ta_growth *g, double *largest, ta_error *err) {
    bool *rest = TA_NEW(&g->round, bool, g->trial.count);
    TA_TRY(ta_pool_check(&g->round, err));
    for (int i = 0; i < g->trial.count; i++) rest[i] = !g->chosen[i];
    return measure_tests(g, rest, largest, err);
}

double ta_growth_latest_change(const ta_growth *g) {
    double largest = 0;
    for (int i = 0; i < g->trial.count; i++)
        if (g->chosen[i] && g->waits[i] == 0) largest = fmax(largest, g->changes[i]);
    return largest;
}

ta_status ta_growth_list_solutions(ta_growth *g, bool by_change, ta_error *err) {
    ta_trial *trial = &g->trial;
    const ta_model *small = &trial->small.model;
    const int sources = small->source_count;
    trial->solved = TA_NEW(&g->round, ta_solved, (size_t)trial->count * (sources + 1));
    trial->solved_count = 0;
    TA_TRY(ta_pool_check(&g->round, err));
    double most = 1e-300;
    for (int i = 0; i < trial->count; i++)
        if (g->chosen[i]) most = fmax(most, fmin(1, g->changes[i]));
    for (int i = 0; i < trial->count; i++) {
        if (!g->chosen[i]) continue;
        const ta_test test = test_of(g, i);
        const double urgency = by_change ? fmin(1, g->changes[i]) / most : 1;
        const double weight = trial->is_near ? ta_test_weight(small, &test, urgency) : urgency;
        for (int j = 0; j < sources + trial->is_near; j++) {
            const double complex *fields = test.solutions + ta_model_solution_size(small) * j,
                                 *loads = j < sources ? NULL : test.loads + g->readouts->output_count;
            const double size = ta_energy_norm(small, test.hz, fields);
            if (size > 0 && weight > 0)
                trial->solved[trial->solved_count++] = (ta_solved){i, weight / size, fields, loads};
        }
    }
    return TA_OK;
}

void ta_growth_choose_tests(ta_growth *g, int count) {
    const int all = g->trial.count;
    for (int i = 0; i < all; i++) g->waits[i] = g->chosen[i] ? 0 : g->waits[i] + 1, g->chosen[i] = count >= all;
    for (int k = 0; k < count && count < all; k++) {
        int best = 0;
        double most = -1;
        for (int step = 0, i = k * all / count; step < all; step++, i = (i + 1) % all) {
            const double claim = k % 3 == 2 ? g->waits[i] : k % 3 == 1 || g->waits[i] == 0 ? g->changes[i] : 0;
            if (!g->chosen[i] && claim > most) best = i, most = claim;
        }
        g->chosen[best] = true;
    }
}

static int even_count_of(const ta_growth *g) {
    const bool is_lowest = g->slice->join.from_hz == 0;
    return (int)fmin(fmax(is_lowest ? 40 : TA_ROUND_TESTS, g->slice->resonance_count), TA_MAX_BASIS);
}

static double spacing_of(const ta_growth *g) { return (g->high_hz - g->low_hz) / even_count_of(g); }

/* Where a mode without losses peaks once it has them, by the first order of its equation at that frequency. A mode that
 * next to nothing damps is tested a little way off, since it may truly have no finite peak. Gives 0 for a peak
 * that is so broad that tests at this spacing show it. */
static double peak_of(const ta_model *m, const double *mode, double hz, double spacing_hz, double *work) {
    const size_t r = m->layout->count;
    const ta_point at = ta_exact_at(hz);
    double complex sum = 0, mass = 0;
    for (size_t i = 0; i < r; i++)
        sum += mode[i] * mode[i] * m->K.values[i] /
               (1 + ta_blend_of_layer(&m->blend, ta_model_kernel(m, at) * m->Kw.values[i]));
    for (const ta_term *term = m->terms; term < m->terms + m->term_count; term++) {
        memset(work, 0, r * sizeof *work);
        ta_matrix_apply(&term->matrix, 1, mode, work);
        const double complex part = ta_term_weight(m, term, at) * ta_dot(r, 1, mode, work);
        sum += part;
        if (term == m->terms) mass = -part;
    }
    const double complex shift = sum / (2 * mass);
    if (hz * fabs(cimag(shift)) > spacing_hz) return 0;
    return hz * (1 + (fabs(cimag(shift)) < 1e-5 ? -0.002 : fabs(creal(shift)) < 0.1 ? creal(shift) : 0));
}

ta_status ta_growth_add_resonances(ta_growth *g, ta_error *err) {
    ta_trial *trial = &g->trial;
    const ta_model *m = &trial->small.model;
    const size_t r = m->layout->count;
    const int known_count = trial->count;
    double *stiffness = TA_NEW(&g->round, double, (r * r)), *squares = TA_NEW(&g->round, double, r);
    double *modes = ta_pool_copy(&g->round, m->terms[0].matrix.values, r * r, sizeof(double));
    TA_TRY(ta_pool_check(&g->round, err));
    /* The mass is nearly singular in this basis, so the pencil is turned over, and shifted to the top of the slice. */
    const ta_point top = {.s = 2 * M_PI * g->high_hz};
    const double shift = pow(2 * M_PI * g->high_hz / m->air.speed_m_per_s, 2);
    for (size_t i = 0; i < r; i++) stiffness[r * i + i] = m->K.values[i];
    for (const ta_term *term = m->terms; term < m->terms + m->term_count; term++)
        if (term->matrix.kind == TA_DENSE)
            ta_axpy(r * r, 1, term->role == TA_ROLE_POROUS ? ta_term_weight(m, term, top) : term->admittance.k,
                    term->matrix.values, stiffness);
    ta_axpy(r * r, 1, shift, modes, stiffness);
    TA_TRY(ta_dense_eigen((int)r, modes, stiffness, squares, err));
    for (size_t i = 0; i < r; i++) {
        const double hz = m->air.speed_m_per_s / (2 * M_PI) * sqrt(fmax(0, 1 / squares[i] - shift));
        squares[i] =
            g->low_hz < hz && hz < 1.1 * g->high_hz ? peak_of(m, modes + r * i, hz, spacing_of(g), stiffness) : 0;
    }
    ta_processes_broadcast(g->team, squares, r * sizeof *squares);
    for (size_t i = 0; i < r; i++)
        if (g->low_hz < squares[i] && squares[i] < g->high_hz) trial->hz[trial->count++] = squares[i];
    for (int k = 0; k < m->network->resonance_count && k < g->capacity; k++) {
        const double hz = off_resonance * m->network->resonances_hz[k];
        if (g->low_hz < hz && hz < g->high_hz) trial->hz[trial->count++] = hz;
    }
    if (trial->count == known_count) return ta_growth_measure_rest(g, &(double){0}, err);
    ta_sort_rising(trial->count, trial->hz);
    ta_growth_choose_tests(g, trial->count);
    memset(g->scales, 0, sizeof *g->scales * trial->count * g->readouts->count);
    TA_TRY(ta_growth_measure(g, &(double){0}, err));
    for (int i = 0; i < trial->count; i++) g->changes[i] = 1; /* They are not known yet. */
    return TA_OK;
}

ta_status ta_growth_place_tests(ta_growth *g, ta_error *err) {
    ta_trial *trial = &g->trial;
    const bool is_lowest = g->slice->join.from_hz == 0;
    const int even_count = even_count_of(g);
    const size_t most = (size_t)g->given_count + even_count + 1 + LOW_TESTS + 2 * (size_t)g->capacity;
    trial->hz = TA_NEW(&g->scratch, double, most);
    g->scales = TA_NEW(&g->scratch, double, most * g->readouts->count);
    g->waits = TA_NEW(&g->scratch, int, most);
    g->chosen = TA_NEW(&g->scratch, bool, most);
    g->changes = TA_NEW(&g->scratch, double, most);
    g->noises = TA_NEW(&g->scratch, double, most * g->readouts->count);
    g->values = TA_NEW(&g->scratch, double complex, most * g->readouts->count);
    TA_TRY(ta_pool_check(&g->scratch, err));
    for (; trial->count < g->given_count; trial->count++) trial->hz[trial->count] = g->given_hz[trial->count];
    if (g->given_count) return TA_OK;
    const double spacing_hz = spacing_of(g), knee_hz = g->low_hz + 3 * spacing_hz;
    for (int i = 0; i < LOW_TESTS && is_lowest; i++)
        trial->hz[trial->count++] = g->low_hz * pow(knee_hz / g->low_hz, (double)i / LOW_TESTS);
    for (int i = is_lowest ? 3 : 0; i <= even_count; i++) trial->hz[trial->count++] = g->low_hz + i * spacing_hz;
    return TA_OK;
}

ta_status ta_growth_keep_powers(ta_pool *pool, const ta_growth *g, ta_error *err) {
    const ta_trial *trial = &g->trial;
    const ta_model *small = &trial->small.model;
    ta_slice *slice = g->slice;
    slice->test_count = trial->count;
    slice->test_hz = ta_pool_copy(pool, trial->hz, trial->count, sizeof *trial->hz);
    slice->powers = TA_NEW(pool, ta_power, trial->count);
    TA_TRY(ta_pool_check(pool, err));
    for (size_t i = 0; i < (size_t)slice->test_count; i++) {
        double complex *fields = test_of(g, i).solutions;
        ta_model_add_sources(small, g->readouts, trial->hz[i], fields);
        TA_TRY(ta_model_power(small, ta_exact_at(trial->hz[i]), fields, &slice->powers[i], err));
    }
    return TA_OK;
}
