/* Simulations that differ from an open one, their base, only in values that leave the mesh alone. */
#ifndef TA_RUN_VARIANT_H
#define TA_RUN_VARIANT_H

#include "jobs/solution/job.h"

typedef struct ta_base {
    ta_simulation *simulation;
    int first_warning, warning_end; /* Those about the mesh, which hold for every variant. */
} ta_base;

/* For ta_pool_defer. */
static inline void ta_release_simulation(void *simulation) { ta_simulation_free(&(ta_simulation *){simulation}); }
static inline void ta_release_result(void *result) { ta_result_free(&(ta_result *){result}); }

/* Gives a source its file's text, so that the file may change meanwhile, and finds its title. Refuses a saved model. */
ta_status ta_source_hold(ta_pool *pool, ta_case_source *source, const char **title, ta_error *err);

/* A source with more changes after its own. */
ta_status ta_source_with(ta_pool *pool, const ta_case_source *source, int count, const char *const *changes,
                         ta_case_source *out, ta_error *err);

/* Whether a change to this key of a case, such as boundaries.cloth.resistance, leaves the mesh and its faces alone. */
bool ta_key_spares_mesh(const char *key);

/* As ta_simulation_create. Release the base by freeing its simulation. */
ta_status ta_base_open(ta_runtime *runtime, const ta_case_source *source, const ta_simulation_options *options,
                       const ta_monitor *monitor, ta_base *out, ta_error *err);

/* The same, with a device whose nodes can follow its script. */
ta_status ta_base_open_movable(ta_runtime *runtime, const ta_case_source *source, const ta_simulation_options *options,
                               const ta_monitor *monitor, ta_base *out, ta_error *err);

/* Computes in the base what this many variants can share. */
ta_status ta_base_prepare(ta_base *base, int count, ta_error *err);

/* Opens a variant, which borrows from the base and has its monitor. The base must outlive it. */
ta_status ta_base_vary(const ta_base *base, const ta_case_source *source, int thread_count, ta_simulation **out,
                       ta_error *err);

#endif
