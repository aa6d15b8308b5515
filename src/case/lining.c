/* A lining's specific impedance, from its parts or from a table, as a passive admittance. */
#include <math.h>

#include "case/parse/frequency_table.h"
#include "case/reader.h"
#include "numerics/fit/boundary.h"

static const double POOR_FIT = 0.02;

/* 1 / (R + s M + S / s), with the stiffness S = 1 / C. */
static void invert_series(double R, double M, double S, ta_filter *Y) {
    if (M > 0 && S > 0) {
        ta_filter_add_pair(Y, 1 / M, 0, R / M, S / M);
    } else if (M > 0 && R > 0) {
        ta_filter_add_pole(Y, 1 / M, R / M);
    } else if (M > 0) {
        Y->k = 1 / M;
    } else if (R > 0) {
        Y->d = 1 / R;
        if (S > 0) ta_filter_add_pole(Y, -S / (R * R), S / R);
    } else {
        Y->e = 1 / S;
    }
}

static ta_status read_series(const ta_reader *reader, const ta_node *node, const ta_impedance_nodes *nodes,
                             ta_filter *Y) {
    const double negligible = 1e-12;
    double R = 0, M = 0, C = INFINITY;
    TA_TRY(ta_read_number(reader, nodes->resistance, (ta_range){0, 1e15, " Pa s/m", false}, &R));
    TA_TRY(ta_read_number(reader, nodes->mass, (ta_range){0, 1e9, " kg/m^2", false}, &M));
    TA_TRY(ta_read_number(reader, nodes->compliance, (ta_range){1e-24, 1e6, " m/Pa", false}, &C));
    if (R < negligible) R = 0;
    if (M < negligible) M = 0;
    if (R == 0 && M == 0 && !nodes->compliance)
        return TA_REFUSE(reader, node,
                         "the impedance of \"%s\" is zero; give a resistance, a mass, a compliance or a "
                         "table, or use `release`",
                         node->key);
    invert_series(R, M, 1 / C, Y);
    return TA_OK;
}

/* The rows that bear on the band, in SI units. */
typedef struct excerpt {
    int count;
    double *frequencies_hz;
    double complex *impedances;
} excerpt;

static ta_status check_passive(const ta_reader *reader, const ta_node *node, const char *path, const ta_table *table) {
    for (const ta_table_row *row = table->rows; row < table->rows + table->count; row++)
        if (creal(row->impedance) < -1e-12 * cabs(row->impedance))
            return TA_FAIL(
                reader->err, TA_BAD_INPUT,
                "%s:%d: the table of \"%s\" is not passive: its resistance at %g Hz is negative, %g; correct or "
                "remove the row",
                path, row->line, node->key, row->frequency_hz, creal(row->impedance));
    return TA_OK;
}

/* Keeps an octave on each side of the band, and one row more. */
static ta_status take_rows(const ta_reader *reader, ta_pool *scratch, const char *path, const ta_table *table,
                           double scale, excerpt *out) {
    const double low_hz = reader->spec->settings.low_hz, high_hz = reader->spec->settings.high_hz;
    const ta_table_row *first = table->rows, *last = table->rows + table->count - 1;
    if (first->frequency_hz > high_hz || last->frequency_hz < low_hz)
        return TA_FAIL(reader->err, TA_BAD_INPUT,
                       "%s: the table runs from %g to %g Hz, all outside the band; give its "
                       "frequencies in Hz, or move the band",
                       path, first->frequency_hz, last->frequency_hz);
    if (first->frequency_hz > 1.01 * low_hz || 1.01 * last->frequency_hz < high_hz)
        ta_warn(reader->log,
                "%s covers %g to %g Hz, and the band %g to %g Hz; outside the table the impedance is a guess", path,
                first->frequency_hz, last->frequency_hz, low_hz, high_hz);
    while (first < last && first[1].frequency_hz < low_hz / 2) first++;
    while (first < last && last[-1].frequency_hz > 2 * high_hz) last--;
    const int count = (int)(last - first) + 1;
    *out = (excerpt){count, TA_NEW(scratch, double, count), TA_NEW(scratch, double complex, count)};
    TA_TRY(ta_pool_check(scratch, reader->err));
    for (int k = 0; k < count; k++)
        out->frequencies_hz[k] = first[k].frequency_hz, out->impedances[k] = scale * first[k].impedance;
    return TA_OK;
}

static ta_status fit_rows(const ta_reader *reader, const char *path, const excerpt *rows, ta_filter *Y, double *error) {
    ta_error cause;
    const ta_status status = ta_fit_impedances(rows->count, rows->frequencies_hz, rows->impedances, Y, error, &cause);
    return status == TA_OK ? TA_OK : TA_FAIL(reader->err, status, "%s: %s", path, cause.message);
}

/* A table written for time as e^{-i omega t} looks like a lining that answers before it is struck. */
static ta_status refuse_other_convention(const ta_reader *reader, const char *path, const excerpt *rows, double error) {
    ta_filter Y;
    double mirrored_error = 0;
    for (int k = 0; k < rows->count; k++) rows->impedances[k] = conj(rows->impedances[k]);
    TA_TRY(fit_rows(reader, path, rows, &Y, &mirrored_error));
    if (4 * fmax(mirrored_error, POOR_FIT) > error) return TA_OK;
    return TA_FAIL(reader->err, TA_BAD_INPUT,
                   "%s: the table is passive only with its imaginary parts negated; change their "
                   "sign, so that a mass has a positive reactance",
                   path);
}

static ta_status read_table(const ta_reader *reader, ta_pool *scratch, const ta_node *node,
                            const ta_impedance_nodes *nodes, ta_filter *Y) {
    const char *path = NULL;
    double scale = 1, error = 0;
    ta_table table;
    excerpt rows;
    TA_TRY(ta_read_number(reader, nodes->scale, (ta_range){1e-15, 1e15, "", false}, &scale));
    TA_TRY(ta_read_path(reader, nodes->table, &path));
    TA_TRY(ta_table_read(scratch, path, &table, reader->err));
    ta_table_note_repeats(&table, path, reader->log);
    TA_TRY(check_passive(reader, node, path, &table));
    TA_TRY(take_rows(reader, scratch, path, &table, scale, &rows));
    TA_TRY(fit_rows(reader, path, &rows, Y, &error));
    if (error > 4 * POOR_FIT) TA_TRY(refuse_other_convention(reader, path, &rows, error));
    if (error > POOR_FIT)
        ta_warn(reader->log,
                "the passive fit of \"%s\" misses %s by up to %.3g %%; the table is noisy, or no lining has it",
                node->key, path, 100 * error);
    else
        ta_note(reader->log, "the passive fit of \"%s\" has %d poles, and follows %s within %.2g %%", node->key,
                Y->order, path, 100 * error);
    return TA_OK;
}

ta_status ta_read_impedance(const ta_reader *reader, const ta_node *node, const ta_impedance_nodes *nodes,
                            const ta_filter **admittance) {
    if (nodes->table ? nodes->resistance || nodes->mass || nodes->compliance : nodes->scale != NULL)
        return TA_REFUSE(reader, node,
                         "the impedance \"%s\" mixes two forms; give resistance, mass and compliance, or "
                         "else table and scale",
                         node->key);
    ta_filter *Y = TA_NEW(reader->pool, ta_filter, 1);
    TA_TRY(ta_pool_check(reader->pool, reader->err));
    *admittance = Y;
    if (!nodes->table) return read_series(reader, node, nodes, Y);
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, read_table(reader, &scratch, node, nodes, Y));
}
