#include "engine/play/flue.h"

#include <math.h>
#include <string.h>

/* A jet does not amplify waves that are short beside its way. So the delay is spread, by a Hann window from tau / 3 to
 * 5 tau / 3, which leaves the phase alone and takes out the wave of one and a half periods. The window is a staircase:
 * single taps would let the wave of nine periods through again. */
enum { SPREAD = 5 };
static const double SHARES[SPREAD + 1] = {0.16666667, 0.15550212, 0.125, 0.08333333, 0.04166667, 0.01116455};
static const double spread_step = 1.0 / 9;

static const double convection = 0.5, contraction = 0.6, offset_share = 0.2;
static const double largest_growth = 10; /* Past this, a jet rolls up and bends no further. */
static const double longest_delay_s = 0.1;
/* Nor does a steady draught bend it: xi is v s / (s + a)^2, where a is this over tau. */
static const double leak = 0.1;
/* The time over which the bend's amplitude is taken, in units of tau. */
static const double envelope_delays = 4;
/* A note is usually blown where the jet's delay is half a period. */
static const double usual_periods = 0.5;

static double growth_of(const ta_blower *flue) {
    return fmin(exp(0.4 * flue->length_m / flue->height_m), largest_growth);
}

/* rho spread / length. */
static double drive_of(const ta_blower *flue, double density_kg_per_m3) {
    return density_kg_per_m3 * 4 / M_PI * sqrt(2 * flue->height_m / flue->length_m);
}

ta_status ta_flue_create(ta_pool *pool, const ta_blower *shape, double density_kg_per_m3, double rate_hz, ta_flue *out,
                         ta_error *err) {
    size_t size = 16;
    while ((double)size < 2 * longest_delay_s * rate_hz) size *= 2;
    *out = (ta_flue){*shape, density_kg_per_m3, rate_hz, growth_of(shape), size, .sums_m = TA_NEW(pool, double, size)};
    return ta_pool_check(pool, err);
}

void ta_flue_reset(ta_flue *flue) {
    memset(flue->sums_m, 0, flue->size * sizeof *flue->sums_m);
    flue->draught_m_per_s = flue->shift_m = flue->bend_m2 = flue->split = 0, flue->next = 0;
}

/* Entry n of the ring sums xi up to half a sample after sample n, which makes up for the backward difference in dp. */
static double earlier_sum_m(const ta_flue *flue, double delay) {
    const double back = fmax(delay + 0.5, 1);
    const size_t whole = (size_t)back, mask = flue->size - 1;
    const double later = flue->sums_m[(flue->next - whole) & mask];
    return later + (back - (double)whole) * (flue->sums_m[(flue->next - whole - 1) & mask] - later);
}

/* The delay is in samples. */
static double bend_m(ta_flue *flue, double delay, double half_width_m) {
    const double step = spread_step * delay;
    double sum_m = 0, later_m = earlier_sum_m(flue, delay - (SPREAD + 0.5) * step);
    for (int k = -SPREAD; k <= SPREAD; k++) {
        const double earlier_m = earlier_sum_m(flue, delay + (k + 0.5) * step);
        sum_m += SHARES[k < 0 ? -k : k] * (later_m - earlier_m);
        later_m = earlier_m;
    }
    const double free_m = -flue->growth * sum_m / step;
    flue->bend_m2 += fmin(1, 1 / (envelope_delays * delay)) * (free_m * free_m - flue->bend_m2);
    if (flue->bend_m2 < 1e-100) flue->bend_m2 = 0;
    return free_m / sqrt(1 + 2 * flue->bend_m2 / (half_width_m * half_width_m));
}

double ta_flue_step(ta_flue *flue, double mouth_pa, double past, double direct) {
    const ta_blower *f = &flue->shape;
    const double rho = flue->density_kg_per_m3, U = sqrt(2 * fmax(mouth_pa, 0) / rho), b = 0.4 * f->height_m;
    const double delay = flue->rate_hz * f->length_m / fmax(convection * U, f->length_m / longest_delay_s);
    const double split = b * U * tanh(bend_m(flue, delay, b) / b - offset_share);
    const double drive_pa = drive_of(f, rho) * (split - flue->split) * flue->rate_hz;
    const double window_m2 = f->length_m * f->width_m, loss = rho / (2 * contraction * contraction);
    const double free = (past + direct * drive_pa) / window_m2;
    const double v = 2 * free / (1 + sqrt(1 + 4 * loss * direct / window_m2 * fabs(free)));
    flue->split = split;
    const double share = fmin(1, leak / delay);
    flue->draught_m_per_s += share * (v - flue->draught_m_per_s);
    flue->shift_m += (v - flue->draught_m_per_s) / flue->rate_hz - share * flue->shift_m;
    if (fabs(flue->shift_m) < 1e-100) flue->shift_m = flue->draught_m_per_s = 0;
    const size_t mask = flue->size - 1;
    flue->sums_m[flue->next & mask] = flue->sums_m[(flue->next - 1) & mask] + flue->shift_m;
    flue->next++;
    return fabs(v) > 1e-50 ? drive_pa - loss * v * fabs(v) : drive_pa;
}

double ta_flue_usual_pa(const ta_blower *flue, double density_kg_per_m3, double frequency_hz) {
    return density_kg_per_m3 / 2 * pow(flue->length_m * frequency_hz / (convection * usual_periods), 2);
}

double complex ta_flue_gain(const ta_blower *flue, double density_kg_per_m3, double mouth_pa, double frequency_hz) {
    const double U = sqrt(2 * mouth_pa / density_kg_per_m3),
                 phase = 2 * M_PI * frequency_hz * flue->length_m / (convection * U);
    const double complex passed = I * phase / (I * phase + leak);
    double spread = SHARES[0];
    for (int k = 1; k <= SPREAD; k++) spread += 2 * SHARES[k] * cos(phase * k * spread_step);
    if (phase > 0) spread *= sin(phase * spread_step / 2) / (phase * spread_step / 2);
    return -drive_of(flue, density_kg_per_m3) * U * growth_of(flue) * spread * cexp(-I * phase) * passed * passed /
           (pow(cosh(offset_share), 2) * flue->length_m * flue->width_m);
}
