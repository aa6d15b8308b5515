#include "shape/import/abaqus_frame.h"

#include <string.h>

#include "base/vector.h"

static const double DEGREE = M_PI / 180;

static bool normalize(double x[3]) {
    const double length = ta_norm3(x);
    for (int d = 0; d < 3 && length > 0; d++) x[d] /= length;
    return length > 0;
}

/* With two points, z stays the global z. */
bool ta_frame_of_system(int point_count, double points[3][3], ta_frame *out) {
    *out = ta_frame_global();
    if (point_count > 0) memcpy(out->origin, points[0], sizeof out->origin);
    if (point_count < 2) return true;
    ta_subtract3(points[1], points[0], out->axes[0]);
    if (point_count == 2) {
        out->axes[0][2] = 0;
    } else {
        ta_subtract3(points[2], points[0], out->axes[1]);
        ta_cross3(out->axes[0], out->axes[1], out->axes[2]);
    }
    if (!normalize(out->axes[0]) || !normalize(out->axes[2])) return false;
    ta_cross3(out->axes[2], out->axes[0], out->axes[1]);
    return true;
}

/* Rodrigues's formula. */
bool ta_frame_of_instance(const double shift[3], const double from[3], const double to[3], double angle_deg,
                          ta_frame *out) {
    const double cosine = cos(angle_deg * DEGREE), sine = sin(angle_deg * DEGREE);
    double axis[3], origin[3];
    ta_subtract3(to, from, axis);
    if (!normalize(axis) && angle_deg != 0) return false;
    *out = (ta_frame){.origin = {from[0], from[1], from[2]}};
    for (int d = 0; d < 3; d++) {
        double across[3];
        ta_cross3(axis, (const double[3]){d == 0, d == 1, d == 2}, across);
        out->axes[d][d] = cosine;
        ta_add3(out->axes[d], sine, across);
        ta_add3(out->axes[d], (1 - cosine) * axis[d], axis);
    }
    ta_subtract3(shift, from, origin);
    ta_frame_apply(out, origin);
    memcpy(out->origin, origin, sizeof origin);
    return true;
}

void ta_frame_apply(const ta_frame *frame, double x[3]) {
    const double local[3] = {x[0], x[1], x[2]};
    memcpy(x, frame->origin, sizeof frame->origin);
    for (int d = 0; d < 3; d++) ta_add3(x, local[d], frame->axes[d]);
}

void ta_make_cartesian(bool is_spherical, double x[3]) {
    const double radius = is_spherical ? x[0] * cos(x[2] * DEGREE) : x[0], azimuth = x[1] * DEGREE;
    if (is_spherical) x[2] = x[0] * sin(x[2] * DEGREE);
    x[0] = radius * cos(azimuth), x[1] = radius * sin(azimuth);
}
