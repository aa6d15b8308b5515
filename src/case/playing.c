#include "case/playing.h"

static double polynomial_at(const ta_curve *curve, double x_m, double *slope) {
    double value = 0, per_mm = 0;
    for (int k = curve->count - 1; k >= 0; k--)
        per_mm = 1e3 * x_m * per_mm + value, value = 1e3 * x_m * value + curve->values[k];
    *slope = 1e3 * per_mm;
    return value;
}

/* The slope of the parabola through a row and its two nearest neighbours. */
static double slope_at_row(const ta_curve *curve, int row) {
    const int middle = row < 1 ? 1 : row > curve->count - 2 ? curve->count - 2 : row;
    const double *x = curve->x_m + middle, *y = curve->values + middle;
    const double left = (y[0] - y[-1]) / (x[0] - x[-1]), right = (y[1] - y[0]) / (x[1] - x[0]);
    return left + (right - left) * (2 * curve->x_m[row] - x[-1] - x[0]) / (x[1] - x[-1]);
}

double ta_curve_at(const ta_curve *curve, double x_m, double *slope) {
    if (!curve->x_m) return polynomial_at(curve, x_m, slope);
    int low = 0, high = curve->count - 1;
    *slope = 0;
    if (!ta_curve_covers(curve, x_m)) return curve->values[x_m < curve->x_m[0] ? low : high];
    while (high - low > 1) *(x_m < curve->x_m[(low + high) / 2] ? &high : &low) = (low + high) / 2;
    const double width_m = curve->x_m[high] - curve->x_m[low], t = (x_m - curve->x_m[low]) / width_m;
    const double rise = curve->values[high] - curve->values[low];
    const double a = width_m * slope_at_row(curve, low), b = width_m * slope_at_row(curve, high);
    const double square = 3 * rise - 2 * a - b, cube = a + b - 2 * rise;
    *slope = (a + t * (2 * square + 3 * t * cube)) / width_m;
    return curve->values[low] + t * (a + t * (square + t * cube));
}
