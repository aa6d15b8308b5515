#include "support/harness.h"

#include <stdio.h>
#include <string.h>

#include "base/text.h"

static ta_runtime *runtime;
static ta_pool pool;
static ta_simulation *latest;

int start_runtime(void **state) {
    (void)state;
    return ta_runtime_create(0, NULL, &runtime, NULL);
}

int stop_runtime(void **state) {
    (void)state;
    ta_runtime_free(&runtime);
    return 0;
}

int release_all(void **state) {
    (void)state;
    ta_pool_clear(&pool);
    return 0;
}

ta_pool *test_pool(void) { return &pool; }
ta_runtime *test_runtime(void) { return runtime; }

static void release_simulation(void *handle) { ta_simulation_free(&(ta_simulation *){handle}); }
static void release_result(void *handle) { ta_result_free(&(ta_result *){handle}); }

/* Test programs run side by side, so each takes one thread unless it says otherwise. */
ta_simulation *open_file(const char *path, ta_simulation_options options) {
    ta_simulation *simulation;
    ta_error err;
    if (options.thread_count == 0) options.thread_count = 1;
    assert_ok(ta_simulation_open(runtime, path, &options, NULL, &simulation, &err));
    assert_ok(ta_pool_defer(&pool, release_simulation, simulation, &err));
    return latest = simulation;
}

ta_simulation *last_opened(void) { return latest; }

ta_simulation *open_example(const char *name, ta_simulation_options options) {
    return open_file(source_path(ta_pool_printf(test_pool(), "examples/%s.yaml", name)), options);
}

ta_simulation *open_case(ta_engine engine, const char *mesh, const char *format, ...) {
    char lines[4096];
    va_list arguments;
    va_start(arguments, format);
    ta_vformat(lines, sizeof lines, format, arguments);
    va_end(arguments);
    const char *path =
        scratch_file("case.yaml", "mesh: '%s'\nunit: mm\n%s\n", mesh[0] == '/' ? mesh : source_path(mesh), lines);
    return open_file(path, (ta_simulation_options){.engine = engine});
}

void set_frequencies(ta_simulation *simulation, int count, const double *frequencies_hz) {
    simulation->solution.settings.frequency_count = count;
    simulation->solution.settings.frequencies_hz = ta_pool_copy(&pool, frequencies_hz, count, sizeof(double));
}

void set_log_frequencies(ta_simulation *simulation, int count, double low_hz, double high_hz) {
    double *hz = TA_NEW(&pool, double, count);
    for (int i = 0; i < count; i++) hz[i] = low_hz * pow(high_hz / low_hz, i / (count - 1.0));
    set_frequencies(simulation, count, hz);
}

ta_result *keep_result(ta_result *result) {
    ta_error err;
    assert_ok(ta_pool_defer(&pool, release_result, result, &err));
    return result;
}

ta_result *impulse_of(ta_simulation *simulation, ta_ir_options options) {
    ta_result *result;
    ta_error err;
    assert_ok(ta_simulation_ir(simulation, &options, &result, &err));
    return keep_result(result);
}

ta_result *sweep_of(ta_simulation *simulation, ta_equation equation) {
    ta_result *result;
    ta_error err;
    assert_ok(ta_simulation_sweep(simulation, &(ta_sweep_options){.equation = equation}, &result, &err));
    return keep_result(result);
}

ta_result *run_of(ta_simulation *simulation, ta_run_options options) {
    ta_result *result;
    ta_error err;
    assert_ok(ta_simulation_run(simulation, &options, &result, &err));
    return keep_result(result);
}

double largest_difference(const ta_result *a, const ta_result *b) {
    double largest = 0;
    for (int r = 0; r < b->channel_count; r++) {
        double peak = 0;
        each_row(i, b) peak = fmax(peak, cabs(H(b, r, i)));
        each_row(i, b) {
            const double difference = cabs(H(a, r, i) - H(b, r, i)) / fmax(cabs(H(b, r, i)), 0.01 * peak);
            assert_true(isfinite(difference));
            largest = fmax(largest, difference);
        }
    }
    return largest;
}

bool has_warning(const ta_result *result, const char *words) {
    for (int i = 0; i < result->log.warning_count; i++)
        if (strstr(result->log.warnings[i], words)) return true;
    return false;
}

table read_table(const char *path) {
    table t = {0};
    FILE *file = fopen(path, "r");
    assert_non_null(file);
    char line[256];
    for (int row = -1; fgets(line, sizeof line, file) && row < 64; t.count = ++row) {
        double numbers[5];
        char *next = line;
        for (int k = 0; k < 5 && row >= 0; k++) numbers[k] = ta_strtod(next + (k > 0), &next);
        for (int k = 0; k < 2 && row >= 0; k++)
            t.hz[row] = numbers[0], t.values[k][row] = numbers[2 * k + 1] + I * numbers[2 * k + 2];
    }
    fclose(file);
    return t;
}

/* The mean, over the section, of the layer that decays from the wall: tanh(z) / z, or 2 I_1(z) / (z I_0(z)). The Bessel
 * functions come from their integrals over a period, for which the trapezoidal rule is exact to rounding. */
static double complex mean_layer(bool round, double complex z) {
    double complex I0 = 0, I1 = 0;
    for (int k = 0; k < 2000 && round; k++) {
        const double cosine = cos(M_PI * (k + 0.5) / 2000);
        I0 += cexp(z * (cosine - 1)), I1 += cexp(z * (cosine - 1)) * cosine;
    }
    return round ? 2 * I1 / (z * I0) : ctanh(z) / z;
}

void exact_duct(bool round, double size_m, double complex s, double complex *series, double complex *shunt) {
    *series = s / (1 - mean_layer(round, size_m * csqrt(s / NU)));
    *shunt = s * (1 + (GAMMA - 1) * mean_layer(round, size_m * csqrt(s * PRANDTL / NU)));
}
