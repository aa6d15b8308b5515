/* What the files that add terms to a model share. */
#ifndef TA_MODEL_BUILDER_H
#define TA_MODEL_BUILDER_H

#include "physics/builders/system.h"
#include "physics/builders/transducer.h"
#include "physics/fem/assemble.h"
#include "physics/fem/slip_planes.h"
#include "physics/fem/surface.h"

/* What fills one cell. */
typedef struct ta_medium {
    ta_air air;
    bool is_open; /* The air is free, and not in foam. */
    double leak;  /* The share of the air's stiffness that K keeps: 1 where it is free, and tiny in foam. */
} ta_medium;

typedef struct ta_builder {
    ta_pool *pool, *scratch;
    const ta_case *spec;
    const ta_space *space;
    ta_log *log;
    ta_system *system;
    ta_model *model; /* These two are the system's. */
    ta_readouts *readouts;
    const ta_slip_planes *slip;
    ta_network *network;
    ta_transducer *transducers; /* One for each of the case's boundaries; without a name where that has no shape. */
    ta_sheet_modes **sheets;    /* By boundary; NULL where that does not flex. */
    int *currents;              /* For each of the circuit's parts, the unknown that is its current, if there is one. */
    double *celsius;            /* By node; NULL if all the air has one temperature. */
    ta_medium *media;           /* By cell; NULL if all hold the case's own air. */
    size_t term_capacity, probe_capacity, shape_capacity;
} ta_builder;

ta_status ta_add_term(ta_builder *b, ta_role role, const ta_matrix *matrix, const ta_filter *admittance, ta_error *err);

/* Adds a term whose matrix is the faces' mass; with a back, which may be NULL, that of the jump across them. */
ta_status ta_add_face_term(ta_builder *b, ta_role role, const ta_elements *faces, const ta_elements *back,
                           const ta_filter *admittance, ta_error *err);

/* Adds the probe  integral of scale g p,  as ta_surface_load has it, and gives its number. */
ta_status ta_add_surface_probe(ta_builder *b, const ta_surface *surface, const double *g, double scale, int *probe,
                               ta_error *err);

/* The same for scale times the pressure at a point. */
ta_status ta_add_point_probe(ta_builder *b, const ta_site *site, double scale, int *probe, ta_error *err);

/* Keeps a copy of the vector as a probe, and gives its number. */
ta_status ta_add_probe(ta_builder *b, const ta_vector *vector, int *probe, ta_error *err);

/* Keeps a copy of the vector as the network's newest shape. */
ta_status ta_add_shape(ta_builder *b, const ta_vector *vector, ta_error *err);

ta_status ta_add_radiator(ta_builder *b, ta_readout *readout, const ta_radiator *radiator, ta_error *err);

/* All faces whose kind of boundary passes the test, in scratch memory. */
ta_status ta_faces_of(ta_builder *b, bool (*wanted)(ta_boundary_kind), ta_elements *out, ta_error *err);

/* The centroid, which lies on the axis of a body of revolution. */
void ta_centre_of(const ta_builder *b, const ta_surface *surface, double centre_m[3]);

/* Calls visit for each connected piece of a patch. */
typedef ta_status ta_piece_visitor(void *context, const ta_patch *patch, const ta_surface *piece, ta_error *err);
ta_status ta_each_piece(ta_builder *b, const ta_patch *patch, ta_piece_visitor *visit, void *context, ta_error *err);

/* Each of the following adds one kind of term or probe, in this order. `cells` is the pattern of K. */

/* sheets.c: their modes. A bias moves the mesh, so this comes before anything is assembled. */
ta_status ta_find_sheet_modes(ta_builder *b, ta_error *err);

/* media.c: K, the air's mass and absorption, and what fills the case's regions. */
ta_status ta_add_media(ta_builder *b, const ta_pattern *cells, ta_error *err);

/* transducers.c: the network, with all that has a shape. */
ta_status ta_add_transducers(ta_builder *b, ta_error *err);

/* The mesh holds one of this many parts of the patch's body. */
int ta_count_parts(const ta_builder *b, const ta_patch *patch);

/* sheets.c: the shapes and the equations of the boundary of this number, which flexes; and one mode's velocity at each
 * node of its faces. */
ta_status ta_add_sheet(ta_builder *b, int number, const ta_surface *surface, ta_error *err);
void ta_sheet_velocities(const ta_sheet_modes *sheet, int mode, double (*velocities)[3]);

/* circuit.c: the circuit's parts; what a receiver reads of it; and, for the finished network, the refusal of a circuit
 * that has no solution or makes energy. */
ta_status ta_add_circuit(ta_builder *b, ta_error *err);
void ta_read_circuit_outputs(const ta_builder *b, const ta_receiver *receiver, ta_readout *readout);
ta_status ta_check_network(ta_builder *b, ta_error *err);

/* Fills in a moving boundary's velocity at each node of its faces, for a unit velocity of the whole. */
ta_status ta_body_velocities(ta_builder *b, const ta_patch *patch, double (*velocities)[3], ta_error *err);

/* receivers.c: the probes of those that lie in the mesh, and the places of those that lie far from it. */
ta_status ta_add_receivers(ta_builder *b, ta_error *err);

/* A far point that the boundaries which radiate are to add their sound to. */
typedef struct ta_listener {
    const ta_receiver *receiver;
    ta_readout *readout;
    double point_m[3];
    bool is_on_arc; /* One of a polar's many. These come last. */
} ta_listener;

/* baffle is the normal of a plane that the sound stays behind, pointing out of the air; or NULL. The listeners already
 * hear any flue's window. */
ta_status ta_list_listeners(ta_builder *b, const double *baffle, int *count, ta_listener **out, ta_error *err);

/* duct_ends.c: anechoic faces and ports. */
ta_status ta_add_duct_end(ta_builder *b, const ta_patch *patch, ta_error *err);

/* opening.c: open pipe ends; far receivers hear them if asked. */
ta_status ta_add_openings(ta_builder *b, bool heard, ta_error *err);

/* exterior.c: a sphere in open air, which far receivers hear. */
ta_status ta_add_exterior(ta_builder *b, const ta_elements *faces, ta_error *err);

/* walls.c: the viscous and thermal layers. Gives the slow flow, if the losses have one. */
ta_status ta_add_walls(ta_builder *b, const ta_pattern *cells, ta_losses losses, struct ta_slow_flow **flow,
                       ta_error *err);

#endif
