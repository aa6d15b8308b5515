/* From a surface to a mesh of the air: inside it, in a cavity of the part that it bounds, or round it. */
#ifndef TA_FILL_FILL_H
#define TA_FILL_FILL_H

#include "shape/hull/graft.h"
#include "shape/import/source.h"
#include "shape/repair/body.h"

/* The groups that `fill: outside` adds: the sphere, and the planes that bound the open air. */
#define TA_OPEN_AIR_GROUP "open air"
#define TA_PLANES_GROUP "open air's planes"

/* Replaces a mesh of surfaces by complete cells of second order. Facets that it has in common with the outer sides of
 * those neighbours that have cells stay as they are, so that the meshes can be joined. */
ta_status ta_fill_surface(ta_pool *pool, const ta_source *source, const ta_body *neighbours, int neighbour_count,
                          ta_log *log, ta_mesh *mesh, ta_error *err);

/* The same for the inside of a closed surface, where it takes the facets of a guest that lies against it. */
ta_status ta_fill_surface_against(ta_pool *pool, const ta_source *source, const ta_guest *guest, ta_log *log,
                                  ta_mesh *mesh, ta_error *err);

/* Warns if what is taken as air looks like a solid part round a larger hollow. */
ta_status ta_check_for_shell(const ta_body *body, ta_log *log, ta_error *err);

#endif
