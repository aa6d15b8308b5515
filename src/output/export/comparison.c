#include "output/export/comparison.h"

#include "output/export/csv.h"

const ta_measurement *ta_measurement_for(ta_pool *pool, const ta_channel *channel, const ta_measurement *measured) {
    ta_measurement *copy = ta_pool_copy(pool, measured, 1, sizeof *measured);
    if (!copy) return NULL;
    copy->name = ta_pool_printf(pool, "%s", measured->name);
    copy->hz = ta_pool_copy(pool, measured->hz, (size_t)measured->count, sizeof *measured->hz);
    copy->values = ta_pool_copy(pool, measured->values, (size_t)measured->count, sizeof *measured->values);
    for (int i = 0; copy->values && i < copy->count && measured->is_spl; i++)
        copy->values[i] /= ta_spl_factor(channel->source_unit);
    copy->is_spl = false;
    return copy;
}

typedef struct curve {
    int count;
    const double *hz;
    const double complex *values;
} curve;

static curve curve_of(const ta_result *result, const ta_channel *channel) {
    if (channel->dense) return (curve){result->dense_count, result->dense_hz, channel->dense};
    return (curve){result->settings.frequency_count, result->settings.frequencies_hz, channel->spectrum};
}

/* On a straight line between the two nearest rows, against the logarithm of frequency. */
static double level_at(curve c, double hz) {
    int k = 0;
    for (int top = c.count - 1; top - k > 1;) *(c.hz[(k + top) / 2] < hz ? &k : &top) = (k + top) / 2;
    const int next = k + (k + 1 < c.count);
    const double t = c.hz[next] > c.hz[k] ? log(hz / c.hz[k]) / log(c.hz[next] / c.hz[k]) : 0;
    return (1 - t) * ta_level_db(cabs(c.values[k])) + t * ta_level_db(cabs(c.values[next]));
}

double ta_measured_level_db(const ta_measurement *m, double hz) {
    return level_at((curve){m->count, m->hz, m->values}, hz);
}

void ta_result_align_measurements(ta_result *result) {
    for (const ta_channel *channel = result->channels; channel < result->channels + result->channel_count; channel++) {
        const ta_measurement *m = channel->measured;
        const curve own = curve_of(result, channel);
        if (!m || m->align_hz == 0 || !own.values) continue;
        const double hz = fmin(fmax(m->align_hz, own.hz[0]), own.hz[own.count - 1]);
        const double gain = pow(10, (level_at(own, hz) - ta_measured_level_db(m, hz)) / 20);
        for (int i = 0; i < m->count; i++) m->values[i] *= gain;
    }
}

ta_comparison ta_channel_compare(const ta_result *result, const ta_channel *channel) {
    const ta_measurement *m = channel->measured;
    const curve own = curve_of(result, channel);
    ta_comparison out = {0};
    if (!m || !own.values) return out;
    const double slack = 1 + 1e-6; /* For frequencies that a file has rounded. */
    int first = 0, end = m->count;
    while (first < end && m->hz[first] * slack < fmax(own.hz[0], m->low_hz)) first++;
    while (first < end && m->hz[end - 1] > slack * fmin(own.hz[own.count - 1], m->high_hz)) end--;
    double weights = 0, sum = 0, squares = 0;
    for (int i = first; i < end; i++) {
        const double difference = level_at(own, m->hz[i]) - ta_level_db(cabs(m->values[i]));
        const double weight = end - first > 1 ? log(m->hz[i + (i + 1 < end)] / m->hz[i - (i > first)]) : 1;
        weights += weight, sum += weight * difference, squares += weight * difference * difference;
    }
    if (first == end) return out;
    const double mean = sum / weights, square = squares / weights;
    return (ta_comparison){end - first,  m->hz[first], m->hz[end - 1],
                           sqrt(square), mean,         sqrt(fmax(0, square - mean * mean))};
}
