/* What the steps from a surface to its air share. */
#ifndef TA_FILL_FILLING_H
#define TA_FILL_FILLING_H

#include "shape/fill/hollows.h"
#include "shape/fill/ordering.h"
#include "shape/hull/graft.h"

typedef struct ta_filling {
    ta_pool *pool; /* Owns the mesh. The hull's pool owns the rest. */
    const ta_source *source;
    ta_log *log;
    ta_hull given;
    ta_mesh named;    /* Holds the groups. */
    int object_count; /* On a print plate. */
    ta_open_air air;
    ta_hollows hollows; /* If the case needs them. */
    ta_shape_order order;
} ta_filling;

/* choices.c */

/* Puts a face into the group of this name, which is made if need be. */
ta_status ta_name_face(ta_filling *f, const char *name, int face, ta_error *err);

/* Of a print plate, keeps the object that the case chooses. Its faces keep their numbers. */
ta_status ta_keep_chosen_object(ta_filling *f, ta_error *err);

/* Whether the case chooses one of this file's openings. */
bool ta_chooses_openings(const ta_filling *f);

/* Adds to the order the caps that the case chooses and, for a cavity, all others; the points that it names; and the
 * faces that it chooses. */
ta_status ta_order_choices(ta_filling *f, ta_error *err);

/* joined.c */

/* Meshes a closed hull that does not cross itself, and keeps the facets that are marked so, or takes the guest's, which
 * may be NULL. Delaunay refinement cannot promise a given triangle, so this puts new ones on the rest of the surface,
 * and has Gmsh fill it. */
ta_status ta_fill_joined(ta_filling *f, const ta_guest *guest, ta_mesh *mesh, ta_error *err);

#endif
