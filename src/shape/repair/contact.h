/* Volumes that touch or overlap without sharing nodes. */
#ifndef TA_REPAIR_CONTACT_H
#define TA_REPAIR_CONTACT_H

#include "shape/repair/body.h"

typedef struct ta_contact {
    bool found;
    bool parts_pieces; /* Nothing else joins the two sides. */
    double x[3];
    int cells[2];
} ta_contact;

/* Looks for air just behind an outer side, among the sides whose entry in `owners` is negative; or among all, if that
 * is NULL. A contact that parts pieces is preferred to one that does not. */
ta_status ta_body_find_contact(const ta_body *body, const int *owners, ta_contact *out, ta_error *err);

/* The same, where the air may also lie as far behind the side as `gap`. */
ta_status ta_body_find_near_contact(const ta_body *body, const int *owners, double gap, ta_contact *out, ta_error *err);

/* What to say of one. It takes the mesh's path and the place. */
#define TA_CONTACT_TEXT                                                                                                \
    "%s: two volumes touch or overlap at %s but share no nodes there, so no sound would pass; join them in Gmsh with " \
    "BooleanFragments or Coherence or, if a thin wall is meant, name its faces as a wall in the case"

#endif
