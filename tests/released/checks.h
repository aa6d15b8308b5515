/* What the released programs check their calls with. They use the release's own thinair.h. */
#ifndef TESTS_RELEASED_CHECKS_H
#define TESTS_RELEASED_CHECKS_H

#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include <thinair.h>

static ta_error *err;

static inline void expect(bool holds, const char *claim) {
    if (holds) return;
    fprintf(stderr, "failed: %s\n%s\n", claim, err ? err->message : "");
    exit(1);
}
#define EXPECT(claim) expect(claim, #claim)
#define OK(call) expect((call) == TA_OK, #call)

/* A copy that ends where readable memory ends, so that a library which takes the struct to be larger crashes. */
static inline void *fenced(const void *value, size_t size) {
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    char *pages = mmap(NULL, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    EXPECT(pages != MAP_FAILED && mprotect(pages + page, page, PROT_NONE) == 0);
    return memcpy(pages + page - size, value, size);
}
#define FENCED(type, ...) ((type *)fenced(&(type){__VA_ARGS__}, sizeof(type)))

static inline void expect_text(char **text, const char *words) {
    EXPECT(strstr(*text, words));
    ta_string_free(text);
    EXPECT(!*text);
}

#endif
