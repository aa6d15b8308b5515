/* The occluded-ear simulator of IEC 60318-4, from its reference plane to its microphone. docs/circuits.md has the
 * source of its values. */
#ifndef TA_BUILDERS_EAR_SIMULATOR_H
#define TA_BUILDERS_EAR_SIMULATOR_H

#include "base/air.h"
#include "physics/model/network.h"

/* Adds a ladder whose voltages are pascals and whose currents are cubic metres a second. Gives two of its nodes. The
 * whole device has so many copies of it. */
void ta_ear_simulator_join(ta_network *network, const ta_air *air, double copies, int *entrance, int *microphone);

#endif
