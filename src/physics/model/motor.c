#include "physics/model/motor.h"

#include <math.h>

/* The states are omega times the displacement, the velocity and, for a coil with inductance, the current. */
void ta_motor_filters(const ta_motor *motor, const ta_air *air, double area_m2, ta_filter *drive, ta_filter *mobility) {
    const double bulk_pa = air->density_kg_per_m3 * air->speed_m_per_s * air->speed_m_per_s;
    const double back_n_per_m = motor->back_volume_m3 > 0 ? bulk_pa * area_m2 * area_m2 / motor->back_volume_m3 : 0;
    const double mass = motor->Mmd_kg, Bl = motor->Bl_t_m, omega = sqrt((1 / motor->Cms_m_per_n + back_n_per_m) / mass);
    *mobility = (ta_filter){.order = motor->Le_h > 0 ? 3 : 2, .c = {0, 1}};
    mobility->A[0][1] = omega;
    mobility->A[1][0] = -omega;
    mobility->A[1][1] = -motor->Rms_n_s_per_m / mass;
    if (motor->Le_h > 0) {
        mobility->A[1][2] = Bl / mass;
        mobility->A[2][1] = -Bl / motor->Le_h;
        mobility->A[2][2] = -motor->Re_ohm / motor->Le_h;
    } else if (Bl != 0) {
        mobility->A[1][1] -= Bl * Bl / (motor->Re_ohm * mass);
    }
    *drive = *mobility;
    if (Bl != 0) drive->b[drive->order - 1] = motor->Le_h > 0 ? 1 / motor->Le_h : Bl / (motor->Re_ohm * mass);
    mobility->b[1] = 1 / mass;
}
