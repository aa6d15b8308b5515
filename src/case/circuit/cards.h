/* A netlist as cards: its lines, joined where they are continued, without comments, and with other files put in. */
#ifndef TA_CIRCUIT_CARDS_H
#define TA_CIRCUIT_CARDS_H

#include "case/circuit/circuit.h"

typedef struct ta_card {
    ta_origin origin;
    const char *keyword; /* Its first word. */
    const char *rest;
} ta_card;

typedef struct ta_deck {
    int count;
    ta_card *cards;
    size_t capacity;
} ta_deck;

/* The cards lie in scratch, and the paths in the pool. The circuit gets the list of the files. */
ta_status ta_deck_read(ta_pool *pool, ta_pool *scratch, const ta_netlist *netlist, ta_circuit *circuit, ta_deck *out,
                       ta_error *err);

typedef struct ta_inclusion {
    const char *keyword, *name, *rest;
} ta_inclusion;

/* Whether a line is an .include or a .lib; and if so, its parts. */
bool ta_split_inclusion(ta_pool *pool, const char *line, ta_inclusion *out);

/* Spaces, commas and round brackets all part the words of a card. */
const char *ta_skip_separators(const char *text);

/* Copies the next word, and moves past it. It is empty at the end, or at an equals sign, or if the pool refuses. */
const char *ta_next_word(ta_pool *pool, const char **text);

/* Whether NAME = comes next. */
bool ta_assignment_follows(const char *text);

#endif
