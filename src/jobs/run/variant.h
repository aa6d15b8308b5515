/* Simulations that differ from an open one, their base, only in values that leave the mesh alone. */
#ifndef TA_RUN_VARIANT_H
#define TA_RUN_VARIANT_H

#include "jobs/solution/job.h"

typedef struct ta_base {
    ta_simulation *simulation;
    int first_warning, warning_end; /* Those about the mesh, which hold for every variant. */
} ta_base;

/* Whether a change to this key of a case, such as boundaries.cloth.resistance, leaves the mesh and its faces alone. */
bool ta_key_spares_mesh(const char *key);

/* As ta_simulation_create. Release the base by freeing its simulation. */
ta_status ta_base_open(ta_runtime *runtime, const ta_case_source *source, const ta_simulation_options *options,
                       const ta_monitor *monitor, ta_base *out, ta_error *err);

/* Computes in the base what this many variants can share. */
ta_status ta_base_prepare(ta_base *base, int count, ta_error *err);

/* Opens a variant, which borrows from the base and has its monitor. The base must outlive it. */
ta_status ta_base_vary(const ta_base *base, const ta_case_source *source, int thread_count, ta_simulation **out,
                       ta_error *err);

#endif
