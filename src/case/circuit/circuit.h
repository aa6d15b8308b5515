/* A linear circuit, from a SPICE netlist. docs/circuits.md says what a netlist may hold. */
#ifndef TA_CIRCUIT_CIRCUIT_H
#define TA_CIRCUIT_CIRCUIT_H

#include "base/log.h"

enum { TA_MAX_PARTS = 1000, TA_MAX_NETLIST_FILES = 64, TA_MAX_NESTING = 16 };

/* The node 0. */
enum { TA_GROUND_NODE = -1 };

/* Where something is written. */
typedef struct ta_origin {
    const char *path;
    int line;
} ta_origin;

#define TA_REFUSE_AT(err, origin, format, ...)                                                                         \
    TA_FAIL(err, TA_BAD_INPUT, "%s:%d: " format, (origin).path, (origin).line, __VA_ARGS__)

/* Its current flows through it from the first node to the second. */
typedef struct ta_circuit_part {
    char letter;      /* In upper case: one of R, L, C, K, E, F, G, H, V and I. */
    const char *name; /* Inside a subcircuit, as X1.R2. */
    ta_origin origin;
    int nodes[4];  /* The last two are those that control an E or a G. K has none. */
    int others[2]; /* The part whose current controls an F or an H; the two inductors of a K. */
    double value;  /* In SI units. That of a V or an I is its AC amplitude, with its sign. */
} ta_circuit_part;

typedef struct ta_circuit_node {
    const char *name;
    ta_origin origin;
} ta_circuit_node;

typedef struct ta_circuit_parameter {
    const char *name;
    double value;
} ta_circuit_parameter;

/* With its subcircuits expanded. */
typedef struct ta_circuit {
    int part_count, node_count;
    ta_circuit_part *parts;
    ta_circuit_node *nodes;
    size_t node_capacity;
    ta_circuit_parameter *parameters; /* Those outside the subcircuits that something uses. */
    int parameter_count, file_count;
    const char *files[TA_MAX_NETLIST_FILES]; /* Those that it includes. */
} ta_circuit;

/* A value that replaces the netlist's for a part or for a .param. */
typedef struct ta_override {
    const char *name, *text;
    ta_origin origin;
    bool is_used;
} ta_override;

typedef struct ta_netlist {
    ta_origin origin; /* Of its first line. Other files are found from that path's folder. */
    const char *text; /* NULL to read the file. */
    int override_count;
    ta_override *overrides;
} ta_netlist;

ta_status ta_circuit_read(ta_pool *pool, const ta_netlist *netlist, ta_log *log, ta_circuit *out, ta_error *err);

/* Names are compared without their letter case. Gives false if there is no such node; or -1 for no such part. */
bool ta_circuit_find_node(const ta_circuit *circuit, const char *name, int *node);
int ta_circuit_find_part(const ta_circuit *circuit, const char *name);

/* Finds the node, or adds it. */
ta_status ta_circuit_node_of(ta_pool *pool, ta_circuit *circuit, const char *name, ta_origin origin, int *node,
                             ta_error *err);

static inline bool ta_part_is_source(const ta_circuit_part *part) {
    return (part->letter == 'V' || part->letter == 'I') && part->value != 0;
}

/* The circuit may be NULL. */
int ta_circuit_source_count(const ta_circuit *circuit);

/* Two nodes that something outside the netlist is joined to: a coil or a face, which conduct; or a receiver. */
typedef struct ta_attachment {
    int nodes[2];
    bool conducts;
} ta_attachment;

/* Refuses a node that floats, and a loop of voltage sources. */
ta_status ta_circuit_check(const ta_circuit *circuit, int count, const ta_attachment *attachments, ta_error *err);

#endif
