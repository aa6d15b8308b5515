/* How to cut up the band, and what a job will take, before it is begun. */
#ifndef TA_ENGINE_COST_H
#define TA_ENGINE_COST_H

#include "engine/slice.h"
#include "physics/fem/space.h"

typedef struct ta_cost {
    double seconds, bytes; /* For all processes together, on one core of about 30 Gflop/s and 10 GB/s. */
} ta_cost;

/* The sizes by which Weyl's law counts a device's resonances. */
typedef struct ta_census {
    int dimension;
    double bulk, surface_m2, reach_m; /* The bulk is a volume, or a plane figure's area. */
    double speed_m_per_s;
} ta_census;

typedef struct ta_forecast {
    ta_census census;
    double resonance_count; /* Below the top of the band. */
    double ringing_count;   /* Fewer in open air, which damps most at once. */
    int slice_count;        /* The slices share them evenly, */
    int basis_count;        /* and each has about this many vectors. */
    double step_count;      /* For an impulse response. */
    ta_cost reduced, full;  /* An impulse response, with one slice in hand at a time. */
    double drag_s;          /* The part of the first that is a guess at how slowly the drag's fields settle. */
    double slice_bytes;     /* What each further slice in hand takes. */
    ta_cost frequency;      /* One solve of a sweep, with the paper's equation; and with the model. */
    ta_cost model_frequency;
    double shared_bytes; /* The part of each of these that threads share. */
    double full_step_s;
} ta_forecast;

ta_forecast ta_forecast_of(const ta_space *space, const ta_settings *settings);

/* What the full engine takes for those slices whose model is the mesh's. */
ta_cost ta_cost_on_mesh(const ta_forecast *forecast, const ta_slices *slices);

/* The slices that the forecast has in mind. They begin at 0 Hz, as the samples do. */
ta_status ta_slices_plan(ta_pool *pool, const ta_forecast *forecast, const ta_settings *settings, ta_slices *out,
                         ta_error *err);

/* Cuts a slice into two with half its resonances each. */
void ta_slice_halve(const ta_forecast *forecast, const ta_slice *slice, ta_slice halves[2]);

/* Whether a basis should start with a Lanczos chain, which pays where the mesh is small beside the small solves. */
bool ta_chain_pays(int unknown_count, double resonances);

/* One step of a model in a basis of this size. */
double ta_reduced_step_s(int basis_count, ta_losses losses);

/* The slice in which a basis for these frequencies alone is grown. */
ta_slice ta_slice_around(const ta_forecast *forecast, double low_hz, double high_hz);

#endif
