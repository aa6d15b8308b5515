/* The case with its tuned values, for a folder other than its own. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/files/paths.h"
#include "case/circuit/cards.h"
#include "case/parse/yaml_writer.h"
#include "jobs/tune/tuning.h"

/* The way from a folder to a file, both without links. If they share no folder but the root, it is the file's path. */
static const char *way_between(ta_pool *pool, const char *folder, const char *file) {
    size_t shared = 0;
    for (size_t i = 0; file[i] && (folder[i] == file[i] || (!folder[i] && file[i] == '/')); i++) {
        if (file[i] == '/') shared = i;
        if (!folder[i]) break;
    }
    if (shared == 0) return ta_pool_printf(pool, "%s", file);
    const char *way = ta_pool_printf(pool, "%s", file + shared + 1);
    for (const char *c = folder + shared; *c && way; c++)
        if (*c == '/') way = ta_pool_printf(pool, "../%s", way);
    return way;
}

static bool is_input(const ta_case *spec, const char *path) {
    for (int i = 1; i < spec->input_count; i++)
        if (ta_file_same(path, spec->input_paths[i])) return true;
    return false;
}

/* The folders are found without their links, but a file keeps its own name, whose ending tells its kind. */
static const char *relocated(ta_pool *pool, const ta_case *spec, const char *folder, const char *word) {
    const char *slash = strrchr(spec->path, '/');
    char path[PATH_MAX], real[PATH_MAX];
    ta_format(path, sizeof path, "%.*s%s%s", slash ? (int)(slash + 1 - spec->path) : 0, spec->path, slash ? "" : "./",
              word);
    for (char *c = strchr(path, '\\'); c && !is_input(spec, path); c = strchr(c, '\\')) *c = '/';
    if (*word == '/' || !is_input(spec, path)) return word;
    char *name = strrchr(path, '/');
    *name++ = '\0';
    const char *file = realpath(*path ? path : "/", real) ? ta_pool_printf(pool, "%s/%s", real, name) : NULL;
    return file ? way_between(pool, folder, file) : word;
}

/* A netlist that stands in the case names files too. */
static const char *relocated_netlist(ta_pool *pool, const ta_case *spec, const char *folder, const char *lines) {
    ta_text text = {0};
    while (*lines) {
        const size_t length = strcspn(lines, "\n");
        const char *line = ta_pool_printf(pool, "%.*s", (int)length, lines);
        ta_inclusion card;
        const bool includes = line && ta_split_inclusion(pool, line, &card);
        const char *name = includes ? relocated(pool, spec, folder, card.name) : NULL;
        if (name && name != card.name)
            ta_text_add(&text, "%s \"%s\"%s\n", card.keyword, name, card.rest);
        else
            ta_text_append(&text, lines, length), ta_text_add(&text, "\n");
        lines += length + (lines[length] != '\0');
    }
    const char *netlist = text.failed ? NULL : ta_pool_printf(pool, "%s", text.data);
    ta_text_clear(&text);
    return netlist;
}

/* An alias shares its nodes, so each gets copies. */
// NOLINTNEXTLINE(misc-no-recursion): the parser bounds it.
static ta_status relocate(ta_pool *pool, const ta_case *spec, const char *folder, ta_node *node, ta_error *err) {
    if (node->kind == TA_NODE_WORD)
        node->text = (strchr(node->text, '\n') ? relocated_netlist : relocated)(pool, spec, folder, node->text);
    if (node->kind == TA_NODE_WORD && !node->text) return TA_FAIL(err, TA_NO_MEMORY, "out of memory");
    for (ta_node **slot = &node->first; *slot; slot = &(*slot)->next) {
        ta_node *copy = ta_pool_copy(pool, *slot, 1, sizeof **slot);
        TA_TRY(ta_pool_check(pool, err));
        TA_TRY(relocate(pool, spec, folder, *slot = copy, err));
    }
    return ta_pool_check(pool, err);
}

ta_status ta_tuning_case_text(ta_pool *pool, ta_tuning *t, const char **text, ta_error *err) {
    char folder[PATH_MAX], *made;
    ta_case_source source;
    ta_node *root;
    if (!realpath(t->folder, folder)) return TA_FAIL(err, TA_CANNOT_WRITE, "%s: the folder has gone", t->folder);
    TA_TRY(ta_tuning_source(pool, t, NULL, t->best.places, &source, err));
    TA_TRY(ta_case_source_tree(pool, &source, &root, err));
    TA_TRY(relocate(pool, &t->spec, folder, root, err));
    ta_text yaml = {0};
    ta_text_add(&yaml, "# Written by thinair tune. tune.json lists the values that it changed.\n");
    ta_tree_write(&yaml, root);
    TA_TRY(ta_text_finish(&yaml, &made, err));
    *text = ta_pool_printf(pool, "%s", made);
    ta_string_free(&made);
    source = (ta_case_source){.path = ta_pool_printf(pool, "%s/tuned.yaml", t->folder), .text = *text};
    TA_TRY(ta_pool_check(pool, err));
    ta_error cause;
    if (ta_case_read_source(pool, &source, NULL, &(ta_case){0}, &cause) != TA_OK)
        ta_warn(&t->log, "tuned.yaml runs only from the case's own folder: %s", cause.message);
    return TA_OK;
}
