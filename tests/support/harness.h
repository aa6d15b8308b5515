/* What the solver's tests share. All that these functions give lasts until the test ends. */
#ifndef TESTS_SOLVER_HARNESS_H
#define TESTS_SOLVER_HARNESS_H

#include "support/support.h"

#include "jobs/solution/job.h"

/* The default air. */
static const double RHO = 1.204, C = 343.2, NU = 1.506e-5, PRANDTL = 0.708, GAMMA = 1.4;

#define solver_test(function) cmocka_unit_test_teardown(function, release_all)
#define run_solver_tests(tests) cmocka_run_group_tests(tests, start_runtime, stop_runtime)
int start_runtime(void **state);
int stop_runtime(void **state);
int release_all(void **state);

ta_pool *test_pool(void);
ta_runtime *test_runtime(void);

/* Open a file; an example; or a case in mm, on a mesh of the source tree or an absolute path, with these lines. */
ta_simulation *open_file(const char *path, ta_simulation_options options);
ta_simulation *open_example(const char *name, ta_simulation_options options);
ta_simulation *open_case(ta_engine engine, const char *mesh, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

ta_simulation *last_opened(void);

void set_frequencies(ta_simulation *simulation, int count, const double *frequencies_hz);
void set_log_frequencies(ta_simulation *simulation, int count, double low_hz, double high_hz);

ta_result *impulse_of(ta_simulation *simulation, ta_ir_options options);
ta_result *sweep_of(ta_simulation *simulation, ta_equation equation);
ta_result *run_of(ta_simulation *simulation, ta_run_options options);
ta_result *keep_result(ta_result *result);

static inline double complex H(const ta_result *result, int receiver, int row) {
    return result->channels[receiver].spectrum[row];
}
static inline double complex s_at(const ta_result *result, int row) {
    return 2 * M_PI * I * result->settings.frequencies_hz[row];
}

#define assert_close(value, expected, tolerance) assert_near(cabs((double complex)(value) / (expected)-1), 0, tolerance)
#define each_row(i, result) for (int i = 0; (i) < (result)->settings.frequency_count; (i)++) // NOLINT: it declares i.

/* The largest difference of any receiver, over the larger of b's value and 1 % of its peak. */
double largest_difference(const ta_result *a, const ta_result *b);

bool has_warning(const ta_result *result, const char *words);

/* A file with a header and the columns frequency, re, im, re, im. */
typedef struct table {
    int count;
    double hz[64];
    double complex values[2][64];
} table;
table read_table(const char *path);

/* Zwikker and Kosten's duct: its series impedance over rho, and shunt admittance times rho c^2, for a unit area. size_m
 * is a tube's radius, or half a slit's width. */
void exact_duct(bool round, double size_m, double complex s, double complex *series, double complex *shunt);

#endif
