/* The meshes that designs are solved on, and how their nodes follow the variables. */
#include <string.h>

#include "jobs/tune/tuning.h"
#include "physics/fem/mesh_motion.h"
#include "shape/device/follow.h"

/* Of a variable's range: long enough to stand clear of the geometry kernel's tolerances. */
static const double probing_step = 1e-3;

/* A node that would cross the device this many times over a range has been taken for another entity's. */
static const double most_crossings = 30;

ta_status ta_tuning_source(ta_pool *pool, const ta_tuning *t, const ta_scene *scene, const double *places,
                           ta_case_source *out, ta_error *err) {
    const char *changes[TA_MAX_VARIABLES];
    for (int k = 0; k < t->variable_count; k++) changes[k] = ta_variable_change(pool, &t->variables[k], places[k]);
    TA_TRY(ta_source_with(pool, &t->source, t->variable_count, changes, out, err));
    return scene ? ta_goal_source(pool, out, scene->goal, out, err) : TA_OK;
}

void ta_scene_clear(ta_scene *scene) {
    ta_simulation_free(&scene->base.simulation);
    ta_pool_clear(&scene->pool);
    *scene = (ta_scene){.goal = scene->goal};
}

/* One bar shows the whole search, whatever phase a design is in. */
static bool show_progress(void *user, const char *phase, double fraction) {
    ta_tuning *t = user;
    (void)phase, (void)fraction;
    return ta_progress(&t->log, t->fraction_done, NULL) == TA_OK;
}

static ta_status open_base(ta_pool *scratch, ta_tuning *t, const ta_scene *scene, const double *places, ta_base *out,
                           ta_error *err) {
    ta_case_source source;
    ta_simulation_options options = t->simulation;
    options.engine = TA_ENGINE_REDUCED;
    TA_TRY(ta_tuning_source(scratch, t, scene, places, &source, err));
    TA_TRY(ta_base_open_movable(t->runtime, &source, &options, &(ta_monitor){.progress = show_progress, .user = t}, out,
                                err));
    return ta_solution_number(&out->simulation->solution, err);
}

ta_status ta_scene_mesh(ta_tuning *t, ta_scene *scene, const double *places, ta_error *err) {
    ta_pool scratch = {0};
    ta_base base = {0};
    const ta_status status = ta_pool_finish(&scratch, open_base(&scratch, t, scene, places, &base, err));
    if (status != TA_OK) ta_simulation_free(&base.simulation);
    TA_TRY(status);
    ta_scene_clear(scene);
    scene->base = base;
    memcpy(scene->places, places, sizeof scene->places);
    t->mesh_count++;
    return TA_OK;
}

static ta_status follow(ta_pool *scratch, const ta_tuning *t, const ta_scene *scene, const ta_mesh_motion *motion,
                        int k, double step, double (*velocities_m)[3], ta_error *err) {
    const ta_solution *s = &scene->base.simulation->solution;
    double places[TA_MAX_VARIABLES];
    memcpy(places, scene->places, sizeof places);
    places[k] += step;
    ta_case_source source;
    ta_case spec;
    const ta_footing *followed;
    TA_TRY(ta_tuning_source(scratch, t, scene, places, &source, err));
    TA_TRY(ta_case_read_source(scratch, &source, NULL, &spec, err));
    TA_TRY(ta_device_follow(scratch, &spec, t->simulation.allow_shell, &s->device->footings, s->log, &followed, err));
    TA_TRY(ta_mesh_motion_extend(motion, followed, velocities_m, err));
    for (int node = 0; node < s->device->node_count; node++) {
        for (int d = 0; d < 3; d++) velocities_m[node][d] /= step;
        if (!(ta_norm3(velocities_m[node]) < most_crossings * s->space->reach_m))
            return TA_FAIL(err, TA_BAD_INPUT, "the geometry's entities have changed");
    }
    return TA_OK;
}

/* A variable that the nodes cannot follow, in either direction, is left without velocities. */
static ta_status find_velocities(ta_pool *scratch, const ta_tuning *t, ta_scene *scene, ta_error *err) {
    const ta_solution *s = &scene->base.simulation->solution;
    ta_mesh_motion *motion = NULL;
    for (int k = 0; k < t->variable_count && s->device->footings.count; k++) {
        if (t->variables[k].effect != TA_MOVES_NODES) continue;
        if (!motion)
            TA_TRY(
                ta_mesh_motion_create(scratch, s->space, &s->device->footings, ta_mesh_unit_m(s->spec), &motion, err));
        double(*velocities_m)[3] = ta_pool_alloc(&scene->pool, s->device->node_count, sizeof *velocities_m);
        TA_TRY(ta_pool_check(&scene->pool, err));
        for (int turn = 0; turn < 2 && !scene->velocities_m[k]; turn++) {
            const double step = (scene->places[k] < 0.5) == (turn == 0) ? probing_step : -probing_step;
            ta_pool own = {0};
            const ta_status status = ta_pool_finish(&own, follow(&own, t, scene, motion, k, step, velocities_m, err));
            if (status == TA_CANCELLED || status == TA_NO_MEMORY) return status;
            if (status == TA_OK) scene->velocities_m[k] = velocities_m;
        }
    }
    return TA_OK;
}

/* An instrument's notes have one shape. */
static bool have_one_mesh(const ta_scene *a, const ta_scene *b) {
    const ta_device *first = a->base.simulation->solution.device, *second = b->base.simulation->solution.device;
    bool is_same = first->node_count == second->node_count;
    for (int k = 0; k < TA_MAX_VARIABLES; k++) is_same &= a->places[k] == b->places[k];
    for (int node = 0; is_same && node < first->node_count; node++)
        is_same = ta_distance3(first->xyz_m[node], second->xyz_m[node]) == 0;
    return is_same;
}

ta_status ta_scene_find_velocities(ta_tuning *t, ta_scene *scene, ta_error *err) {
    if (scene->has_velocities) return TA_OK;
    const ta_scene *twin = t->scenes, *end = t->scenes + t->scene_count;
    while (twin < end && !(twin->has_velocities && have_one_mesh(twin, scene))) twin++;
    const int node_count = scene->base.simulation->solution.device->node_count;
    for (int k = 0; k < t->variable_count && twin < end; k++)
        if (twin->velocities_m[k])
            scene->velocities_m[k] = ta_pool_copy(&scene->pool, twin->velocities_m[k], node_count, sizeof(double[3]));
    ta_pool scratch = {0};
    if (twin == end) TA_TRY(ta_pool_finish(&scratch, find_velocities(&scratch, t, scene, err)));
    scene->has_velocities = true;
    return ta_pool_check(&scene->pool, err);
}

static ta_status move_nodes(const ta_tuning *t, const ta_scene *scene, const double *places, ta_solution *s,
                            double *distortion, ta_error *err) {
    const size_t node_count = s->device->node_count;
    double(*xyz_m)[3] = ta_pool_copy(s->pool, s->device->xyz_m, node_count, sizeof *xyz_m);
    TA_TRY(ta_pool_check(s->pool, err));
    for (int k = 0; k < t->variable_count; k++)
        if (scene->velocities_m[k])
            ta_axpy(3 * node_count, 1, places[k] - scene->places[k], *scene->velocities_m[k], *xyz_m);
    TA_TRY(ta_space_move(s->pool, s->space, xyz_m, &s->space, distortion, err));
    s->device = s->space->device;
    return TA_OK;
}

ta_status ta_scene_open(ta_pool *pool, const ta_tuning *t, const ta_scene *scene, const double *places,
                        double most_distortion, ta_simulation **out, ta_error *err) {
    bool moves = false;
    *out = NULL;
    if (!scene->base.simulation) return TA_OK;
    for (int k = 0; k < t->variable_count; k++) {
        if (places[k] == scene->places[k] || t->variables[k].effect == TA_CHANGES_MODEL) continue;
        if (!scene->velocities_m[k]) return TA_OK;
        moves = true;
    }
    ta_case_source source;
    ta_simulation *simulation;
    double distortion = 1;
    TA_TRY(ta_tuning_source(pool, t, scene, places, &source, err));
    TA_TRY(ta_base_vary(&scene->base, &source, t->simulation.thread_count, &simulation, err));
    TA_TRY(ta_pool_defer(pool, ta_release_simulation, simulation, err));
    if (moves) TA_TRY(move_nodes(t, scene, places, &simulation->solution, &distortion, err));
    if (distortion <= most_distortion) *out = simulation;
    return TA_OK;
}
