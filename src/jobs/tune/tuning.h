/* What the stages of tuning share. docs/tuning.md has the method. */
#ifndef TA_TUNE_TUNING_H
#define TA_TUNE_TUNING_H

#include <stdint.h>

#include "jobs/goals/miss.h"
#include "jobs/run/variant.h"
#include "jobs/tune/variable.h"
#include "thinair/tune.h"

enum { TA_MAX_VARIABLES = 64 };

/* One choice of the variables, and what it gives. */
typedef struct ta_design {
    ta_pool pool;
    double places[TA_MAX_VARIABLES];
    ta_miss misses[TA_MAX_GOALS];
    double *residuals; /* Of all the goals, weighted. */
    double cost;       /* The sum of their squares. */
    bool is_fresh;     /* Every mesh was made for just this design. */
} ta_design;

/* The case with the changes that some of its goals ask for, and the mesh that it has at present. */
typedef struct ta_scene {
    const ta_goal *goal; /* The first of them. */
    ta_base base;
    double places[TA_MAX_VARIABLES]; /* That the mesh was made for. */
    ta_pool pool;                    /* For what follows. */
    bool has_velocities;
    double (*velocities_m[TA_MAX_VARIABLES])[3]; /* Of the nodes, for a unit change of place; or NULL. */
} ta_scene;

struct ta_tuning {
    ta_pool pool;
    ta_log log;
    ta_runtime *runtime;
    ta_case_source source; /* With its text, so that the file may change meanwhile. */
    ta_case spec;
    const char *folder, *title;
    ta_simulation_options simulation;
    ta_ir_options ir;
    ta_write_options write;
    uint64_t fingerprint;
    int variable_count, scene_count;
    ta_variable variables[TA_MAX_VARIABLES];
    ta_scene scenes[TA_MAX_GOALS];
    int scene_of[TA_MAX_GOALS];
    double scales[TA_MAX_GOALS]; /* A miss of this size counts as 1; 0 until the first design is measured. */
    int first_residuals[TA_MAX_GOALS + 1];

    ta_design before, best; /* Both are fresh. */
    bool has_effect[TA_MAX_VARIABLES], has_slopes, has_settled;
    int design_count, slope_count, mesh_count, failure_count;
    ta_error last_failure;
    double fraction_done, started_s, seconds;
};

/* stages.c: reads the options and the case, and writes nothing. Release it with ta_tuning_free. */
ta_status ta_tuning_open(ta_runtime *runtime, const ta_case_source *source, const ta_tune_options *options,
                         const ta_monitor *monitor, ta_tuning **out, ta_error *err);

/* scenes.c */

/* The source of the case at these places; with a scene's changes too, unless that is NULL. */
ta_status ta_tuning_source(ta_pool *pool, const ta_tuning *t, const ta_scene *scene, const double *places,
                           ta_case_source *out, ta_error *err);

/* Replaces the scene's mesh by one for these places. If that fails, it keeps the old one. */
ta_status ta_scene_mesh(ta_tuning *t, ta_scene *scene, const double *places, ta_error *err);

/* Finds how the nodes follow each variable that they can. */
ta_status ta_scene_find_velocities(ta_tuning *t, ta_scene *scene, ta_error *err);

/* The simulation at these places on the scene's mesh, which the pool frees. NULL if that would distort the cells by
 * more than this factor, or the nodes cannot follow. */
ta_status ta_scene_open(ta_pool *pool, const ta_tuning *t, const ta_scene *scene, const double *places,
                        double most_distortion, ta_simulation **out, ta_error *err);

void ta_scene_clear(ta_scene *scene);

/* design.c */

/* Fills in a design that has its places. A fresh one gets meshes of its own. */
ta_status ta_design_measure(ta_tuning *t, bool is_fresh, ta_design *design, ta_error *err);

/* The same, with the residuals' derivatives by each place, as columns. */
ta_status ta_design_differentiate(ta_tuning *t, ta_design *design, double *slopes, ta_error *err);

static inline int ta_residual_count(const ta_tuning *t) { return t->first_residuals[t->spec.goal_count]; }

/* Whether the miss is too small to matter. A goal of least has no such size, and counts as met. */
bool ta_goal_is_met(const ta_goal *goal, const ta_miss *miss);

/* search.c: gives `before` and `best`. */
ta_status ta_tuning_search(ta_tuning *t, ta_error *err);

/* checkpoint.c */

/* Whether an earlier run on the same inputs stopped at these places. */
bool ta_checkpoint_read(const ta_tuning *t, double *places);
ta_status ta_checkpoint_write(const ta_tuning *t, const double *places, ta_error *err);
void ta_checkpoint_remove(const ta_tuning *t);

/* tuned_case.c: the text of tuned.yaml, for the folder. */
ta_status ta_tuning_case_text(ta_pool *pool, ta_tuning *t, const char **text, ta_error *err);

/* outcome.c */

/* Warns of goals that are missed, of values on their bounds, and of keys that change nothing. */
void ta_tuning_judge(ta_tuning *t);

/* Writes tuned.yaml, tune.json and report.html. */
ta_status ta_tuning_write(const ta_tuning *t, const char *tuned_case, ta_error *err);

#endif
