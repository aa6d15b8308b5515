#include "engine/steps/bank.h"

#include "base/lanes.h"

ta_status ta_bank_create(ta_pool *pool, const ta_filter *filter, size_t size, double complex shift, size_t *offset,
                         ta_bank *out, ta_error *err) {
    const size_t order = filter->order;
    *out = (ta_bank){filter,
                     size,
                     *offset,
                     cimag(shift) != 0 ? 2 : 1,
                     TA_NEW(pool, double complex, (order * order)),
                     TA_NEW(pool, double complex, order),
                     shift,
                     ta_filter_at(filter, shift) - filter->k / shift};
    TA_TRY(ta_pool_check(pool, err));
    *offset += order * size * out->width;
    for (size_t j = 0; j < order; j++) {
        double complex column[TA_MAX_ORDER] = {0};
        column[j] = 1;
        ta_filter_resolve(filter, shift, column);
        for (size_t i = 0; i < order; i++) {
            out->inverse[order * i + j] = column[i];
            out->response[i] += column[i] * filter->b[j];
        }
    }
    return TA_OK;
}

/* y += a x, for one of the filter's states. */
static inline __attribute__((always_inline)) void add(const ta_bank *bank, double complex a, const double *restrict x,
                                                      double *restrict y) {
    const double re = creal(a), im = cimag(a);
    const size_t count = bank->size * bank->width;
    if (bank->width == 1)
        for (size_t i = 0; i < count; i++) y[i] += re * x[i];
    else
        for (size_t i = 0; i < count; i += 2) y[i] += re * x[i] - im * x[i + 1], y[i + 1] += re * x[i + 1] + im * x[i];
}

TA_CLONED static void residual(const ta_bank *bank, const double *restrict z, const double *restrict rate,
                               const double *restrict input, double *restrict F, double sign, double *restrict output) {
    const size_t order = bank->filter->order, size = bank->size * bank->width;
    for (size_t i = 0; i < order; i++) {
        const double complex *row = bank->inverse + order * i;
        const double c = sign * bank->filter->c[i];
        double *w = F + size * i;
        for (size_t k = 0; k < size; k++) w[k] = 0;
        add(bank, bank->response[i], input, w);
        for (size_t j = 0; j < order; j++) {
            if (row[j] == 0) continue; /* Most filters are diagonal. */
            add(bank, creal(bank->shift) * row[j], z + size * j, w);
            if (rate) add(bank, -row[j], rate + size * j, w);
        }
        for (size_t k = 0; k < size; k++) output[k] += c * w[k], w[k] = z[size * i + k] - w[k];
    }
}

void ta_bank_residual(const ta_bank *bank, const double *x, const double *rate, const double *input, double *F,
                      double sign, double *output) {
    residual(bank, x + bank->offset, rate ? rate + bank->offset : NULL, input, F + bank->offset, sign, output);
}

TA_CLONED static void respond(const ta_bank *bank, const double *input, double *z) {
    for (int i = 0; i < bank->filter->order; i++) add(bank, bank->response[i], input, z + bank->size * bank->width * i);
}

void ta_bank_respond(const ta_bank *bank, const double *input, double *x) { respond(bank, input, x + bank->offset); }
