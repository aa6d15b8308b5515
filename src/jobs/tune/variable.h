/* A number of a case that is free between two bounds. */
#ifndef TA_TUNE_VARIABLE_H
#define TA_TUNE_VARIABLE_H

#include "case/case.h"

typedef struct ta_variable {
    const char *key, *unit; /* The unit may be empty. */
    const char *bare_unit;  /* That in which the case reads a bare number there; empty if only its file knows. */
    double low, high, start;
    enum {
        TA_CHANGES_MODEL, /* On the same mesh. */
        TA_MOVES_NODES,
        TA_NEEDS_NEW_MESH
    } effect;
    bool is_logarithmic;
} ta_variable;

/* Reads KEY=LOW..HIGH, and finds the case's own value. */
ta_status ta_variable_read(ta_pool *pool, const ta_case_source *source, const ta_case *spec, bool allow_shell,
                           const char *text, ta_log *log, ta_variable *out, ta_error *err);

/* A place runs from 0 at the low bound to 1 at the high one. */
double ta_variable_value(const ta_variable *variable, double place);
double ta_variable_place(const ta_variable *variable, double value);

/* The nearest place whose value has no more digits than matter. */
double ta_variable_round(const ta_variable *variable, double place);

/* KEY=VALUE. NULL if the pool refuses. */
const char *ta_variable_change(ta_pool *pool, const ta_variable *variable, double place);

#endif
