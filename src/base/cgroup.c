#include "base/cgroup.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/format.h"

/* The file's number at this place, from 0. "max", -1 and a missing file mean no limit. */
static double limit_in(const char *folder, const char *name, int place) {
    char path[PATH_MAX], line[64] = "", *at = line;
    ta_format(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    if (!file) return INFINITY;
    if (!fgets(line, sizeof line, file)) line[0] = '\0';
    fclose(file);
    double value = 0;
    for (int k = 0; k <= place; k++) value = ta_strtod(at, &at);
    return value > 0 ? value : INFINITY;
}

/* A quota that is not set gives NaN, which fmin passes over. */
static void climb(const char *root, const char *controllers, const char *group, ta_cgroup_limits *least) {
    char folder[PATH_MAX];
    ta_format(folder, sizeof folder, "%s/%s%s", root, controllers, group);
    for (char *end = folder + strlen(folder); end && end > folder + strlen(root); end = strrchr(folder, '/')) {
        *end = '\0';
        const double bytes = fmin(limit_in(folder, "memory.max", 0), limit_in(folder, "memory.limit_in_bytes", 0));
        const double cores = fmin(limit_in(folder, "cpu.max", 0) / limit_in(folder, "cpu.max", 1),
                                  limit_in(folder, "cpu.cfs_quota_us", 0) / limit_in(folder, "cpu.cfs_period_us", 0));
        least->memory_bytes = fmin(least->memory_bytes, bytes);
        if (cores > 0) least->cores = fmin(least->cores, cores);
    }
}

/* A line is NUMBER:CONTROLLERS:GROUP. The second version names no controllers. */
ta_cgroup_limits ta_cgroup_limits_in(const char *list_path, const char *root) {
    ta_cgroup_limits least = {INFINITY, INFINITY};
    FILE *list = fopen(list_path, "re");
    for (char line[PATH_MAX]; list && fgets(line, sizeof line, list);) {
        char *controllers = strchr(line, ':'), *group = controllers ? strchr(++controllers, ':') : NULL;
        if (!group) continue;
        *group++ = '\0';
        group[strcspn(group, "\n")] = '\0';
        if (!*controllers || strstr(controllers, "memory") || strstr(controllers, "cpu"))
            climb(root, controllers, group, &least);
    }
    if (list) fclose(list);
    return least;
}
