/* The residuals on the mesh of a small model's solutions, mixed at random into one panel. */
#ifndef TA_ENGINE_MIXTURE_H
#define TA_ENGINE_MIXTURE_H

#include "engine/basis/drag_solvers.h"
#include "engine/basis/subspace.h"

/* A solution of the small model, whose residual is to be mixed. */
typedef struct ta_solved {
    int test;
    double weight;
    const double complex *fields;
    const double complex *loads; /* For an adjoint problem, how much each probe drives it; otherwise NULL. */
} ta_solved;

/* The small model, solved at the test frequencies. */
typedef struct ta_trial {
    ta_reduced_model small;
    double *turn; /* From ta_subspace_project. */
    int count;
    double *hz;
    bool is_near;     /* The spectra change so little that the drag's own fields may hold the rest of the error. */
    bool is_stagnant; /* Their change has stopped falling. */
    int solved_count;
    ta_solved *solved;
} ta_trial;

/* Each column mixes, over the test frequencies and the sources, the residuals of one kind of equation: that for q,
 * those for the wall's fields, or those for the gaps' near one of their shifts. All but the first matter only with
 * the narrow-gap terms, or beside foam. A column is one lane; or, with a complex preconditioner, two. */
enum {
    TA_OF_MAIN,
    TA_OF_WALL,
    TA_OF_GAP,
    TA_RESIDUAL_KINDS = TA_OF_GAP + TA_MAX_SHIFTS,
    TA_OF_EVERY = TA_RESIDUAL_KINDS
};

typedef struct ta_mixture {
    ta_lanes signs[TA_MAX_FIELDS]; /* Drawn at random, by field. */

    /* The caller sets these, and may change the lanes between two draws. */
    ta_lanes masks[TA_RESIDUAL_KINDS + 1];
    const ta_model *model;
    ta_subspace *space;
    const ta_drag_solvers *drag;
    const ta_trial *trial;
    ta_lanes *W, *G; /* In the gaps' lanes, W gets the first equation's residuals and G the gaps' own. */
    int lane_counts[TA_RESIDUAL_KINDS + 1], width;
    bool leaves_out_heat; /* Its many terms are a small part of the residuals while the waves are still wrong. */

    int count;
    const ta_model *small;
    ta_lanes *mix, *sum, *C;
    const ta_matrix **matrices;
    double complex *weights; /* By frequency. */
} ta_mixture;

static inline bool ta_mixture_has_gaps(const ta_mixture *x) {
    return x->lane_counts[TA_OF_MAIN] + x->lane_counts[TA_OF_WALL] < TA_LANES;
}

/* Makes room for draws while the basis grows by this many panels. */
ta_status ta_mixture_prepare(ta_pool *pool, ta_mixture *mixture, int panel_count, ta_error *err);

/* Overwrites W and G with a new mixture. Collective. */
ta_status ta_mixture_draw(ta_mixture *mixture, uint64_t *seed, ta_error *err);

#endif
