#include "engine/play/port_filter.h"

#include <string.h>

#include "base/memory.h"
#include "engine/play/passive_taps.h"

enum { LEAST_SIZE = 4096, LARGEST_SIZE = 1 << 21, LEAST_BINS = 256 };

static const double longest_circle_s = 10;
/* A flue's series resistance equals its reactance at this frequency. The loop takes a little less than that
 * out again, so that the filter's errors cannot leave a negative one. */
static const double draught_hz = 5, returned_share = 0.998;
/* What a port's response may lose with its tail, against its peak; and the misfit that gets a warning. */
static const double tail_share = 3e-4, largest_misfit = 0.05;

typedef struct design {
    ta_pool pool;
    const ta_ports *ports;
    const ta_impulse *impulse;
    ta_band band;
    double rate_hz, spacing_hz;
    size_t entry_count, bin_count;
    ta_circle circle;
    double complex *spectra; /* For each entry, its bins up to where the roll-off ends. */
    double *residues;        /* For each entry, that of a pole at 0 Hz; or 0. */
    double series_pa_s_per_m3;
} design;

/* The steps have settled down to here, and it stands for 0 Hz. */
static double lowest_hz(const design *d) { return d->band.low_hz / 100; }

static void read_at(const design *d, double frequency_hz, double complex *matrix) {
    ta_ports_read(d->ports, frequency_hz, ta_impulse_probes(d->impulse, frequency_hz, d->ports->readouts->common_count),
                  matrix);
    const double complex divisor = 1 + d->series_pa_s_per_m3 * matrix[0];
    for (size_t e = 0; e < d->entry_count && d->series_pa_s_per_m3 > 0; e++) matrix[e] /= divisor;
}

static size_t entry_at(const design *d, int row, int column) { return (size_t)row * d->ports->column_count + column; }
static double complex *spectrum_at(const design *d, int row, int column) {
    return d->spectra + entry_at(d, row, column) * d->bin_count;
}

static bool is_cone(const design *d, int port) {
    return !d->ports->is_blown && port < d->ports->count && d->ports->readouts->contacts.items[port].kind == TA_AT_CONE;
}

/* An entry has a pole if it falls as 1 / f far below the band, and still counts at the band's edge. */
static ta_status find_poles(ta_pool *pool, design *d, ta_error *err) {
    const size_t count = d->entry_count;
    double complex *at = TA_NEW(pool, double complex, 3 * count);
    d->residues = TA_NEW(pool, double, count);
    TA_TRY(ta_pool_check(pool, err));
    if (d->ports->is_blown && d->ports->readouts->contacts.blower.kind == TA_FLUE) {
        read_at(d, draught_hz, at);
        d->series_pa_s_per_m3 = fmax(0, cimag(1 / at[0]));
    }
    read_at(d, lowest_hz(d), at);
    read_at(d, 4 * lowest_hz(d), at + count);
    read_at(d, d->band.low_hz, at + 2 * count);
    for (size_t e = 0; e < count; e++)
        if (cabs(at[e]) > 3 * cabs(at[count + e]) && cabs(at[e]) > cabs(at[2 * count + e]))
            d->residues[e] = creal(2 * M_PI * I * lowest_hz(d) * at[e]);
    return TA_OK;
}

/* A pole among the ports is taken out, to be summed apart. Any other gets the high-pass that a WAV file would. A cone
 * on a spring has no steady velocity, and it would drift on the least error in that. */
static ta_status sample(design *d, size_t size, ta_error *err) {
    const ta_ports *ports = d->ports;
    ta_pool_clear(&d->pool);
    d->spacing_hz = d->rate_hz / (double)size;
    d->bin_count = (size_t)(d->band.stop_hz / d->spacing_hz) + 1;
    if (48.0 * (double)size * (double)d->entry_count > fmax(2e8, ta_memory_available_bytes()))
        return TA_FAIL(err, TA_NO_MEMORY,
                       "the filters need more memory than is free; use fewer receivers, or a lower band");
    d->spectra = TA_NEW(&d->pool, double complex, d->entry_count * d->bin_count);
    double complex *matrix = TA_NEW(&d->pool, double complex, d->entry_count);
    TA_TRY(ta_circle_create(&d->pool, size, (size_t)(d->band.high_hz / d->spacing_hz), &d->circle, err));
    for (size_t k = 0; k < d->bin_count; k++) {
        const double hz = k ? d->spacing_hz * (double)k : fmin(lowest_hz(d), d->spacing_hz / 2);
        read_at(d, hz, matrix);
        for (int row = 0; row < ports->row_count; row++)
            for (int column = 0; column < ports->column_count; column++) {
                const double residue = d->residues[entry_at(d, row, column)];
                double complex value = matrix[entry_at(d, row, column)];
                if (row < ports->count && column < ports->count)
                    value = k == 0 && is_cone(d, column) ? 0 : value - residue / (2 * M_PI * I * hz);
                else if (residue != 0)
                    value *= k ? ta_highpass(hz, d->band.low_hz / 4) : 0;
                spectrum_at(d, row, column)[k] = k ? value : is_cone(d, row) ? 0 : creal(value);
            }
    }
    return TA_OK;
}

/* Leaves the rolled-off, delayed response in the circle's samples. */
static void invert(const design *d, const double complex *H) {
    const double delay_s = d->band.delay_samples / d->band.sample_rate_hz;
    for (size_t k = 0; k <= d->circle.size / 2; k++) {
        const double hz = d->spacing_hz * (double)k;
        d->circle.bins[k] = k < d->bin_count ? H[k] * ta_band_rolloff(&d->band, hz) *
                                                   cexp(-2 * M_PI * I * hz * delay_s) / (double)d->circle.size
                                             : 0;
    }
    ta_fft_run_inverse(d->circle.fft, d->circle.bins, d->circle.samples);
}

static double peak_of(const double complex *H, size_t count) {
    double peak = 1e-300;
    for (size_t k = 0; k < count; k++) peak = fmax(peak, creal(H[k] * conj(H[k])));
    return sqrt(peak);
}

/* All entries share the ports' resonances, so the ports' own responses tell how long the taps must be. */
static double largest_tail(const design *d, double from_hz) {
    const size_t size = d->circle.size, first = (size_t)fmin(from_hz / d->spacing_hz, (double)d->circle.top);
    double largest = 0;
    for (int port = 0; port < d->ports->count; port++) {
        invert(d, spectrum_at(d, port, port));
        memset(d->circle.samples, 0, size / 2 * sizeof(double));
        memset(d->circle.samples + size - size / 8, 0, size / 8 * sizeof(double));
        ta_fft_run_forward(d->circle.fft, d->circle.samples, d->circle.bins);
        largest = fmax(largest, peak_of(d->circle.bins + first, d->circle.top - first) /
                                    peak_of(spectrum_at(d, port, port), d->circle.top));
    }
    return largest;
}

static ta_status choose_size(design *d, ta_port_filter *out, ta_error *err) {
    double least_s = fmax(LEAST_BINS / d->band.high_hz,
                          3 * d->impulse->span_s + 8.0 * d->band.delay_samples / d->band.sample_rate_hz);
    for (size_t e = 0; e < d->entry_count; e++)
        if (d->residues[e] != 0) least_s = fmax(least_s, 16 / d->band.low_hz);
    size_t size = LEAST_SIZE;
    while ((double)size < least_s * d->rate_hz && size < LARGEST_SIZE) size *= 2;
    for (;; size *= 2) {
        TA_TRY(sample(d, size, err));
        if (largest_tail(d, 0) <= tail_share) return TA_OK;
        if (size == LARGEST_SIZE || 2.0 * (double)size > longest_circle_s * d->rate_hz) break;
    }
    /* A draught through an open pipe dies away slowly, but is not heard. */
    out->is_cut_short = largest_tail(d, d->band.low_hz) > 30 * tail_share;
    return TA_OK;
}

/* Above the band a coil and its circuit are a resistance, an inductance and a capacitance in series, which have their
 * impedance at its top. They follow the same difference rule as Le(x) has in the loop. Bumps could let a falling Le(x)
 * take away more inductance than the filter has. */
static void draw_coil(const design *d, const ta_model_contact *coil, const double complex *Y, double *conductance) {
    const size_t last = d->circle.top - 1;
    const double omega = 2 * M_PI * d->spacing_hz * (double)last;
    const double complex Z = cabs(Y[last]) > 0 ? 1 / Y[last] : 0;
    const double R = fmax(coil->Re_ohm, creal(Z)), L = fmax(coil->Le_h, cimag(Z) / omega);
    const double elastance = omega * (omega * L - cimag(Z));
    for (size_t k = 1; k <= d->circle.size / 2; k++) {
        const double complex z = cexp(-2 * M_PI * I * (double)k / (double)d->circle.size);
        const double complex s = d->rate_hz * (1.5 - 2 * z + z * z / 2);
        conductance[k] = creal(1 / (R + L * s + elastance / s));
    }
}

static ta_status fit_own(design *d, int port, double *taps, ta_port_filter *out, ta_error *err) {
    const ta_circle *circle = &d->circle;
    const double complex *Z = spectrum_at(d, port, port);
    const ta_model_contact *contact = d->ports->is_blown ? NULL : &d->ports->readouts->contacts.items[port];
    double *beyond = contact && contact->kind == TA_AT_COIL ? TA_NEW(&d->pool, double, circle->size / 2 + 1) : NULL;
    TA_TRY(ta_pool_check(&d->pool, err));
    if (beyond) draw_coil(d, contact, Z, beyond);
    TA_TRY(ta_passive_taps(circle, Z, beyond, taps, err));
    if (!is_cone(d, port)) TA_TRY(ta_taps_keep_passive(circle->size / 2, taps, err));
    ta_circle_transform(circle, taps);
    const double floor = 0.1 * peak_of(Z, circle->top), residue = fabs(d->residues[entry_at(d, port, port)]);
    for (size_t k = (size_t)ceil(d->band.low_hz / d->spacing_hz); k < circle->top / 4 * 3; k++) {
        const double hz = d->spacing_hz * (double)k;
        const double misfit = cabs(circle->bins[k] - Z[k]) / (fmax(cabs(Z[k]), floor) + residue / (2 * M_PI * hz));
        if (misfit > out->error) out->error = misfit, out->worst_hz = hz;
    }
    return TA_OK;
}

/* The Hermitian part leaves a constant skew part open, which takes no power. It is chosen to make 0 Hz exact. */
static void fit_pair(const design *d, int i, int j, double *ij, double *ji) {
    const ta_model_contact *contacts = d->ports->readouts->contacts.items;
    const double complex *Yij = spectrum_at(d, i, j), *Yji = spectrum_at(d, j, i);
    const double ratio = contacts[j].weight / contacts[i].weight;
    double missing[2] = {creal(Yij[0]), creal(Yji[0])};
    for (int side = 0; side < 2; side++) {
        double *taps = side ? ji : ij;
        for (size_t k = 0; k <= d->circle.size / 2; k++) {
            const double complex part =
                k < d->circle.top ? ta_circle_fade(&d->circle, k) * (Yij[k] + ratio * conj(Yji[k])) / 2 : 0;
            d->circle.bins[k] = side ? conj(part) / ratio : part;
        }
        ta_causal_taps(&d->circle, taps);
        for (size_t n = 0; n < d->circle.size / 2; n++) missing[side] -= taps[n];
    }
    /* The two sides share the sample in the middle of the circle, so their sums are right together. */
    const double skew = (missing[0] - ratio * missing[1]) / 2;
    ij[0] += skew, ji[0] -= skew / ratio;
}

static ta_status build(ta_pool *pool, ta_pool *scratch, design *d, int oversampling, ta_port_filter *out,
                       ta_error *err) {
    const ta_ports *ports = d->ports;
    TA_TRY(find_poles(scratch, d, err));
    TA_TRY(choose_size(d, out, err));
    const size_t length = out->length = d->circle.size / 2, count = ports->count;
    double *h = TA_NEW(scratch, double, d->entry_count *length);
    out->direct = TA_NEW(pool, double, (count * count)), out->summing = TA_NEW(pool, double, (count * count));
    out->spectrum = ta_pool_copy(pool, d->spectra, d->circle.top, sizeof *d->spectra);
    TA_TRY(ta_pool_check(scratch, err));
    TA_TRY(ta_pool_check(pool, err));
    out->bin_count = d->circle.top, out->spacing_hz = d->spacing_hz;
    out->series_pa_s_per_m3 = returned_share * d->series_pa_s_per_m3;
    for (size_t k = 1; k < out->bin_count; k++) {
        out->spectrum[k] += d->residues[0] / (2 * M_PI * I * d->spacing_hz * (double)k);
        out->spectrum[k] /= 1 - out->series_pa_s_per_m3 * out->spectrum[k];
    }
    for (int row = 0; row < ports->row_count; row++)
        for (int column = 0; column < ports->column_count; column++) {
            double *taps = h + entry_at(d, row, column) * length;
            const bool is_port = row < ports->count, is_signal = column == ports->count;
            if (row == column && is_port) TA_TRY(fit_own(d, row, taps, out, err));
            if (row < column && is_port && !is_signal)
                fit_pair(d, row, column, taps, h + entry_at(d, column, row) * length);
            if (is_port != is_signal) continue;
            /* The signal comes with zeros between its samples, and the roll-off fills those in. */
            invert(d, spectrum_at(d, row, column));
            for (size_t n = 0; n < length; n++) taps[n] = (is_signal ? oversampling : 1) * d->circle.samples[n];
            for (size_t n = length; n < 2 * length; n++)
                taps[length - 1] += (is_signal ? oversampling : 1) * d->circle.samples[n];
        }
    for (size_t i = 0; i < count * count; i++) {
        const size_t e = entry_at(d, (int)(i / count), (int)(i % count));
        out->summing[i] = d->residues[e] / d->rate_hz;
        out->direct[i] = h[e * length] + out->summing[i] / 2;
    }
    return ta_live_taps_create(pool, ports->row_count, ports->column_count, length, h, &out->taps, err);
}

ta_status ta_port_filter_create(ta_pool *pool, const ta_ports *ports, const ta_impulse *impulse,
                                const ta_port_filter_goal *goal, ta_port_filter *out, ta_error *err) {
    design d = {.ports = ports,
                .impulse = impulse,
                .band = goal->band,
                .rate_hz = goal->oversampling * goal->band.sample_rate_hz,
                .entry_count = (size_t)ports->row_count * ports->column_count};
    *out = (ta_port_filter){.rate_hz = d.rate_hz};
    ta_pool scratch = {0};
    const ta_status status = build(pool, &scratch, &d, goal->oversampling, out, err);
    ta_pool_clear(&d.pool);
    return ta_pool_finish(&scratch, status);
}

void ta_port_filter_judge(const ta_port_filter *filter, ta_log *log) {
    if (filter->is_cut_short)
        ta_warn(
            log,
            "the air rings for longer than the %.2g s that are fed back, so the sound is off; give it its wall losses",
            (double)filter->length / filter->rate_hz);
    else if (filter->error > largest_misfit)
        ta_warn(log,
                "the response that is fed back is %.0f %% off at %.0f Hz, since it depends on what lies above the "
                "band; widen the band",
                100 * filter->error, filter->worst_hz);
}
