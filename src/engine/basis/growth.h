/* A basis as it grows, and the test frequencies at which its small model is watched. */
#ifndef TA_SRC_ENGINE_GROWTH_H
#define TA_SRC_ENGINE_GROWTH_H

#include "engine/basis/residual.h"
#include "engine/slice.h"

/* The most test frequencies that an early round solves at. */
enum { TA_ROUND_TESTS = 24 };

typedef struct ta_growth {
    ta_pool scratch, round; /* The second is cleared for each small model. */
    ta_team team;           /* Those that share the mesh. */
    const ta_readouts *readouts;
    ta_slice *slice;
    double low_hz, high_hz, tolerance;
    int capacity;
    int used_count;  /* If not 0, the model takes only this many of the vectors. */
    int near_rounds; /* Since the trial came near. */
    ta_subspace *space;
    ta_trial trial;
    /* By test frequency: whether this round solves at it, its latest change, and the receivers' values and noise. */
    bool *chosen;
    int *worst_probes; /* Of the receiver that changed most. */
    double *changes, *noises;
    double complex *values, *probes;
} ta_growth;

ta_growth ta_growth_of(const ta_readouts *readouts, const ta_reduction_goal *goal, ta_slice *slice);

/* Starts a round, with the small model of the basis as it is now. */
ta_status ta_growth_project(ta_growth *g, ta_error *err);

/* Spreads the first tests over the slice. */
ta_status ta_growth_place_tests(ta_growth *g, ta_error *err);

/* Adds the small model's resonances, where errors are largest and which even steps may miss; and solves at all tests.
 */
ta_status ta_growth_add_resonances(ta_growth *g, ta_error *err);

/* The next round solves where the change was largest. A change that is put off stays, so its turn comes. */
void ta_growth_choose_tests(ta_growth *g, int count);

/* Solves at the chosen frequencies, and finds the largest change of any receiver since each was last solved at. */
ta_status ta_growth_measure(ta_growth *g, double *largest, ta_error *err);

/* The adjoint trial: where it changed most, the receiver that did so takes the sources' place. A receiver's error
 * is the product of the errors of both trials, so this one helps where it hears only a small part of the field. It has
 * no frequencies if those receivers lie on the sources. */
ta_status ta_growth_solve_adjoints(ta_growth *g, ta_trial *out, ta_error *err);

/* Gives the slice the power at each test, from the latest solves. */
ta_status ta_growth_keep_powers(ta_pool *pool, const ta_growth *g, ta_error *err);

#endif
