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
    int given_count; /* If not 0, these are the only tests. */
    const double *given_hz;
    int used_count;  /* If not 0, the model takes only this many of the vectors. */
    int near_rounds; /* Since the trial came near. */
    ta_subspace *space;
    ta_trial trial;
    /* By test frequency: whether this round solves at it, for how many rounds before it was put off, and its latest
     * change. */
    bool *chosen;
    int *waits;
    double *changes;
    /* For each test and receiver: its value, its noise, and what its errors count against. */
    double complex *values;
    double *noises, *scales;
    /* This round's, for each test: the sources' solutions and then the adjoint one, the responses, and the weights of
     * those that drive the adjoint problem. */
    double complex *fields, *probes, *loads;
} ta_growth;

ta_growth ta_growth_of(const ta_readouts *readouts, const ta_reduction_goal *goal, ta_slice *slice);

/* Starts a round, with the small model of the basis as it is now. */
ta_status ta_growth_project(ta_growth *g, ta_error *err);

/* Spreads the first tests over the slice, unless they are given. */
ta_status ta_growth_place_tests(ta_growth *g, ta_error *err);

/* Adds the small model's resonances, where errors are largest and which even steps may miss; and solves at all tests.
 */
ta_status ta_growth_add_resonances(ta_growth *g, ta_error *err);

/* The next round solves at this many tests. A third are those of the last round that changed most, a third those of any
 * round that did, and a third have been put off longest. */
void ta_growth_choose_tests(ta_growth *g, int count);

/* Solves at the chosen frequencies. */
ta_status ta_growth_solve(ta_growth *g, ta_error *err);

/* Does so, and finds the largest change of any receiver since each was last solved at. */
ta_status ta_growth_measure(ta_growth *g, double *largest, ta_error *err);

/* Goes on to the tests that were not chosen, and chooses them too. */
ta_status ta_growth_measure_rest(ta_growth *g, double *largest, ta_error *err);

/* The largest change among the tests that were not put off, which is what the last vectors alone have changed. */
double ta_growth_latest_change(const ta_growth *g);

/* Lists the solutions of the chosen tests in the trial; the adjoint ones too, once it is near. If `by_change`, a test
 * also counts by how much it still changes. */
ta_status ta_growth_list_solutions(ta_growth *g, bool by_change, ta_error *err);

/* Gives the slice the power at each test, from the latest solves. */
ta_status ta_growth_keep_powers(ta_pool *pool, const ta_growth *g, ta_error *err);

#endif
