/* Noise comes from the adjoint problem, so a basis that is to give it must hold that problem's solutions too. */
#ifndef TA_BASIS_NOISE_GROWTH_H
#define TA_BASIS_NOISE_GROWTH_H

#include "engine/basis/growth.h"

/* Grows a basis that has settled until the noise has too, if any receiver asks for that. */
ta_status ta_growth_settle_noise(ta_growth *g, ta_residuals *residuals, ta_log *log, ta_error *err);

#endif
