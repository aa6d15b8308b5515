#include "base/memory.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>

#include "base/cgroup.h"
#include "base/text.h"

/* The number after `key` at the start of a line, or infinity. */
static double read_number(const char *path, const char *key) {
    FILE *file = fopen(path, "re");
    double value = INFINITY;
    char line[256], *end;
    while (file && isinf(value) && fgets(line, sizeof line, file)) {
        if (strncmp(line, key, strlen(key)) != 0) continue;
        const double number = ta_strtod(line + strlen(key), &end);
        if (end != line + strlen(key)) value = number;
    }
    if (file) fclose(file);
    return value;
}

/* OpenBLAS maps 128 MB for each thread that calls it, and if that is refused it asks again for ever. */
static const double blas_reserve_bytes = 3 * 134217728.0;

double ta_memory_available_bytes(void) {
    double bytes = 1024 * read_number("/proc/meminfo", "MemAvailable:");
    bytes = fmin(bytes, ta_own_cgroup_limits().memory_bytes);
    struct rlimit limit;
    const double mapped = 1024 * read_number("/proc/self/status", "VmSize:");
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
        bytes = fmin(bytes, fmax(0, (double)limit.rlim_cur - (isinf(mapped) ? 0 : mapped) - blas_reserve_bytes));
    return bytes;
}
