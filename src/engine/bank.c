#include "engine/bank.h"

#include "base/lanes.h"

ta_status ta_bank_create(ta_pool *pool, const ta_filter *filter, size_t size, double shift, size_t *offset,
                         ta_bank *out, ta_error *err) {
    const size_t order = filter->order;
    *out = (ta_bank){filter,
                     size,
                     *offset,
                     TA_NEW(pool, double, (order * order)),
                     TA_NEW(pool, double, order),
                     shift,
                     creal(ta_filter_at(filter, shift)) - filter->k / shift};
    TA_TRY(ta_pool_check(pool, err));
    *offset += order * size;
    for (size_t j = 0; j < order; j++) {
        double complex column[TA_MAX_ORDER] = {0};
        column[j] = 1;
        ta_filter_resolve(filter, shift, column);
        for (size_t i = 0; i < order; i++) {
            out->inverse[order * i + j] = creal(column[i]);
            out->response[i] += creal(column[i]) * filter->b[j];
        }
    }
    return TA_OK;
}

static inline void add(size_t size, double a, const double *restrict x, double *restrict y) {
    for (size_t i = 0; i < size; i++) y[i] += a * x[i];
}

TA_CLONED static void residual(const ta_bank *bank, const double *restrict z, const double *restrict rate,
                               const double *restrict input, double *restrict F, double sign, double *restrict output) {
    const size_t order = bank->filter->order, size = bank->size;
    for (size_t i = 0; i < order; i++) {
        const double *row = bank->inverse + order * i;
        const double shift = bank->shift, diagonal = row[i], response = bank->response[i],
                     c = sign * bank->filter->c[i];
        double *w = F + size * i;
        for (size_t k = 0, at = size * i; k < size; k++, at++)
            w[k] = diagonal * (shift * z[at] - rate[at]) + response * input[k];
        for (size_t j = 0; j < order; j++) {
            if (j == i || row[j] == 0) continue; /* Most filters are diagonal. */
            add(size, shift * row[j], z + size * j, w);
            add(size, -row[j], rate + size * j, w);
        }
        for (size_t k = 0; k < size; k++) output[k] += c * w[k], w[k] = z[size * i + k] - w[k];
    }
}

void ta_bank_residual(const ta_bank *bank, const double *x, const double *rate, const double *input, double *F,
                      double sign, double *output) {
    residual(bank, x + bank->offset, rate + bank->offset, input, F + bank->offset, sign, output);
}

TA_CLONED static void respond(const ta_bank *bank, const double *input, double *z) {
    for (int i = 0; i < bank->filter->order; i++) add(bank->size, bank->response[i], input, z + bank->size * i);
}

void ta_bank_respond(const ta_bank *bank, const double *input, double *x) { respond(bank, input, x + bank->offset); }
