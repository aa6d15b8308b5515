#include "engine/basis/weights.h"

#include "base/random.h"

/* A test that has stopped changing keeps this share of the weight of the one that changes most. */
static const double least_urgency = 0.01;

double ta_energy_norm(const ta_model *small, double frequency_hz, const double complex *fields) {
    const size_t n = small->layout->count;
    const double *q = (const double *)fields;
    double complex kinetic = 0;
    double potential = 0;
    for (size_t i = 0; i < n; i++) {
        double complex psi = fields[i];
        for (int field = 1; field < ta_model_field_count(small); field++)
            psi -= ta_blend_weight(&small->blend, field) * fields[n * field + i];
        kinetic += small->K.values[i] * conj(fields[i]) * psi;
        const double *row = small->terms[0].matrix.values + n * i;
        potential += row[i] * (q[2 * i] * q[2 * i] + q[2 * i + 1] * q[2 * i + 1]);
        for (size_t j = 0; j < i; j++) potential += 2 * row[j] * (q[2 * i] * q[2 * j] + q[2 * i + 1] * q[2 * j + 1]);
    }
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

void ta_weigh_receivers(const ta_growth *g, int test, double complex *work, double complex *loads) {
    const ta_readouts *all = g->readouts;
    const ta_model *small = &g->trial.small.model;
    const double complex *responses = g->probes + ta_model_response_count(small) * test;
    const double hz = g->trial.hz[test];
    double sizes[TA_MAX_SOURCES];
    for (int j = 0; j < all->source_count; j++) sizes[j] = ta_energy_norm(small, hz, ta_growth_solution(g, test, j));
    uint64_t seed = (uint64_t)small->layout->count * TA_MAX_BASIS + test;
    for (int r = 0; r < all->count; r++) {
        const ta_receiver_kind kind = all->items[r].kind;
        const double complex value = ta_readout_at(all, r, hz, responses, 1);
        double scale = fmax(cabs(value), g->scales[(size_t)g->trial.count * r + test]), size = 0;
        ta_readout_weights(all, r, hz, value, work);
        if (kind == TA_RECEIVE_IMPEDANCE || kind == TA_RECEIVE_ELECTRICAL)
            scale *= spread_of(all, r, work, responses) / cabs(value);
        for (int j = 0; j < all->source_count; j++)
            size += cabs(ta_source_share(all, all->items[r].source, j, 0)) * sizes[j];
        const double complex factor = size / scale * cexp(I * M_PI * ta_random_sign(&seed));
        if (isfinite(cabs(factor)))
            ta_axpy((size_t)all->output_count + all->probe_count, 2, factor, (double *)work, (double *)loads);
    }
}

ta_status ta_weigh_solutions(ta_growth *g, bool by_change, ta_error *err) {
    ta_trial *trial = &g->trial;
    const ta_model *small = &trial->small.model;
    const int sources = small->source_count;
    const size_t load_count = ta_model_response_count(small) / sources;
    trial->solved = TA_NEW(&g->round, ta_solved, (size_t)trial->count * (sources + 1));
    trial->solved_count = 0;
    TA_TRY(ta_pool_check(&g->round, err));
    double most = 1e-300;
    for (int i = 0; i < trial->count; i++)
        if (g->chosen[i]) most = fmax(most, fmin(1, g->changes[i]));

    for (int i = 0; i < trial->count; i++) {
        if (!g->chosen[i]) continue;
        const double hz = trial->hz[i];
        const double gain =
            small->air.density_kg_per_m3 * 2 * M_PI * hz * ta_energy_norm(small, hz, ta_growth_solution(g, i, sources));
        const double urgency = by_change ? fmin(1, g->changes[i]) / most : 1;
        const double weight = trial->is_near ? sqrt(gain * fmax(urgency, least_urgency)) : urgency;
        for (int j = 0; j < sources + trial->is_near; j++) {
            const double complex *fields = ta_growth_solution(g, i, j);
            const double size = ta_energy_norm(small, hz, fields);
            if (size > 0 && weight > 0)
                trial->solved[trial->solved_count++] =
                    (ta_solved){i, weight / size, fields,
                                j < sources ? NULL : g->loads + load_count * i + g->readouts->output_count};
        }
    }
    return TA_OK;
}
