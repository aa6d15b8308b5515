/* The unit of length that a STEP or an IGES file declares. */
#ifndef TA_IMPORT_STEP_UNIT_H
#define TA_IMPORT_STEP_UNIT_H

#include <stdbool.h>

typedef struct ta_step_unit {
    const char *name;        /* In a case file. */
    const char *kernel_name; /* In OpenCASCADE. */
    double length_m;
    bool is_converted; /* The file's own is one that a case cannot name, such as the foot. */
} ta_step_unit;

/* NULL if the text declares none. One that it declares but that cannot be read has no name. */
const ta_step_unit *ta_step_unit_of(const char *text);

const ta_step_unit *ta_iges_unit_of(const char *text);

#endif
