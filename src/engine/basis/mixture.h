/* The residuals on the mesh of a small model's solutions, mixed at random into one panel. */
#ifndef TA_ENGINE_MIXTURE_H
#define TA_ENGINE_MIXTURE_H

#include "engine/basis/drag_solvers.h"
#include "engine/basis/subspace.h"

/* The small model, solved at the test frequencies. */
typedef struct ta_trial {
    ta_reduced_model small;
    double *turn; /* From ta_subspace_project. */
    int count;
    double *hz;
    double *changes;        /* How much each frequency's receivers last changed; 0 to leave it out. */
    bool is_near;           /* They have changed so little that the drag's own fields may hold the rest of the error. */
    bool is_stagnant;       /* They have stopped falling. */
    double complex *fields; /* The solutions, for each frequency and within that for each source. */
    /* For an adjoint problem, a row for each frequency: how much each probe drives its first solution. The rest are 0.
     */
    const double complex *loads;
} ta_trial;

/* Each column mixes, over the test frequencies and the sources, the residuals of one kind of equation: that for q,
 * those for the wall's fields, or those for the gaps' near one of their shifts. All but the first matter only with
 * the narrow-gap terms. A column is one lane; or, with a complex preconditioner, two. */
enum {
    TA_OF_MAIN,
    TA_OF_WALL,
    TA_OF_GAP,
    TA_RESIDUAL_KINDS = TA_OF_GAP + TA_MAX_SHIFTS,
    TA_OF_EVERY = TA_RESIDUAL_KINDS
};

typedef struct ta_mixture {
    /* The caller sets these, and may change the lanes between two draws. */
    ta_lanes masks[TA_RESIDUAL_KINDS + 1];
    int lane_counts[TA_RESIDUAL_KINDS + 1], width;
    const ta_model *model;
    ta_subspace *space;
    const ta_drag_solvers *drag;
    const ta_trial *trial;
    ta_lanes *W;

    const ta_model *small;
    size_t solutions; /* One for each frequency and source. */
    bool is_rough;    /* The spectra are still so far off that the walls' heat, the costliest part, can be left out. */
    ta_lanes *mix, *sum, *C;
    const ta_matrix **matrices;
    double complex *weights; /* By frequency. */
    int count;
} ta_mixture;

/* Makes room for draws while the basis grows by this many panels. */
ta_status ta_mixture_prepare(ta_pool *pool, ta_mixture *mixture, int panel_count, ta_error *err);

/* Overwrites W with a new mixture. Collective. */
ta_status ta_mixture_draw(ta_mixture *mixture, uint64_t *seed, ta_error *err);

#endif
