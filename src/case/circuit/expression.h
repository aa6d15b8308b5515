/* SPICE's numbers, such as 4.7u and 2meg, and arithmetic on them and on parameters. */
#ifndef TA_CIRCUIT_EXPRESSION_H
#define TA_CIRCUIT_EXPRESSION_H

#include "case/circuit/circuit.h"

/* It is worked out when it is first used, so parameters may be given in any order. */
typedef struct ta_named_value {
    const char *name, *text;
    ta_origin origin;
    struct ta_scope *scope; /* In which the text is read. */
    enum { TA_UNREAD, TA_BEING_READ, TA_KNOWN } state;
    double value;
    struct ta_named_value *next;
} ta_named_value;

/* Of two values with one name, the earlier in the list holds. */
typedef struct ta_scope {
    struct ta_scope *parent;
    ta_named_value *first;
} ta_scope;

ta_named_value *ta_scope_find(const ta_scope *scope, const char *name);

/* Reads one value, and moves past it: a number, a parameter's name, or an expression in braces or quotes. */
ta_status ta_value_read(ta_scope *scope, ta_origin origin, const char **text, double *value, ta_error *err);

/* The same for an expression that needs no braces, as after NAME =. */
ta_status ta_expression_read(ta_scope *scope, ta_origin origin, const char **text, double *value, ta_error *err);

/* Moves past such an expression without working it out. */
ta_status ta_expression_skip(ta_origin origin, const char **text, ta_error *err);

#endif
