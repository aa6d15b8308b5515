/* Vectors and boxes in three dimensions. */
#ifndef TA_BASE_VECTOR_H
#define TA_BASE_VECTOR_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

static inline double ta_dot3(const double a[3], const double b[3]) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
static inline double ta_norm3(const double a[3]) { return sqrt(ta_dot3(a, a)); }

static inline void ta_cross3(const double a[3], const double b[3], double out[3]) {
    out[0] = a[1] * b[2] - a[2] * b[1];
    out[1] = a[2] * b[0] - a[0] * b[2];
    out[2] = a[0] * b[1] - a[1] * b[0];
}

static inline void ta_subtract3(const double a[3], const double b[3], double out[3]) {
    for (int d = 0; d < 3; d++) out[d] = a[d] - b[d];
}

/* y += scale x */
static inline void ta_add3(double y[3], double scale, const double x[3]) {
    for (int d = 0; d < 3; d++) y[d] += scale * x[d];
}

static inline double ta_distance3(const double a[3], const double b[3]) {
    double difference[3];
    ta_subtract3(a, b, difference);
    return ta_norm3(difference);
}

typedef struct ta_box {
    double low[3], high[3];
} ta_box;

static inline ta_box ta_box_empty(void) {
    return (ta_box){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
}

static inline void ta_box_include(ta_box *box, const double x[3]) {
    for (int d = 0; d < 3; d++) {
        box->low[d] = x[d] < box->low[d] ? x[d] : box->low[d];
        box->high[d] = x[d] > box->high[d] ? x[d] : box->high[d];
    }
}

/* The length of the longest side. */
static inline double ta_box_size(const ta_box *box) {
    return fmax(box->high[0] - box->low[0], fmax(box->high[1] - box->low[1], box->high[2] - box->low[2]));
}

/* 0 for a point inside. */
static inline double ta_box_distance(const ta_box *box, const double x[3]) {
    double gap[3];
    for (int d = 0; d < 3; d++) {
        const double below = box->low[d] - x[d], above = x[d] - box->high[d], outside = below > above ? below : above;
        gap[d] = outside > 0 ? outside : 0;
    }
    return ta_norm3(gap);
}

/* The largest magnitude; or 0 if the values are NULL. */
static inline double ta_peak(size_t count, const double *values) {
    double peak = 0;
    for (size_t n = 0; values && n < count; n++) peak = fmax(peak, fabs(values[n]));
    return peak;
}

#endif
