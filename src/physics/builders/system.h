/* A device's model on its mesh, with what its receivers make of it. */
#ifndef TA_MODEL_SYSTEM_H
#define TA_MODEL_SYSTEM_H

#include "physics/fem/gaps.h"
#include "physics/model/model.h"
#include "physics/readouts/readout.h"
#include "physics/sheets/view.h"

typedef struct ta_system {
    ta_mesh_model mesh;
    ta_readouts readouts;
    ta_gap gap;      /* After ta_system_survey. */
    ta_gap coarsest; /* The narrowest that has too few cells across for slow flow, if any. */
    ta_elements unsurveyed;
    ta_sheet_view *sheet_views; /* One for each of the readouts' sheets. */
    const double *celsius;      /* By node; NULL if all the air has one temperature. */
} ta_system;

/* Finds the narrowest gap, unless the losses have needed it already. It only reads the model, so it can run beside
 * other work. Collective. */
ta_status ta_system_survey(ta_system *system, const ta_space *space, ta_error *err);

#endif
