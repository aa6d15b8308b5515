/* A polar receiver's files, and its directivity index. */
#ifndef TA_EXPORT_POLAR_H
#define TA_EXPORT_POLAR_H

#include "base/files/drafts.h"
#include "output/result/result.h"

/* The polar whose axis is that channel, or NULL. */
const ta_polar *ta_polar_of(const ta_result *result, int channel);

/* The level on the axis over the mean in all directions, at one of the case's frequencies. */
double ta_polar_directivity_db(const ta_result *result, const ta_polar *polar, int row);

/* The angle between the first places on either side of the axis where the level, relative to that on it, is -6 dB. A
 * side that never falls so far counts to the end of the arc; or, if that is asked for, the further the less it falls.
 */
double ta_beamwidth_deg(int count, const double *angles_deg, const double *levels_db, bool passes_ends);

/* Adds STEM/STEM hor ANGLE.txt and STEM/STEM ver ANGLE.txt for each angle, and STEM.directivity.csv. */
ta_status ta_polar_stage(ta_drafts *drafts, const char *folder, const char *stem, const ta_result *result,
                         const ta_polar *polar, ta_error *err);

#endif
