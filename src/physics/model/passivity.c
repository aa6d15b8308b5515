#include "physics/model/passivity.h"

#include <math.h>

#include "numerics/linalg/dense.h"

enum { TESTS_PER_DECADE = 12 };

/* A network without any loss shows this much of either sign, by rounding. */
static const double rounding = 1e-7;

/* The poles p are where 1 / (s - p) is an eigenvalue of (A + s E)^-1 E, on the unknowns that E acts on. */
static ta_status find_poles(ta_pool *pool, ta_pool *scratch, const ta_network_solver *solver, double s, ta_poles *out,
                            ta_error *err) {
    const ta_network *network = solver->network;
    const ta_entries *list = &network->entries[TA_OF_UNKNOWN];
    double complex *unit = TA_NEW(scratch, double complex, network->size);
    int *states = TA_NEW(scratch, int, network->size);
    TA_TRY(ta_pool_check(scratch, err));
    size_t n = 0;
    for (int k = 0; k < list->count; k++) states[list->items[k].column] |= list->items[k].of_rate != 0;
    for (int i = 0; i < network->size; i++)
        if (states[i]) states[n++] = i;
    double *M = TA_NEW(scratch, double, (n * n)), *re = TA_NEW(scratch, double, n), *im = TA_NEW(scratch, double, n);
    *out = (ta_poles){0, TA_NEW(pool, double complex, n)};
    TA_TRY(ta_pool_check(scratch, err));
    TA_TRY(ta_pool_check(pool, err));
    for (size_t j = 0; j < n; j++) {
        unit[states[j]] = 1;
        ta_network_clear(solver);
        ta_network_add_inertia(solver, unit);
        ta_network_solve(solver);
        unit[states[j]] = 0;
        for (size_t i = 0; i < n; i++) M[n * j + i] = creal(solver->x[states[i]]);
    }
    if (n > 0) TA_TRY(ta_dense_eigenvalues((int)n, M, re, im, err));
    for (size_t i = 0; i < n; i++)
        if (im[i] >= 0 && hypot(re[i], im[i]) * s > 1e-5) out->items[out->count++] = s - 1 / (re[i] + I * im[i]);
    return TA_OK;
}

ta_status ta_network_poles(ta_pool *pool, const ta_network_solver *solver, double s, ta_poles *out, ta_error *err) {
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, find_poles(pool, &scratch, solver, s, out, err));
}

typedef struct search {
    ta_network_solver *solver;
    double complex *Y, *worst_forces;
    double *H, *eigenvalues, *scales;
    double worst, worst_hz;
} search;

/* The least eigenvalue of Y + Y^H, with the shapes scaled alike. The real matrix has each eigenvalue twice. */
static ta_status test_at(search *t, double hz, ta_error *err) {
    const size_t m = ta_network_shape_count(t->solver->network), n = 2 * m;
    if (!(hz > 0) || ta_network_factor(t->solver, 2 * M_PI * I * hz, NULL) != TA_OK) return TA_OK;
    ta_network_mobility(t->solver, t->Y);
    double largest = 1;
    for (size_t i = 0; i < m; i++) t->scales[i] = 1 / sqrt(fmax(cabs(t->Y[m * i + i]), 1e-100));
    for (size_t i = 0; i < m; i++)
        for (size_t j = 0; j < m; j++) {
            const double complex h = (t->Y[m * i + j] + conj(t->Y[m * j + i])) / 2 * t->scales[i] * t->scales[j];
            t->H[n * i + j] = t->H[n * (m + i) + m + j] = creal(h);
            t->H[n * (m + i) + j] = cimag(h), t->H[n * i + m + j] = -cimag(h);
            largest = fmax(largest, cabs(t->Y[m * i + j]) * t->scales[i] * t->scales[j]);
        }
    TA_TRY(ta_dense_eigen((int)n, t->H, NULL, t->eigenvalues, err));
    if (t->eigenvalues[0] / largest >= t->worst) return TA_OK;
    t->worst = t->eigenvalues[0] / largest, t->worst_hz = hz;
    for (size_t i = 0; i < m; i++) t->worst_forces[i] = t->scales[i] * (t->H[i] + I * t->H[m + i]);
    return TA_OK;
}

static ta_status test_mobility(ta_pool *scratch, ta_network_solver *solver, const ta_poles *poles, double low_hz,
                               double high_hz, ta_activity *out, ta_error *err) {
    const size_t m = ta_network_shape_count(solver->network);
    search t = {.solver = solver,
                .Y = TA_NEW(scratch, double complex, (m * m)),
                .worst_forces = TA_NEW(scratch, double complex, m),
                .H = TA_NEW(scratch, double, 4 * m * m),
                .eigenvalues = TA_NEW(scratch, double, 2 * m),
                .scales = TA_NEW(scratch, double, m),
                .worst = -rounding};
    TA_TRY(ta_pool_check(scratch, err));
    const int count = (int)ceil(TESTS_PER_DECADE * log10(high_hz / low_hz));
    for (int k = 0; k <= count; k++) TA_TRY(test_at(&t, low_hz * pow(high_hz / low_hz, (double)k / count), err));
    for (int k = 0; k < poles->count; k++) {
        const double centre = fabs(cimag(poles->items[k])), width = fmax(-creal(poles->items[k]), 1e-4 * centre);
        for (int side = -2; side <= 2 && centre > width; side++)
            TA_TRY(test_at(&t, (centre + (side / 2.0 + 0.1) * width) / (2 * M_PI), err));
    }
    if (t.worst_hz == 0) return TA_OK;
    *out = (ta_activity){TA_FEEDS_THE_AIR, t.worst_hz};
    TA_TRY(ta_network_factor(solver, 2 * M_PI * I * t.worst_hz, err));
    ta_network_clear(solver);
    ta_network_press(solver, t.worst_forces);
    ta_network_solve(solver);
    return TA_OK;
}

ta_status ta_network_find_activity(ta_network_solver *solver, const ta_poles *poles, double low_hz, double high_hz,
                                   ta_activity *out, ta_error *err) {
    *out = (ta_activity){TA_IS_PASSIVE, 0};
    for (const double complex *p = poles->items; p < poles->items + poles->count; p++) {
        if (creal(*p) <= 10 * rounding * (cabs(*p) + 2 * M_PI * sqrt(low_hz * high_hz))) continue;
        *out = (ta_activity){TA_OSCILLATES, fabs(cimag(*p)) / (2 * M_PI)};
        TA_TRY(ta_network_factor(solver, *p * (1 + 1e-6), err));
        for (int i = 0; i < solver->network->size; i++) solver->x[i] = cos(i * (double)i);
        ta_network_solve(solver);
        return TA_OK;
    }
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, test_mobility(&scratch, solver, poles, low_hz, high_hz, out, err));
}
