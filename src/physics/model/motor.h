/* A body on a suspension, with or without a moving-coil motor. */
#ifndef TA_MODEL_MOTOR_H
#define TA_MODEL_MOTOR_H

#include "case/case.h"

/* (Re + s Le) I + Bl v = volts;    (s Mmd + Rms + 1 / (s C)) v + force = Bl I,
 * where C is the suspension's compliance in series with that of the back volume behind area_m2. Then
 *     v = drive(s) volts - mobility(s) force,
 * and the mobility is positive real. */
void ta_motor_filters(const ta_motor *motor, const ta_air *air, double area_m2, ta_filter *drive, ta_filter *mobility);

#endif
