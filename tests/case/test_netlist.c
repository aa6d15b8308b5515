/* SPICE netlists as people write them, and their faults. */
#include "support/support.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "base/text.h"
#include "case/case.h"

static ta_pool pool;
static ta_error err;
static ta_case spec;

static int release(void **state) {
    (void)state;
    ta_pool_clear(&pool);
    return 0;
}

static ta_status read_case(const char *circuit, const char *change) {
    scratch_file("air.msh", "%s", "");
    const ta_case_source source = {
        .size = sizeof source,
        .path = scratch_file("case.yaml",
                             "mesh: air.msh\nunit: mm\nreceivers: {p: {surface: a}}\n"
                             "boundaries: {a: {type: terminal, terminals: [out, 0]}}\ncircuit: %s\n",
                             circuit),
        .change_count = change != NULL,
        .changes = &change};
    return ta_case_read_source(&pool, &source, NULL, &spec, &err);
}

static ta_status read_netlist(const char *text) {
    scratch_file("net.cir", "%s", text);
    return read_case("net.cir", NULL);
}

static double value_of(const char *name) {
    const int part = ta_circuit_find_part(spec.circuit, name);
    assert_true(part >= 0);
    return spec.circuit->parts[part].value;
}

#define assert_value(name, expected) assert_near(value_of(name) / (expected), 1, 1e-12)

static void values_are_read_as_spice_reads_them(void **state) {
    (void)state;
    static const struct {
        const char *text;
        double value;
    } rows[] = {{"1meg", 1e6},
                {"1MEG", 1e6},
                {"1M", 1e-3},
                {"4.7uF", 4.7e-6},
                {"4.7\u00B5", 4.7e-6},
                {"2mil", 50.8e-6},
                {"4k7", 4700},
                {"2R2", 2.2},
                {"1e3k", 1e6},
                {"10Ohm", 10},
                {"1F", 1e-15},
                {".5E-3", 5e-4},
                {"{2*a + b}", 2006},
                {"'a / 4'", 0.75},
                {"b", 2000},
                {"{-a**2+10}", 1},
                {"{2^3^2}", 512},
                {"{max(a, sqrt(16)) * (1 - .5)}", 2},
                {"R=3*a", 9},
                {"8 m=2", 4},
                {"5 tc=0.1,0.2 ; six", 5},
                {"\n* between\n+ 7", 7},
                {"{2*PI}", 2 * M_PI}};
    for (size_t k = 0; k < sizeof rows / sizeof *rows; k++) {
        assert_ok(read_netlist(
            ta_pool_printf(&pool, "v1 IN 0 ac 1\nr1\tin OUT %s\n.param b = c*2 a=3\n.PARAM c=1k\n", rows[k].text)));
        assert_value("R1", rows[k].value);
    }
}

static void subcircuits_take_their_parameters_and_keep_their_nodes(void **state) {
    (void)state;
    scratch_file("parts lib.txt", "%s", ".lib slow\n.param tau=2\n.endl\n.lib fast\n.param tau=1\n.endl fast\n");
    scratch_file("cell.sub", "%s",
                 ".SUBCKT cell a b PARAMS: r=10\n.param twice={2*r}\nR1 a mid {twice}\nC1 mid b {tau/r}\n.ENDS cell\n"
                 ".subckt pair a b r=1\nX1 a mid cell r={r*3}\nX2 mid b CELL\n.ends\n.model D1 D(Is=1n)\n");
    assert_ok(read_netlist("Filter number 2 of 3\n.lib \"parts lib.txt\" slow\n.lib cell.sub\n.lib cell.sub\n"
                           "V1 in gnd SINE(0 1 1k) AC 2 180 Rser=5\nXa in out pair params: r=7\n"
                           ".control\nrun\n.endc\n.ac dec 10 20 20k\n.end\nwhatever follows\n"));
    assert_value("Xa.X1.R1", 42);
    assert_value("Xa.X2.C1", 0.2);
    assert_value("V1", -2);
    assert_value("V1#Rser", 5);
    assert_int_equal(spec.circuit->node_count, 6);
    assert_int_equal(spec.input_count, 5);
    assert_ok(read_case("net.cir", "circuit.xa.x2.c1=4.7 uF"));
    assert_value("Xa.X2.C1", 4.7e-6);
    assert_ok(read_case("{netlist: net.cir, Xa.r: 1k}", "circuit.tau=3 m"));
    assert_value("Xa.X1.C1", 1e-6);
    assert_refused(read_case("net.cir", "circuit.V2=1"), "no part or parameter \"V2\"");
}

/* LTspice writes UTF-16 without a mark, or Windows-1252. */
static void ltspices_files_are_read(void **state) {
    (void)state;
    static const char text[] =
        "* C:\\Users\\x.asc\r\nV1 N001 0 AC 1\r\nL1 N001 out 220\xB5 Rser=.2\r\nL2 b 0 1m\r\nL3 b 0 1m\r\n"
        "K1 L1 L2 L3 .5\r\n.backanno\r\n.end\r\n";
    for (int is_wide = 0; is_wide < 2; is_wide++) {
        FILE *file = fopen(scratch_path("lt.net"), "wb");
        for (const char *c = text; *c; c++) fwrite((const char[]){*c, 0}, 1, 1 + is_wide, file);
        fclose(file);
        assert_ok(read_case("lt.net", NULL));
        assert_value("L1", 220e-6);
        assert_int_equal(spec.circuit->part_count, 8);
    }
}

static void included_files_are_found_as_windows_finds_them(void **state) {
    (void)state;
    assert_int_equal(mkdir(scratch_path("Parts [1]"), 0700), 0);
    scratch_file("Parts [1]/Load.LIB", "R1 in out 47\n");
    scratch_file("windows.net", "title\nV1 in 0 AC 1\n.include \"parts [1]\\load.lib\"\n");
    assert_ok(read_case("windows.net", NULL));
    assert_value("R1", 47);
    scratch_file("Parts [1]/LOAD.lib", "R1 in 0 22\n");
    assert_int_equal(read_case("windows.net", NULL), TA_BAD_INPUT);
}

static void a_parameter_that_no_part_uses_gets_a_warning(void **state) {
    (void)state;
    for (int is_misspelt = 0; is_misspelt < 2; is_misspelt++) {
        const char *path = scratch_file("net.cir",
                                        "title\n.subckt pad a b R=1 spare=2\nR1 a b {R}\n.ends\nV1 in 0 AC 1\n"
                                        "X1 in out pad %s=5 spare=3\n",
                                        is_misspelt ? "Rs" : "r");
        static ta_log log;
        ta_circuit circuit;
        assert_ok(ta_circuit_read(&pool, &(ta_netlist){.origin = {path, 1}}, &log, &circuit, &err));
        assert_int_equal(log.warning_count, is_misspelt);
        assert_true(!is_misspelt || strstr(log.warnings[0], "net.cir:6: X1 gives Rs"));
    }
}

static void a_wrong_netlist_is_refused_with_its_line(void **state) {
    (void)state;
    static const char *const rows[][2] = {
        {"R2 out", "net.cir:3: R2: the line is incomplete"},
        {"R2 out 0 1k 2k", "net.cir:3: R2: the line is incomplete or has words left over"},
        {"C2 out 0 4,7u", "has a comma in it"},
        {"C2 out 0 4.7.1u", "stands where a number should come"},
        {"R2 out 0 {1/0}", "has no finite value"},
        {"R2 out 0 {x}", "no .param gives it a value"},
        {"R2 out 0 {x}\n.param x=y y=x", "depends on itself"},
        {"R2 out 0 {V(out)}", "the function \"V\" is not supported"},
        {"r1 out 0 1", "repeated from line 2"},
        {"\n\nD1 out 0 1N4148", "net.cir:5: D1: a diode is not supported"},
        {"E1 out 0 laplace {V(in)} = {1/s}", "laplace is not supported"},
        {"L1 out 0 Flux=x*1m", "\"Flux\" is not supported"},
        {"R2 out outt 1", "net.cir:3: the node \"outt\" is floating: nothing else"},
        {"R2 a b 1\nC2 a b 1", "the node \"a\" is floating: no path"},
        {"V2 in 0 0", "V2 closes a loop of voltage sources"},
        {"V2 a 0 AC 1 90\nR2 a 0 1", "a phase of 90 degrees"},
        {"F1 out 0 Vx 2", "no voltage source named Vx"},
        {"L1 out 0 1\nL2 in 0 1\nK1 L1 L2 1.1", "would make energy"},
        {"X1 out 0 nothing", "no subcircuit is named \"nothing\""},
        {".subckt s a b\nR1 a b 1\n.ends\nX1 out s", "has 2 pins, and this line gives it 1"},
        {".subckt s a\nX1 a s\n.ends\nX1 out s", "does one use itself?"},
        {".subckt s a", "has no .ends"},
        {".include net.cir", "does one include itself?"},
        {".include missing.lib", "net.cir:3: cannot open"},
        {".if (1)", ".if is not supported"},
    };
    for (size_t k = 0; k < sizeof rows / sizeof *rows; k++)
        assert_refused(read_netlist(ta_pool_printf(&pool, "V1 in 0 AC 1\nR1 in out 1\n%s\n", rows[k][0])), rows[k][1]);
    assert_refused(read_netlist("V1 in 0 5\nR1 in out 1\n"), "the circuit has no signal");
    assert_refused(read_case("|\n  V1 in 0 AC 1\n  R1 in out ?", NULL), "case.yaml:7: \"?\" stands where a value");
}

static void subcircuits_cannot_expand_without_end(void **state) {
    (void)state;
    for (int has_part = 0; has_part < 2; has_part++) {
        ta_text text = {0};
        ta_text_add(&text, "V1 out 0 AC 1\nX1 out s0\n.subckt s12 a\n%s.ends\n", has_part ? "R1 a 0 1\n" : "");
        for (int level = 0; level < 12; level++) {
            ta_text_add(&text, ".subckt s%d a\n", level);
            for (int k = 0; k < 10; k++) ta_text_add(&text, "X%d a s%d\n", k, level + 1);
            ta_text_add(&text, ".ends\n");
        }
        assert_refused(read_netlist(text.data), "past the limit");
        ta_text_clear(&text);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(values_are_read_as_spice_reads_them, release),
        cmocka_unit_test_teardown(subcircuits_take_their_parameters_and_keep_their_nodes, release),
        cmocka_unit_test_teardown(ltspices_files_are_read, release),
        cmocka_unit_test_teardown(included_files_are_found_as_windows_finds_them, release),
        cmocka_unit_test_teardown(a_parameter_that_no_part_uses_gets_a_warning, release),
        cmocka_unit_test_teardown(a_wrong_netlist_is_refused_with_its_line, release),
        cmocka_unit_test_teardown(subcircuits_cannot_expand_without_end, release),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
