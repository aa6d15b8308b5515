#include "engine/basis/weights.h"

#include "base/random.h"
#include "numerics/linalg/dense.h"

/* A test that has stopped changing keeps this share of the weight of the one that changes most. */
static const double least_urgency = 0.01;

double ta_energy_norm(const ta_model *small, double frequency_hz, const double complex *fields) {
    const size_t n = small->layout->count;
    double complex kinetic = 0;
    for (size_t i = 0; i < n; i++) {
        double complex psi = fields[i];
        for (int field = 1; field < ta_model_field_count(small); field++)
            psi -= ta_blend_weight(&small->blend, field) * fields[n * field + i];
        kinetic += small->K.values[i] * conj(fields[i]) * psi;
    }
    const double potential = ta_dense_form((int)n, small->terms[0].matrix.values, fields);
    return sqrt(cabs(kinetic) + pow(2 * M_PI * frequency_hz / small->air.speed_m_per_s, 2) * fabs(potential));
}

/* The sum of what each term of a receiver's weights gives it, whatever the signs. */
static double spread_of(const ta_readouts *all, int index, const double complex *weights,
                        const double complex *responses) {
    double sum = 0;
    for (int j = 0; j < all->source_count; j++)
        for (size_t k = 0; k < (size_t)all->output_count + all->probe_count; k++)
            sum += cabs(ta_source_share(all, all->items[index].source, j, 0) * weights[k] *
                        responses[k * all->source_count + j]);
    return sum;
}

void ta_weigh_receivers(const ta_model *small, const ta_readouts *all, const ta_test *test, double complex *work) {
    const double complex *responses = test->responses;
    const double hz = test->hz;
    double sizes[TA_MAX_SOURCES];
    for (int j = 0; j < all->source_count; j++)
        sizes[j] = ta_energy_norm(small, hz, test->solutions + ta_model_solution_size(small) * j);
    uint64_t seed = test->seed;
    for (int r = 0; r < all->count; r++) {
        const ta_receiver_kind kind = all->items[r].kind;
        const double complex value = ta_readout_at(all, r, hz, responses, 1);
        double scale = fmax(cabs(value), test->scales[test->scale_stride * r]), size = 0;
        ta_readout_weights(all, r, hz, value, work);
        if (kind == TA_RECEIVE_IMPEDANCE || kind == TA_RECEIVE_ELECTRICAL)
            scale *= spread_of(all, r, work, responses) / cabs(value);
        for (int j = 0; j < all->source_count; j++)
            size += cabs(ta_source_share(all, all->items[r].source, j, 0)) * sizes[j];
        const double complex factor = size / scale * cexp(I * M_PI * ta_random_sign(&seed));
        if (isfinite(cabs(factor)))
            ta_axpy((size_t)all->output_count + all->probe_count, 2, factor, (double *)work, (double *)test->loads);
    }
}

double ta_test_weight(const ta_model *small, const ta_test *test, double urgency) {
    const double complex *adjoint = test->solutions + ta_model_solution_size(small) * small->source_count;
    const double gain = small->air.density_kg_per_m3 * 2 * M_PI * test->hz * ta_energy_norm(small, test->hz, adjoint);
    return sqrt(gain * fmax(urgency, least_urgency));
}
