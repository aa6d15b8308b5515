/* Sheets, against the Navier-Stokes equations, solid elements and closed forms. */
#include "support/harness.h"

#include <string.h>

#define REVOLVED "tests/support/meshes/shell-of-revolution.geo"
#define AXISYMMETRIC "geometry: axisymmetric\n"
#define ON_SHEET "receivers: {w: {displacement: sheet}}\n"

static const ta_sheet_readout *sheet_of(ta_simulation *simulation) {
    ta_error err;
    assert_ok(ta_solution_assemble(&simulation->solution, &err));
    return simulation->solution.readouts->sheets;
}

static double nearest_mode(const ta_sheet_readout *sheet, double hz) {
    double nearest = sheet->modes_hz[0];
    for (int k = 0; k < sheet->mode_count; k++)
        if (fabs(sheet->modes_hz[k] - hz) < fabs(nearest - hz)) nearest = sheet->modes_hz[k];
    return nearest;
}

static void sheets_in_air_follow_navier_and_stokes(void **state) {
    (void)state;
    static const struct {
        const char *name, *sheet;
        double db;
    } rows[] = {{"condenser", "tension: 3128, thickness: 7 um, density: 8300", 0.5},
                {"plate", "young: 70 GPa, poisson: 0.33, thickness: 25 um, density: 2700", 0.5},
                {"film", "tension: 80, thickness: 12 um, density: 1390", 1}};
    for (int k = 0; k < (SANITIZED ? 1 : 3); k++) {
        const table truth =
            read_table(source_path(ta_pool_printf(test_pool(), "tests/reference/sheets/%s.csv", rows[k].name)));
        ta_simulation *simulation = open_case(
            TA_ENGINE_AUTO, ta_pool_printf(test_pool(), "tests/reference/sheets/%s.geo", rows[k].name),
            AXISYMMETRIC
            "band: [%g, %g]\nsample_rate: 192000\nboundaries: {source: {type: sheet, outside: pressure, %s}}\n"
            "receivers: {w: {displacement: source}, p: {surface: end}}",
            truth.hz[0], truth.hz[truth.count - 1], rows[k].sheet);
        set_frequencies(simulation, truth.count, truth.hz);
        const ta_result *result = impulse_of(simulation, (ta_ir_options){0});
        each_row(i, result) for (int r = 0; r < 2; r++) {
            assert_near(20 * log10(cabs(H(result, r, i) / truth.values[r][i])), 0, rows[k].db);
            assert_near(carg(H(result, r, i) / truth.values[r][i]) * 180 / M_PI, 0, 3);
        }
        assert_string_equal(result->channels[0].unit, "m/Pa");
    }
}

/* The values are CalculiX's. The cap is 1/1500 of its span thick. */
static void modes_in_vacuum_are_those_of_solid_elements(void **state) {
    (void)state;
    static const struct {
        const char *sheet;
        double size, hz[5];
    } rows[] = {
        {"thickness: 25 um, young: 70 GPa, poisson: 0.33, density: 2700", 1, {2532.7, 9858.5, 22082, 39190, 61171}},
        {"thickness: 50 um, young: 110 GPa, poisson: 0.34, density: 4500", 4, {11744, 12071, 12171, 12274, 12433}},
        {"thickness: 0.5 mm, young: 2 GPa, poisson: 0.3, density: 500", 6, {4079.5, 4818.3, 5877.6, 7016.1, 8469.8}}};
    for (int shape = 0; shape < 3; shape++)
        for (int angle = 0; angle <= (SANITIZED && shape < 2 ? 0 : 10); angle += 10) {
            const ta_sheet_readout *sheet = sheet_of(
                open_case(TA_ENGINE_AUTO, REVOLVED,
                          "%s\nparameters: {shape: %d, angle: %d, size: %g}\nlosses: none\nband: [20, 3000]\n" ON_SHEET
                          "boundaries: {sheet: {type: sheet, outside: pressure, %s}%s}",
                          angle ? "sector: 36" : AXISYMMETRIC, shape, angle, rows[shape].size, rows[shape].sheet,
                          angle ? ", cuts: symmetry" : ""));
            for (int k = 0; k < 5; k++)
                assert_close(angle ? nearest_mode(sheet, rows[shape].hz[k]) : sheet->modes_hz[k], rows[shape].hz[k],
                             0.003);
        }
}

static const char *box_of(const char *more) {
    return scratch_file(
        "box.geo", "SetFactory(\"OpenCASCADE\");\nBox(1) = {0, 0, 0, 30, 20, 4};\nMesh.MeshSizeMax = 6;\n%s", more);
}

/* A pinned rectangle has the waves k^2 = (m pi / a)^2 + (n pi / b)^2, with rho h omega^2 = D k^4 + T k^2. */
static void a_pinned_rectangle_has_naviers_modes(void **state) {
    (void)state;
    static const int waves[5][2] = {{1, 1}, {2, 1}, {1, 2}, {3, 1}, {2, 2}};
    for (int k = 0; k < 3; k++) {
        const double young = k == 1 ? 0 : 70e9, tension = k ? 4 : 0, D = young * 27e-15 / (12 * 0.91);
        const ta_sheet_readout *sheet =
            sheet_of(open_case(TA_ENGINE_AUTO,
                               box_of(k == 2 ? "Transfinite Curve{:} = 5;\nTransfinite Surface{:};\nRecombine "
                                               "Surface{:};\nTransfinite Volume{1};\n"
                                             : ""),
                               "losses: none\nband: [20, 100]\n" ON_SHEET
                               "boundaries: {sheet: {type: sheet, plane: {z: 4}, outside: pressure, edge: pinned, "
                               "thickness: 30 um, density: 2700, young: %g, tension: %g}}",
                               young, tension));
        for (int i = 0; i < 5; i++) {
            const double k2 = pow(waves[i][0] * M_PI / 0.03, 2) + pow(waves[i][1] * M_PI / 0.02, 2);
            assert_close(sheet->modes_hz[i], sqrt((D * k2 * k2 + tension * k2) / (2700 * 30e-6)) / (2 * M_PI), 0.003);
        }
    }
}

/* A quarter of an endless tube bends without stretching, which is where curved elements lock. Without locking, its
 * frequency is in step with its thickness. */
static void a_shell_of_a_thousandth_does_not_lock(void **state) {
    (void)state;
    if (SANITIZED) skip();
    const char *tube = scratch_file(
        "tube.geo",
        "SetFactory(\"OpenCASCADE\");\nCylinder(1) = {0, 0, 0, 0, 0, 5, 20, Pi / 2};\nMesh.MeshSizeMax = 3;\nPhysical "
        "Volume(1) = {1};\nPhysical Surface(\"sheet\") = {1};\nPhysical Surface(\"ends\") = {2, 3};\n");
    double hz[2];
    for (int k = 0; k < 2; k++)
        hz[k] = sheet_of(open_case(TA_ENGINE_AUTO, tube,
                                   "losses: none\nband: [20, 100]\n" ON_SHEET
                                   "boundaries: {ends: symmetry, sheet: {type: sheet, outside: pressure, edge: pinned, "
                                   "material: steel, thickness: %g um}}",
                                   k ? 28.0 : 280.0))
                    ->modes_hz[0];
    assert_close(10 * hz[1], hz[0], 0.01);
    /* Den Hartog's hinged arch, of the angle a: its lowest mode has one node. */
    const double a = M_PI / 2, factor = (4 * M_PI * M_PI - a * a) / sqrt(1 + 0.75 * a * a / (M_PI * M_PI));
    assert_close(hz[1], factor / (a * a * 4e-4) * 28e-6 * sqrt(195e9 / (12 * (1 - 0.29 * 0.29) * 7900)) / (2 * M_PI),
                 0.01);
}

#define MOTOR "type: driver, direction: [0, -1, 0], Re: 6, Le: 0.1 mH, Bl: 4, Cms: 0.5 mm/N, Rms: 1.5, back_volume: 3 l"

static void a_very_stiff_cap_is_a_rigid_driver(void **state) {
    (void)state;
    const double cap_kg = 4500 * 50e-6 * M_PI * (0.0375 * 0.0375 + 0.012 * 0.012);
    for (int angle = 0; angle <= (SANITIZED ? 0 : 30); angle += 30) {
        const ta_result *results[2];
        for (int flexes = 0; flexes < 2; flexes++)
            results[flexes] =
                impulse_of(open_case(TA_ENGINE_AUTO, REVOLVED,
                                     "%s\nparameters: {shape: 1, angle: %d, size: 6}\nband: [20, 2000]\nlosses: %s\n"
                                     "receivers: {w: {displacement: sheet}, p: {point: [1, 8, 0]}, z: {electrical: "
                                     "sheet}, u: {impedance: sheet}}\n"
                                     "boundaries: {sheet: {" MOTOR ", Mmd: %g%s}%s}",
                                     angle ? "sector: 12" : AXISYMMETRIC, angle, angle ? "boundary-layer" : "narrow",
                                     0.003 + !flexes * cap_kg,
                                     flexes ? ", coil: {radius: 37.5}, sheets: {sheet: {thickness: 50 um, young: 1e15, "
                                              "density: 4500, loss_factor: 0.01}}"
                                            : "",
                                     angle ? ", cuts: symmetry" : ""),
                           (ta_ir_options){0});
        assert_near(largest_difference(results[1], results[0]), 0, 0.005);
    }
}

/* A membrane across a duct, far below its modes, is a spring of 8 T / a^2 and a mass of 4/3 of its own. */
static void a_sheet_between_two_airs_passes_sound_as_a_spring_and_a_mass(void **state) {
    (void)state;
    ta_simulation *simulation = open_case(
        TA_ENGINE_AUTO, "tests/support/meshes/two-way.geo",
        AXISYMMETRIC
        "losses: none\nband: [100, 3000]\nreceivers: {p: {surface: end}, w: {displacement: screen}}\nboundaries:\n"
        "  in: {type: port, groups: [disc, ring]}\n  end: anechoic\n  screen: {type: sheet, thickness: 2 um, density: "
        "1000, tension: 20, loss_factor: 0.1}");
    const ta_result *result = impulse_of(simulation, (ta_ir_options){0});
    each_row(i, result) {
        const double complex s = s_at(result, i),
                             stiffness =
                                 8 * 20 / 1e-6 * cpow(s / (2 * M_PI * 3000), 2 * atan(0.1) / M_PI) / cos(atan(0.1));
        const double complex velocity = 2 * cexp(-s * 0.01 / C) / (2 * RHO * C + stiffness / s + s * 4 / 3 * 2e-3);
        assert_close(H(result, 1, i), velocity / s, 0.01);
        assert_close(H(result, 0, i), RHO * C * velocity * cexp(-s * 0.01 / C), 0.01);
    }
    ta_error err;
    assert_ok(ta_simulation_save(simulation, scratch_path("sheet.model"), &err));
    const ta_result *again =
        impulse_of(open_file(scratch_path("sheet.model"), (ta_simulation_options){0}), (ta_ir_options){0});
    assert_near(largest_difference(again, result), 0, 1e-9);
    assert_close(again->sheets->facts.modes_hz[0], 2.404826 / (2 * M_PI * 1e-3) * sqrt(20 / 2e-3), 1e-4);
}

#define CAPSULE                                                                                                        \
    AXISYMMETRIC                                                                                                       \
    "parameters: {radius: 2, length: 0.02, across: 10}\nband: [20, 200]\nlosses: none\n"                               \
    "air: {density: 0.001, speed_of_sound: 10}\nreceivers: {out: {voltage: outlet}, w: {displacement: outlet}}\n"      \
    "boundaries: {outlet: {type: sheet, thickness: 5 um, density: 8900, tension: 3000, outside: pressure,\n"           \
    "  electrode: {groups: [inlet], bias: %g}}}"

/* Over a whole backplate a membrane collapses where eps V^2 a^2 / (2 T h^3) reaches 0.7892. A low bias gives V w / h.
 */
static void an_electrode_gives_its_voltage_and_collapses_at_its_limit(void **state) {
    (void)state;
    const double limit_v = sqrt(0.7892 * 2 * 3000 * 8e-15 / (8.8594e-12 * 4e-6));
    const ta_result *low = impulse_of(open_case(TA_ENGINE_AUTO, "meshes/tube.geo", CAPSULE, 10.0), (ta_ir_options){0});
    assert_close(H(low, 1, 0), 4e-6 / (8 * 3000), 1e-3);
    assert_close(H(low, 0, 0), -10 * 4e-6 / (8 * 3000) / 2e-5, 1e-3);
    assert_close(low->sheets->facts.capacitance_f, 8.8594e-12 * M_PI * 4e-6 / 2e-5, 1e-3);
    assert_string_equal(low->channels[0].unit, "V/Pa");
    ta_simulation *near = open_case(TA_ENGINE_AUTO, "meshes/tube.geo", CAPSULE, 0.9999 * limit_v);
    assert_near(sheet_of(near)->closure, 0.444, 0.01);
    assert_true(
        has_warning(run_of(near, (ta_run_options){.signal = "burst:100:5", .amplitude = 2000}), "is linear only to"));
    assert_false(has_warning(run_of(open_case(TA_ENGINE_AUTO, "meshes/tube.geo", CAPSULE, 10.0),
                                    (ta_run_options){.signal = "burst:100:5", .amplitude = 2000}),
                             "is linear only to"));
    ta_error err;
    assert_refused(
        ta_solution_assemble(&open_case(TA_ENGINE_AUTO, "meshes/tube.geo", CAPSULE, 3 * limit_v)->solution, &err),
        ta_pool_printf(test_pool(), "collapses at %.4g V", limit_v));
}

static void a_sheet_that_cannot_stand_is_refused(void **state) {
    (void)state;
    static const char *const rows[][2] = {
        {"type: sheet, outside: pressure, material: steel", "has no thickness"},
        {"type: sheet, outside: pressure, thickness: 1 mm, density: 1000", "has no stiffness"},
        {"type: sheet, outside: pressure, thickness: 1 mm, tension: 10", "has no density"},
        {"type: sheet, outside: pressure, thickness: 1 mm, material: steal", "did you mean \"steel\""},
        {"type: sheet, outside: pressure, thickness: 1 mm, material: steel, edge: free", "nothing holds \"sheet\""},
        {"type: sheet, outside: pressure, thickness: 1 mm, density: 1000, tension: 10", "is not flat"},
        {MOTOR ", Mmd: 1 g, coil: {radius: 50}, sheets: {sheet: {material: paper, thickness: 1 mm}}",
         "from 0 to 37.5 mm from its axis"},
        {MOTOR ", Mmd: 1 g, coil: {radius: 20}", "needs both its `coil` and its `sheets`"},
    };
    for (size_t k = 0; k < sizeof rows / sizeof *rows; k++) {
        const char *path =
            scratch_file("bad.yaml",
                         "mesh: %s\nunit: mm\n" AXISYMMETRIC
                         "parameters: {shape: 1, size: 8}\nband: [20, 500]\n" ON_SHEET "boundaries: {sheet: {%s}}",
                         source_path(REVOLVED), rows[k][0]);
        ta_error err;
        ta_simulation *simulation;
        ta_status status = ta_simulation_open(test_runtime(), path, NULL, NULL, &simulation, &err);
        if (status == TA_OK) status = ta_solution_assemble(&simulation->solution, &err);
        ta_simulation_free(&simulation);
        assert_refused(status, rows[k][1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        solver_test(sheets_in_air_follow_navier_and_stokes),
        solver_test(modes_in_vacuum_are_those_of_solid_elements),
        solver_test(a_pinned_rectangle_has_naviers_modes),
        solver_test(a_shell_of_a_thousandth_does_not_lock),
        solver_test(a_very_stiff_cap_is_a_rigid_driver),
        solver_test(a_sheet_between_two_airs_passes_sound_as_a_spring_and_a_mass),
        solver_test(an_electrode_gives_its_voltage_and_collapses_at_its_limit),
        solver_test(a_sheet_that_cannot_stand_is_refused),
    };
    return run_solver_tests(tests);
}
