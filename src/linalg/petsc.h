/* Calls into PETSc, for linalg/ and step/ alone. */
#ifndef TA_LINALG_PETSC_H
#define TA_LINALG_PETSC_H

#include <petscsys.h>

#include "base/error.h"

/* Ends the silent handling that TA_PETSC began, and turns PETSc's code into a status. */
ta_status ta_petsc_status(PetscErrorCode code, ta_error *err);

/* Evaluates a call that is written in PETSc's style, with its errors kept from the terminal. */
#define TA_PETSC(call) (PetscPushErrorHandler(PetscReturnErrorHandler, NULL), ta_petsc_status(call, err))

#endif
