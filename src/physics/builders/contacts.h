/* The linear share of the parts that are not linear, and the sources and outputs by which the rest is fed back. */
#ifndef TA_BUILDERS_CONTACTS_H
#define TA_BUILDERS_CONTACTS_H

#include "physics/builders/builder.h"

/* In place of ta_transducer_join, for a piston that is a reed, lips or a flue. */
void ta_join_blower(ta_builder *b, const ta_blower *blower, const ta_air *air, ta_transducer *body);

/* For each motor that has curves or an Xmax. The case's own sources must all be there. */
ta_status ta_add_motor_contacts(ta_builder *b, ta_error *err);

/* For a piece of a boundary whose term has this Y: its jet, and its share of what `velocity` receivers read. back may
 * be NULL. */
ta_status ta_add_face_flow(ta_builder *b, const ta_patch *patch, const ta_elements *faces, const ta_elements *back,
                           const ta_filter *admittance, ta_error *err);

#endif
