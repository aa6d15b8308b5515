/* The modes of a duct's cross-section, which are those of Laplace's operator on its end face. */
#ifndef TA_FEM_SECTION_MODES_H
#define TA_FEM_SECTION_MODES_H

#include "physics/fem/surface.h"

typedef struct ta_section_modes {
    int count;           /* The plane wave is not among them. */
    double *wavenumbers; /* Of their cut-on, rising, in 1/m. */
    double *loads;       /* A row for each mode phi: the integrals of phi N_i, in the order of the surface's nodes. */
    double next_wavenumber; /* Of the first that is left out, or infinity. */
} ta_section_modes;

/* Finds the modes that cut on below a wavenumber, up to `most` of them. They are orthonormal over the faces. */
ta_status ta_section_modes_find(ta_pool *pool, const ta_surface *surface, double wavenumber, int most,
                                ta_section_modes *out, ta_error *err);

#endif
