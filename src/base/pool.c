#include "base/pool.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "base/text.h"

enum { ALIGNMENT = 64, PAGE = 4096, HUGE_PAGE = 2 << 20 };

typedef struct ta_block {
    struct ta_block *older;
    void (*release)(void *);
    void *handle; /* For release; or the pages that the block has mapped. */
    size_t mapped_bytes;
} ta_block;

void ta_prefer_huge_pages(void *data, size_t bytes) {
    const size_t skip = -(uintptr_t)data % PAGE;
    if (bytes >= HUGE_PAGE) madvise((char *)data + skip, (bytes - skip) / PAGE * PAGE, MADV_HUGEPAGE);
}

/* A large array gets huge pages of its own. They are zero without being touched, and go back to the system when freed.
 * The address sanitizer guards only what malloc gives. */
static bool wants_own_pages(size_t bytes) {
#ifdef __SANITIZE_ADDRESS__
    return bytes > SIZE_MAX / 2;
#else
    return bytes >= HUGE_PAGE - HUGE_PAGE / 4;
#endif
}

static void *map_pages(ta_block *block, size_t bytes) {
    const size_t mapped = (bytes + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE + HUGE_PAGE;
    char *pages = mmap(NULL, mapped, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (pages == MAP_FAILED) return NULL;
    ta_prefer_huge_pages(pages, mapped);
    block->handle = pages;
    block->mapped_bytes = mapped;
    return pages + -(uintptr_t)pages % HUGE_PAGE;
}

void *ta_pool_alloc(ta_pool *pool, size_t count, size_t size) {
    const bool overflows = size && count > SIZE_MAX / 2 / size;
    const size_t bytes = overflows ? SIZE_MAX - 1 : count * size;
    const bool is_mapped = wants_own_pages(bytes);
    ta_block *block = overflows ? NULL : calloc(1, sizeof *block + (is_mapped ? 0 : ALIGNMENT + bytes));
    char *data = !block ? NULL : is_mapped ? map_pages(block, bytes) : (char *)(block + 1);
    if (!data) {
        free(block);
        pool->refused_bytes = bytes + 1;
        return NULL;
    }
    block->older = pool->newest;
    pool->newest = block;
    return data + -(uintptr_t)data % ALIGNMENT;
}

void *ta_pool_copy(ta_pool *pool, const void *data, size_t count, size_t size) {
    void *copy = ta_pool_alloc(pool, count, size);
    if (copy && count) memcpy(copy, data, count * size);
    return copy;
}

void *ta_grow(ta_pool *pool, void *data, size_t count, size_t needed, size_t *capacity, size_t size) {
    if (data && needed <= *capacity) return data;
    const size_t larger = needed > 2 * *capacity ? needed : 2 * *capacity;
    void *grown = ta_pool_alloc(pool, larger, size);
    if (!grown) return NULL;
    if (data) memcpy(grown, data, count * size);
    *capacity = larger;
    return grown;
}

char *ta_pool_printf(ta_pool *pool, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const size_t size = ta_vformat(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = TA_NEW(pool, char, size);
    va_start(arguments, format);
    if (text) ta_vformat(text, size, format, arguments);
    va_end(arguments);
    return text;
}

ta_status ta_pool_defer(ta_pool *pool, void (*release)(void *), void *handle, ta_error *err) {
    if (!ta_pool_alloc(pool, 0, 0)) {
        release(handle);
        return TA_FAIL(err, TA_NO_MEMORY, "out of memory");
    }
    pool->newest->release = release;
    pool->newest->handle = handle;
    return TA_OK;
}

ta_status ta_pool_check(const ta_pool *pool, ta_error *err) {
    if (!pool->refused_bytes) return TA_OK;
    return TA_FAIL(err, TA_NO_MEMORY,
                   "out of memory on asking for %.3g MB more; use a coarser mesh or a larger machine",
                   (double)pool->refused_bytes / 1e6);
}

void ta_pool_clear(ta_pool *pool) {
    ta_block *block = pool->newest;
    *pool = (ta_pool){0}; /* First, since the pool may lie in one of its own blocks. */
    while (block) {
        ta_block *older = block->older;
        if (block->release) block->release(block->handle);
        if (block->mapped_bytes) munmap(block->handle, block->mapped_bytes);
        free(block);
        block = older;
    }
}
