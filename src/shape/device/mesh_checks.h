/* Whether a mesh as a whole suits a case: its dimension, its size and its names. */
#ifndef TA_DEVICE_MESH_CHECKS_H
#define TA_DEVICE_MESH_CHECKS_H

#include "shape/import/load.h"
#include "shape/repair/body.h"

/* Refuses a mesh or an outline that is no solid or, for the dimension 2, no plane figure, with advice for each kind. */
ta_status ta_check_dimension(const ta_mesh *mesh, int dimension, ta_error *err);

/* Whether the mesh is a surface in space, whose air has yet to be meshed. */
bool ta_is_surface_to_fill(const ta_source *source, const ta_mesh *mesh);

/* Adds to the refusal of a surface that Gmsh may have left most of its mesh out. */
void ta_advise_on_surface(const ta_mesh *mesh, ta_error *err);

/* Refuses a size that suggests a wrong unit. */
ta_status ta_check_size(const ta_source *source, const ta_box *box, ta_error *err);

/* The unit that would make a device of this length a usual size. */
const char *ta_likely_unit(double length, double *unit_m);

/* Moves nodes that miss the axis by rounding onto it. Returns false, and moves none, if the mesh reaches to x < 0. */
bool ta_snap_to_axis(ta_mesh *mesh, const ta_box *box);

/* The highest dimension among a geometry's entities, and the box of those that have it. */
int ta_outline_extent(const ta_mesh *outline, ta_box *box);

/* Refuses what is wrong in a mesh for the source's case, and snaps it to the axis if it has one. */
ta_status ta_check_mesh(const ta_source *source, ta_mesh *mesh, ta_error *err);

/* Refuses what shows only once a case's several meshes are together. */
ta_status ta_check_whole(const ta_case *spec, const ta_body *body, ta_error *err);

/* Refuses as much of that as shows in a geometry before it is meshed, and points that lie clearly outside. */
ta_status ta_check_outline(const ta_source *source, const ta_mesh *outline, ta_error *err);

#endif
