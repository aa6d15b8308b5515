#include "support/support.h"

#include <ftw.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/pool.h"

static ta_pool paths;
static const char *scratch;

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status, (void)kind, (void)place;
    return remove(path);
}

static void remove_scratch(void) { nftw(scratch, remove_entry, 16, FTW_DEPTH | FTW_PHYS); }

const char *source_path(const char *relative) { return ta_pool_printf(&paths, "%s/%s", SOURCE_ROOT, relative); }

const char *scratch_path(const char *relative) {
    if (!scratch) {
        const char *parent = getenv("TMPDIR");
        scratch = mkdtemp(ta_pool_printf(&paths, "%s/thinair-test-XXXXXX", parent ? parent : P_tmpdir));
        assert_non_null(scratch);
        atexit(remove_scratch);
    }
    return ta_pool_printf(&paths, "%s/%s", scratch, relative);
}

const char *corpus_path(const char *relative) {
    const char *corpus = getenv("THINAIR_CORPUS");
    if (!corpus || !*corpus) skip();
    return ta_pool_printf(&paths, "%s/%s", corpus, relative);
}

const char *scratch_file(const char *name, const char *format, ...) {
    const char *path = scratch_path(name);
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    va_list arguments;
    va_start(arguments, format);
    vfprintf(file, format, arguments);
    va_end(arguments);
    assert_int_equal(fclose(file), 0);
    return path;
}

double random_unit(uint64_t *seed) {
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return ldexp((double)(*seed >> 11), -53);
}

void check_ok(ta_status status, const ta_error *err, const char *file, int line) {
    if (status == TA_OK) return;
    print_error("%s:%d: %s\n", err->file, err->line, err->message);
    _fail(file, line);
}

void check_refusal(ta_status status, const ta_error *err, const char *words, const char *file, int line) {
    if (status == TA_BAD_INPUT && strstr(err->message, words)) return;
    print_error("expected a refusal with \"%s\"; got status %d: %s\n", words, status, status ? err->message : "");
    _fail(file, line);
}

void check_near(double value, double expected, double tolerance, const char *what, const char *file, int line) {
    if (fabs(value - expected) <= tolerance) return;
    print_error("%s is %.9g, not within %.3g of %.9g\n", what, value, tolerance, expected);
    _fail(file, line);
}
