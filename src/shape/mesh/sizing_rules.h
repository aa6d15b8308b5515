/* How large the elements are where thinair chooses, for CAD models, scripts and surfaces alike. */
#ifndef TA_MESH_SIZING_RULES_H
#define TA_MESH_SIZING_RULES_H

#include <math.h>

/* Elements to the shortest wavelength, and along the model. Gmsh's longest edges are about half as long again. Open
 * air has no resonances that would multiply the error. */
#define TA_ELEMENTS_PER_WAVELENGTH 8.0
#define TA_ELEMENTS_PER_OPEN_WAVELENGTH 7.0
#define TA_ELEMENTS_PER_MODEL 8.0
#define TA_ELEMENTS_PER_TURN 12.0

/* Of a part's size, or of the wavelength. Where the air is wide, a smaller detail scatters next to nothing. */
#define TA_DETAIL_PER_PART 0.02

#define TA_SIZE_GROWTH 0.4       /* Of the size, with distance. */
#define TA_FACETS_PER_SQUARE 2.3 /* Whose side is the size. */

/* One quadratic element across holds the parabolic flow in a gap, and may be somewhat longer than it is thick. */
#define TA_SIZE_PER_GAP 1.5
#define TA_MAX_GAP_FACETS 30000.0 /* That the gaps may ask for; past that, elements grow flatter. */
#define TA_FACING_COSINE 0.866    /* Walls that meet at more than 30 degrees form a corner, not a gap. */

/* The flow is singular at the rim of a hole, which is a crease that juts into the air by more than this. */
#define TA_RIM_BEND_RAD 0.9
#define TA_RIM_SIZE_PER_WIDTH 0.06
#define TA_MAX_RIM_EDGES 600.0     /* For the rims of narrow holes; those of wide ones, and steps, get as many again. */
#define TA_WIDEST_RIM_PER_SIZE 8.0 /* Past this, the largest size will do for a rim. */

/* The largest size in enclosed air of this volume, or area. A small model can afford more elements to a wavelength. */
static inline double ta_size_for_band(double size_by_wavelength, double measure, int dimension) {
    const double affordable = pow(measure / (dimension == 3 ? 5000 : 2500), 1.0 / dimension);
    return fmin(size_by_wavelength, fmax(affordable, (dimension == 3 ? 0.8 : 0.6) * size_by_wavelength));
}

/* The size at the rim of a hole or a slit, if all rims together would take so many edges at the finest size. */
static inline double ta_rim_size(double width, double edge_count) {
    return TA_RIM_SIZE_PER_WIDTH * width * fmax(1, edge_count / TA_MAX_RIM_EDGES);
}

/* Solids that lie nearer to each other than this are meant to touch: a micrometre, or less in a small model. */
static inline double ta_hair(double model_size, double unit_m) { return fmin(1e-5 * model_size, 1e-6 / unit_m); }

/* What --refine multiplies the sizes by. */
static inline double ta_refinement(int dimension) { return dimension == 3 ? 2.0 / 3 : 0.5; }

#endif
