/* The hull of a mesh: of its triangles and quadrangles, or of the outer sides of its cells. */
#ifndef TA_HULL_FROM_MESH_H
#define TA_HULL_FROM_MESH_H

#include "shape/hull/hull.h"
#include "shape/repair/body.h"

/* Welds the surface, marks its creases, and numbers its faces: as the file does or, if that has no more than one, by
 * its creases. `named`, which holds only its path, gets the mesh's groups of surfaces, with those faces as members. */
ta_status ta_hull_of_surface(ta_pool *pool, const ta_mesh *mesh, ta_log *log, ta_hull *out, ta_mesh *named,
                             ta_error *err);

/* Gives a mesh whose faces have the hull's numbers the groups of `named`. */
ta_status ta_copy_face_groups(ta_pool *pool, const ta_mesh *named, ta_mesh *mesh, ta_error *err);

/* The facets as complete triangles, face by face, in a mesh that holds only its path. */
ta_status ta_mesh_of_hull(ta_pool *pool, const ta_hull *h, const ta_mesh *named, ta_mesh *mesh, ta_error *err);

/* A body's outer sides as a mesh of surfaces, which shares its nodes and groups. Their middle nodes may be left out. */
ta_status ta_outer_surface(ta_pool *pool, const ta_body *body, bool corners_only, ta_mesh *out, ta_error *err);

/* Whether the numbers of a mesh's faces seem to be those of a CAD model. */
bool ta_has_true_faces(const ta_mesh *mesh);

#endif
