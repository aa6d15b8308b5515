/* Reading Bl(x), Kms(x), Le(x) and Xmax. */
#ifndef TA_CASE_MOTOR_CURVES_H
#define TA_CASE_MOTOR_CURVES_H

#include "case/reader.h"

/* The values at rest. NaN where the case gives no curve, or for Kms, no number either. */
typedef struct ta_rest_values {
    double Bl_t_m, Kms_n_per_m, Le_h;
} ta_rest_values;

ta_status ta_read_motor_curves(const ta_reader *reader, const ta_node *motor, ta_motor_curves *out,
                               ta_rest_values *rest);

#endif
