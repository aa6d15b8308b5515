/* A receiver's measured response, to compare its result with. */
#include <string.h>

#include "case/parse/frequency_table.h"
#include "case/reader.h"

static ta_status read_file(const ta_reader *reader, ta_pool *scratch, const ta_node *node, ta_receiver *receiver) {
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
        inside += settings->low_hz <= hz[i] && hz[i] <= settings->high_hz;
    }
    *m = (ta_measurement){slash ? slash + 1 : path,  table.count, hz, values, table.has_phase,
                          table.form == TA_TABLE_SPL};
    receiver->measured = m;
    static const char *const forms[] = {[TA_TABLE_PARTS] = "real and imaginary parts in SI units",
                                        [TA_TABLE_MAGNITUDES] = "magnitudes in SI units",
                                        [TA_TABLE_OHMS] = "ohms",
                                        [TA_TABLE_LEVELS] = "dB re 1 in SI units",
                                        [TA_TABLE_SPL] = "dB SPL"};
    ta_note(reader->log, "%s: %d rows from %g to %g Hz are taken for %s", path, table.count, hz[0], hz[table.count - 1],
            forms[table.form]);
    if (!inside)
        ta_warn(reader->log, "%s has no row inside the band, so nothing is compared; check its unit of frequency",
                path);
    return TA_OK;
}

ta_status ta_read_measured(const ta_reader *reader, const ta_node *node, ta_receiver *receiver) {
    ta_pool scratch = {0};
    return node ? ta_pool_finish(&scratch, read_file(reader, &scratch, node, receiver)) : TA_OK;
}
