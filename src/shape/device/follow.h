/* What a case's script says without being meshed. */
#ifndef TA_DEVICE_FOLLOW_H
#define TA_DEVICE_FOLLOW_H

#include "shape/device/device.h"

/* Where the nodes of another case's device stand in this case, whose script differs in its numbers alone. There is one
 * for each of the footings. */
ta_status ta_device_follow(ta_pool *pool, const ta_case *spec, bool allow_shell, const ta_footings *footings,
                           ta_log *log, const ta_footing **out, ta_error *err);

/* The value that the first of the case's scripts to have this parameter gives it. */
ta_status ta_script_parameter(const ta_case *spec, bool allow_shell, const char *name, double *out, ta_error *err);

#endif
