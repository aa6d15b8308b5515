/* A case laid onto a body: which sides have which condition, and where each receiver listens. */
#ifndef TA_DEVICE_BINDING_H
#define TA_DEVICE_BINDING_H

#include "shape/device/device.h"
#include "shape/import/source.h"
#include "shape/repair/body.h"

/* Sides of a body. Of the two at an inner face, only the lower number is listed. */
typedef struct ta_sides {
    int count;
    int *sides;
} ta_sides;

typedef struct ta_listening {
    ta_sides faces;
    int cell; /* Of a point; otherwise -1. */
    double u[3];
} ta_listening;

typedef struct ta_binding {
    ta_pool *pool; /* Owns all that follows. */
    const ta_case *spec;
    const ta_body *body;
    double unit_m;
    ta_log *log;
    ta_footings footings; /* These lie in the device's pool. */

    int boundary_count; /* The case's, then a bore's open holes. */
    const ta_boundary **boundaries;
    int *owners;             /* For each side, its boundary, or -1. Both sides of an inner face have the same. */
    double *shares;          /* For each side, its share of the motion, or NAN. May be NULL. */
    bool *reached;           /* For each cell, whether sound from a source gets there. */
    ta_listening *monopoles; /* For each of the case's boundaries. The cell is -1 for other kinds. */
    ta_listening *receivers; /* And then the backplates. */

    bool has_strays;    /* A choice has taken faces that belong to no cell. */
    int *stamps, stamp; /* For each side, the last choice that took it. */
} ta_binding;

static inline bool ta_boundary_is_rigid(ta_boundary_kind kind) {
    return kind == TA_WALL || kind == TA_LOSSLESS || kind == TA_SYMMETRY;
}

/* create.c */

/* Starts a binding, in `scratch`, with the case's body and its list of boundaries. `pool` owns those that it adds. */
ta_status ta_bind_body(ta_pool *pool, ta_pool *scratch, const ta_case *spec, const ta_device_options *options,
                       ta_log *log, ta_binding *b, ta_error *err);

/* parts.c */

/* Loads each of the case's files as `source` says for the first, and makes them the binding's body. */
ta_status ta_load_parts(ta_binding *b, ta_source source, ta_body *body, ta_error *err);

/* joints.c */

/* Refuses files that overlap, and joins them where their faces coincide and the case lets the air pass. */
ta_status ta_join_files(ta_binding *b, ta_body *body, ta_error *err);

/* Two files whose meshes touch where their faces do not match, and the case gives them no condition; or -1. */
ta_status ta_find_mismatch(ta_binding *b, int files[2], ta_error *err);

/* Whether the case gives the side no condition, or a screen. */
bool ta_lets_air_pass(const ta_binding *b, int side);

/* Whether a script's shapes meet without being joined, where the case does not make that a wall. */
ta_status ta_find_loose_shapes(const ta_binding *b, bool *found, ta_error *err);

/* Refuses, or warns of, air that touches other air without being joined to it. */
ta_status ta_check_contact(const ta_binding *b, ta_error *err);

/* groups.c */

const ta_group *ta_find_group(const ta_mesh *mesh, int dimension, const char *name);

/* Refuses a case that names a group which the mesh lacks among its faces or its volumes. Needs no elements. */
ta_status ta_check_group_names(const ta_case *spec, const ta_mesh *mesh, int dimension, ta_error *err);

/* face_selection.c */

/* A plane or a box takes outer faces, and inner ones only if it finds none; prefer_inner reverses that. The axis is
 * never taken, and *axis_only tells whether nothing else was. */
ta_status ta_select(ta_binding *b, const ta_selector *selector, bool prefer_inner, ta_sides *out, bool *axis_only,
                    ta_error *err);

bool ta_side_is_on_axis(const ta_body *body, int side);

/* conditions.c */

/* Fills owners and shares. Where boundaries past the case's own meet one of these, they yield. */
ta_status ta_assign_boundaries(ta_binding *b, ta_error *err);

/* Refuses a body that has air on both sides of a face, but no direction. */
ta_status ta_check_two_sided(const ta_binding *b, const ta_boundary *boundary, const char *where, int side,
                             ta_error *err);

/* monopoles.c */

ta_status ta_bind_monopoles(ta_binding *b, ta_error *err);

/* reach.c */

/* Assigns the boundaries, and fills reached. */
ta_status ta_bind_boundaries(ta_binding *b, ta_error *err);

/* sector_cuts.c */

ta_status ta_check_sector_cuts(const ta_binding *b, ta_error *err);

/* materials.c */

ta_status ta_bind_materials(ta_pool *pool, const ta_binding *b, ta_device *device, ta_error *err);

/* receiver_sites.c */

ta_status ta_bind_receivers(ta_binding *b, ta_error *err);

/* A point of the case in the mesh's unit; in an axisymmetric mesh, turned into its plane. */
void ta_place_in_mesh(const double point_m[3], double unit_m, int dimension, double x[3]);

/* extract.c */

/* Cuts the body open along inner boundaries, and copies what the source reaches into the device, in metres. */
ta_status ta_bind_extract(ta_pool *pool, const ta_binding *b, ta_device *out, ta_error *err);

#endif
