/* A receiver's measured response, to compare its result with. */
#include <math.h>
#include <string.h>

#include "case/parse/frequency_table.h"
#include "case/reader.h"

static ta_status read_file(const ta_reader *reader, ta_pool *scratch, const ta_node *node,
                           const ta_measurement *choices, ta_receiver *receiver) {
    const ta_settings *settings = &reader->spec->settings;
    const char *path = NULL;
    ta_table table;
    TA_TRY(ta_read_path(reader, node, &path));
    TA_TRY(ta_measured_table_read(scratch, path, &table, reader->err));
    const bool is_pressure = ta_receiver_is_pressure(receiver->kind);
    if (table.form == TA_TABLE_SPL && !is_pressure)
        return TA_REFUSE(reader, node,
                         "%.600s holds levels of sound, and the receiver \"%s\" gives no pressure; give it a ZMA file, "
                         "or a table with the columns frequency and magnitude",
                         path, receiver->name);
    if (table.form == TA_TABLE_OHMS && is_pressure)
        return TA_REFUSE(reader, node,
                         "%.600s holds an impedance, and the receiver \"%s\" gives a pressure; give it an FRD file",
                         path, receiver->name);

    const char *slash = strrchr(path, '/');
    ta_measurement *m = TA_NEW(reader->pool, ta_measurement, 1);
    double *hz = TA_NEW(reader->pool, double, table.count);
    double complex *values = TA_NEW(reader->pool, double complex, table.count);
    TA_TRY(ta_pool_check(reader->pool, reader->err));
    int inside = 0;
    for (int i = 0; i < table.count; i++) {
        hz[i] = table.rows[i].frequency_hz, values[i] = table.rows[i].impedance;
        inside +=
            fmax(settings->low_hz, choices->low_hz) <= hz[i] && hz[i] <= fmin(settings->high_hz, choices->high_hz);
    }
    *m = (ta_measurement){slash ? slash + 1 : path,
                          table.count,
                          hz,
                          values,
                          table.has_phase,
                          table.form == TA_TABLE_SPL,
                          choices->align_hz,
                          choices->low_hz,
                          choices->high_hz};
    receiver->measured = m;
    if (m->align_hz > 0 && (m->align_hz < hz[0] || hz[table.count - 1] < m->align_hz))
        return TA_REFUSE(reader, node, "%.600s runs from %g to %g Hz, so it cannot be aligned at %g Hz", path, hz[0],
                         hz[table.count - 1], m->align_hz);
    static const char *const forms[] = {[TA_TABLE_PARTS] = "real and imaginary parts in SI units",
                                        [TA_TABLE_MAGNITUDES] = "magnitudes in SI units",
                                        [TA_TABLE_OHMS] = "ohms",
                                        [TA_TABLE_LEVELS] = "dB re 1 in SI units",
                                        [TA_TABLE_SPL] = "dB SPL",
                                        [TA_TABLE_RELATIVE] =
                                            "levels of unknown reference, so only aligned_rms_db compares them"};
    ta_table_note_repeats(&table, path, reader->log);
    ta_note(reader->log, "%s: %d rows from %g to %g Hz are taken for %s", path, table.count, hz[0], hz[table.count - 1],
            forms[table.form]);
    if (!inside)
        ta_warn(reader->log, "%s has no row inside the band, so nothing is compared; check its unit of frequency",
                path);
    return TA_OK;
}

static ta_status read_band(const ta_reader *reader, const ta_node *node, ta_measurement *m) {
    double edges_hz[2] = {0};
    if (node->kind == TA_NODE_LIST && node->count == 2)
        TA_TRY(ta_read_tuple(reader, node, (ta_range){0, 1e9, " Hz", false}, edges_hz));
    m->low_hz = edges_hz[0], m->high_hz = edges_hz[1];
    if (m->low_hz < m->high_hz) return TA_OK;
    return TA_REFUSE(reader, node, "%s takes two rising frequencies; write [100, 10000]", node->key);
}

ta_status ta_read_measured(const ta_reader *reader, const ta_node *node, ta_receiver *receiver) {
    enum { NAME, ALIGN, BAND };
    static const char *const keys[] = {"file", "align", "band"};
    const ta_settings *settings = &reader->spec->settings;
    const ta_node *found[TA_COUNT(keys)] = {node};
    ta_measurement choices = {.high_hz = INFINITY};
    if (!node) return TA_OK;
    if (node->kind == TA_NODE_MAP) TA_TRY(ta_read_fields(reader, node, keys, TA_COUNT(keys), found));
    if (!found[NAME])
        return TA_REFUSE(reader, node, "%s names no file; write {file: target.csv, align: 1 kHz}", node->key);
    TA_TRY(ta_read_number(reader, found[ALIGN], (ta_range){settings->low_hz, settings->high_hz, " Hz", false},
                          &choices.align_hz));
    if (found[BAND]) TA_TRY(read_band(reader, found[BAND], &choices));
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, read_file(reader, &scratch, found[NAME], &choices, receiver));
}
