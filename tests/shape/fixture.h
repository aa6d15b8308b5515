/* Devices from the text of a case, and the meshes that the tests share. */
#ifndef TESTS_MESH_FIXTURE_H
#define TESTS_MESH_FIXTURE_H

#include "support/support.h"

#include <math.h>
#include <string.h>

#include "shape/device/create.h"

/* A tube along z, 100 long and 5 in radius, with the groups air, inlet, outlet and wall. */
extern const char TUBE[];
#define TUBE_VOLUME_M3 (M_PI * 25 * 100e-9)
#define TUBE_END_M2 (M_PI * 25e-6)

/* Two boxes, 10 by 10 by 20, end to end along z and not yet joined; and the groups inlet, outlet and middle. */
extern const char TWO_BOXES[], BOX_GROUPS[];

#define DRIVEN "boundaries: {inlet: piston}\n"

typedef struct trial {
    ta_pool pool;
    ta_device_options options;
    ta_monitor monitor;
    ta_log log;
    ta_case spec;
    ta_device device;
} trial;

/* A fresh trial for each test, as its state. */
int trial_setup(void **state);
int trial_teardown(void **state);
#define trial_test(name) cmocka_unit_test_setup_teardown(name, trial_setup, trial_teardown)

/* Makes the device of a case with this mesh and these further keys. Unless they say otherwise, the unit is mm, the
 * band 20 to 2000 Hz, and the receiver a surface on `inlet`. */
ta_status try_device(trial *t, const char *mesh_path, const char *keys, ta_error *err);

/* Runs a script in the gmsh command, in the scratch folder. */
void run_gmsh(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* An MSH 2.2 file of these lines of nodes and elements, whose surface group 1 is `inlet`. */
const char *small_mesh(const char *nodes, const char *elements);

char *read_text(trial *t, const char *path);

bool warned(const trial *t, const char *words);
const ta_patch *patch_named(const ta_device *device, const char *name);
double area_m2(const ta_device *device, const ta_elements *faces);

/* Checks what device.h promises: positive Jacobians, no unused node, and patches that close around the volume with
 * their normals pointing out. */
void assert_sound(const ta_device *device);

#endif
