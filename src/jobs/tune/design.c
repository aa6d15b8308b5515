/* A design's misses, and their derivatives. */
#include <string.h>

#include "jobs/tune/tuning.h"
#include "physics/model/refilter.h"

/* Cells that are stretched by more than this factor call for a new mesh. */
static const double most_distortion = 2;

/* Of a variable's range: for a derivative in one basis; for that of a played pitch, which is read from samples; and for
 * one between two meshes, whose errors differ. */
static const double smooth_step = 1e-4, played_step = 5e-3, rough_step = 0.02;

bool ta_goal_is_met(const ta_goal *goal, const ta_miss *miss) {
    if (goal->kind == TA_GOAL_LEAST) return true;
    return fabs(miss->size) <= (ta_goal_is_pitch(goal) ? 1 : goal->kind == TA_GOAL_BEAMWIDTH ? 5 : 0.5);
}

/* Ten cents count as much as 1 dB, as 5 degrees, or as a tenth of what is to be least. */
static double scale_of(const ta_goal *goal, const ta_miss *first) {
    if (goal->kind == TA_GOAL_LEAST) return first->size > 0 ? first->size / 10 : 1;
    return ta_goal_is_pitch(goal) ? 10 : goal->kind == TA_GOAL_BEAMWIDTH ? 5 : 1;
}

static double factor_of(const ta_tuning *t, int g) { return sqrt(t->spec.goals[g].weight) / t->scales[g]; }

static ta_status measure_goals(ta_pool *pool, const ta_tuning *t, const ta_scene *scene, ta_simulation *simulation,
                               const ta_miss *like, ta_miss *misses, ta_error *err) {
    for (int g = 0; g < t->spec.goal_count; g++)
        if (t->scene_of[g] == scene - t->scenes)
            TA_TRY(ta_goal_measure(pool, simulation, &t->spec.goals[g], like ? &like[g] : NULL, &misses[g], err));
    return TA_OK;
}

static bool is_at(const ta_tuning *t, const ta_scene *scene, const double *places) {
    bool is_same = scene->base.simulation != NULL;
    for (int k = 0; k < t->variable_count; k++)
        is_same &= scene->places[k] == places[k] || t->variables[k].effect == TA_CHANGES_MODEL;
    return is_same;
}

static ta_status solve(ta_pool *scratch, ta_tuning *t, ta_scene *scene, bool is_fresh, ta_design *design,
                       ta_simulation **out, ta_error *err) {
    ta_simulation *simulation = NULL;
    if (!is_fresh || is_at(t, scene, design->places))
        TA_TRY(ta_scene_open(scratch, t, scene, design->places, most_distortion, &simulation, err));
    if (!simulation) {
        ta_pool_clear(scratch);
        TA_TRY(ta_scene_mesh(t, scene, design->places, err));
        TA_TRY(ta_scene_open(scratch, t, scene, design->places, INFINITY, &simulation, err));
    }
    if (!simulation) return TA_FAIL(err, TA_FAILED, "a design cannot be opened on its own mesh");
    design->is_fresh &= is_at(t, scene, design->places);
    *out = simulation;
    TA_TRY(ta_solution_prepare(&simulation->solution, err));
    return measure_goals(&design->pool, t, scene, *out, NULL, design->misses, err);
}

/* The slices of a solution, with their bases. */
typedef struct reduction {
    const ta_solution *solution;
    ta_basis *bases;
} reduction;

static ta_status keep_bases(ta_pool *pool, ta_solution *s, reduction *out, ta_error *err) {
    *out = (reduction){s, TA_NEW(pool, ta_basis, s->slices.count)};
    TA_TRY(ta_pool_check(pool, err));
    for (int i = 0; i < s->slices.count; i++)
        TA_TRY(ta_solution_basis(s, pool, i, &s->slices.items[i].model, &out->bases[i], err));
    return TA_OK;
}

/* Gives a nearby design the slices of that one. If only its filters differ, it needs no matrices of its own. */
static ta_status reduce_alike(const reduction *from, bool has_its_mesh, ta_solution *s, ta_error *err) {
    const ta_solution *model = from->solution;
    ta_system *system = TA_NEW(s->pool, ta_system, 1);
    ta_reduced_model *reduced = TA_NEW(s->pool, ta_reduced_model, model->slices.count);
    s->slices = (ta_slices){model->slices.count,
                            ta_pool_copy(s->pool, model->slices.items, model->slices.count, sizeof(ta_slice))};
    TA_TRY(ta_pool_check(s->pool, err));
    s->readouts = &system->readouts;
    if (has_its_mesh) TA_TRY(ta_system_build(s->pool, s->spec, s->space, TA_LOSSES_NONE, s->log, system, err));
    const bool is_variant = has_its_mesh && ta_model_is_variant(&system->mesh.model, &model->system->mesh.model);
    if (!is_variant) TA_TRY(ta_system_build(s->pool, s->spec, s->space, s->settings.losses, s->log, system, err));
    for (int i = 0; i < s->slices.count; i++) {
        const ta_basis *basis = &from->bases[i];
        const ta_model **own = &s->slices.items[i].model;
        TA_TRY(is_variant
                   ? ta_model_refilter(s->pool, &system->mesh.model, own, err)
                   : ta_subspace_project_other(s->pool, basis->space, basis->count, &system->mesh, &reduced[i], err));
        if (!is_variant) *own = &reduced[i].model;
        s->slices.items[i].ringing = (ta_ringing){0};
    }
    return TA_OK;
}

static void difference(const ta_tuning *t, const ta_scene *scene, const ta_miss *from, const ta_miss *to, double step,
                       double *column) {
    for (int g = 0; g < t->spec.goal_count; g++)
        for (int i = 0; t->scene_of[g] == scene - t->scenes && i < from[g].count; i++)
            column[t->first_residuals[g] + i] = factor_of(t, g) * (to[g].residuals[i] - from[g].residuals[i]) / step;
}

/* Where the nodes cannot follow, the scene is meshed again a little way off. */
static ta_status differentiate_roughly(ta_tuning *t, ta_scene *scene, const ta_design *design, int k, double step,
                                       double *column, ta_error *err) {
    const ta_scene kept = *scene;
    ta_pool scratch = {0};
    ta_design other = {0};
    memcpy(other.places, design->places, sizeof other.places);
    other.places[k] += step;
    *scene = (ta_scene){.goal = kept.goal};
    const ta_status status = solve(&scratch, t, scene, true, &other, &(ta_simulation *){NULL}, err);
    if (status == TA_OK) difference(t, scene, design->misses, other.misses, step, column);
    ta_pool_clear(&scratch);
    ta_scene_clear(scene);
    *scene = kept;
    return ta_pool_finish(&other.pool, status);
}

static bool is_played(const ta_tuning *t, const ta_scene *scene) {
    for (int g = 0; g < t->spec.goal_count; g++)
        if (t->scene_of[g] == scene - t->scenes && t->spec.goals[g].kind == TA_GOAL_PLAYED) return true;
    return false;
}

static ta_status differentiate_by(ta_pool *scratch, ta_tuning *t, ta_scene *scene, const reduction *from,
                                  const ta_design *design, int k, double *column, ta_error *err) {
    const double sign = design->places[k] < 0.5 ? 1 : -1;
    double places[TA_MAX_VARIABLES];
    memcpy(places, design->places, sizeof places);
    const double step = sign * (is_played(t, scene) ? played_step : smooth_step);
    places[k] += step;
    ta_simulation *other;
    TA_TRY(ta_scene_open(scratch, t, scene, places, 2 * most_distortion, &other, err));
    if (!other) {
        const ta_status status = differentiate_roughly(t, scene, design, k, sign * rough_step, column, err);
        const bool may_turn = status == TA_BAD_INPUT && fabs(design->places[k] - 0.5) < 0.5 - rough_step;
        return may_turn ? differentiate_roughly(t, scene, design, k, -sign * rough_step, column, err) : status;
    }
    ta_miss misses[TA_MAX_GOALS] = {0};
    TA_TRY(reduce_alike(from, ta_key_spares_mesh(t->variables[k].key), &other->solution, err));
    TA_TRY(measure_goals(scratch, t, scene, other, design->misses, misses, err));
    difference(t, scene, design->misses, misses, step, column);
    return TA_OK;
}

static ta_status differentiate(ta_pool *scratch, ta_tuning *t, ta_scene *scene, ta_simulation *simulation,
                               ta_design *design, double *slopes, ta_error *err) {
    ta_solution *s = &simulation->solution;
    reduction from;
    TA_TRY(ta_scene_find_velocities(t, scene, err));
    TA_TRY(keep_bases(scratch, s, &from, err));
    if (s->slices.count > 1) TA_TRY(measure_goals(&design->pool, t, scene, simulation, NULL, design->misses, err));
    for (size_t k = 0; k < (size_t)t->variable_count; k++) {
        ta_pool own = {0};
        TA_TRY(ta_pool_finish(
            &own, differentiate_by(&own, t, scene, &from, design, (int)k, slopes + k * ta_residual_count(t), err)));
    }
    return TA_OK;
}

static ta_status add_up(ta_tuning *t, ta_design *design, ta_error *err) {
    for (int g = 0; g < t->spec.goal_count; g++) {
        if (t->scales[g] == 0) t->scales[g] = scale_of(&t->spec.goals[g], &design->misses[g]);
        t->first_residuals[g + 1] = t->first_residuals[g] + design->misses[g].count;
    }
    design->residuals = TA_NEW(&design->pool, double, ta_residual_count(t));
    TA_TRY(ta_pool_check(&design->pool, err));
    for (int g = 0; g < t->spec.goal_count; g++)
        ta_axpy(design->misses[g].count, 1, factor_of(t, g), design->misses[g].residuals,
                design->residuals + t->first_residuals[g]);
    design->cost = creal(ta_dot(ta_residual_count(t), 1, design->residuals, design->residuals));
    return TA_OK;
}

static ta_status measure(ta_tuning *t, bool is_fresh, ta_design *design, double *slopes, ta_error *err) {
    ta_pool_clear(&design->pool);
    design->is_fresh = true;
    for (ta_scene *scene = t->scenes; scene < t->scenes + t->scene_count; scene++) {
        ta_pool scratch = {0};
        ta_simulation *simulation = NULL;
        ta_status status = solve(&scratch, t, scene, is_fresh, design, &simulation, err);
        if (status == TA_OK && slopes) status = differentiate(&scratch, t, scene, simulation, design, slopes, err);
        TA_TRY(ta_pool_finish(&scratch, status));
    }
    return add_up(t, design, err);
}

ta_status ta_design_measure(ta_tuning *t, bool is_fresh, ta_design *design, ta_error *err) {
    t->design_count++;
    return measure(t, is_fresh, design, NULL, err);
}

ta_status ta_design_differentiate(ta_tuning *t, ta_design *design, double *slopes, ta_error *err) {
    t->slope_count++;
    return measure(t, false, design, slopes, err);
}
