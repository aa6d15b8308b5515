#include "numerics/dsp/live_filter.h"

#include <string.h>

#include "numerics/dsp/fft.h"

/* A level covers the taps from its own hop to the next level's, in parts of one hop. */
enum { LEVELS = 3, HEAD = 32, LONGEST_HOP = 8192, ROOM = 2 * LONGEST_HOP };
static const size_t HOPS[LEVELS] = {HEAD, 512, LONGEST_HOP};

struct ta_live_taps {
    double *heads; /* Taps HEAD down to 1, of which the first is left to the levels. */
    size_t part_counts[LEVELS];
    double complex *parts[LEVELS]; /* By output, input and part. */
};

typedef struct level {
    const ta_fft *fft;
    size_t part_count, newest;
    double complex *spectra;    /* Of each input's last windows, in a ring. */
    double *due[TA_LIVE_SLOTS]; /* Each output's share in the hop under way. */
} level;

struct ta_live_filter {
    size_t output_count, input_count;
    const ta_live_taps *slots[TA_LIVE_SLOTS];
    size_t position; /* Of the next sample, in the second half of each input's room. */
    double *inputs;
    level levels[LEVELS];
    double complex *sum;
    double *block;
};

/* From one spectrum to the next: the bins, rounded up to keep the alignment. */
static size_t stride_of(int l) { return HOPS[l] + 4; }

static size_t count_parts(int l, size_t length) {
    const size_t end = l + 1 < LEVELS && length > HOPS[l + 1] ? HOPS[l + 1] : length;
    return end > HOPS[l] ? (end - 1) / HOPS[l] : 0;
}

static ta_status transform(ta_pool *pool, ta_pool *scratch, size_t count, size_t length, const double *h,
                           ta_live_taps *taps, ta_error *err) {
    double *block = TA_NEW(scratch, double, ROOM);
    taps->heads = TA_NEW(pool, double, (count * HEAD));
    for (int l = 0; l < LEVELS; l++) {
        const size_t hop = HOPS[l], parts = taps->part_counts[l] = count_parts(l, length);
        double complex *spectrum = taps->parts[l] = TA_NEW(pool, double complex, (count * parts * stride_of(l)));
        const ta_fft *fft;
        TA_TRY(ta_pool_check(pool, err));
        TA_TRY(ta_fft_plan(scratch, 2 * hop, &fft, err));
        TA_TRY(ta_pool_check(scratch, err));
        for (size_t e = 0; e < count; e++)
            for (size_t first = hop; first <= parts * hop; first += hop, spectrum += stride_of(l)) {
                for (size_t k = 0; k < 2 * hop; k++)
                    block[k] = k < hop && first + k < length ? h[e * length + first + k] / (double)(2 * hop) : 0;
                ta_fft_run_forward(fft, block, spectrum);
            }
    }
    for (size_t e = 0; e < count; e++)
        for (size_t k = 1; k < HEAD && k < length; k++) taps->heads[e * HEAD + HEAD - k] = h[e * length + k];
    return TA_OK;
}

ta_status ta_live_taps_create(ta_pool *pool, int output_count, int input_count, size_t length, const double *h,
                              const ta_live_taps **out, ta_error *err) {
    ta_live_taps *taps = TA_NEW(pool, ta_live_taps, 1);
    TA_TRY(ta_pool_check(pool, err));
    *out = taps;
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch,
                          transform(pool, &scratch, (size_t)output_count * input_count, length, h, taps, err));
}

ta_status ta_live_filter_create(ta_pool *pool, int output_count, int input_count, size_t longest, ta_live_filter **out,
                                ta_error *err) {
    ta_live_filter *f = *out = TA_NEW(pool, ta_live_filter, 1);
    TA_TRY(ta_pool_check(pool, err));
    *f = (ta_live_filter){.output_count = output_count,
                          .input_count = input_count,
                          .inputs = TA_NEW(pool, double, (size_t)input_count *ROOM),
                          .sum = TA_NEW(pool, double complex, stride_of(LEVELS - 1)),
                          .block = TA_NEW(pool, double, ROOM)};
    for (int l = 0; l < LEVELS; l++) {
        level *at = &f->levels[l];
        at->part_count = count_parts(l, longest);
        at->spectra = TA_NEW(pool, double complex, f->input_count * at->part_count * stride_of(l));
        for (int slot = 0; slot < TA_LIVE_SLOTS; slot++) at->due[slot] = TA_NEW(pool, double, f->output_count *HOPS[l]);
        TA_TRY(ta_fft_plan(pool, 2 * HOPS[l], &at->fft, err));
    }
    TA_TRY(ta_pool_check(pool, err));
    ta_live_filter_reset(f);
    return TA_OK;
}

/* Y += H X, on pairs (re, im), which compilers vectorize. */
static void add_product(size_t bins, const double *restrict H, const double *restrict X, double *restrict Y) {
    for (const double *end = Y + 2 * bins; Y < end; H += 2, X += 2, Y += 2)
        Y[0] += H[0] * X[0] - H[1] * X[1], Y[1] += H[0] * X[1] + H[1] * X[0];
}

static void look_ahead(ta_live_filter *f, int slot, int l) {
    const level *at = &f->levels[l];
    const size_t hop = HOPS[l], stride = stride_of(l), parts = f->slots[slot]->part_counts[l];
    const double complex *H = f->slots[slot]->parts[l];
    for (size_t o = 0; o < f->output_count; o++) {
        memset(f->sum, 0, stride * sizeof *f->sum);
        for (size_t i = 0; i < f->input_count; i++)
            for (size_t p = 0, place = at->newest; p < parts; p++, H += stride) {
                add_product(hop + 1, (const double *)H,
                            (const double *)(at->spectra + (i * at->part_count + place) * stride), (double *)f->sum);
                if (++place == at->part_count) place = 0;
            }
        ta_fft_run_inverse(at->fft, f->sum, f->block);
        memcpy(at->due[slot] + o * hop, f->block + hop, hop * sizeof *f->block);
    }
}

void ta_live_filter_use(ta_live_filter *filter, int slot, const ta_live_taps *taps) {
    filter->slots[slot] = taps;
    for (int l = 0; taps && l < LEVELS && filter->levels[l].part_count; l++) look_ahead(filter, slot, l);
}

double ta_live_filter_past(const ta_live_filter *filter, int slot, int output) {
    double sums[4] = {0};
    for (size_t i = 0; i < filter->input_count; i++) {
        const double *h = filter->slots[slot]->heads + (output * filter->input_count + i) * HEAD;
        const double *x = filter->inputs + i * ROOM + filter->position - HEAD;
        for (int k = 0; k < HEAD; k += 4)
            for (int lane = 0; lane < 4; lane++) sums[lane] += h[k + lane] * x[k + lane];
    }
    for (int l = 0; l < LEVELS; l++)
        sums[l] += filter->levels[l].due[slot][output * HOPS[l] + (filter->position & (HOPS[l] - 1))];
    return sums[0] + sums[1] + sums[2] + sums[3];
}

void ta_live_filter_push(ta_live_filter *filter, const double *inputs) {
    ta_live_filter *f = filter;
    for (size_t i = 0; i < f->input_count; i++) f->inputs[i * ROOM + f->position] = inputs[i];
    f->position++;
    for (int l = 0; l < LEVELS && f->levels[l].part_count && !(f->position & (HOPS[l] - 1)); l++) {
        level *at = &f->levels[l];
        at->newest = (at->newest ? at->newest : at->part_count) - 1;
        for (size_t i = 0; i < f->input_count; i++)
            ta_fft_run_forward(at->fft, f->inputs + i * ROOM + f->position - 2 * HOPS[l],
                               at->spectra + (i * at->part_count + at->newest) * stride_of(l));
        for (int slot = 0; slot < TA_LIVE_SLOTS; slot++)
            if (f->slots[slot]) look_ahead(f, slot, l);
    }
    if (f->position < ROOM) return;
    f->position = LONGEST_HOP;
    for (size_t i = 0; i < f->input_count; i++)
        memcpy(f->inputs + i * ROOM, f->inputs + i * ROOM + LONGEST_HOP, LONGEST_HOP * sizeof *f->inputs);
}

void ta_live_filter_reset(ta_live_filter *filter) {
    filter->position = LONGEST_HOP;
    memset(filter->inputs, 0, filter->input_count * ROOM * sizeof *filter->inputs);
    for (int l = 0; l < LEVELS; l++) {
        const level *at = &filter->levels[l];
        memset(at->spectra, 0, filter->input_count * at->part_count * stride_of(l) * sizeof *at->spectra);
        for (int slot = 0; slot < TA_LIVE_SLOTS; slot++)
            memset(at->due[slot], 0, filter->output_count * HOPS[l] * sizeof(double));
    }
}
