#include "jobs/study/fingerprint.h"

#include <dirent.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "base/files/encoding.h"
#include "base/format.h"

enum { MAX_SCRIPT_BYTES = 64 << 20, MAX_FILES = 1000, MAX_DEPTH = 16 };

/* FNV-1a, of 64 bits. */
void ta_fingerprint_bytes(ta_fingerprint *print, const void *data, size_t size) {
    if (!print->hash) print->hash = 0xcbf29ce484222325U;
    // NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): it loses track of an integer's bytes.
    for (size_t i = 0; i < size; i++) print->hash = (print->hash ^ ((const unsigned char *)data)[i]) * 0x100000001b3U;
}

void ta_fingerprint_text(ta_fingerprint *print, const char *text) {
    ta_fingerprint_bytes(print, text, strlen(text) + 1);
}

static bool add_contents(ta_fingerprint *print, const char *path) {
    struct stat status;
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rbe") : NULL;
    if (!file) return false;
    char block[16384];
    for (size_t count; (count = fread(block, 1, sizeof block, file));) ta_fingerprint_bytes(print, block, count);
    ta_fingerprint_bytes(print, &status.st_size, sizeof status.st_size);
    print->has_gaps |= ferror(file) != 0;
    fclose(file);
    return true;
}

static bool ends_in(const char *path, const char *ending) {
    const char *dot = strrchr(path, '.');
    return dot && ta_same_word(dot, ending);
}

static bool is_one_of(const char *word, size_t length, const char *const *list) {
    while (*list && !(strlen(*list) == length && !strncmp(*list, word, length))) list++;
    return *list;
}

/* NOLINTBEGIN(misc-no-recursion): MAX_DEPTH bounds it. */
static void add_file(ta_fingerprint *print, const char *path, bool is_script, int depth, int *file_count);

/* Adds the file that a command names, where `after` is what follows the command's word. */
static void add_named(ta_fingerprint *print, const char *script, const char *after, bool is_script, int depth,
                      int *file_count) {
    after += strspn(after, " \t\n([");
    const char *slash = strrchr(script, '/'), *end = *after == '"' || *after == '\'' ? strchr(after + 1, *after) : NULL;
    char path[PATH_MAX];
    print->has_gaps |= !end;
    if (!end) return;
    ta_format(path, sizeof path, "%.*s%.*s", slash && after[1] != '/' ? (int)(slash + 1 - script) : 0, script,
              (int)(end - after - 1), after + 1);
    add_file(print, path, is_script, depth + 1, file_count);
}

static void add_script(ta_fingerprint *print, const char *path, const char *text, int depth, int *file_count) {
    static const char letters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789";
    static const char *const includers[] = {"Include", NULL};
    static const char *const readers[] = {"Merge", "MergeWithBoundingBox", "ShapeFromFile", "ListFromFile", NULL};
    static const char *const unknowns[] = {"GetEnv",     "SystemCall", "NonBlockingSystemCall", "System",
                                           "FileExists", "FileName",   "CommandLine",           "Today",
                                           "OnelabRun",  NULL};
    for (const char *c = text; *c;) {
        const size_t length = strspn(c, letters);
        const bool includes = is_one_of(c, length, includers);
        if (includes || is_one_of(c, length, readers)) add_named(print, path, c + length, includes, depth, file_count);
        print->has_gaps |= is_one_of(c, length, unknowns);
        const char *quote_end = *c == '"' ? strchr(c + 1, '"') : NULL,
                   *comment_end = !strncmp(c, "/*", 2) ? strstr(c + 2, "*/") : NULL;
        c = quote_end              ? quote_end + 1
            : comment_end          ? comment_end + 2
            : !strncmp(c, "//", 2) ? c + strcspn(c, "\n")
                                   : c + (length ? length : 1);
    }
}

static void add_file(ta_fingerprint *print, const char *path, bool is_script, int depth, int *file_count) {
    if (++*file_count > MAX_FILES || depth > MAX_DEPTH || !add_contents(print, path)) {
        print->has_gaps = true;
        return;
    }
    char options[PATH_MAX], *text = NULL;
    ta_format(options, sizeof options, "%s.opt", path); /* Gmsh reads this too, if it is there. */
    add_contents(print, options);
    if (!is_script && !ends_in(path, ".geo") && !ends_in(path, ".geo_unrolled")) return;
    ta_pool scratch = {0};
    if (ta_decode_file(&scratch, path, "script", MAX_SCRIPT_BYTES, &text, NULL) == TA_OK)
        add_script(print, path, text, depth, file_count);
    else
        print->has_gaps = true;
    ta_pool_clear(&scratch);
}
/* NOLINTEND(misc-no-recursion) */

ta_fingerprint ta_fingerprint_file(const char *path) {
    ta_fingerprint print = {0};
    add_file(&print, path, false, 0, &(int){0});
    return print;
}

uint64_t ta_fingerprint_folder(const char *folder) {
    DIR *listing = opendir(folder);
    uint64_t sum = 0; /* In any order. */
    for (const struct dirent *entry; listing && (entry = readdir(listing));) {
        struct stat status;
        if (entry->d_name[0] == '.' || fstatat(dirfd(listing), entry->d_name, &status, 0) != 0) continue;
        const int64_t facts[] = {status.st_size, status.st_mtim.tv_sec, status.st_mtim.tv_nsec};
        ta_fingerprint print = {0};
        ta_fingerprint_text(&print, entry->d_name);
        ta_fingerprint_bytes(&print, facts, sizeof facts);
        sum += print.hash;
    }
    if (listing) closedir(listing);
    return sum;
}
