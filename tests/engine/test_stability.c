/* The time steps: their order, their passivity and their decay. */
#include "support/harness.h"

#include "base/text.h"
#include "engine/steps/stepper.h"

/* The address sanitizer makes each of MUMPS's solves fifty times slower, and needs no long run to find a fault. */
#ifdef __SANITIZE_ADDRESS__
enum { LONG_RUN = 1000, RANDOM_DEVICES = 8, FINEST_SLIT = 1 };
#else
enum { LONG_RUN = 100000, RANDOM_DEVICES = 56, FINEST_SLIT = 16 };
#endif

/* The responses at each step's midpoint; the first probe is f^T p. */
static double *step_through(ta_simulation *simulation, double dt_s, size_t steps, size_t input_count,
                            const double *inputs) {
    ta_error err;
    assert_ok(ta_solution_prepare(&simulation->solution, &err));
    const ta_model *model = simulation->solution.slices.items->model;
    const ta_step_io io = {.input_count = input_count,
                           .inputs = inputs,
                           .probes = TA_NEW(test_pool(), double, steps *ta_model_response_count(model))};
    ta_stepper *stepper;
    assert_ok(ta_stepper_create(test_pool(), model, (ta_stepping){.dt_s = dt_s}, 1e-6, &stepper, &err));
    assert_ok(ta_stepper_run(stepper, steps, &io, &err));
    return io.probes;
}

/* Thirds of a step keep a midpoint where it is. */
static void the_steps_converge_at_second_order(void **state) {
    (void)state;
    ta_simulation *simulation =
        open_case(TA_ENGINE_FULL, "meshes/tube.geo",
                  "geometry: axisymmetric\nparameters: {radius: 0.3, length: 30, step: 5}\n"
                  "boundaries: {inlet: piston, outlet: anechoic}\nreceivers: {p: {surface: outlet}}");
    double values[3];
    for (size_t k = 0, parts = 1; k < 3; k++, parts *= 3) {
        const size_t steps = 60 * parts;
        const double dt_s = 1e-5 / (double)parts;
        double *inputs = TA_NEW(test_pool(), double, steps);
        for (size_t n = 0; n < steps; n++) inputs[n] = pow(sin(M_PI * ((double)n + 0.5) * dt_s / 6e-4), 6);
        values[k] = step_through(simulation, dt_s, steps, steps, inputs)[2 * (45 * parts + parts / 2) + 1];
    }
    assert_near(log((values[0] - values[1]) / (values[1] - values[2])) / log(3), 2, 0.1);
}

/* The coil's current at each midpoint, by the same rule, from the voltage and the air's force. */
typedef struct coil {
    double x, v, i;
} coil;

static double step_coil(coil *c, const ta_motor *m, double dt_s, double volts, double force) {
    const double s = 2 / dt_s, Ze = m->Re_ohm + s * m->Le_h,
                 Zm = s * m->Mmd_kg + m->Rms_n_s_per_m + 1 / (s * m->Cms_m_per_n);
    const double drive = volts + s * m->Le_h * c->i, push = s * m->Mmd_kg * c->v - c->x / m->Cms_m_per_n - force;
    const double v = (push + m->Bl_t_m * drive / Ze) / (Zm + m->Bl_t_m * m->Bl_t_m / Ze),
                 i = (drive - m->Bl_t_m * v) / Ze;
    *c = (coil){c->x + dt_s * v, 2 * v - c->v, 2 * i - c->i};
    return i;
}

/* Noise, then silence: the source's work may never turn negative, and the pressure may not grow once it is silent. */
static void check_passive(ta_simulation *simulation, double dt_s, size_t steps, double allowed_growth, uint64_t *seed) {
    enum { BLOCKS = 5 };
    const size_t block = steps / BLOCKS;
    double *inputs = TA_NEW(test_pool(), double, block), work = 0, scale = 0, peaks[BLOCKS] = {0};
    const double memory = random_unit(seed);
    for (size_t n = 0; n < block; n++) inputs[n] = 2 * random_unit(seed) - 1 + (n ? memory * inputs[n - 1] : 0);
    const double *probes = step_through(simulation, dt_s, BLOCKS * block, block, inputs);
    const ta_readouts *readouts = simulation->solution.readouts;
    const ta_boundary *source = &simulation->solution.spec->boundaries[simulation->solution.spec->source];
    coil motor = {0};
    for (size_t n = 0; n < BLOCKS * block; n++) {
        const double force = probes[n * ta_readouts_response_count(readouts) + readouts->output_count],
                     input = n < block ? inputs[n] : 0;
        const double power =
            input * (source->kind == TA_DRIVER ? step_coil(&motor, &source->motor, dt_s, input, force) : force);
        work += power, scale += fabs(power);
        assert_true(work >= -1e-9 * scale);
        peaks[n / block] = fmax(peaks[n / block], fabs(force));
    }
    assert_true(work > 0);
    for (int b = 2; b < BLOCKS; b++) assert_true(peaks[b] <= allowed_growth * fmax(peaks[1], 1e-9 * peaks[0]));
}

static void a_hundred_thousand_steps_on_the_mesh_stay_passive(void **state) {
    (void)state;
    uint64_t seed = 1;
    check_passive(open_case(TA_ENGINE_FULL, "meshes/tube.geo",
                            "geometry: axisymmetric\nparameters: {radius: 0.1, length: 4, across: 1}\n"
                            "boundaries: {inlet: piston}\nreceivers: {p: {surface: outlet}}"),
                  1 / 96000.0, LONG_RUN, 1, &seed);
}

static double between(double low, double high, uint64_t *seed) { return low * pow(high / low, random_unit(seed)); }

enum { RINGS = 4, SPOKES = 8 };

static void add_line(ta_text *text, int *number, int group, int from, int to) {
    ta_text_add(text, "%d 1 2 %d %d %d %d\n", ++*number, group, group, from, to);
}

/* Half a spherical shell of jittered triangles, thin or thick. Its groups are 1 inner, 2 outer, 3 a sphere between, and
 * 4 a part of the flat face. */
static const char *random_mesh(uint64_t *seed) {
    const double inner = between(3, 10, seed), thickness = inner * between(0.01, 1, seed);
    ta_text text = {0};
    ta_text_add(&text, "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n%d\n", (RINGS + 1) * (SPOKES + 1));
    for (int k = 0; k < (RINGS + 1) * (SPOKES + 1); k++) {
        const int ring = k / (SPOKES + 1), spoke = k % (SPOKES + 1);
        const double radius = inner + thickness * (ring + (ring % RINGS ? 0.6 * random_unit(seed) - 0.3 : 0)) / RINGS;
        const double angle =
            M_PI / 2 * (spoke + (spoke % SPOKES ? (random_unit(seed) - 0.5) * 0.4 * thickness / inner : 0)) / SPOKES;
        ta_text_add(&text, "%d %.15g %.15g 0\n", k + 1, spoke == SPOKES ? 0 : radius * cos(angle), radius * sin(angle));
    }
    ta_text_add(&text, "$EndNodes\n$Elements\n%d\n", 3 * SPOKES + 1 + 2 * RINGS * SPOKES);
    int number = 0;
    for (int a = 1; a <= SPOKES; a++) {
        const int rings[] = {0, RINGS, RINGS / 2};
        for (int g = 0; g < 3; g++)
            add_line(&text, &number, g + 1, a + rings[g] * (SPOKES + 1), a + rings[g] * (SPOKES + 1) + 1);
    }
    add_line(&text, &number, 4, SPOKES + 2, 2 * SPOKES + 3);
    for (int k = 0; k < 2 * RINGS * SPOKES; k++) {
        const int a = 1 + k / 2 / SPOKES * (SPOKES + 1) + k / 2 % SPOKES;
        ta_text_add(&text, "%d 2 2 5 5 %d %d %d\n", ++number, a, k % 2 ? a + 1 : a + SPOKES + 1, a + SPOKES + 2);
    }
    const char *path = scratch_file("random.msh", "%s$EndElements\n", text.data);
    ta_text_clear(&text);
    return path;
}

static void random_devices_are_passive_with_every_boundary_and_step(void **state) {
    (void)state;
    const char *const sources[] = {"piston", "port",
                                   "{type: driver, Re: 8, Le: 1e-4, Bl: 1, Mmd: 1e-4, Cms: 1e-3, Rms: 0.02}"};
    const char *const ends[] = {
        "wall", "anechoic", "release", "unflanged", "flanged", "exterior", "{type: screen, resistance: 900}"};
    const char *const sides[] = {"wall", "lossless", "symmetry",
                                 "{type: impedance, resistance: 50, mass: 0.01, compliance: 1e-6}",
                                 "{type: impedance, table: lining.csv}"};
    scratch_file("lining.csv", "hz,re,im\n100,400,-3000\n300,430,-1000\n1000,500,-300\n3000,600,-50\n10000,700,20\n");
    uint64_t seed = 2;
    for (int k = 0; k < RANDOM_DEVICES; k++) {
        const char *mesh = random_mesh(&seed);
        const double low_hz = between(10, 1000, &seed), high_hz = between(2 * low_hz, 20000, &seed),
                     cloth = between(10, 1e4, &seed);
        ta_simulation *simulation = open_case(
            k % 2 ? TA_ENGINE_FULL : TA_ENGINE_REDUCED, mesh,
            "geometry: axisymmetric\nband: [%g, %g]\nlosses: %s\nreceivers: {p: {surface: 1}}\nboundaries: {1: %s, 2: "
            "%s, 4: %s%s}",
            low_hz, high_hz, k / 14 == 1 ? "boundary-layer" : "narrow", sources[k % 3], ends[k % 7], sides[k % 5],
            k / 2 % 2 ? ta_pool_printf(test_pool(), ", 3: {type: screen, resistance: %g}", cloth) : "");
        /* Modes beat, and a slow motor may still be on its way up, so the peaks get some room. */
        check_passive(simulation, between(2e-6, 1e-2, &seed), 750, 4, &seed);
        release_all(NULL);
    }
}

/* Each eighth of the samples must be quieter than the one before, until the tail is lost 160 dB down. */
static void check_decay(const ta_result *result) {
    const double *h = result->channels[0].samples;
    double peaks[8] = {0};
    for (size_t n = 0; n < result->sample_count; n++)
        peaks[8 * n / result->sample_count] = fmax(peaks[8 * n / result->sample_count], fabs(h[n]));
    for (int b = 1; b < 8; b++) assert_true(peaks[b] <= fmax(peaks[b - 1], 1e-8 * peaks[0]));
    assert_true(peaks[7] < 1e-5 * peaks[0]);
}

static void two_seconds_of_the_driver_decay(void **state) {
    (void)state;
    if (SANITIZED) skip();
    ta_simulation *simulation =
        open_file(source_path("examples/compression-driver-coarse.yaml"), (ta_simulation_options){.duration_s = 2});
    check_decay(impulse_of(simulation, (ta_ir_options){0}));
    uint64_t seed = 3;
    check_passive(simulation, 1 / 31416.0, 2 * (size_t)31416, 1, &seed);
}

/* The paper's equation grows faster the finer the mesh across the slit. */
static void a_slit_decays_on_ever_finer_meshes(void **state) {
    (void)state;
    uint64_t seed = 4;
    for (int across = 1; across <= FINEST_SLIT; across *= 4) {
        ta_simulation *simulation = open_case(
            TA_ENGINE_FULL, "tests/support/meshes/duct.geo",
            "losses: boundary-layer\nduration: 0.1\n"
            "parameters: {gap: 0.1, width: %g, length: 3, across: %d, along: %d, kind: 2}\n"
            "boundaries: {inlet: piston, outlet: anechoic, sides: symmetry}\nreceivers: {p: {surface: outlet}}",
            0.1 / across, across, 2 + across / 2);
        check_decay(impulse_of(simulation, (ta_ir_options){0}));
        check_passive(simulation, 1 / 96000.0, 500, 1, &seed);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        solver_test(the_steps_converge_at_second_order),
        solver_test(a_hundred_thousand_steps_on_the_mesh_stay_passive),
        solver_test(random_devices_are_passive_with_every_boundary_and_step),
        solver_test(two_seconds_of_the_driver_decay),
        solver_test(a_slit_decays_on_ever_finer_meshes),
    };
    return run_solver_tests(tests);
}
