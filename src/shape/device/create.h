/* From a case to its device. */
#ifndef TA_DEVICE_CREATE_H
#define TA_DEVICE_CREATE_H

#include "shape/device/device.h"

/* Reads or generates the mesh. The device points into the case. Warns of what it mends, and of a mesh too coarse. */
ta_status ta_device_create(ta_pool *pool, const ta_case *spec, const ta_device_options *options, ta_log *log,
                           ta_device *out, ta_error *err);

#endif
