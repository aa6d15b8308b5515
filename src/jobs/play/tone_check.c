#include "jobs/play/tone_check.h"

/* A harmonic is measured against its own size, or against this share of the strongest. */
static const double floor_share = 0.01;
static const double reach = 0.75, largest_difference = 0.02;

static double difference_of(const ta_ports *ports, const ta_tone *tone, int harmonic, const double complex *matrix) {
    double largest = 0;
    for (int i = 0; i < ports->count; i++) {
        double complex expected = 0;
        double strongest = 1e-100;
        for (int j = 0; j < ports->column_count; j++)
            expected += matrix[i * ports->column_count + j] * tone->given[harmonic][j];
        for (int k = 0; k < TA_HARMONICS; k++) strongest = fmax(strongest, cabs(tone->answered[k][i]));
        largest =
            fmax(largest, cabs(tone->answered[harmonic][i] - expected) / fmax(cabs(expected), floor_share * strongest));
    }
    return largest;
}

ta_status ta_job_check_tone(ta_simulation *simulation, const ta_ports *ports, const ta_tone *tone, ta_result *result,
                            ta_error *err) {
    ta_solution *s = &simulation->solution;
    ta_playing *playing = &result->playing;
    double hz[TA_HARMONICS];
    int count = 0;
    for (; count < TA_HARMONICS && (count + 1) * tone->frequency_hz <= reach * s->settings.high_hz; count++)
        hz[count] = (count + 1) * tone->frequency_hz;
    if (count == 0) return TA_OK;
    const size_t responses = ta_readouts_response_count(s->readouts);
    double complex *probes = TA_NEW(&result->pool, double complex, (count * responses));
    double complex *matrix = TA_NEW(&result->pool, double complex, (size_t)ports->row_count * ports->column_count);
    playing->checks = ta_grow(&result->pool, playing->checks, playing->check_count,
                              (size_t)playing->check_count + count, &(size_t){0}, sizeof *playing->checks);
    TA_TRY(ta_pool_check(&result->pool, err));
    TA_TRY(ta_solution_assemble(s, err));
    ta_log_phase(s->log, "check");
    TA_TRY(ta_solution_sweep(s, &s->system->mesh.model, count, hz, &(ta_sweep_output){.probes = probes}, err));
    double worst = 0;
    for (int k = 0; k < count; k++) {
        ta_ports_read(ports, hz[k], probes + k * responses, matrix);
        const double difference = difference_of(ports, tone, k, matrix);
        playing->checks[playing->check_count++] = (ta_harmonic_check){hz[k], k + 1, difference};
        worst = fmax(worst, difference);
    }
    if (worst > largest_difference)
        ta_warn(s->log,
                "the check finds the harmonics of %.5g Hz up to %.2g %% from the frequency domain; widen the band, or "
                "let the tone last longer",
                tone->frequency_hz, 100 * worst);
    return TA_OK;
}
