#include "output/export/earlier_files.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/files/encoding.h"
#include "base/files/paths.h"
#include "case/parse/yaml_tree.h"

enum { MAX_SUMMARY_BYTES = 64 << 20, CLOCK_MARGIN_S = 2 };

typedef struct search {
    const ta_drafts *drafts;
    const char *folder, *also;
} search;

void ta_summary_add_files(ta_text *summary, const ta_drafts *drafts, const char *folder, const char *also) {
    if (summary->failed) return;
    summary->length -= strlen("\n}\n");
    ta_text_add(summary, ",\n  \"files\": [");
    for (const ta_draft *draft = drafts->first; draft; draft = draft->next) {
        ta_text_add(summary, "\n    ");
        ta_text_add_json(summary, draft->path + strlen(folder) + 1);
        ta_text_add(summary, ",");
    }
    if (also) ta_text_add(summary, "\n    \"%s\",", also);
    ta_text_add(summary, "\n    \"summary.json\"\n  ]\n}\n");
}

/* A summary may come from anyone, so no part of a name may be hidden, lead upwards, or be a link. */
static bool lies_inside(char *path, size_t folder_length, struct stat *status) {
    for (char *part = path + folder_length + 1;;) {
        char *slash = strchr(part, '/');
        if (*part == '.' || *part == '/') return false;
        if (!slash) return lstat(path, status) == 0 && S_ISREG(status->st_mode);
        *slash = '\0';
        const bool is_folder = lstat(path, status) == 0 && S_ISDIR(status->st_mode);
        *slash = '/';
        if (!is_folder) return false;
        part = slash + 1;
    }
}

/* The file's path, if it is there and this job neither reads nor replaces it. */
static const char *left_over(const search *s, const char *stem, const char *ending, struct stat *status) {
    char *path = ta_pool_printf(s->drafts->pool, "%s/%s%s", s->folder, stem, ending);
    if (!path || !strcmp(stem, "summary.json") || (s->also && !strcmp(stem, s->also))) return NULL;
    for (const ta_draft *draft = s->drafts->first; draft; draft = draft->next)
        if (!strcmp(draft->path, path)) return NULL;
    if (!lies_inside(path, strlen(s->folder), status)) return NULL;
    for (int i = 0; i < s->drafts->input_count; i++)
        if (ta_file_same(path, s->drafts->input_paths[i])) return NULL;
    for (const ta_draft *draft = s->drafts->first; draft; draft = draft->next)
        if (ta_file_same(draft->path, path)) return NULL; /* Some file systems ignore letter case. */
    return path;
}

/* The first release's summary names only the stems of its receivers. */
static void warn_of_stems(const search *s, const char *text, ta_log *log) {
    static const char key[] = "\"file_stem\": \"", *const endings[] = {".wav", ".csv"};
    for (const char *c = text; (c = strstr(c, key));) {
        c += strlen(key);
        const char *stem = ta_pool_printf(s->drafts->pool, "%.*s", (int)strcspn(c, "\""), c);
        for (int i = 0; stem && i < 2; i++) {
            const char *path = left_over(s, stem, endings[i], &(struct stat){0});
            if (path) ta_warn(log, "%s is from an earlier run, and is no part of these results", path);
        }
    }
}

ta_status ta_earlier_files_find(const ta_drafts *drafts, const char *folder, const char *also, ta_log *log,
                                ta_earlier_files *out, ta_error *err) {
    static const char start[] = "{\n  \"version\": ", key[] = "\n  \"files\": ";
    const search s = {drafts, folder, also};
    *out = (ta_earlier_files){0};
    const char *path = ta_pool_printf(drafts->pool, "%s/summary.json", folder);
    TA_TRY(ta_pool_check(drafts->pool, err));
    struct stat summary, status;
    char *text = NULL;
    ta_node *list = NULL;
    if (stat(path, &summary) != 0 ||
        ta_decode_file(drafts->pool, path, "summary", MAX_SUMMARY_BYTES, &text, &(ta_error){0}) != TA_OK ||
        strncmp(text, start, strlen(start)) != 0)
        return ta_pool_check(drafts->pool, err);
    char *files = strstr(text, key), *end = files ? strstr(files, "\n  ]") : NULL;
    if (end) end[strlen("\n  ]")] = '\0';
    if (!end || ta_tree_parse(drafts->pool, path, files + strlen(key), &list, &(ta_error){0}) != TA_OK) {
        warn_of_stems(&s, text, log);
        return ta_pool_check(drafts->pool, err);
    }
    out->paths = TA_NEW(drafts->pool, const char *, list->count + 1);
    for (const ta_node *item = list->first; item && out->paths; item = item->next) {
        const char *left = left_over(&s, item->text, "", &status);
        if (left && status.st_mtime > summary.st_mtime + CLOCK_MARGIN_S && strcmp(item->text, "report.html") != 0)
            ta_warn(log, "%s is from an earlier run, but has been changed since, so it stays", left);
        else if (left)
            out->paths[out->count++] = left;
    }
    return ta_pool_check(drafts->pool, err);
}

void ta_earlier_files_remove(const ta_earlier_files *files, const char *folder) {
    for (int i = 0; i < files->count; i++) {
        char *path = strdup(files->paths[i]), *slash = NULL;
        if (path && unlink(path) == 0)
            while ((slash = strrchr(path + strlen(folder) + 1, '/')) && (*slash = '\0', rmdir(path) == 0)) continue;
        free(path);
    }
}
