/* What a runtime holds. */
#ifndef TA_RUN_RUNTIME_H
#define TA_RUN_RUNTIME_H

#include "numerics/linalg/processes.h"
#include "thinair/simulation.h"

struct ta_runtime {
    ta_pool pool;
    ta_team team; /* Those that share each of its simulations. */
    ta_agreement *agreement;
    ta_runtime *alone; /* It only opens simulations that this process keeps to itself. */
};

#endif
