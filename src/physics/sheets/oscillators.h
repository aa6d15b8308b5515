/* A sheet's modes as damped oscillators in a network. */
#ifndef TA_SHEETS_OSCILLATORS_H
#define TA_SHEETS_OSCILLATORS_H

#include "physics/model/network.h"
#include "physics/sheets/modes.h"

/* Gives the first of their unknowns. Mode k has the velocity first + k, whose equation is that of its forces; and
 * first + count + k is its displacement times its angular frequency. */
int ta_oscillators_join(ta_network *network, const ta_sheet_modes *sheet, const ta_settings *settings);

#endif
