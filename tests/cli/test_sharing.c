/* A study's notes and its folder, and the share of a machine that a batch system gives. */
#include "support/shell.h"

#include <fcntl.h>
#include <math.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "base/cgroup.h"

/* A pipe with an ideal open end has peaks at odd multiples of c / 4L, and dips at even ones. */
static void a_study_gives_the_pitch_for_a_reed_and_for_a_flue(void **state) {
    (void)state;
    scratch_file("pipe.ow", "! unit = mm\n*\n0 20\n390 20\n");
    scratch_file("pipe.yaml", "bore: pipe.ow\nband: [100, 1000]\nboundaries: {outlet: release}\n");
    const outcome done = shell("thinair study pipe.yaml --vary tolerance=1e-3 -o notes");
    assert_prints(done, "reed A3");
    assert_prints(done, "flue A4");
    const char *table = contents("notes/study.json");
    assert_near(number_after(strstr(table, "\"dips\""), "\"frequency_hz\": "), 343.2 / 0.78, 3);
    assert_non_null(strstr(table, "\"pitch_from\": \"the first peak, as for a reed"));

    const int other = open(scratch_path("notes/.records"), O_RDONLY | O_CLOEXEC);
    assert_int_equal(flock(other, LOCK_EX), 0);
    assert_fails(shell("thinair study pipe.yaml --vary tolerance=2e-3 -o notes"), 2, "another study is writing");
    close(other);
}

static void limits_of_nested_groups_are_seen(void **state) {
    (void)state;
    assert_prints(shell("mkdir -p groups/job/step groups/cpu,cpuacct/job groups/memory/job"), "");
    scratch_file("groups/job/memory.max", "2000000\n");
    scratch_file("groups/job/cpu.max", "250000 100000\n");
    scratch_file("groups/job/step/memory.max", "max\n");
    scratch_file("groups/job/step/cpu.max", "max 100000\n");
    ta_cgroup_limits limits = ta_cgroup_limits_in(scratch_file("list", "0::/job/step\n"), scratch_path("groups"));
    assert_true(limits.memory_bytes == 2e6 && limits.cores == 2.5);
    scratch_file("groups/memory/memory.limit_in_bytes", "3000000\n");
    scratch_file("groups/cpu,cpuacct/job/cpu.cfs_quota_us", "-1\n");
    scratch_file("groups/cpu,cpuacct/job/cpu.cfs_period_us", "100000\n");
    limits =
        ta_cgroup_limits_in(scratch_file("list", "4:memory:/job\n2:cpu,cpuacct:/job\n0::/\n"), scratch_path("groups"));
    assert_true(limits.memory_bytes == 3e6 && isinf(limits.cores));
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_study_gives_the_pitch_for_a_reed_and_for_a_flue),
                                       cmocka_unit_test(limits_of_nested_groups_are_seen)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
