/* A drawing of the device for the report. */
#ifndef TA_REPORT_PICTURE_H
#define TA_REPORT_PICTURE_H

#include "output/result/result.h"

/* Draws the device with its boundaries coloured and, if the layers overlap above low_hz, its narrowest gap marked.
 * The text holds all that the report needs for the drawing, so that a saved model can keep it. */
ta_status ta_picture_draw(ta_pool *pool, const ta_device *device, const ta_gap *gap, double low_hz, const char **out,
                          ta_error *err);

/* The node of each point of that drawing, so that values can be painted on it. */
ta_status ta_picture_nodes(ta_pool *pool, const ta_device *device, int *count, int **nodes, ta_error *err);

/* Draws the triangles that fill an axisymmetric device's section, and appends their points' nodes to those. */
ta_status ta_picture_section(ta_pool *pool, const ta_device *device, int *count, int **nodes, const char **out,
                             ta_error *err);

#endif
