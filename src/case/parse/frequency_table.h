/* Tables of impedance or level against frequency, as instruments and spreadsheets write them. */
#ifndef TA_PARSE_FREQUENCY_TABLE_H
#define TA_PARSE_FREQUENCY_TABLE_H

#include <complex.h>

#include "base/log.h"

typedef struct ta_table_row {
    double frequency_hz;
    double complex impedance; /* In the file's unit. */
    int line;
} ta_table_row;

/* What a file's values were. Those in decibels come out as plain ratios. */
typedef enum ta_table_form {
    TA_TABLE_PARTS,
    TA_TABLE_MAGNITUDES,
    TA_TABLE_OHMS,
    TA_TABLE_LEVELS,
    TA_TABLE_SPL,
    TA_TABLE_RELATIVE /* Levels whose reference is not known. */
} ta_table_form;

typedef struct ta_table {
    int count;
    ta_table_row *rows; /* By rising frequency, all above 0. */
    ta_table_form form;
    bool has_phase;
    int repeat_count; /* The rows that repeated a frequency, and went into its mean. */
} ta_table;

/* The columns are frequency, real part and imaginary part, unless a header says otherwise. */
ta_status ta_table_read(ta_pool *pool, const char *path, ta_table *out, ta_error *err);

/* A measurement, whose values may also be in decibels, and lack their phase. Its ending or its header must say which.
 */
ta_status ta_measured_table_read(ta_pool *pool, const char *path, ta_table *out, ta_error *err);

/* Notes the repeated frequencies, if there were any. */
void ta_table_note_repeats(const ta_table *table, const char *path, ta_log *log);

#endif
