/* All that moves the air, or is moved by it, as one small linear system: pistons, motors, circuits and sheets. */
#ifndef TA_MODEL_NETWORK_H
#define TA_MODEL_NETWORK_H

#include "numerics/linalg/sparse_lu.h"

/* The network meets the air through its shapes f_k, which are the columns of F. The air presses on each with the force
 * f_k^T p, and each drives the flow f_k w_k into the air. With the sources' signals v, the unknowns x obey
 *
 *     (A + s E) x + B F^T p + D v = 0.
 *
 * The shapes' velocities are among the unknowns, and so w = G(s) v - Y(s) F^T p. The mobility Y is positive real. */
typedef enum ta_column {
    TA_OF_UNKNOWN,
    TA_OF_FORCE,
    TA_OF_SIGNAL,
    TA_MECHANICAL_NOISE,
    TA_ELECTRICAL_NOISE,
    TA_COLUMN_KINDS
} ta_column;

/* An entry of A and E, of B or of D. Entries at the same place add up.
 *
 * The losses also put noise into the equations. Between two of those, its density is 4 k T times the value; and times
 * xi / (omega^2 + xi^2), if the entry has a rate xi. */
typedef struct ta_entry {
    int row, column;
    double value, of_rate; /* The second is E's. */
} ta_entry;

typedef struct ta_entries {
    int count;
    ta_entry *items;
    size_t capacity;
} ta_entries;

typedef struct ta_indices {
    int count;
    int *items;
    size_t capacity;
} ta_indices;

/* Starts as {pool}. While it is built, a lack of memory is left for ta_network_finish to report. */
typedef struct ta_network {
    ta_pool *pool;
    int size, source_count;
    ta_entries entries[TA_COLUMN_KINDS];
    ta_indices velocities; /* The unknown of each shape. */
    ta_indices absorbers;  /* The shapes that no source stands behind, so that the power which they take is lost. */
    ta_indices outputs;    /* The unknowns that receivers read. */
    int resonance_count;   /* Its own, without the air. They are a guide to where a basis is to be tested. */
    double *resonances_hz;
    size_t resonance_capacity;
    const ta_lu_pattern *pattern;
} ta_network;

/* Stands for an unknown that is always 0, such as the voltage of the ground. Its entries are dropped. */
enum { TA_GROUND = -1 };

/* Gives the number of the first of `count` new unknowns. */
int ta_network_add_unknowns(ta_network *network, int count);

/* Adds (value + s of_rate) x_column to an equation; or value times a force or a signal. */
void ta_network_put(ta_network *network, int row, int column, double value, double of_rate);
void ta_network_put_force(ta_network *network, int row, int shape, double value);
void ta_network_put_signal(ta_network *network, int row, int source, double value);

/* A current (conductance + s capacitance) (x_a - x_b) from node a to node b. */
void ta_network_put_admittance(ta_network *network, int a, int b, double conductance, double capacitance);

void ta_network_put_noise(ta_network *network, ta_column kind, int row, int other_row, double value, double xi);

/* The noise of a loss that acts on one equation, and against another or the ground. */
void ta_network_put_loss(ta_network *network, ta_column kind, int a, int b, double value);

/* Adds an unknown current, of which `copies` flow from node a to node b. Its equation is begun as x_b - x_a, so what
 * the caller adds to that is the voltage across the branch. */
int ta_network_add_branch(ta_network *network, int a, int b, double copies);

/* Adds an unknown that equals x_a - x_b. */
int ta_network_add_difference(ta_network *network, int a, int b);

/* Each gives the new shape's or the output's number. An unknown that is an output already keeps its number. */
int ta_network_add_shape(ta_network *network, int velocity, bool absorbs);
int ta_network_add_output(ta_network *network, int unknown);

void ta_network_add_resonance(ta_network *network, double frequency_hz);

ta_status ta_network_finish(ta_network *network, ta_error *err);

static inline int ta_network_shape_count(const ta_network *network) { return network->velocities.count; }

/* Whether the air can move it; otherwise Y is 0. */
static inline bool ta_network_yields(const ta_network *network) { return network->entries[TA_OF_FORCE].count > 0; }

#endif
