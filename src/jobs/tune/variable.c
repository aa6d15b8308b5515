#include "jobs/tune/variable.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/files/encoding.h"
#include "base/format.h"
#include "case/changes.h"
#include "case/circuit/expression.h"
#include "case/parse/units.h"
#include "jobs/run/variant.h"
#include "shape/device/follow.h"

#define REFUSE(format, ...) TA_FAIL(err, TA_BAD_INPUT, "cannot vary %.200s: " format, out->key, __VA_ARGS__)

double ta_variable_value(const ta_variable *v, double place) {
    return v->is_logarithmic ? v->low * pow(v->high / v->low, place) : v->low + place * (v->high - v->low);
}

double ta_variable_place(const ta_variable *v, double value) {
    return v->is_logarithmic ? log(value / v->low) / log(v->high / v->low) : (value - v->low) / (v->high - v->low);
}

double ta_variable_round(const ta_variable *v, double place) {
    if (place < 1e-5 || place > 1 - 1e-5) return place > 0.5;
    const double value = ta_variable_value(v, place);
    const double grain = pow(10, floor(log10(ta_variable_value(v, place + 1e-4) - value)));
    return fmin(fmax(ta_variable_place(v, grain * round(value / grain)), 0), 1);
}

const char *ta_variable_change(ta_pool *pool, const ta_variable *v, double place) {
    return ta_pool_printf(pool, "%s=%.12g%s%s", v->key, ta_variable_value(v, place), *v->unit ? " " : "", v->unit);
}

/* What follows the section's name and its dot, if the key lies in that section; otherwise NULL. */
static const char *within(const char *key, const char *section) {
    const size_t length = strlen(section);
    return !strncasecmp(key, section, length) && key[length] == '.' ? key + length + 1 : NULL;
}

static bool split_number(const char *text, double *value, const char **unit) {
    char *end;
    *value = ta_strtod(text, &end);
    *unit = end + strspn(end, " ");
    return end != text && isfinite(*value);
}

/* A circuit's values are written as SPICE writes them, or as a case does. */
static bool read_circuit_value(const char *text, double *value) {
    static const char *const units[] = {"ohm", "H", "A s/V"};
    for (int i = 0; i < 3 && strchr(text, ' '); i++)
        if (ta_quantity_parse(text, units[i], value) == TA_QUANTITY_CONVERTED) return true;
    return ta_value_read(&(ta_scope){0}, (ta_origin){"", 0}, &text, value, NULL) == TA_OK && !*text;
}

static ta_status read_bounds(ta_pool *pool, const char *text, ta_variable *out, ta_error *err) {
    const char *dots = strstr(text, ".."), *low_unit = "";
    char *low = ta_pool_printf(pool, "%.*s", dots ? (int)(dots - text) : 0, text);
    TA_TRY(ta_pool_check(pool, err));
    for (size_t length = strlen(low); length && low[length - 1] == ' ';) low[--length] = '\0';
    const char *high = dots ? dots + 2 + strspn(dots + 2, " ") : "";
    if (within(out->key, "circuit")
            ? !read_circuit_value(low, &out->low) || !read_circuit_value(high, &out->high)
            : !split_number(low, &out->low, &low_unit) || !split_number(high, &out->high, &out->unit))
        return REFUSE("%s", "give its bounds as LOW..HIGH, such as 60..120");
    out->unit = ta_pool_printf(pool, "%s", out->unit);
    TA_TRY(ta_pool_check(pool, err));
    if (*low_unit && ta_quantity_parse(low, out->unit, &out->low) != TA_QUANTITY_CONVERTED)
        return REFUSE("%s", "give both bounds in one unit");
    if (out->high - out->low > 1e-7 * fabs(out->high)) return TA_OK;
    return REFUSE("its first bound, %g, must lie below its second, %g", out->low, out->high);
}

static ta_status take_own_word(const char *word, ta_variable *out, ta_error *err) {
    const char *unit;
    if (!split_number(word, &out->start, &unit)) return REFUSE("the case gives it \"%.60s\", which is no number", word);
    if (!strcmp(unit, out->unit)) return TA_OK;
    if (*unit && *out->unit && ta_quantity_parse(word, out->unit, &out->start) == TA_QUANTITY_CONVERTED) return TA_OK;
    if (!*unit) return REFUSE("it is %.60s without a unit; give its bounds without one too", word);
    return REFUSE("it is %.60s; give its bounds with that unit, as LOW..HIGH%.40s", word, unit);
}

static ta_status find_in_table(ta_pool *scratch, const ta_case *spec, const char *name, bool is_of_hole,
                               ta_variable *out, ta_error *err) {
    const char *dot = strrchr(name, '.');
    if (!spec->bore_path) return REFUSE("%.600s has no `bore`", spec->path);
    if (!dot) return REFUSE("%s", "name a row and a column, as holes.upper.position or bore.2.radius");
    ta_case asking = *spec;
    asking.cells = TA_NEW(scratch, ta_table_cell, (size_t)spec->cell_count + 1);
    const char *row = ta_pool_printf(scratch, "%.*s", (int)(dot - name), name);
    TA_TRY(ta_pool_check(scratch, err));
    for (int i = 0; i < spec->cell_count; i++) asking.cells[i] = spec->cells[i];
    ta_table_cell *cell = &asking.cells[asking.cell_count++];
    *cell = (ta_table_cell){.is_of_hole = is_of_hole, .line = 1, .row = row, .column = dot + 1};
    TA_TRY(ta_bore_read(scratch, &asking, NULL, &(ta_bore){0}, err));
    return take_own_word(cell->own, out, err);
}

static void find_in_circuit(const ta_circuit *circuit, const char *name, ta_variable *out) {
    const int part = ta_circuit_find_part(circuit, name);
    if (part >= 0) out->start = circuit->parts[part].value;
    for (int i = 0; i < circuit->parameter_count && isnan(out->start); i++)
        if (ta_same_word(circuit->parameters[i].name, name)) out->start = circuit->parameters[i].value;
}

/* Leaves NAN where the case is silent. */
static ta_status find_start(ta_pool *pool, ta_pool *scratch, const ta_case_source *source, const ta_case *spec,
                            bool allow_shell, ta_variable *out, ta_error *err) {
    const char *key = out->key;
    if (within(key, "holes")) return find_in_table(scratch, spec, within(key, "holes"), true, out, err);
    if (within(key, "bore")) return find_in_table(scratch, spec, within(key, "bore"), false, out, err);
    if (within(key, "circuit")) {
        if (spec->circuit) find_in_circuit(spec->circuit, within(key, "circuit"), out);
        return TA_OK;
    }
    ta_node *root, *node;
    TA_TRY(ta_case_source_tree(scratch, source, &root, err));
    TA_TRY(ta_tree_reach(scratch, source->path, root, key, &node, err));
    if (node->kind == TA_NODE_WORD) {
        TA_TRY(ta_case_unit_of(pool, source, key, &out->bare_unit, err));
        return take_own_word(node->text, out, err);
    }
    if (node->kind != TA_NODE_EMPTY) return REFUSE("%s", "it holds several values; name one of them");
    const char *name = within(key, "parameters");
    static const char letters[] = "0123456789_abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    if (name && !name[strspn(name, letters)]) ta_script_parameter(spec, allow_shell, name, &out->start, NULL);
    return TA_OK;
}

ta_status ta_variable_read(ta_pool *pool, const ta_case_source *source, const ta_case *spec, bool allow_shell,
                           const char *text, ta_log *log, ta_variable *out, ta_error *err) {
    const size_t length = strcspn(text, "=");
    *out = (ta_variable){
        .key = ta_pool_printf(pool, "%.*s", (int)length, text), .unit = "", .bare_unit = "", .start = NAN};
    TA_TRY(ta_pool_check(pool, err));
    if (!text[length] || !length || strchr(".[]", *text))
        return TA_FAIL(err, TA_BAD_INPUT, "cannot vary \"%.200s\"; write KEY=LOW..HIGH, as parameters.length=60..120",
                       text);
    if (within(out->key, "goals")) return REFUSE("%s", "it belongs to a goal, and not to the design");
    TA_TRY(read_bounds(pool, text + length + 1, out, err));
    ta_pool scratch = {0};
    TA_TRY(ta_pool_finish(&scratch, find_start(pool, &scratch, source, spec, allow_shell, out, err)));
    const bool is_shape = within(out->key, "parameters") || within(out->key, "holes") || within(out->key, "bore");
    out->effect = is_shape                                                  ? TA_MOVES_NODES
                  : ta_key_spares_mesh(out->key) || within(out->key, "air") ? TA_CHANGES_MODEL
                                                                            : TA_NEEDS_NEW_MESH;
    out->is_logarithmic = !is_shape && out->low > 0 && out->high >= 10 * out->low;
    const double own = out->start;
    out->start = isnan(own) ? ta_variable_value(out, 0.5) : fmin(fmax(own, out->low), out->high);
    if (isnan(own)) ta_note(log, "the case gives %s no value, so it starts at %g", out->key, out->start);
    if (fabs(own - out->start) > 1e-9 * fabs(own))
        ta_warn(log, "%s is %g, outside its bounds, so it starts at %g", out->key, own, out->start);
    return TA_OK;
}
