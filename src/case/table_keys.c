/* The keys `bore` and `holes`: a file, or a map of that and of the cells that the case replaces. */
#include "base/files/encoding.h"
#include "case/reader.h"

enum { MAX_CELLS = 2000 };

static ta_status add_cell(const ta_reader *reader, bool is_of_hole, const ta_node *row, const ta_node *entry) {
    ta_case *spec = reader->spec;
    if (entry->kind != TA_NODE_WORD) return TA_REFUSE(reader, entry, "%.100s takes one number", entry->key);
    if (spec->cell_count == MAX_CELLS)
        return TA_REFUSE(reader, entry, "over %d cells are replaced; edit the table", MAX_CELLS);
    char *text = ta_pool_printf(reader->pool, "%s", entry->text), *end = text;
    TA_TRY(ta_pool_check(reader->pool, reader->err));
    for (const char *c = entry->text; *c; c++)
        if (*c != ' ' || ('0' <= c[1] && c[1] <= '9')) *end++ = *c; /* A table has no space before a unit. */
    *end = '\0';
    ta_table_cell *cell = &spec->cells[spec->cell_count++];
    *cell = (ta_table_cell){.is_of_hole = is_of_hole, .line = entry->line, .text = text};
    TA_TRY(ta_read_name(reader, row, row->key, &cell->row));
    return ta_read_name(reader, entry, entry->key, &cell->column);
}

ta_status ta_read_table(const ta_reader *reader, const ta_node *node, bool is_of_holes, const char **path) {
    if (!node || node->kind != TA_NODE_MAP) return ta_read_path(reader, node, path);
    if (!reader->spec->cells) reader->spec->cells = TA_NEW(reader->pool, ta_table_cell, MAX_CELLS);
    TA_TRY(ta_pool_check(reader->pool, reader->err));
    for (const ta_node *row = node->first; row; row = row->next) {
        if (ta_same_word(row->key, "file") && row->kind != TA_NODE_MAP) {
            TA_TRY(ta_read_path(reader, row, path));
            continue;
        }
        TA_TRY(ta_read_map(reader, row, MAX_CELLS, "radius: 3.5"));
        for (const ta_node *entry = row->first; entry; entry = entry->next)
            TA_TRY(add_cell(reader, is_of_holes, row, entry));
    }
    if (*path || is_of_holes) return TA_OK;
    return TA_REFUSE(reader, node, "%s names no file; write {file: bore.txt, 2: {radius: 7.5}}", node->key);
}
