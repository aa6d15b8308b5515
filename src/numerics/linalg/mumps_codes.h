/* What MUMPS's result, INFOG(1), means. */
#ifndef TA_LINALG_MUMPS_CODES_H
#define TA_LINALG_MUMPS_CODES_H

#include "base/error.h"

/* The workspace was too small, and its margin in percent, ICNTL(14), is worth widening. */
static inline bool ta_mumps_wants_room(int code, int margin) {
    return (code == -8 || code == -9 || code == -17 || code == -20) && margin < 1000;
}

static inline int ta_mumps_wider_margin(int margin) { return margin > 0 ? 2 * margin + 20 : 40; }

static inline ta_status ta_mumps_status(int code, ta_error *err) {
    if (code == -5 || code == -7 || code == -13 || code == -19)
        return TA_FAIL(err, TA_NO_MEMORY,
                       "out of memory for the factor (MUMPS's code %d); use a coarser mesh or more machines", code);
    if (code == -6 || code == -10)
        return TA_FAIL(err, TA_FAILED,
                       "the matrix is singular, as at an undamped resonance; move the frequency a little");
    return code < 0 ? TA_FAIL(err, TA_FAILED, "MUMPS failed with code %d", code) : TA_OK;
}

#endif
