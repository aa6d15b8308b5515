/* The process that Delaunay refinement runs in. It does one job, so a failure ends it at once. */
#ifndef TA_DELAUNAY_HOST_H
#define TA_DELAUNAY_HOST_H

#include "base/pool.h"

typedef struct ta_host {
    ta_pool *pool;
    const void *context;
    __attribute__((noreturn)) void (*refuse)(const void *context, const char *reason);
    void (*warn)(const char *text);
    void (*progress)(double fraction);
} ta_host;

_Noreturn void ta_host_refuse(const ta_host *host, const char *format, ...) __attribute__((format(printf, 2, 3)));
void ta_host_warn(const ta_host *host, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Refuses if a function that takes only memory has failed. */
void ta_host_check(const ta_host *host, ta_status status);

/* Zeroed memory, and ta_grow, which never give NULL. */
void *ta_host_alloc(const ta_host *host, size_t count, size_t size) __attribute__((returns_nonnull));
void *ta_host_grow(const ta_host *host, void *data, size_t count, size_t needed, size_t *capacity, size_t size)
    __attribute__((returns_nonnull));
#define TA_MAKE(host, type, count) ((type *)ta_host_alloc(host, count, sizeof(type)))

/* An array that grows, which starts as {0}. TA_PUSH adds an item, and may move the earlier ones. */
#define TA_ARRAY(type)                                                                                                 \
    struct {                                                                                                           \
        type *items; /* NOLINT(bugprone-macro-parentheses) */                                                          \
        int count;                                                                                                     \
        size_t capacity;                                                                                               \
    }
#define TA_PUSH(host, array, ...)                                                                                      \
    ((array).items = ta_host_grow(host, (array).items, (array).count, (array).count + 1, &(array).capacity,            \
                                  sizeof *(array).items),                                                              \
     (array).items[(array).count] = (__VA_ARGS__), (array).count++)

typedef TA_ARRAY(int) ta_numbers;

#endif
