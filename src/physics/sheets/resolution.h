/* How many modes a sheet needs, and how fine a mesh those need. */
#ifndef TA_SHEETS_RESOLUTION_H
#define TA_SHEETS_RESOLUTION_H

#include "physics/sheets/lattice.h"

enum { TA_MAX_MODES = 300 };

typedef struct ta_mode_plan {
    double top_hz;    /* Modes are kept up to here, */
    int fewest;       /* but at least this many. */
    int expected;     /* By Weyl's law, for a flat sheet. Curvature only raises the modes. */
    double coarse_hz; /* Above this the mesh is too coarse; 0 unless it had to be. */
} ta_mode_plan;

ta_status ta_sheet_plan(ta_pool *pool, const ta_outline *outline, double band_top_hz, ta_mode_plan *plan,
                        ta_lattice *lattice, ta_error *err);

/* A plate's bending stiffness, in N m. */
static inline double ta_rigidity(const ta_sheet_material *m) {
    return m->young_pa * pow(m->thickness_m, 3) / (12 * (1 - m->poisson * m->poisson));
}

#endif
