/* How calls report errors, warnings and progress. */
#ifndef THINAIR_STATUS_H
#define THINAIR_STATUS_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#define TA_API __attribute__((visibility("default")))

typedef enum ta_status {
    TA_OK,
    TA_FAILED,    /* A computation went wrong, or missed its tolerance. */
    TA_BAD_INPUT, /* A file or an argument needs to change. */
    TA_NO_MEMORY,
    TA_CANNOT_WRITE,
    TA_CANCELLED /* The monitor asked to stop. */
} ta_status;

typedef struct ta_error {
    ta_status status;
    char message[1024]; /* Names the cause and, for bad input, the fix. */
    const char *file;   /* Where in thinair's source the error arose. */
    int line;
} ta_error;

/* Callbacks for long calls, made on the calling thread. Any member, and any pointer to a monitor, may be NULL. */
typedef struct ta_monitor {
    void (*warning)(void *user, const char *text); /* The result may not be what the user wants. */
    void (*note)(void *user, const char *text);    /* A choice made, or an estimate. */
    /* fraction runs from 0 to 1, or is negative where it is unknown. Return false to cancel the call. */
    bool (*progress)(void *user, const char *phase, double fraction);
    void *user;
} ta_monitor;

TA_API const char *ta_version(void);

/* Releases a string that the library handed over to the caller. */
TA_API void ta_string_free(char **string);

#ifdef __cplusplus
}
#endif

#endif
