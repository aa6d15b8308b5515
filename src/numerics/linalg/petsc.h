/* Calls into PETSc, for linalg/ and step/ alone. */
#ifndef TA_LINALG_PETSC_H
#define TA_LINALG_PETSC_H

#include <petscsys.h>

#include "base/error.h"
#include "numerics/linalg/team.h"

#if defined(PETSC_USE_COMPLEX) || !defined(PETSC_USE_REAL_DOUBLE) || defined(PETSC_USE_64BIT_INDICES)
#error "thinair needs a PETSc with real scalars in double precision, and 32-bit indices"
#endif

#if PETSC_VERSION_LT(3, 22, 0)
#define PETSC_CURRENT PETSC_DEFAULT
#endif

MPI_Comm ta_communicator(ta_team team);

/* Ends the silent handling that TA_PETSC began, and turns PETSc's code into a status. */
ta_status ta_petsc_status(PetscErrorCode code, ta_error *err);

/* Evaluates a call that is written in PETSc's style, with its errors kept from the terminal. */
#define TA_PETSC(call) (PetscPushErrorHandler(PetscReturnErrorHandler, NULL), ta_petsc_status(call, err))

#endif
