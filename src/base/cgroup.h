/* The limits that a container or a batch system has set on this process. */
#ifndef TA_BASE_CGROUP_H
#define TA_BASE_CGROUP_H

typedef struct ta_cgroup_limits {
    double memory_bytes, cores; /* Infinite where there is none. */
} ta_cgroup_limits;

/* The least of its control groups' and of those above them, in either version. The list is /proc/self/cgroup, and the
 * root /sys/fs/cgroup. */
ta_cgroup_limits ta_cgroup_limits_in(const char *list_path, const char *root);

static inline ta_cgroup_limits ta_own_cgroup_limits(void) {
    return ta_cgroup_limits_in("/proc/self/cgroup", "/sys/fs/cgroup");
}

#endif
