/* From the varied keys to the variants: their changes, folders, families and fingerprints. */
#include <string.h>
#include <strings.h>

#include "case/parse/yaml_tree.h"
#include "jobs/goals/miss.h"
#include "jobs/study/fingerprint.h"
#include "jobs/study/study.h"

enum { MAX_NAME = 120, REMEMBERED_FILES = 64 };

/* Most variants read the same files, and a mesh may be large. */
typedef struct known_files {
    int count;
    const char *paths[REMEMBERED_FILES];
    ta_fingerprint prints[REMEMBERED_FILES];
} known_files;

ta_status ta_variant_source(ta_pool *pool, const ta_study *study, const ta_variant *variant, ta_case_source *out,
                            ta_error *err) {
    return ta_source_with(pool, &study->source, study->varied_count, variant->changes, out, err);
}

ta_status ta_variant_fail(ta_study *study, ta_variant *variant, const char *reason, ta_error *err) {
    variant->outcome = (ta_outcome){.failed = true};
    variant->words = ta_pool_printf(&study->pool, "%s", reason);
    variant->is_pending = false;
    return ta_pool_check(&study->pool, err);
}

static const char *label_of(ta_pool *pool, const char *value) {
    ta_node *word = NULL;
    ta_pool scratch = {0};
    if (strchr("\"'", *value) && ta_tree_parse(&scratch, "", value, &word, NULL) == TA_OK && word->kind == TA_NODE_WORD)
        value = ta_pool_printf(pool, "%s", word->text);
    ta_pool_clear(&scratch);
    return value;
}

/* Only characters that every file system and shell takes as they are. */
static void add_to_name(char name[MAX_NAME], const char *text) {
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789+-.#";
    size_t length = strlen(name);
    for (; *text && length + 1 < MAX_NAME; text++) {
        const bool kept = strchr(plain, *text) && (length || !strchr("+-.#", *text));
        if (*text != ' ' && (kept || !length || name[length - 1] != '_')) name[length++] = (char)(kept ? *text : '_');
    }
    name[length] = '\0';
}

/* A key's last part is enough, unless another key ends in it too, or it is only a number. */
static const char *short_key(const ta_study *study, int k) {
    const char *key = study->varied[k].key, *last = strrchr(key, '.');
    if (!last || !last[1] || strchr("0123456789", last[1])) return key;
    for (int other = 0; other < study->varied_count; other++) {
        const char *its = strrchr(study->varied[other].key, '.');
        if (other != k && !strcasecmp(its ? its + 1 : study->varied[other].key, last + 1)) return key;
    }
    return last + 1;
}

static bool is_taken(const ta_study *study, int count, const char *name) {
    for (int i = 0; i < count; i++)
        if (!strcasecmp(study->variants[i].folder, name)) return true;
    return false;
}

static const char *name_folder(ta_study *study, int index) {
    char name[MAX_NAME] = "";
    for (int k = 0; k < study->varied_count; k++) {
        if (k) add_to_name(name, "_");
        add_to_name(name, short_key(study, k));
        ta_format(name + strlen(name), sizeof name - strlen(name), "=");
        add_to_name(name, study->variants[index].labels[k]);
    }
    const bool unfit = is_taken(study, index, name) || name[strlen(name) - 1] == '.';
    return unfit ? ta_pool_printf(&study->pool, "%s~%d", name, index + 1) : ta_pool_printf(&study->pool, "%s", name);
}

/* The last key changes fastest. */
static ta_status list_variants(ta_study *study, ta_error *err) {
    long long count = 1;
    for (int k = 0; k < study->varied_count; k++) {
        count *= study->varied[k].count;
        if (count > TA_MAX_VARIANTS)
            return TA_FAIL(err, TA_BAD_INPUT, "the study has over %d variants; vary fewer values", TA_MAX_VARIANTS);
        for (int other = 0; other < k; other++)
            if (!strcmp(study->varied[k].key, study->varied[other].key))
                return TA_FAIL(err, TA_BAD_INPUT, "%s is varied twice; list all its values once", study->varied[k].key);
    }
    study->variants = TA_NEW(&study->pool, ta_variant, count);
    TA_TRY(ta_pool_check(&study->pool, err));
    for (int i = 0; i < count; i++) {
        ta_variant *variant = &study->variants[study->variant_count++];
        variant->family = i;
        for (int k = study->varied_count - 1, stride = 1; k >= 0; stride *= study->varied[k--].count) {
            const ta_varied *varied = &study->varied[k];
            const int choice = i / stride % varied->count;
            variant->changes[k] = ta_pool_printf(&study->pool, "%s=%s", varied->key, varied->values[choice]);
            variant->labels[k] = label_of(&study->pool, varied->values[choice]);
            if (ta_key_spares_mesh(varied->key)) variant->family -= choice * stride;
        }
        TA_TRY(ta_pool_check(&study->pool, err));
        variant->folder = name_folder(study, i);
        TA_TRY(ta_pool_check(&study->pool, err));
    }
    return TA_OK;
}

static ta_fingerprint print_of_file(ta_pool *pool, known_files *known, const char *path) {
    for (int i = 0; i < known->count; i++)
        if (known->paths[i] && !strcmp(known->paths[i], path)) return known->prints[i];
    const ta_fingerprint print = ta_fingerprint_file(path);
    if (known->count < REMEMBERED_FILES) {
        known->paths[known->count] = ta_pool_printf(pool, "%s", path);
        known->prints[known->count++] = print;
    }
    return print;
}

static ta_fingerprint print_of_choices(const ta_study *study, const ta_case_source *source) {
    const ta_simulation_options *s = &study->simulation;
    const ta_ir_options *ir = &study->ir;
    const double choices[] = {
        s->engine,        s->sample_rate_hz, s->duration_s,         s->allow_shell, s->basis_limit,
        ir->physical,     ir->check,         ir->lossless,          ir->refine,     ir->fields.frequency_count,
        study->write.frd, study->write.zma,  study->write.no_report};
    ta_fingerprint print = {0};
    ta_fingerprint_text(&print, ta_version());
    ta_fingerprint_bytes(&print, choices, sizeof choices);
    ta_fingerprint_bytes(&print, ir->fields.frequencies_hz, sizeof(double) * (size_t)ir->fields.frequency_count);
    ta_fingerprint_bytes(&print, ir->fields.times_s, sizeof(double) * (size_t)ir->fields.time_count);
    ta_fingerprint_text(&print, study->receiver ? study->receiver : "");
    ta_fingerprint_text(&print, study->title);
    ta_fingerprint_text(&print, source->text);
    for (int i = 0; i < source->change_count; i++) ta_fingerprint_text(&print, source->changes[i]);
    return print;
}

static ta_status check_receiver(const ta_study *study, const ta_case *spec, ta_error *err) {
    char names[400] = "";
    for (int i = 0; i < spec->receiver_count; i++) {
        if (!study->receiver || !strcmp(spec->receivers[i].name, study->receiver)) return TA_OK;
        ta_format(names + strlen(names), sizeof names - strlen(names), "%s%s", i ? ", " : "", spec->receivers[i].name);
    }
    return TA_FAIL(err, TA_BAD_INPUT, "%s: no receiver \"%s\"; use one of: %s", spec->path, study->receiver, names);
}

static ta_status read_variant(ta_pool *scratch, ta_study *study, known_files *known, ta_variant *variant,
                              ta_error *err) {
    ta_case_source source;
    ta_case spec;
    TA_TRY(ta_variant_source(scratch, study, variant, &source, err));
    TA_TRY(ta_case_read_source(scratch, &source, NULL, &spec, err));
    TA_TRY(ta_settings_override(&spec.settings, study->simulation.sample_rate_hz, study->simulation.duration_s, err));
    TA_TRY(check_receiver(study, &spec, err));
    ta_fingerprint print = print_of_choices(study, &source);
    for (int i = 1; i < spec.input_count; i++) {
        const ta_fingerprint file = print_of_file(&study->pool, known, spec.input_paths[i]);
        ta_fingerprint_bytes(&print, &file.hash, sizeof file.hash);
        print.has_gaps |= file.has_gaps;
    }
    variant->fingerprint = print.hash;
    variant->is_sealed = !print.has_gaps;
    variant->is_pending = true;
    variant->blowing = ta_blowing_of(&spec);
    study->is_instrument |= spec.bore_path != NULL || variant->blowing != TA_BLOWN_UNKNOWN;
    if (study->input_paths) return TA_OK;
    for (ta_varied *varied = study->varied; varied < study->varied + study->varied_count; varied++) {
        const char *unit;
        TA_TRY(ta_case_unit_of(scratch, &source, varied->key, &unit, err));
        varied->unit = ta_pool_printf(&study->pool, "%s", unit ? unit : "");
    }
    for (const ta_goal *goal = spec.goals; goal < spec.goals + spec.goal_count; goal++) {
        study->goal_units[study->goal_count] = ta_goal_unit(goal);
        study->goal_labels[study->goal_count++] = ta_pool_printf(&study->pool, "%s", goal->label);
    }
    study->input_paths = TA_NEW(&study->pool, const char *, spec.input_count);
    for (int i = 0; study->input_paths && i < spec.input_count; i++)
        study->input_paths[study->input_count++] = ta_pool_printf(&study->pool, "%s", spec.input_paths[i]);
    return ta_pool_check(&study->pool, err);
}

ta_status ta_study_plan(ta_study *study, ta_error *err) {
    TA_TRY(list_variants(study, err));
    known_files known = {0};
    for (ta_variant *variant = study->variants; variant < study->variants + study->variant_count; variant++) {
        ta_pool scratch = {0};
        ta_error cause;
        const ta_status status = ta_pool_finish(&scratch, read_variant(&scratch, study, &known, variant, &cause));
        if (status == TA_BAD_INPUT)
            TA_TRY(ta_variant_fail(study, variant, cause.message, err));
        else if (status != TA_OK)
            return TA_FAIL(err, status, "%s", cause.message);
    }
    return study->input_paths ? TA_OK : TA_FAIL(err, TA_BAD_INPUT, "%s", study->variants[0].words);
}
