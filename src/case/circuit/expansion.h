/* What the reader of a netlist's structure and that of its parts share. */
#ifndef TA_CIRCUIT_EXPANSION_H
#define TA_CIRCUIT_EXPANSION_H

#include "case/circuit/cards.h"
#include "case/circuit/expression.h"

enum { TA_MAX_PINS = 64 };

/* The netlist itself, or one use of a subcircuit. */
typedef struct ta_instance {
    const char *prefix; /* Of the names in it, as "X1." */
    int definition;     /* The card of its .subckt, or -1. */
    int pin_count;
    const char *pins[TA_MAX_PINS];
    int nodes[TA_MAX_PINS];
    ta_scope scope;
} ta_instance;

typedef struct ta_expansion {
    ta_pool *pool, *scratch;
    const ta_netlist *netlist;
    ta_log *log;
    ta_error *err;
    ta_circuit *circuit;
    ta_deck deck;
    int *owners, *ends; /* By card: the .subckt that it lies in, or -1; and for a .subckt, its .ends. */
    int global_count;
    const char *globals[TA_MAX_PINS];
    const char *(*references)[2]; /* By part: the names of the parts that it refers to. */
    long work;                    /* Cards and parameters gone through so far. */
} ta_expansion;

/* The node that a name means inside the instance. */
ta_status ta_instance_node(ta_expansion *e, const ta_instance *in, const char *name, ta_origin origin, int *node);

/* The case's value for this name, which is then counted as used; or NULL. */
const ta_override *ta_override_for(const ta_expansion *e, const char *name);

/* Adds the card's part, with those that its options stand for. */
ta_status ta_read_part(ta_expansion *e, ta_instance *in, const ta_card *card);

/* Finds the parts that others refer to. */
ta_status ta_link_parts(const ta_expansion *e);

#endif
