/* The one way to fail. */
#ifndef TA_BASE_ERROR_H
#define TA_BASE_ERROR_H

#include "thinair/status.h"

void ta_error_set(ta_error *err, ta_status status, const char *file, int line, const char *format, ...)
    __attribute__((format(printf, 5, 6)));

/* Fills err, which may be NULL, and yields the status. */
#define TA_FAIL(err, status, ...) (ta_error_set(err, status, __FILE__, __LINE__, __VA_ARGS__), (status))

/* Passes a failure up. Whatever the function has acquired must by then belong to a pool. */
#define TA_TRY(call)                                                                                                   \
    do {                                                                                                               \
        const ta_status tried = (call);                                                                                \
        if (tried != TA_OK) return tried;                                                                              \
    } while (0)

#endif
