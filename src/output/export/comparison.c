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

ta_comparison ta_channel_compare(const ta_result *result, const ta_channel *channel) {
    const ta_measurement *m = channel->measured;
    const int count = channel->dense ? result->dense_count : result->settings.frequency_count;
    const double *hz = channel->dense ? result->dense_hz : result->settings.frequencies_hz;
    const double complex *H = channel->dense ? channel->dense : channel->spectrum;
    ta_comparison out = {0};
    if (!m || !H) return out;
    const double slack = 1 + 1e-6; /* For frequencies that a file has rounded. */
    int first = 0, end = m->count;
    while (first < end && m->hz[first] * slack < hz[0]) first++;
    while (first < end && m->hz[end - 1] > slack * hz[count - 1]) end--;
    double weights = 0, sum = 0, squares = 0;
    for (int i = first, k = 0; i < end; i++) {
        while (k + 2 < count && hz[k + 1] < m->hz[i]) k++;
        const int next = k + (k + 1 < count);
        const double t = next > k ? log(m->hz[i] / hz[k]) / log(hz[next] / hz[k]) : 0;
        const double difference =
            (1 - t) * ta_level_db(cabs(H[k])) + t * ta_level_db(cabs(H[next])) - ta_level_db(cabs(m->values[i]));
        const double weight = end - first > 1 ? log(m->hz[i + (i + 1 < end)] / m->hz[i - (i > first)]) : 1;
        weights += weight, sum += weight * difference, squares += weight * difference * difference;
    }
    if (first == end) return out;
    const double mean = sum / weights, square = squares / weights;
    return (ta_comparison){end - first,  m->hz[first], m->hz[end - 1],
                           sqrt(square), mean,         sqrt(fmax(0, square - mean * mean))};
}
