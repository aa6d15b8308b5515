#include "model/readout.h"

#include <math.h>

#include "fit/boundary.h"
#include "fit/sphere.h"
#include "model/motor.h"

/* An opening radiates its flow and, without a baffle, its pressure too: Kirchhoff's integral over a uniform disc. */
static double complex radiate(const ta_radiator *from, double complex k) {
    if (from->kind == TA_FROM_SPHERE)
        return ta_sphere_decay(from->degree, k * from->radius_m, from->distance_m / from->radius_m);
    ta_filter end;
    ta_fit_open_end(from->kind == TA_FROM_FLANGED, &end);
    const double complex flow = ta_filter_at(&end, k * from->radius_m);
    const double x = cimag(k) * from->radius_m * sqrt(fmax(0, 1 - from->cosine * from->cosine));
    const double beam = x > 1e-8 ? 2 * j1(x) / x : 1;
    return k * from->area_m2 * (from->baffled ? 2 * flow : flow + from->cosine) * beam * cexp(-k * from->distance_m) /
           (4 * M_PI * from->distance_m);
}

/* force is f^T p, on one sector. */
static double complex source_velocity(const ta_readouts *all, double complex s, double complex force,
                                      double complex signal) {
    if (all->source == TA_PISTON) return signal;
    if (all->source == TA_PORT)
        return (2 * signal - force / all->source_area_m2) / (all->air.density_kg_per_m3 * all->air.speed_m_per_s);
    ta_filter drive, mobility;
    ta_motor_filters(&all->motor, &all->air, all->sector * all->source_area_m2, &drive, &mobility);
    return ta_filter_at(&drive, s) * signal - ta_filter_at(&mobility, s) * all->sector * force;
}

double complex ta_readout_at(const ta_readouts *all, int index, double frequency_hz, const double complex *probes,
                             double complex signal) {
    const ta_readout *readout = &all->items[index];
    const double complex s = 2 * M_PI * I * frequency_hz, pressure = probes[readout->probe];
    const double area_m2 = all->sector * all->source_area_m2;
    double complex sum = 0;
    switch (readout->kind) {
    case TA_RECEIVE_IMPEDANCE:
        return pressure / (area_m2 * (all->source == TA_PISTON ? 1 : source_velocity(all, s, probes[0], signal)));
    case TA_RECEIVE_REFLECTION: return pressure - signal;
    case TA_RECEIVE_ELECTRICAL:
        return (all->motor.Re_ohm + s * all->motor.Le_h) * signal /
               (signal - all->motor.Bl_t_m * source_velocity(all, s, probes[0], signal));
    case TA_RECEIVE_FAR:
        for (int i = 0; i < readout->radiator_count; i++)
            sum += radiate(&readout->radiators[i], s / all->air.speed_m_per_s) * probes[readout->radiators[i].probe];
        return sum;
    default: return pressure;
    }
}

bool ta_readout_is_ratio(const ta_readouts *all, int index) {
    const ta_receiver_kind kind = all->items[index].kind;
    return kind == TA_RECEIVE_ELECTRICAL || (kind == TA_RECEIVE_IMPEDANCE && all->source != TA_PISTON);
}

/* A matched duct's reflection is all rounding and mesh error, so its peak is taken to be at least 1 %. */
double ta_readout_floor(const ta_readouts *all, int index, double peak) {
    return 0.01 * fmax(peak, all->items[index].kind == TA_RECEIVE_REFLECTION ? 0.01 : 1e-100);
}

/* A peak casts a shadow that falls by 18 dB an octave on both sides, down to 80 dB below the highest. */
void ta_readout_scales(const ta_readouts *all, int index, size_t count, const double *frequencies_hz,
                       double *magnitudes) {
    double peak = 0;
    for (size_t i = 0; i < count; i++) peak = fmax(peak, magnitudes[i]);
    for (int pass = 0; pass < 2; pass++) {
        double shadow = 0;
        for (size_t k = 0; k < count; k++) {
            const size_t i = pass ? count - 1 - k : k;
            const double ratio = k == 0 ? 0
                                 : pass ? frequencies_hz[i] / frequencies_hz[i + 1]
                                        : frequencies_hz[i - 1] / frequencies_hz[i];
            shadow = fmax(magnitudes[i], shadow * ratio * ratio * ratio);
            magnitudes[i] = fmax(magnitudes[i], ta_readout_floor(all, index, fmax(shadow, 1e-4 * peak)));
        }
    }
}

double ta_readouts_latency_s(const ta_readouts *all) {
    double distance_m = 0;
    for (int i = 0; i < all->count; i++)
        for (int k = 0; k < all->items[i].radiator_count; k++)
            distance_m = fmax(distance_m, all->items[i].radiators[k].distance_m);
    return distance_m / all->air.speed_m_per_s;
}

const char *ta_source_unit(const ta_readouts *all) {
    return all->source == TA_PISTON ? "m/s" : all->source == TA_PORT ? "Pa" : "V";
}

const char *ta_readout_unit(const ta_readouts *all, int index, bool per_input) {
    const ta_receiver_kind kind = all->items[index].kind;
    if (kind == TA_RECEIVE_ELECTRICAL) return "ohm";
    if (kind == TA_RECEIVE_IMPEDANCE) return per_input ? "Pa s/m^3" : "Pa/m^2";
    if (!per_input) return "Pa";
    return all->source == TA_PISTON ? "Pa/(m/s)" : all->source == TA_PORT ? "Pa/Pa" : "Pa/V";
}
