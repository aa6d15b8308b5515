/* A boundary with one shape, as a part of the network. It needs no mesh, so older saved models are read through it. */
#ifndef TA_BUILDERS_TRANSDUCER_H
#define TA_BUILDERS_TRANSDUCER_H

#include "physics/model/network.h"
#include "physics/readouts/readout.h"

typedef struct ta_transducer {
    const char *name;
    ta_boundary_kind kind;
    ta_motor motor;
    double area_m2;   /* The sum of its shape: the mesh's flow for a unit velocity. */
    double moving_m2; /* The sum of the shape's magnitudes. */
    int parts;        /* The mesh holds one of this many parts of it. */
    double gain, delay_s;
    bool is_cgs;  /* A terminal's units. */
    bool absorbs; /* No source stands behind it. */
    int probe;    /* The air's force on it. */
    int source;   /* Its number among the sources; or -1 if it has no signal of its own. */
    /* The network's unknowns. The caller gives the nodes, for what is joined to a circuit. An ear simulator's voltage
     * is the pressure at its microphone. */
    int nodes[2], velocity, voltage, current;
    int flow;               /* Its net flow into the air, over area_m2. */
    bool is_window;         /* A flue, whose signal is a pressure. */
    double extra_impedance; /* As in ta_input. */
} ta_transducer;

/* Adds its equations and its shape. A driver has
 *
 *     (Re + s Le) i + Bl w = volts,        (s Mmd + Rms + 1 / (s C)) w + force = Bl i,
 *
 * where C is the suspension's compliance in series with that of the back volume. */
void ta_transducer_join(ta_network *network, const ta_air *air, int sector, ta_transducer *body);

/* Adds Rms w, and its noise, to the equation of the body's velocity. */
void ta_transducer_put_friction(ta_network *network, int sector, const ta_transducer *body);

/* Adds the coil alone, for a motor that moves with the unknown `velocity` and whose force goes into the equation of
 * that number. */
void ta_transducer_join_coil(ta_network *network, int sector, int velocity, ta_transducer *body);

ta_input ta_transducer_input(const ta_transducer *body);

/* Points a readout that names the body to what it needs of the network. */
void ta_transducer_read(ta_network *network, const ta_transducer *body, ta_readout *readout);

/* An impedance is also wanted for each source alone, so their velocities become outputs if any readout is one. */
void ta_transducers_read_flows(ta_network *network, int count, const ta_transducer *bodies, ta_readouts *readouts);

#endif
