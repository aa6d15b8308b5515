/* An impedance table is either refused, or has rising frequencies and a passive fit. It is read as a
 * measurement too. */
#include <math.h>

#include "case/parse/frequency_table.h"
#include "input.h"
#include "numerics/fit/boundary.h"

enum { FITTED_ROWS = 6 }; /* More would leave the fuzzer no time for the parser. */

static void check_fit(const ta_table *table) {
    double frequencies_hz[FITTED_ROWS], error = 0;
    double complex impedances[FITTED_ROWS];
    const int count = table->count < FITTED_ROWS ? table->count : FITTED_ROWS;
    for (int k = 0; k < count; k++)
        frequencies_hz[k] = table->rows[k].frequency_hz, impedances[k] = table->rows[k].impedance;
    ta_filter Y;
    if (ta_fit_impedances(count, frequencies_hz, impedances, &Y, &error, NULL) != TA_OK) return;
    require(isfinite(error));
    for (int k = 0; k < count; k++) {
        const double complex y = ta_filter_at(&Y, 2 * M_PI * I * frequencies_hz[k]);
        require(creal(y) >= -1e-6 * cabs(y));
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    ta_pool pool = {0};
    ta_table table;
    if (ta_table_read(&pool, input_file(data, size), &table, NULL) == TA_OK) {
        require(table.count >= 2 && table.rows[0].frequency_hz > 0);
        for (int k = 1; k < table.count; k++) require(table.rows[k].frequency_hz > table.rows[k - 1].frequency_hz);
        check_fit(&table);
    }
    if (ta_measured_table_read(&pool, input_file(data, size), &table, NULL) == TA_OK) require(table.count >= 2);
    ta_pool_clear(&pool);
    return 0;
}
