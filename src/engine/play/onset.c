#include "engine/play/onset.h"

#include "engine/play/flue.h"
#include "engine/play/valve.h"

static const double greatest_breath_pa = 1e5, scan_ratio = 1.05;
/* A peak counts if it stands this many times above the valleys on both sides. */
static const double least_prominence = 1.5;
/* A step of Newton's method is trusted if the slope changes by less than this share along it. */
static const double largest_bend = 0.5;

static double loaded_size(const ta_blower *blower, const ta_port_filter *filter, size_t k) {
    const double complex Z = filter->spectrum[k], s = 2 * M_PI * I * filter->spacing_hz * (double)k;
    return cabs(blower->kind == TA_REED ? Z / (1 + ta_valve_admittance(blower, s) * Z) : Z);
}

int ta_find_registers(const ta_blower *blower, const ta_port_filter *filter, double low_hz,
                      double hz[TA_MAX_REGISTERS]) {
    int count = 0;
    double valley = INFINITY, peak = 0;
    for (size_t k = (size_t)(low_hz / filter->spacing_hz) + 1, at = 0;
         k < filter->bin_count && count < TA_MAX_REGISTERS; k++) {
        const double size = loaded_size(blower, filter, k);
        valley = fmin(valley, size);
        if (size > fmax(peak, least_prominence * valley)) peak = size, at = k;
        if (least_prominence * size >= peak) continue;
        /* About a resonance, 1 / |Z|^2 is a parabola. */
        const double left = pow(peak / loaded_size(blower, filter, at - 1), 2),
                     right = pow(peak / loaded_size(blower, filter, at + 1), 2);
        hz[count++] = filter->spacing_hz * ((double)at + (left - right) / (2 * (left + right - 2)));
        valley = size, peak = 0;
    }
    return count;
}

static double complex loop_gain(const ta_blower *blower, double density_kg_per_m3, const ta_port_filter *filter,
                                double mouth_pa, size_t k) {
    return filter->spectrum[k] * (blower->kind == TA_FLUE ? ta_flue_gain : ta_valve_gain)(
                                     blower, density_kg_per_m3, mouth_pa, filter->spacing_hz * (double)k);
}

/* A sound goes as e^{s t} where the loop's gain is 1. So does (1 - gain) / Z vanish, which is nearly straight about a
 * resonance of the air: each dip of that gets one step of Newton's method. */
double ta_fastest_growth(const ta_blower *blower, double density_kg_per_m3, const ta_port_filter *filter,
                         double mouth_pa, double *frequency_hz) {
    double complex F[3] = {0};
    double fastest = *frequency_hz = 0;
    for (size_t k = 1; k < filter->bin_count; k++) {
        F[0] = F[1], F[1] = F[2];
        F[2] = (1 - loop_gain(blower, density_kg_per_m3, filter, mouth_pa, k)) / filter->spectrum[k];
        if (k < 3 || cabs(F[1]) >= cabs(F[0]) || cabs(F[1]) > cabs(F[2])) continue;
        const double complex step = -4 * M_PI * I * filter->spacing_hz * F[1] / (F[2] - F[0]);
        const double bend = 4 * cabs(F[1] * (F[2] - 2 * F[1] + F[0]) / ((F[2] - F[0]) * (F[2] - F[0])));
        if (creal(step) > fastest && bend < largest_bend)
            fastest = creal(step), *frequency_hz = filter->spacing_hz * (double)(k - 1);
    }
    return fastest;
}

/* Nyquist's criterion: the loop's gain winds round 1. It is drawn through its inverse, which is the straighter. */
bool ta_sound_grows(const ta_blower *blower, double density_kg_per_m3, const ta_port_filter *filter, double mouth_pa) {
    int windings = 0;
    double complex before = 0;
    for (size_t k = 1; k < filter->bin_count; k++) {
        const double complex gain = loop_gain(blower, density_kg_per_m3, filter, mouth_pa, k);
        if (cimag(before) * cimag(gain) < 0 && creal(before + gain) > 0) {
            const double complex a = 1 / before, b = 1 / gain;
            const double crossing = creal(a + (b - a) * cimag(a) / cimag(a - b));
            if (0 < crossing && crossing < 1) windings += cimag(gain) < 0 ? 1 : -1;
        }
        before = gain;
    }
    return windings > 0;
}

double ta_onset_pa(const ta_blower *blower, double density_kg_per_m3, const ta_port_filter *filter, double least_pa) {
    const double most_pa = fmin(greatest_breath_pa, 0.9999 * ta_valve_closing_pa(blower));
    double low_pa = least_pa, high_pa = least_pa;
    while (!ta_sound_grows(blower, density_kg_per_m3, filter, high_pa)) {
        if (high_pa >= most_pa) return 0;
        low_pa = high_pa,
        high_pa = fmin(most_pa, high_pa * (high_pa < most_pa / 100 && blower->kind == TA_REED ? 2 : scan_ratio));
    }
    for (int round = 0; round < 8; round++) {
        const double middle_pa = sqrt(low_pa * high_pa);
        *(ta_sound_grows(blower, density_kg_per_m3, filter, middle_pa) ? &high_pa : &low_pa) = middle_pa;
    }
    return high_pa;
}
