#include "output/sample.h"

#include <dirent.h>
#include <math.h>
#include <stdio.h>
#include <sys/stat.h>

#include "support/support.h"

enum { ROWS = 40, DENSE = 6000, SAMPLES = 4096, DELAY = 32 };
static const double resonance_hz = 1000, q = 10, rate_hz = 48000;

double complex sample_spectrum(double hz) { return 2 / (1 + I * q * (hz / resonance_hz - resonance_hz / hz)); }

static ta_channel sample_channel(ta_result *result, const char *name) {
    const ta_channel channel = {
        .name = name,
        .unit = "Pa/V",
        .source_unit = "V",
        .spectrum = TA_NEW(&result->pool, double complex, ROWS),
        .dense = TA_NEW(&result->pool, double complex, DENSE),
        .samples = TA_NEW(&result->pool, double, SAMPLES),
        .scale = 0.5,
    };
    for (int i = 0; i < ROWS; i++) channel.spectrum[i] = sample_spectrum(result->settings.frequencies_hz[i]);
    for (int i = 0; i < DENSE; i++) channel.dense[i] = sample_spectrum(result->dense_hz[i]);
    const double turn = 2 * M_PI * resonance_hz / rate_hz;
    for (int n = 0; n < SAMPLES - DELAY; n++)
        channel.samples[n + DELAY] = turn / q * exp(-turn * n / (2 * q)) * cos(turn * n);
    return channel;
}

ta_result *sample_result(int count, const char *const *names) {
    ta_pool pool = {0};
    ta_result *result = TA_NEW(&pool, ta_result, 1);
    assert_non_null(result);
    *result = (ta_result){.pool = pool,
                          .title = "sample.yaml",
                          .source_unit = "V",
                          .engine = "reduced",
                          .unknown_count = 1234,
                          .error_estimate = 2e-4,
                          .mesh_error = NAN,
                          .resolved_hz = 30000,
                          .channel_count = count,
                          .sample_count = SAMPLES,
                          .delay_samples = DELAY,
                          .dense_count = DENSE,
                          .power_count = ROWS};
    ta_log_init(&result->log, NULL);
    double *hz = TA_NEW(&result->pool, double, ROWS);
    result->settings = (ta_settings){100, 10000, rate_hz, 0, 1e-3, ROWS, hz, TA_LOSSES_NARROW, ta_air_default(), 1};
    result->power = TA_NEW(&result->pool, ta_power_split, ROWS);
    for (int i = 0; i < ROWS; i++) {
        hz[i] = 250.0 * (i + 1);
        result->power[i] = (ta_power_split){hz[i], pow(cabs(sample_spectrum(hz[i])), 2), 0.2, 0.1, .lossless_w = NAN};
    }
    result->dense_hz = TA_NEW(&result->pool, double, DENSE);
    for (int i = 0; i < DENSE; i++) result->dense_hz[i] = 100 + 9900.0 * i / (DENSE - 1);
    result->channels = TA_NEW(&result->pool, ta_channel, count);
    for (int i = 0; i < count; i++) result->channels[i] = sample_channel(result, names[i]);
    return result;
}

char *read_bytes(ta_pool *pool, const char *path, size_t *size) {
    struct stat status = {0};
    if (stat(path, &status) != 0) fail_msg("%s is missing", path);
    char *bytes = TA_NEW(pool, char, (size_t)status.st_size + 1);
    FILE *file = fopen(path, "rb");
    assert_int_equal(fread(bytes, 1, (size_t)status.st_size, file), status.st_size);
    fclose(file);
    if (size) *size = (size_t)status.st_size;
    return bytes;
}

int count_entries(const char *folder) {
    DIR *listing = opendir(folder);
    if (!listing) return -1;
    int count = -2; /* Without . and .. */
    while (readdir(listing)) count++;
    closedir(listing);
    return count;
}
