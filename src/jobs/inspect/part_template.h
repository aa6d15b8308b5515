/* A first case for a solid part, which shows the resonances of its largest hollow. */
#ifndef TA_INSPECT_PART_TEMPLATE_H
#define TA_INSPECT_PART_TEMPLATE_H

#include "base/text.h"
#include "jobs/inspect/part.h"

/* Whether the file seems to be a solid round a hollow, and not the air itself. */
bool ta_is_solid_part(const ta_survey *s, const ta_hollows *found);

/* The object of a print plate that has the largest hollow; or 0 if the file is no such plate. */
int ta_object_of_hollow(const ta_survey *s, const ta_hollows *found);

/* All that follows the mesh and its unit. */
void ta_add_part_case(ta_text *text, const ta_survey *s, const ta_hollows *found);

#endif
