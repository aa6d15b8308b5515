/* thinair: impulse responses of small acoustic devices, with the losses in the air layers at their walls.
 *
 * Quantities are in SI units, with time as e^{i omega t}. A function that can fail returns a ta_status and fills its
 * last argument; the library never prints or exits. Each handle has a _free function, which accepts a NULL handle and
 * clears the caller's pointer. Zero is the default of every member of an options struct, so write them with
 * designated initializers.
 *
 * A compiled program keeps working with every later library, which grows by new functions. A struct whose first member
 * is `size` may gain members at its end: set size to the struct's sizeof. No other struct ever changes. */
#ifndef THINAIR_H
#define THINAIR_H

#include "thinair/audio.h"
#include "thinair/case.h"
#include "thinair/inspect.h"
#include "thinair/kernel.h"
#include "thinair/play.h"
#include "thinair/result.h"
#include "thinair/simulation.h"
#include "thinair/status.h"
#include "thinair/study.h"
#include "thinair/tune.h"

#endif
