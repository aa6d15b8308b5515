/* The stages from a case to a model that can be stepped. Each runs once, when it is first needed. */
#ifndef TA_RUN_SOLUTION_H
#define TA_RUN_SOLUTION_H

#include "jobs/solution/whole_band.h"
#include "output/saved/model_file.h"
#include "physics/builders/build.h"
#include "physics/solvers/frequency_sweep.h"
#include "thinair/simulation.h"

typedef enum ta_solution_kind {
    TA_MESHED,  /* It builds its matrices and slices from its own case and mesh. */
    TA_SAVED,   /* It has the slices and readouts of a file, and no case, mesh or matrices. */
    TA_BORROWED /* It has a case, and takes its mesh and bases from `base`. If those do not serve, it becomes meshed. */
} ta_solution_kind;

/* One device, on one mesh, with one kind of losses. */
typedef struct ta_solution {
    ta_pool *pool;
    ta_log *log;
    ta_solution_kind kind;
    ta_team team; /* Those that share its work. Where its slices are dealt out, each of them holds the whole mesh. */
    const ta_simulation_options *options;
    ta_settings settings;

    /* These are empty for a saved model. */
    const ta_case *spec;
    const ta_device *device;
    const ta_space *space;
    ta_system *system;
    ta_forecast forecast;           /* With the space. */
    double forecast_s;              /* Of the engine that was chosen, and all that came before; or 0. */
    ta_basis basis;                 /* Kept only for a band of one reduced slice. */
    const struct ta_solution *base; /* Of a borrowed solution: one on the same mesh, with reduced slices. */
    ta_points *points;              /* Where the page shows the pressure, if it is to; or NULL. */

    int warning_count; /* How many of the log's are about the device, not about a job. */
    ta_readouts *readouts;
    ta_slices slices;   /* Each has a model. The full engine has one slice, with the mesh's. */
    const char *reason; /* For the choice of engine. */
    double basis_error;
    ta_gap gap;
    bool has_judged_layers;
    bool serves_variants;      /* Its bases are grown for variants of the device too. */
    const char *layer_warning; /* The log's, if the losses take layers to be thin that are not; or NULL. */
    int power_count;
    ta_power_split *power;
    const ta_impulse *impulse;
} ta_solution;

ta_status ta_solution_mesh(ta_solution *s, ta_device_options options, ta_error *err);
ta_status ta_solution_number(ta_solution *s, ta_error *err);
ta_status ta_solution_assemble(ta_solution *s, ta_error *err);
/* Chooses the engine, and gives `slices`. */
ta_status ta_solution_prepare(ta_solution *s, ta_error *err);
ta_status ta_solution_step(ta_solution *s, ta_error *err);
/* Gives `power`. */
ta_status ta_solution_split_power(ta_solution *s, ta_error *err);

static inline bool ta_solution_has_case(const ta_solution *s) { return s->kind != TA_SAVED; }

/* The mesh's matrices, once the solution has its slices. A borrowed one builds its own only for a job that needs them.
 */
static inline const ta_system *ta_solution_system(const ta_solution *s) {
    return s->kind == TA_BORROWED && !s->system ? s->base->system : s->system;
}

/* Whether every slice has a reduced model; and the size of the largest such model. */
bool ta_solution_is_reduced(const ta_solution *s);
int ta_solution_basis_count(const ta_solution *s);

/* The readouts that must settle. */
ta_readouts ta_solution_watched(const ta_solution *s);

/* The kernel's, the bases' and, once the impulse is stepped, the steps'. */
double ta_solution_error(const ta_solution *s);

/* A reduced slice's model with its basis. Unless that was kept, both are built again, in the pool. Collective. */
ta_status ta_solution_basis(ta_solution *s, ta_pool *pool, int slice, const ta_model **model, ta_basis *basis,
                            ta_error *err);

/* Solves a model as mesh_sweep.h does. Without a model, each of the rising frequencies takes its slice's.
 */
ta_status ta_solution_sweep(const ta_solution *s, const ta_model *model, int count, const double *frequencies_hz,
                            const ta_sweep_output *out, ta_error *err);

/* For the whole device. */
ta_power_split ta_power_split_of(const ta_power *power, double frequency_hz, int sector);

#endif
