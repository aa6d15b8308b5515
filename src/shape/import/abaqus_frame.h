/* The systems of coordinates in which an Abaqus file gives its nodes and places its parts. */
#ifndef TA_IMPORT_ABAQUS_FRAME_H
#define TA_IMPORT_ABAQUS_FRAME_H

#include <stdbool.h>

/* A point x of the frame lies at origin + sum_d x[d] axes[d]. */
typedef struct ta_frame {
    double origin[3], axes[3][3];
} ta_frame;

static inline ta_frame ta_frame_global(void) { return (ta_frame){.axes = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}; }

/* That of *SYSTEM, from up to three points: the origin, one on the x axis, and one in the x-y plane. False if they
 * leave an axis without a direction. */
bool ta_frame_of_system(int point_count, double points[3][3], ta_frame *out);

/* That of *INSTANCE: a shift, and then a turn about the line from one point to another. */
bool ta_frame_of_instance(const double shift[3], const double from[3], const double to[3], double angle_deg,
                          ta_frame *out);

void ta_frame_apply(const ta_frame *frame, double x[3]);

/* From the system C, (r, azimuth, z), or S, (r, azimuth, elevation), with angles in degrees. */
void ta_make_cartesian(bool is_spherical, double x[3]);

#endif
