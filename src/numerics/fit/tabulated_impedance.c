/* A passive fit of tabulated impedances. Vector fitting places stable poles. Their weights then come from least
 * squares, constrained to keep e, k and Re Y(i omega) non-negative; with stable poles, that makes Y positive real. */
#include <math.h>
#include <string.h>

#include "numerics/fit/boundary.h"
#include "numerics/fit/rational.h"
#include "numerics/linalg/dense.h"
#include "numerics/linalg/nnls.h"

enum {
    RELOCATIONS = 8,
    POLISHES = 4,
    MAX_ROUNDS = 40,
    MAX_BOUNDS = 300,
    THINNED_COUNT = 400,
    MAX_UNKNOWNS = 2 * TA_MAX_TERMS
};

static const double GOAL = 1e-3;          /* More poles cost time in every step, and no table is better than this. */
static const double REACH = 30;           /* How far outside the table's frequencies a pole may lie. */
static const double LEAST_DAMPING = 1e-6; /* Of a pair of poles. */
static const double RIDGE = 1e-7;         /* Keeps terms that look alike from cancelling each other. */

/* Admittances at rising frequencies, both scaled to be near 1. */
typedef struct samples {
    int count;
    double *omegas;
    double complex *y;
} samples;

/* The least-squares problem |A x - b|. The columns of A are followed by b. Its rows are the real and the imaginary
 * part of each sample, one spare, and the ridge. */
typedef struct least_squares {
    int rows, unknowns;
    double *data;
} least_squares;

static double *column(const least_squares *problem, int j) { return problem->data + (size_t)problem->rows * j; }

static least_squares start_problem(const samples *table, int unknowns, double *memory) {
    const least_squares problem = {2 * table->count + 1 + unknowns, unknowns, memory};
    memset(memory, 0, sizeof *memory * problem.rows * (unknowns + 1));
    return problem;
}

static void put(const least_squares *problem, size_t sample, int j, double complex value) {
    column(problem, j)[2 * sample] = creal(value);
    column(problem, j)[2 * sample + 1] = cimag(value);
}

/* Leaves R in place of A, and Q^T b in place of b. */
static ta_status triangularize(const least_squares *problem, ta_error *err) {
    for (int j = 0; j < problem->unknowns; j++) {
        double *a = column(problem, j), squared = 0;
        for (int i = 0; i < problem->rows; i++) squared += a[i] * a[i];
        a[problem->rows - problem->unknowns + j] = RIDGE * sqrt(squared);
    }
    return ta_dense_triangularize(problem->rows, problem->unknowns + 1, problem->data, err);
}

/* x = R^-1 x */
static void solve_back(const least_squares *problem, double *x) {
    for (int j = problem->unknowns - 1; j >= 0; j--) {
        x[j] /= column(problem, j)[j];
        for (int i = 0; i < j; i++) x[i] -= column(problem, j)[i] * x[j];
    }
}

/* x = R^-T x */
static void solve_forward(const least_squares *problem, double *x) {
    for (int j = 0; j < problem->unknowns; j++) {
        for (int i = 0; i < j; i++) x[j] -= column(problem, j)[i] * x[i];
        x[j] /= column(problem, j)[j];
    }
}

/* Adds a pole, or a pair if it is complex, mirrored into the left half plane and kept within reach. */
static void add_stable(const samples *table, double real, double imaginary, ta_filter *Y) {
    const double size = hypot(real, imaginary);
    const double kept = fmin(fmax(size, table->omegas[0] / REACH), table->omegas[table->count - 1] * REACH);
    if (imaginary == 0)
        ta_filter_add_pole(Y, 0, kept);
    else
        ta_filter_add_pair(Y, 0, 0, 2 * kept * fmax(fabs(real) / size, LEAST_DAMPING), kept * kept);
}

static void spread_poles(const samples *table, int order, ta_filter *Y) {
    *Y = (ta_filter){0};
    const int pair_count = order / 2;
    const double low = table->omegas[0], high = table->omegas[table->count - 1];
    if (order % 2) add_stable(table, 1, 0, Y);
    for (int i = 0; i < pair_count; i++) {
        const double omega = low * pow(high / low, (i + 0.5) / pair_count);
        add_stable(table, omega / 20, omega, Y);
    }
}

/* One step of relaxed vector fitting: finds sigma, with Y's poles and a mean of 1, such that sigma y is best fitted by
 * Y's terms. The zeros of sigma are better poles. Noise in y biases that step; one that polishes has Y's own values in
 * their place, and sigma = 1 at infinity, which makes it Gauss and Newton's step. */
static ta_status relocate_poles(const samples *table, bool polishing, double *memory, ta_filter *Y, ta_error *err) {
    const int n = Y->order, term_count = TA_TERM_C + n, spare = 2 * table->count;
    const least_squares problem = start_problem(table, term_count + n + !polishing, memory);
    const double mean_weight = polishing ? 0 : 1 / sqrt(table->count);
    for (int k = 0; k < table->count; k++) {
        double complex terms[TA_MAX_TERMS];
        ta_rational_terms(Y, table->omegas[k], terms);
        const double complex ratio = polishing ? ta_rational_at(Y, table->omegas[k]) / table->y[k] : 1;
        for (int j = 0; j < term_count; j++) put(&problem, k, j, terms[j] / table->y[k]);
        for (int j = 0; j <= n; j++) {
            const double complex term = j < n ? ratio * terms[TA_TERM_C + j] : 1;
            put(&problem, k, term_count + j, polishing && j == n ? term : -term);
            column(&problem, term_count + j)[spare] += mean_weight * creal(term);
        }
    }
    double *x = column(&problem, problem.unknowns);
    x[spare] = mean_weight * table->count;
    TA_TRY(triangularize(&problem, err));
    solve_back(&problem, x);

    const double *c = x + term_count, d = polishing ? 1 : copysign(fmax(fabs(c[n]), 1e-8), c[n]);
    double H[TA_MAX_ORDER * TA_MAX_ORDER], real[TA_MAX_ORDER], imaginary[TA_MAX_ORDER];
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++) H[n * j + i] = Y->A[i][j] - Y->b[i] * c[j] / d;
    TA_TRY(ta_dense_eigenvalues(n, H, real, imaginary, err));
    *Y = (ta_filter){0};
    for (int i = 0; i < n; i++)
        if (imaginary[i] >= 0) add_stable(table, real[i], imaginary[i], Y);
    return TA_OK;
}

/* Constraints g^T x >= 0, each kept as R^-T g. */
typedef struct bounds {
    int count;
    double rows[MAX_BOUNDS][TA_MAX_TERMS];
    double transposed[TA_MAX_TERMS * MAX_BOUNDS], multipliers[MAX_BOUNDS];
} bounds;

static void add_bound(const least_squares *problem, const double complex *g, bounds *set) {
    if (set->count == MAX_BOUNDS) return;
    double *row = set->rows[set->count++];
    for (int j = 0; j < problem->unknowns; j++) row[j] = creal(g[j]);
    solve_forward(problem, row);
}

/* The dual problem: R x = Q^T b + G lambda, where G holds the bounds and lambda >= 0 makes that vector shortest. */
static ta_status solve_bounded(const least_squares *problem, bounds *set, ta_filter *Y, ta_error *err) {
    const int n = problem->unknowns;
    double x[TA_MAX_TERMS] = {0};
    for (int i = 0; i < n; i++) {
        x[i] = column(problem, n)[i];
        for (int k = 0; k < set->count; k++) set->transposed[i * set->count + k] = -set->rows[k][i];
    }
    TA_TRY(ta_nnls(n, set->count, set->transposed, x, set->multipliers, err));
    for (int k = 0; k < set->count; k++)
        for (int i = 0; i < n; i++) x[i] += set->rows[k][i] * set->multipliers[k];
    solve_back(problem, x);
    Y->d = fmax(x[TA_TERM_D], 0), Y->e = fmax(x[TA_TERM_E], 0), Y->k = fmax(x[TA_TERM_K], 0);
    for (int i = 0; i < Y->order; i++) Y->c[i] = x[TA_TERM_C + i];
    return TA_OK;
}

/* Bounds each dip of the real part and solves again, until none matters; then lifts the function over what is left. */
static ta_status weigh_poles(const samples *table, double *memory, bounds *set, ta_filter *Y, ta_error *err) {
    const least_squares problem = start_problem(table, TA_TERM_C + Y->order, memory);
    double complex terms[TA_MAX_TERMS];
    double smallest = INFINITY;
    for (int k = 0; k < table->count; k++) {
        ta_rational_terms(Y, table->omegas[k], terms);
        for (int j = 0; j < problem.unknowns; j++) put(&problem, k, j, terms[j] / table->y[k]);
        put(&problem, k, problem.unknowns, 1);
        smallest = fmin(smallest, cabs(table->y[k]));
    }
    TA_TRY(triangularize(&problem, err));
    set->count = 0;
    for (int term = 0; term < TA_TERM_C; term++) {
        for (int j = 0; j < TA_MAX_TERMS; j++) terms[j] = j == term;
        add_bound(&problem, terms, set);
    }
    ta_dips dips = {0};
    for (int round = 0; round < MAX_ROUNDS; round++) {
        TA_TRY(solve_bounded(&problem, set, Y, err));
        dips = ta_rational_dips(Y);
        if (-dips.least < GOAL / 100 * smallest || set->count == MAX_BOUNDS) break;
        for (int i = 0; i < dips.count; i++) {
            ta_rational_terms(Y, dips.omegas[i], terms);
            add_bound(&problem, terms, set);
        }
    }
    Y->d += -1.01 * dips.least + 1e-9 * smallest;
    return TA_OK;
}

typedef struct misfit {
    double largest, rms;
    double worst_omega;
} misfit;

/* Of the impedance, relative. */
static misfit measure(const samples *table, const ta_filter *Y) {
    double largest = 0, squared = 0, worst_omega = 1;
    for (int k = 0; k < table->count; k++) {
        const double error = cabs(table->y[k] / ta_rational_at(Y, table->omegas[k]) - 1);
        if (error > largest) largest = error, worst_omega = table->omegas[k];
        squared += error * error;
    }
    return (misfit){largest, sqrt(squared / table->count), worst_omega};
}

/* Keeps rows that are spread both by their place in the table and over the octaves. */
static ta_status thin_out(ta_pool *pool, const samples *table, samples *kept, ta_error *err) {
    *kept = (samples){0, TA_NEW(pool, double, table->count), TA_NEW(pool, double complex, table->count)};
    TA_TRY(ta_pool_check(pool, err));
    const int last = table->count - 1, stride = 1 + table->count / (2 * THINNED_COUNT);
    const double ratio = pow(table->omegas[last] / table->omegas[0], 1.0 / THINNED_COUNT);
    for (int k = 0; k <= last; k++) {
        if (k % stride != 0 && k != last && table->omegas[k] < ratio * kept->omegas[kept->count - 1]) continue;
        kept->omegas[kept->count] = table->omegas[k];
        kept->y[kept->count++] = table->y[k];
    }
    return TA_OK;
}

/* Weighs the poles, and improves them as far as a few steps can. */
static ta_status polish(const samples *table, double *memory, bounds *set, ta_filter *best, ta_error *err) {
    TA_TRY(weigh_poles(table, memory, set, best, err));
    ta_filter Y = *best;
    for (int step = 0; step < POLISHES && Y.order > 0; step++) {
        TA_TRY(relocate_poles(table, true, memory, &Y, err));
        TA_TRY(weigh_poles(table, memory, set, &Y, err));
        if (measure(table, &Y).rms < measure(table, best).rms) *best = Y;
    }
    return TA_OK;
}

/* Replaces Y by the better of two fits of a higher order: a fresh one, and Y with more poles where it fits worst. */
static ta_status raise_order(const samples *table, int order, double *memory, bounds *set, ta_filter *Y,
                             ta_error *err) {
    const double worst_omega = measure(table, Y).worst_omega;
    if ((order - Y->order) % 2) add_stable(table, worst_omega, 0, Y);
    for (int i = 1; Y->order < order; i++) add_stable(table, 0.2 * i * worst_omega, worst_omega, Y);
    TA_TRY(polish(table, memory, set, Y, err));

    ta_filter fresh;
    spread_poles(table, order, &fresh);
    for (int step = 0; step < RELOCATIONS && order > 0; step++)
        TA_TRY(relocate_poles(table, false, memory, &fresh, err));
    TA_TRY(polish(table, memory, set, &fresh, err));
    if (!(measure(table, Y).rms < measure(table, &fresh).rms)) *Y = fresh;
    return TA_OK;
}

/* Raises the order until the goal is met. More poles must earn their place, or they would only follow the noise. */
static ta_status fit_samples(ta_pool *scratch, const samples *table, ta_filter *best, double *error, ta_error *err) {
    static const int orders[] = {0, 1, 2, 3, 4, 6, 8, 10, 12, 16, 20, 26, 32, TA_MAX_ORDER};
    samples thinned;
    TA_TRY(thin_out(scratch, table, &thinned, err));
    double *memory = TA_NEW(scratch, double, (2 * (size_t)thinned.count + 1 + MAX_UNKNOWNS) * MAX_UNKNOWNS);
    bounds *set = TA_NEW(scratch, bounds, 1);
    TA_TRY(ta_pool_check(scratch, err));
    ta_filter Y = {.d = 1};
    misfit least = {INFINITY, INFINITY, 1};
    for (size_t i = 0; i < sizeof orders / sizeof *orders && orders[i] < table->count && least.largest > GOAL; i++) {
        TA_TRY(raise_order(&thinned, orders[i], memory, set, &Y, err));
        const misfit found = measure(table, &Y);
        if (found.rms < 0.8 * least.rms) least = found, *best = Y;
    }
    *error = least.largest;
    return isfinite(least.rms) ? TA_OK : TA_FAIL(err, TA_FAILED, "no passive function fits the impedances");
}

static ta_status fit_scaled(ta_pool *scratch, int count, const double *frequencies_hz, const double complex *impedances,
                            ta_filter *admittance, double *error, ta_error *err) {
    const samples table = {count, TA_NEW(scratch, double, count), TA_NEW(scratch, double complex, count)};
    TA_TRY(ta_pool_check(scratch, err));
    double mean_log = 0;
    for (int k = 0; k < count; k++) mean_log += log(cabs(impedances[k])) / count;
    const double middle_hz = sqrt(frequencies_hz[0] * frequencies_hz[count - 1]), typical = exp(mean_log);
    for (int k = 0; k < count; k++)
        table.omegas[k] = frequencies_hz[k] / middle_hz, table.y[k] = typical / impedances[k];
    TA_TRY(fit_samples(scratch, &table, admittance, error, err));
    ta_filter_scale(admittance, 1 / typical, 1 / (2 * M_PI * middle_hz));
    return TA_OK;
}

ta_status ta_fit_impedances(int count, const double *frequencies_hz, const double complex *impedances,
                            ta_filter *admittance, double *error, ta_error *err) {
    *admittance = (ta_filter){0};
    if (count < 1) return TA_FAIL(err, TA_BAD_INPUT, "there are no impedances to fit");
    for (int k = 0; k < count; k++) {
        const double size = cabs(impedances[k]), f = frequencies_hz[k];
        if (!(1e-6 <= f && f <= 1e12 && (k == 0 || f > frequencies_hz[k - 1]) && 1e-12 <= size && size <= 1e18))
            return TA_FAIL(err, TA_BAD_INPUT,
                           "cannot fit an impedance of %g Pa s/m at %g Hz; use rising frequencies, "
                           "and impedances from 1e-12 to 1e18 Pa s/m",
                           size, f);
    }
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, fit_scaled(&scratch, count, frequencies_hz, impedances, admittance, error, err));
}
