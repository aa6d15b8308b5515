/* What slow flow takes from the local permeability u, cell by cell. */
#ifndef TA_FEM_CELL_PERMEABILITY_H
#define TA_FEM_CELL_PERMEABILITY_H

#include "physics/fem/assembly_loop.h"
#include "physics/fem/gaps.h"

/* Completes `cells`, whose openness is given, and finds the mean permeability of the duct that each lies in. `leaks`
 * has the share of the air's stiffness that each closed cell keeps. *coarsest becomes the narrowest gap that has too
 * few cells across, if there is one. */
ta_status ta_cells_describe(const ta_device *device, const ta_gaps *gaps, const double *leaks, ta_flow_cell *cells,
                            double *permeabilities_m2, ta_gap *coarsest, ta_error *err);

#endif
