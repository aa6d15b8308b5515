#include "shape/delaunay/host.h"

#include "base/format.h"

enum { MAX_TEXT = 500 };

void ta_host_refuse(const ta_host *host, const char *format, ...) {
    char text[MAX_TEXT];
    va_list arguments;
    va_start(arguments, format);
    ta_vformat(text, sizeof text, format, arguments);
    va_end(arguments);
    host->refuse(host->context, text);
}

void ta_host_warn(const ta_host *host, const char *format, ...) {
    char text[MAX_TEXT];
    va_list arguments;
    va_start(arguments, format);
    ta_vformat(text, sizeof text, format, arguments);
    va_end(arguments);
    host->warn(text);
}

static _Noreturn void run_out(const ta_host *host) {
    ta_host_refuse(host, "meshing it ran out of memory; lower the band's upper edge, or simplify the part");
}

void ta_host_check(const ta_host *host, ta_status status) {
    if (status != TA_OK) run_out(host);
}

void *ta_host_alloc(const ta_host *host, size_t count, size_t size) {
    void *data = ta_pool_alloc(host->pool, count, size);
    if (!data) run_out(host);
    return data;
}

void *ta_host_grow(const ta_host *host, void *data, size_t count, size_t needed, size_t *capacity, size_t size) {
    if (needed > *capacity) data = ta_grow(host->pool, data, count, needed, capacity, size);
    if (!data) run_out(host);
    return data;
}
