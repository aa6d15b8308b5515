/* Opens reports in headless Chromium. A script added to the page uses it as a reader would, and writes down what it
 * finds as an attribute of the body. */
#include <fcntl.h>
#include <math.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/text.h"
#include "output/report/picture.h"
#include "output/sample.h"
#include "support/support.h"

#define HOSTILE "</script><b id=made>=1+1</b><!--\\\""

static const char probe[] =
    "<script>addEventListener('load', async () => {\n"
    "  const all = query => [...document.querySelectorAll(query)], found = {};\n"
    "  all('nav button').at(-1).click();\n"
    "  await new Promise(done => setTimeout(done, 100));\n"
    "  const first = all('.plot')[0], box = first.getBoundingClientRect(), canvas = all('canvas')[0];\n"
    "  const clientX = box.left + (MARGIN.left + box.width - MARGIN.right) / 2;\n"
    "  first.dispatchEvent(new PointerEvent('pointermove', {clientX, clientY: box.top + 99}));\n"
    "  [found.hz, found.db] = first.querySelector('.readout').textContent.match(/[\\d.]+/g);\n"
    "  found.plots = all('.plot').filter(plot => plot.querySelector('svg svg path[d^=M], circle')).length;\n"
    "  found.players = all('audio[src^=blob]').length;\n"
    "  found.markup = all('#made').length;\n"
    "  found.overflow = document.documentElement.scrollWidth - document.documentElement.clientWidth;\n"
    "  found.broken = all('main *').filter(node => /NaN|undefined|Infinity/.test(node.cloneNode().outerHTML)).length\n"
    "    + /NaN|undefined|Infinity|null/.test(all('main')[0].textContent);\n"
    "  const pixels = canvas?.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data ?? [];\n"
    "  found.painted = pixels.filter((value, i) => i % 4 == 3 && value).length;\n"
    "  found.echo = convolve([1, 2], [3, 4, 5])[2];\n"
    "  document.body.dataset.found = Object.entries(found).map(([key, value]) => ` ${key}:${value}`).join('');\n"
    "});</script>";

/* Returns false if there is no Chromium. */
static bool run_chromium(ta_pool *pool, const char *page, int width) {
    char *arguments[] = {"chromium",
                         "--headless",
                         "--disable-gpu",
                         "--disable-quic",
                         "--no-first-run",
                         "--disable-background-networking",
                         "--disable-component-update",
                         "--disable-sync",
                         "--enable-logging=stderr",
                         "--virtual-time-budget=5000",
                         "--dump-dom",
                         ta_pool_printf(pool, "--window-size=%d,900", width),
                         ta_pool_printf(pool, "--user-data-dir=%s", scratch_path("profile")),
                         (char *)page,
                         geteuid() == 0 ? "--no-sandbox" : NULL,
                         NULL};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, scratch_path("dom"), O_WRONLY | O_CREAT | O_TRUNC, 0600);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, scratch_path("log"), O_WRONLY | O_CREAT | O_TRUNC, 0600);
    pid_t child;
    int status = posix_spawnp(&child, arguments[0], &actions, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (status != 0) return false;
    assert_int_equal(waitpid(child, &status, 0), child);
    if (status != 0) fail_msg("%s", read_bytes(pool, scratch_path("log"), NULL));
    return true;
}

/* The page as it stands once its scripts have run, from the body on. */
static const char *open_report(ta_result *result, int width) {
    ta_error err;
    ta_pool *pool = &result->pool;
    assert_ok(ta_result_write(result, scratch_path("out"), NULL, NULL, &err));
    const char *page =
        scratch_file("page.html", "%s%s", read_bytes(pool, scratch_path("out/report.html"), NULL), probe);
    if (!run_chromium(pool, page, width)) ta_result_free(&result), skip();
    const char *complaint = strstr(read_bytes(pool, scratch_path("log"), NULL), ":CONSOLE");
    if (complaint) fail_msg("%.600s", complaint);
    char *body = strstr(read_bytes(pool, scratch_path("dom"), NULL), "<body data-found=");
    assert_non_null(body);
    *strstr(body, "</main>") = '\0';
    return body;
}

static double found(const char *body, const char *key) {
    char words[32];
    const size_t length = ta_format(words, sizeof words, " %s:", key);
    return ta_strtod(strstr(body, words) + length, NULL);
}

static void assert_sound_page(const char *body, int plot_count, int player_count) {
    assert_near(found(body, "plots"), plot_count, 0);
    assert_near(found(body, "players"), player_count, 0);
    assert_near(found(body, "markup"), 0, 0);
    assert_near(found(body, "broken"), 0, 0);
    assert_near(found(body, "overflow"), 0, 0);
}

/* A pipe's wall as 2 n^2 flat triangles or, in the plane, as n segments. */
static const char *draw_pipe(ta_result *result, int dimension, int n) {
    ta_error err;
    ta_pool *pool = &result->pool;
    const int count = dimension == 3 ? 2 * n * n : n, width = dimension == 3 ? 6 : 3;
    ta_patch patch = {.boundary = &(ta_boundary){.faces = {.name = HOSTILE}, .kind = TA_WALL},
                      .faces = {count, TA_NEW(pool, uint8_t, count), TA_NEW(pool, int, count + 1),
                                TA_NEW(pool, int, ((size_t)width * count))}};
    ta_device device = {.dimension = dimension,
                        .node_count = dimension == 3 ? n * (n + 1) : n + 1,
                        .patch_count = 1,
                        .patches = &patch};
    device.xyz_m = ta_pool_alloc(pool, (size_t)device.node_count, sizeof *device.xyz_m);
    for (int i = 0; i < device.node_count; i++) {
        const int spoke = i / (n + 1);
        const double angle = 2 * M_PI * spoke / n;
        memcpy(device.xyz_m[i], (double[]){0.005 * cos(angle), 0.1 * (i % (n + 1)) / n, 0.005 * sin(angle)},
               sizeof *device.xyz_m);
    }
    for (int e = 0; e < count; e++) {
        const int cell = dimension == 3 ? e / 2 : e, a = cell / n * (n + 1) + cell % n,
                  b = (a + n + 1) % device.node_count;
        const int corners[] = {dimension == 3 && e % 2 ? b + 1 : a, a + 1, dimension == 3 ? b : a};
        patch.faces.shapes[e] = dimension == 3 ? TA_TRI6 : TA_LINE3;
        patch.faces.start[e + 1] = width * (e + 1);
        for (int k = 0; k < width; k++) patch.faces.nodes[width * e + k] = corners[k % 3];
    }
    const char *picture;
    assert_ok(ta_picture_draw(pool, &device, &result->gap, result->settings.low_hz, &picture, &err));
    return picture;
}

static void a_response_is_plotted_and_names_stay_text(void **state) {
    (void)state;
    ta_result *result = sample_result(2, (const char *[]){"__proto__", HOSTILE});
    result->title = HOSTILE;
    ta_warn(&result->log, "%s", HOSTILE);
    result->gap = (ta_gap){1e-4, {0, 0.05, 0}, 300, 0};
    result->settings.losses = TA_LOSSES_BOUNDARY_LAYER;
    result->picture = draw_pipe(result, 3, 120);
    const char *body = open_report(result, 1280);
    assert_sound_page(body, 8, 2);
    /* The middle of the axis, within a pixel, is the resonance: 2 Pa/V is 109.04 dB at 2.83 V. */
    assert_near(found(body, "hz"), 1000, 8);
    assert_near(found(body, "db"), 109.04, 0.1);
    assert_near(found(body, "echo"), 13, 1e-12);
    assert_true(found(body, "painted") > 20000);
    assert_non_null(strstr(body, "<h1>&lt;/script&gt;&lt;b id=made&gt;=1+1"));
    assert_non_null(strstr(body, "<td>1000.0</td><td>109.04</td><td>6.02</td><td>10.0</td>"));
    assert_non_null(strstr(body, "overlap below 300&nbsp;Hz. Do not trust"));
    ta_result_free(&result);
}

static void a_long_run_fits_a_phone(void **state) {
    (void)state;
    ta_result *result =
        sample_result(1, (const char *[]){"a_very_long_name_without_any_place_at_which_a_line_could_break_0123456789"});
    result->job = TA_JOB_RUN;
    result->power_count = 0;
    result->sample_count = 300000;
    result->channels[0].spectrum = result->channels[0].dense = NULL;
    result->channels[0].samples = TA_NEW(&result->pool, double, result->sample_count);
    result->picture = draw_pipe(result, 2, 10);
    const char *body = open_report(result, 500);
    assert_sound_page(body, 1, 1);
    assert_non_null(strstr(body, "100 mm long and 10 mm across"));
    ta_result_free(&result);
}

static void a_sweep_of_one_frequency_has_its_two_plots(void **state) {
    (void)state;
    ta_result *result = sample_result(1, (const char *[]){"mic"});
    result->job = TA_JOB_SWEEP;
    result->settings.frequency_count = 1;
    result->power_count = result->dense_count = 0;
    result->sample_count = 0;
    result->channels[0].dense = NULL;
    result->channels[0].samples = NULL;
    assert_sound_page(open_report(result, 1280), 2, 0);
    ta_result_free(&result);
}

static void the_picture_of_a_fine_mesh_stays_small(void **state) {
    (void)state;
    ta_result *result = sample_result(1, (const char *[]){"mic"});
    assert_in_range(strlen(draw_pipe(result, 3, 400)), 50000, 300000);
    ta_result_free(&result);
}

static void the_moving_pressure_fills_no_more_than_five_megabytes(void **state) {
    (void)state;
    enum { POINTS = 20000, FRAMES = 400 };
    ta_error err;
    ta_result *result = sample_result(1, (const char *[]){"mic"});
    double *pressures = TA_NEW(&result->pool, double, POINTS);
    result->motion = (ta_motion){NULL, POINTS, FRAMES, TA_NEW(&result->pool, ta_snapshot, FRAMES)};
    for (int k = 0; k < FRAMES; k++) result->motion.frames[k] = (ta_snapshot){.time_s = k, .re = pressures};
    assert_ok(ta_result_write(result, scratch_path("out"), NULL, NULL, &err));
    assert_in_range(strlen(read_bytes(&result->pool, scratch_path("out/report.html"), NULL)), 4500000, 5000000);
    ta_result_free(&result);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_response_is_plotted_and_names_stay_text),
        cmocka_unit_test(a_long_run_fits_a_phone),
        cmocka_unit_test(a_sweep_of_one_frequency_has_its_two_plots),
        cmocka_unit_test(the_picture_of_a_fine_mesh_stays_small),
        cmocka_unit_test(the_moving_pressure_fills_no_more_than_five_megabytes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
