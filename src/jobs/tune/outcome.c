/* What tuning has found: as warnings, as JSON, for a terminal, and as a page. */
#include <string.h>

#include "base/files/drafts.h"
#include "jobs/tune/tuning.h"
#include "output/report/report.h"
#include "output/result/safe_names.h"

double ta_tuning_value(const ta_tuning *t, int key) {
    return 0 <= key && key < t->variable_count ? ta_variable_value(&t->variables[key], t->best.places[key]) : NAN;
}

static bool is_idle(const ta_tuning *t, int k) { return t->has_slopes && !t->has_effect[k]; }

/* "lower", "upper", or NULL. */
static const char *bound_of(const ta_tuning *t, int k) {
    if (!t->has_effect[k]) return NULL;
    return t->best.places[k] == 0 ? "lower" : t->best.places[k] == 1 ? "upper" : NULL;
}

void ta_tuning_judge(ta_tuning *t) {
    for (int g = 0; g < t->spec.goal_count; g++) {
        const ta_goal *goal = &t->spec.goals[g];
        if (goal->weight > 0 && !ta_goal_is_met(goal, &t->best.misses[g]))
            ta_warn(&t->log, "the goal \"%s\" is not met: it is still %.3g %s off%s", goal->label,
                    fabs(t->best.misses[g].size), ta_goal_unit(goal),
                    ta_goal_is_pitch(goal) ? "" : ", as a root mean square");
    }
    for (int k = 0; k < t->variable_count; k++) {
        const ta_variable *v = &t->variables[k];
        if (is_idle(t, k)) ta_warn(&t->log, "%s changes nothing that the goals measure, so it keeps its value", v->key);
        if (bound_of(t, k))
            ta_warn(&t->log, "%s ends on its %s bound, %g; a wider range may do better", v->key, bound_of(t, k),
                    ta_tuning_value(t, k));
    }
    if (!t->has_settled)
        ta_warn(&t->log, "the search was still gaining after %d designs; tune tuned.yaml to go on", t->design_count);
    if (t->failure_count)
        ta_warn(&t->log, "%d of the designs could not be solved, and were stepped back from; the last: %s",
                t->failure_count, t->last_failure.message);
}

static void add_string(ta_text *text, const char *before, const char *value) {
    ta_text_add(text, "%s", before);
    if (value)
        ta_text_add_json(text, value);
    else
        ta_text_add(text, "null");
}

static void add_variable(ta_text *text, const ta_tuning *t, int k) {
    const ta_variable *v = &t->variables[k];
    add_string(text, k ? ",\n    {\"key\": " : "\n    {\"key\": ", v->key);
    add_string(text, ", \"unit\": ", *v->unit ? v->unit : v->bare_unit);
    ta_text_add(text, ", \"low\": %.12g, \"high\": %.12g, \"before\": %.12g, \"after\": %.12g", v->low, v->high,
                v->start, ta_tuning_value(t, k));
    add_string(text, ", \"on_bound\": ", bound_of(t, k));
    ta_text_add(text, ", \"changes_nothing\": %s}", is_idle(t, k) ? "true" : "false");
}

static void add_goal(ta_text *text, const ta_tuning *t, int g) {
    const ta_goal *goal = &t->spec.goals[g];
    const ta_miss *before = &t->before.misses[g], *after = &t->best.misses[g];
    add_string(text, g ? ",\n    {\"goal\": " : "\n    {\"goal\": ", goal->label);
    add_string(text, ", \"kind\": ", ta_goal_kind_name(goal->kind));
    add_string(text, ", \"receiver\": ", t->spec.receivers[goal->receiver].name);
    add_string(text, ",\n     \"unit\": ", ta_goal_unit(goal));
    ta_text_add(text, ", \"weight\": %g, \"before\": %.6g, \"after\": %.6g, \"met\": %s", goal->weight, before->size,
                after->size,
                goal->kind == TA_GOAL_LEAST   ? "null"
                : ta_goal_is_met(goal, after) ? "true"
                                              : "false");
    if (ta_goal_is_pitch(goal))
        ta_text_add(text, ", \"goal_hz\": %.8g, \"before_hz\": %.8g, \"after_hz\": %.8g", goal->hz, before->found_hz,
                    after->found_hz);
    ta_text_add(text, "}");
}

static void add_json(ta_text *text, const ta_tuning *t) {
    add_string(text, "{\n  \"version\": ", ta_version());
    add_string(text, ",\n  \"job\": \"tune\",\n  \"case\": ", t->title);
    for (int k = 0; k < t->variable_count; k++) {
        add_string(text, k ? ", " : ",\n  \"values\": {", t->variables[k].key);
        ta_text_add(text, ": %.12g", ta_tuning_value(t, k));
    }
    ta_text_add(text, "},\n  \"variables\": [");
    for (int k = 0; k < t->variable_count; k++) add_variable(text, t, k);
    ta_text_add(text, "\n  ],\n  \"goals\": [");
    for (int g = 0; g < t->spec.goal_count; g++) add_goal(text, t, g);
    ta_text_add(text,
                "\n  ],\n  \"designs\": %d, \"derivatives\": %d, \"meshes\": %d, \"seconds\": %.3f,\n  \"warnings\": [",
                t->design_count, t->slope_count, t->mesh_count, t->seconds);
    for (int i = 0; i < t->log.warning_count; i++) add_string(text, i ? ",\n    " : "", t->log.warnings[i]);
    ta_text_add(text, "]\n}\n");
}

static void add_lines(ta_text *text, const ta_tuning *t) {
    ta_text_add(text, "%s: tuned in %d design%s\n", ta_label_of(t->title).text, t->design_count,
                t->design_count == 1 ? "" : "s");
    for (int k = 0; k < t->variable_count; k++) {
        const ta_variable *v = &t->variables[k];
        ta_text_add(text, "  %s: from %.7g to %.7g%s%s\n", ta_label_of(v->key).text, v->start, ta_tuning_value(t, k),
                    *v->unit ? " " : "", ta_label_of(v->unit).text);
    }
    for (int g = 0; g < t->spec.goal_count; g++) {
        const ta_goal *goal = &t->spec.goals[g];
        ta_text_add(text, ta_goal_is_pitch(goal) ? "  %s: from %+.1f to %+.1f %s\n" : "  %s: from %.3g to %.3g %s\n",
                    ta_label_of(goal->label).text, t->before.misses[g].size, t->best.misses[g].size,
                    ta_goal_unit(goal));
    }
}

ta_status ta_tuning_describe(const ta_tuning *t, bool json, char **text, ta_error *err) {
    ta_text made = {0};
    (json ? add_json : add_lines)(&made, t);
    return ta_text_finish(&made, text, err);
}

static void add_numbers(ta_text *text, const char *before, int count, const double *values) {
    ta_text_add(text, "%s[", before);
    for (int i = 0; i < count; i++)
        ta_text_add(text, isfinite(values[i]) ? "%s%.6g" : "%snull", i ? "," : "", values[i]);
    ta_text_add(text, "]");
}

static void add_page(ta_text *text, const ta_tuning *t) {
    ta_text table = {0}, curves = {0};
    add_json(&table, t);
    for (int g = 0; g < t->spec.goal_count; g++) {
        const ta_goal *goal = &t->spec.goals[g];
        const ta_miss *after = &t->best.misses[g];
        const int count = after->point_count * (goal->kind == TA_GOAL_BEAMWIDTH ? 2 : 1);
        add_numbers(&curves, g ? ",\n{\"hz\":" : "[{\"hz\":", after->point_count, after->hz);
        add_numbers(&curves, ",\"before\":", count, t->before.misses[g].values);
        add_numbers(&curves, ",\"after\":", count, after->values);
        add_numbers(&curves, ",\"goal\":", count, after->targets);
        add_string(&curves, ",\"unit\":", after->level_unit);
        ta_text_add(&curves, "}");
    }
    ta_text_add(&curves, "]");
    text->failed |= table.failed || curves.failed;
    if (!text->failed) ta_report_compose_overview(text, TA_OVERVIEW_OF_TUNING, table.data, curves.data);
    ta_text_clear(&table);
    ta_text_clear(&curves);
}

static ta_status write_all(ta_pool *scratch, const ta_tuning *t, const char *tuned_case, ta_error *err) {
    ta_drafts drafts = {.pool = scratch, .input_count = t->spec.input_count, .input_paths = t->spec.input_paths};
    ta_text text = {0};
    ta_text_append(&text, tuned_case, strlen(tuned_case));
    TA_TRY(ta_drafts_add_text(&drafts, t->folder, "tuned.yaml", &text, err));
    add_json(&text, t);
    TA_TRY(ta_drafts_add_text(&drafts, t->folder, "tune.json", &text, err));
    if (!t->write.no_report) add_page(&text, t);
    if (!t->write.no_report) TA_TRY(ta_drafts_add_text(&drafts, t->folder, "report.html", &text, err));
    return ta_drafts_commit(&drafts, err);
}

ta_status ta_tuning_write(const ta_tuning *t, const char *tuned_case, ta_error *err) {
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, write_all(&scratch, t, tuned_case, err));
}
