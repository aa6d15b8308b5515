/* Checked allocation. A pool owns memory and handles, and releases them together, newest first. */
#ifndef TA_BASE_POOL_H
#define TA_BASE_POOL_H

#include "base/error.h"

/* Starts as {0}. A function takes the pool that is to own its results, and keeps one of its own for scratch. */
typedef struct ta_pool {
    struct ta_block *newest;
    size_t refused_bytes; /* Not 0 once a request has failed. */
} ta_pool;

/* Zeroed memory, aligned to 64 bytes; or NULL, which the pool remembers. So allocate several arrays, then call
 * ta_pool_check once before using any. */
void *ta_pool_alloc(ta_pool *pool, size_t count, size_t size);
#define TA_NEW(pool, type, count) ((type *)ta_pool_alloc(pool, count, sizeof(type)))

void *ta_pool_copy(ta_pool *pool, const void *data, size_t count, size_t size);
char *ta_pool_printf(ta_pool *pool, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* An array with room for `needed` items, of which the first `count` are those of `data`: either data itself, or a
 * larger one, whose size is then put in *capacity. NULL if the pool refuses. */
void *ta_grow(ta_pool *pool, void *data, size_t count, size_t needed, size_t *capacity, size_t size);

/* Has the pool call release(handle). If it cannot note that, it makes the call at once and fails. */
ta_status ta_pool_defer(ta_pool *pool, void (*release)(void *), void *handle, ta_error *err);

/* Fails if any request since the last clearing has. */
ta_status ta_pool_check(const ta_pool *pool, ta_error *err);

void ta_pool_clear(ta_pool *pool);

/* Spares a large array, not yet touched, most of its page faults, which otherwise cost more than filling it. */
void ta_prefer_huge_pages(void *data, size_t bytes);

/* Clears a scratch pool and passes the status on:  return ta_pool_finish(&scratch, work(&scratch, ...)); */
static inline ta_status ta_pool_finish(ta_pool *pool, ta_status status) {
    ta_pool_clear(pool);
    return status;
}

#endif
