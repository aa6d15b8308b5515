/* A bias pulls a sheet in, and the air's damping goes with the cube of the gap that is left. */
#ifndef TA_SHEETS_DEFLECTION_H
#define TA_SHEETS_DEFLECTION_H

#include "physics/sheets/modes.h"

/* Adds the sheet's deflection at rest to the places of the device's nodes. It fades out evenly over the least gap, on
 * either side. */
ta_status ta_sheet_deflect(const ta_sheet_modes *sheet, double (*xyz_m)[3], ta_error *err);

#endif
