#include "physics/readouts/readout.h"

#include <math.h>
#include <string.h>

#include "numerics/fit/boundary.h"
#include "numerics/fit/sphere.h"

/* One readout at one frequency. */
typedef struct reading {
    const ta_readouts *all;
    double hz;
    double complex s, signal, shares[TA_MAX_SOURCES];
    const double complex *probes;
} reading;

double complex ta_source_share(const ta_readouts *all, int only_source, int source, double frequency_hz) {
    const ta_input *from = &all->inputs[source];
    if (only_source >= 0) return source == only_source;
    return from->delay_s == 0 ? from->gain : from->gain * cexp(-2 * M_PI * I * frequency_hz * from->delay_s);
}

static double complex response_of(const reading *r, size_t number) {
    double complex sum = 0;
    for (int j = 0; j < r->all->source_count; j++) sum += r->shares[j] * r->probes[number * r->all->source_count + j];
    return sum;
}

static double complex probe_of(const reading *r, size_t probe) { return response_of(r, r->all->output_count + probe); }

static double complex input_of(const reading *r, int input) { return input < 0 ? 0 : r->signal * r->shares[input]; }

/* An opening radiates its flow and, without a baffle, its pressure too: Kirchhoff's integral over a uniform disc. */
static double complex radiate(const ta_radiator *from, double complex k) {
    if (from->kind == TA_FROM_SPHERE)
        return ta_sphere_decay(from->degree, k * from->radius_m, from->distance_m / from->radius_m);
    if (from->kind == TA_FROM_WINDOW) return k * cexp(-k * from->distance_m) / (4 * M_PI * from->distance_m);
    ta_filter end;
    ta_fit_open_end(from->kind == TA_FROM_FLANGED, &end);
    const double complex flow = ta_filter_at(&end, k * from->radius_m);
    const double x = cimag(k) * from->radius_m * sqrt(fmax(0, 1 - from->cosine * from->cosine));
    const double beam = x > 1e-8 ? 2 * j1(x) / x : 1;
    return k * from->area_m2 * (from->baffled ? 2 * flow : flow + from->cosine) * beam * cexp(-k * from->distance_m) /
           (4 * M_PI * from->distance_m);
}

/* The number of the output or the probe that it radiates. */
static size_t radiated(const ta_readouts *all, const ta_radiator *from) {
    const bool is_window = from->kind == TA_FROM_WINDOW && all->contacts.is_blown && all->contacts.blown_output >= 0;
    return is_window ? (size_t)all->contacts.blown_output : (size_t)all->output_count + from->probe;
}

/* The waves of one degree lie together, and decay alike. */
static double complex far_pressure(const reading *r, const ta_readout *readout) {
    double complex sum = 0, way = 0;
    for (const ta_radiator *from = readout->radiators; from < readout->radiators + readout->radiator_count; from++) {
        if (from == readout->radiators || from->kind != TA_FROM_SPHERE || from[-1].kind != TA_FROM_SPHERE ||
            from->degree != from[-1].degree)
            way = radiate(from, r->s / r->all->air.speed_m_per_s);
        sum += way * from->weight * response_of(r, radiated(r->all, from));
    }
    return sum;
}

/* The plane wave gives the phase. A higher mode's power falls with the cosine of its angle to the duct. */
static double complex transmission_of(const reading *r, const ta_readout *readout) {
    double incoming_m2 = 0, modes = 0;
    for (int j = 0; j < r->all->source_count; j++)
        if (r->all->inputs[j].kind == TA_INPUT_WAVE)
            incoming_m2 +=
                r->all->inputs[j].area_m2 * pow(cabs(r->shares[j]), 2) / (1 + r->all->inputs[j].extra_impedance);
    for (const ta_radiator *mode = readout->radiators; mode < readout->radiators + readout->radiator_count; mode++)
        modes +=
            sqrt(fmax(0, 1 - pow(mode->cut_on_hz / r->hz, 2))) * pow(cabs(mode->weight * probe_of(r, mode->probe)), 2);
    const double complex plane = sqrt(readout->area_m2) * (probe_of(r, readout->probe) - input_of(r, readout->input));
    return (modes > 0 ? sqrt(pow(cabs(plane), 2) + modes) * cexp(I * carg(plane)) : plane) / sqrt(incoming_m2);
}

/* A piston's own flow is no response, so a run gives the pressure over its area alone. A flue's is the impedance that
 * its jet meets, with the window's own. */
static double complex impedance_of(const reading *r, const ta_readout *readout) {
    const double complex velocity = readout->output < 0 ? r->shares[readout->input] : response_of(r, readout->output);
    const ta_contacts *contacts = &r->all->contacts;
    const bool is_window =
        contacts->is_blown && contacts->blower.kind == TA_FLUE && readout->input == contacts->blown_source;
    return (is_window ? input_of(r, readout->input) : probe_of(r, readout->probe)) /
           (r->all->sector * readout->area_m2 * velocity);
}

bool ta_readout_is_whole(const ta_readout *readout) {
    switch (readout->kind) {
    case TA_RECEIVE_IMPEDANCE:
    case TA_RECEIVE_VELOCITY:
    case TA_RECEIVE_DISPLACEMENT: return readout->output >= 0 || readout->input >= 0;
    case TA_RECEIVE_ELECTRICAL: return readout->output >= 0 && readout->divisor >= 0;
    case TA_RECEIVE_VOLTAGE:
    case TA_RECEIVE_MICROPHONE: return readout->output >= 0;
    default: return true;
    }
}

double complex ta_readout_value(const ta_readouts *all, const ta_readout *readout, double frequency_hz,
                                const double complex *probes, double complex signal) {
    reading r; /* Its shares are too many to clear each time. */
    r.all = all, r.hz = frequency_hz, r.s = 2 * M_PI * I * frequency_hz, r.signal = signal, r.probes = probes;
    for (int j = 0; j < all->source_count; j++) r.shares[j] = ta_source_share(all, readout->source, j, frequency_hz);
    const double complex input = input_of(&r, readout->input);
    switch (readout->kind) {
    case TA_RECEIVE_IMPEDANCE: return impedance_of(&r, readout);
    case TA_RECEIVE_REFLECTION: return probe_of(&r, readout->probe) - input;
    case TA_RECEIVE_ELECTRICAL: return response_of(&r, readout->output) / response_of(&r, readout->divisor);
    case TA_RECEIVE_DISPLACEMENT: return (readout->output < 0 ? input : response_of(&r, readout->output)) / r.s;
    case TA_RECEIVE_VELOCITY: return readout->output < 0 ? input : response_of(&r, readout->output);
    case TA_RECEIVE_TRANSMISSION: return transmission_of(&r, readout);
    case TA_RECEIVE_FAR:
    case TA_RECEIVE_POLAR: return far_pressure(&r, readout);
    default: return readout->output < 0 ? probe_of(&r, readout->probe) : response_of(&r, readout->output);
    }
}

void ta_readout_weights(const ta_readouts *all, int index, double frequency_hz, double complex value,
                        double complex *weights) {
    const ta_readout *r = &all->items[index];
    const double complex s = 2 * M_PI * I * frequency_hz;
    double complex *of_probes = weights + all->output_count;
    memset(weights, 0, ((size_t)all->output_count + all->probe_count) * sizeof *weights);
    if (r->kind == TA_RECEIVE_FAR || r->kind == TA_RECEIVE_POLAR) {
        for (const ta_radiator *from = r->radiators; from < r->radiators + r->radiator_count; from++)
            weights[radiated(all, from)] += radiate(from, s / all->air.speed_m_per_s) * from->weight;
    } else if (r->kind == TA_RECEIVE_IMPEDANCE) {
        of_probes[r->probe] = 1;
        if (r->output >= 0) weights[r->output] = -value * all->sector * r->area_m2;
    } else if (r->output >= 0) {
        weights[r->output] = r->kind == TA_RECEIVE_DISPLACEMENT ? 1 / s : 1;
        if (r->divisor >= 0) weights[r->divisor] = -value;
    } else if (r->kind != TA_RECEIVE_DISPLACEMENT) {
        of_probes[r->probe] = 1;
    }
}

bool ta_readouts_have_noise(const ta_readouts *all) {
    for (int r = 0; r < all->receiver_count; r++)
        if (all->items[r].has_noise) return true;
    return false;
}

const char *ta_noise_unit(const ta_readouts *all, int index) {
    const ta_receiver_kind kind = all->items[index].kind;
    return kind == TA_RECEIVE_ELECTRICAL || kind == TA_RECEIVE_VOLTAGE ? "V"
           : kind == TA_RECEIVE_DISPLACEMENT                           ? "m"
                                                                       : "Pa";
}

/* Makes a receiver one for a source alone. A shorted coil has no impedance, and only a port sends a wave in. */
static bool narrow_to(const ta_readouts *all, int source, ta_readout *readout) {
    const ta_input *from = &all->inputs[source];
    readout->source = source;
    if (readout->kind == TA_RECEIVE_IMPEDANCE) {
        readout->input = source, readout->output = from->velocity, readout->area_m2 = from->area_m2;
        return from->area_m2 != 0 && from->kind != TA_INPUT_FLOW;
    }
    if (readout->kind == TA_RECEIVE_ELECTRICAL) return readout->input == source;
    return readout->kind != TA_RECEIVE_TRANSMISSION || from->kind == TA_INPUT_WAVE;
}

static void watch(ta_readouts *all, int source, int output) {
    const ta_input *from = &all->inputs[source];
    all->items[all->watched_count++] = (ta_readout){.name = from->name,
                                                    .kind = output < 0 ? TA_RECEIVE_SURFACE : TA_RECEIVE_VELOCITY,
                                                    .probe = output < 0 ? from->probe : 0,
                                                    .input = -1,
                                                    .output = output,
                                                    .divisor = -1,
                                                    .source = source};
}

ta_status ta_readouts_add_each_source(ta_pool *pool, ta_readouts *all, ta_error *err) {
    size_t capacity = 0;
    all->all_count = all->count = all->receiver_count;
    all->items =
        ta_grow(pool, all->items, all->count, (size_t)all->count * (1 + all->source_count) + TA_MAX_CONTACTS + 1,
                &capacity, sizeof *all->items);
    TA_TRY(ta_pool_check(pool, err));
    for (int j = 0; j < ta_readouts_signal_count(all); j++)
        for (int r = 0; r < all->receiver_count; r++) {
            all->items[all->all_count] = all->items[r];
            all->all_count += narrow_to(all, j, &all->items[all->all_count]);
        }
    all->watched_count = all->all_count;
    for (int c = 0; c < all->contacts.count; c++)
        watch(all, ta_readouts_signal_count(all) + c, all->contacts.items[c].output);
    if (all->contacts.is_blown) watch(all, all->contacts.blown_source, all->contacts.blown_output);
    return TA_OK;
}

bool ta_readout_is_ratio(const ta_readouts *all, int index) {
    const ta_readout *readout = &all->items[index];
    if (readout->kind == TA_RECEIVE_TRANSMISSION) return readout->radiator_count > 0;
    if (readout->kind != TA_RECEIVE_IMPEDANCE) return readout->kind == TA_RECEIVE_ELECTRICAL;
    return readout->output >= 0 || (readout->source < 0 && ta_readouts_signal_count(all) > 1);
}

/* A matched duct's reflection is all rounding and mesh error, so its peak is taken to be at least 1 %. */
double ta_readout_floor(const ta_readouts *all, int index, double peak) {
    return 0.01 * fmax(peak, all->items[index].kind == TA_RECEIVE_REFLECTION ? 0.01 : 1e-100);
}

double ta_readout_noise(const ta_readouts *all, int index, double frequency_hz, const double complex *probes) {
    const double silence = 1e-6;
    ta_readout alone = all->items[index];
    const bool is_load = alone.kind == TA_RECEIVE_ELECTRICAL;
    const bool sums =
        alone.source < 0 && ta_readouts_signal_count(all) > 1 && (is_load || !ta_readout_is_ratio(all, index));
    const bool is_pressure = alone.kind == TA_RECEIVE_SURFACE || alone.kind == TA_RECEIVE_POINT;
    double noise = 0;
    for (int j = 0; j < all->source_count; j++) {
        const ta_input *from = &all->inputs[j];
        const double gain = cabs(ta_source_share(all, all->items[index].source, j, 0));
        if (is_pressure && from->probe >= 0)
            noise += silence * gain * cabs(probes[(all->output_count + from->probe) * all->source_count + j]) /
                     from->moving_m2;
        if (sums && narrow_to(all, j, &alone))
            noise += 0.01 * (is_load ? 1 : gain) * cabs(ta_readout_value(all, &alone, frequency_hz, probes, 1));
    }
    return noise;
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
    double distance_m = 0, delay_s = 0;
    for (int i = 0; i < all->count; i++)
        for (int k = 0; k < all->items[i].radiator_count; k++)
            distance_m = fmax(distance_m, all->items[i].radiators[k].distance_m);
    for (int j = 0; j < all->source_count; j++) delay_s = fmax(delay_s, all->inputs[j].delay_s);
    return distance_m / all->air.speed_m_per_s + delay_s;
}

/* The unit of a source's signal; and those of a pressure, a displacement, a voltage and a velocity over it. */
enum { SIGNAL, PRESSURE, DISPLACEMENT, VOLTAGE, VELOCITY, QUANTITIES };
static const char *const UNITS[TA_INPUT_KINDS + 1][QUANTITIES] = {
    [TA_INPUT_VELOCITY] = {"m/s", "Pa/(m/s)", "m/(m/s)", "V/(m/s)", "(m/s)/(m/s)"},
    [TA_INPUT_WAVE] = {"Pa", "Pa/Pa", "m/Pa", "V/Pa", "(m/s)/Pa"},
    [TA_INPUT_VOLTAGE] = {"V", "Pa/V", "m/V", "V/V", "(m/s)/V"},
    [TA_INPUT_CURRENT] = {"A", "Pa/A", "m/A", "V/A", "(m/s)/A"},
    [TA_INPUT_PRESSURE] = {"Pa", "Pa/Pa", "m/Pa", "V/Pa", "(m/s)/Pa"},
    [TA_INPUT_FLOW] = {"m^3/s", "Pa/(m^3/s)", "m/(m^3/s)", "V/(m^3/s)", "(m/s)/(m^3/s)"},
    [TA_INPUT_KINDS] = {"input", "Pa/input", "m/input", "V/input", "(m/s)/input"},
};

static const char *const *units_of(const ta_readouts *all, int only_source) {
    const char *const *units = UNITS[all->inputs[only_source < 0 ? 0 : only_source].kind];
    for (int j = 0; j < ta_readouts_signal_count(all) && only_source < 0; j++)
        if (strcmp(UNITS[all->inputs[j].kind][SIGNAL], units[SIGNAL]) != 0) return UNITS[TA_INPUT_KINDS];
    return units;
}

const char *ta_source_unit(const ta_readouts *all, int only_source) { return units_of(all, only_source)[SIGNAL]; }

const char *ta_readout_unit(const ta_readouts *all, int index, bool per_input) {
    const char *const *units = units_of(all, all->items[index].source);
    switch (all->items[index].kind) {
    case TA_RECEIVE_ELECTRICAL: return "ohm";
    case TA_RECEIVE_IMPEDANCE: return per_input ? "Pa s/m^3" : "Pa/m^2";
    case TA_RECEIVE_DISPLACEMENT: return per_input ? units[DISPLACEMENT] : "m";
    case TA_RECEIVE_VELOCITY: return per_input ? units[VELOCITY] : "m/s";
    case TA_RECEIVE_VOLTAGE: return per_input ? units[VOLTAGE] : "V";
    default: return per_input ? units[PRESSURE] : "Pa";
    }
}
