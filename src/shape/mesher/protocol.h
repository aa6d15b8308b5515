/* What the library and thinair-mesher say to each other. Both are built together, so structs pass as they are.
 *
 * The mesher's arguments are the file's path, then Gmsh's own. Its standard input holds a request, followed by the
 * text of a script, by vertices and triangles, or by an order. It answers on TA_MESHER_FD, with a series of headers,
 * each followed by its payload. */
#ifndef TA_MESHER_PROTOCOL_H
#define TA_MESHER_PROTOCOL_H

#include <stdbool.h>
#include <stdint.h>

#include "shape/mesher/geo_scanner.h"

enum { TA_MESHER_FD = 3 };

typedef enum ta_source_kind {
    TA_SOURCE_MSH,
    TA_SOURCE_SCRIPT,
    TA_SOURCE_STEP,
    TA_SOURCE_BREP,
    TA_SOURCE_IGES,
    TA_SOURCE_FOREIGN,   /* A mesh in another format that Gmsh reads. */
    TA_SOURCE_TRIANGLES, /* Closed surfaces that come with the request. */
    TA_SOURCE_ORDER,     /* For Delaunay refinement; see shape/delaunay/order.h. */
    TA_SOURCE_STL,       /* The library reads this and the rest itself. */
    TA_SOURCE_OBJ,
    TA_SOURCE_3MF,
    TA_SOURCE_PLY,
    TA_SOURCE_INP
} ta_source_kind;

static inline bool ta_source_kind_is_cad(ta_source_kind kind) {
    return kind == TA_SOURCE_STEP || kind == TA_SOURCE_BREP || kind == TA_SOURCE_IGES;
}

static inline bool ta_source_kind_is_geometry(ta_source_kind kind) {
    return kind == TA_SOURCE_SCRIPT || ta_source_kind_is_cad(kind);
}

/* Sorted by volume, and then by surface. The surfaces are numbered from 1 without gaps, and the vertices from 0. */
typedef struct ta_triangle {
    int vertices[3];
    int surface, volume;
} ta_triangle;

typedef struct ta_request {
    char version[16];
    int parent; /* The library's process. */
    ta_source_kind kind;
    ta_script traits;
    bool allow_shell, refine;
    bool outline_only;
    bool join;         /* Fuse the shapes of a script. */
    bool with_faces;   /* Of a CAD file that is only outlined: mesh them all, for a picture. */
    bool surface_only; /* The library has the cells made from it. */
    int dimension;     /* Of the elements wanted; 0 for that of the geometry. */
    int node_limit;    /* The mesher refuses early what would clearly pass it. */
    double unit_m;
    double largest_size; /* Of the elements, in the file's unit. */
    char step_unit[8];   /* OpenCASCADE's name of the unit to read a STEP file in; empty for millimetres. */
    int vertex_count, triangle_count;
    bool with_footings;  /* Of a script's mesh. */
    bool reports_number; /* Only say the number that the script has set under TA_REPORTED_NAME. */
    int follower_count;  /* Only say where these footings, which come after the script's NUL, now stand. */
    uint64_t data_bytes; /* That follow the request. */
} ta_request;

typedef enum ta_message_kind {
    TA_SAY_CONSTANT, /* The name of a script's parameter. */
    TA_SAY_GROUP,    /* The name of group `tag`. */
    TA_SAY_MEMBERS,  /* The entities of group `tag`, as ints. */
    TA_SAY_ENTITY,   /* A ta_entity. */
    TA_SAY_OUTLINED, /* All of the above have been said, and meshing begins. */
    TA_SAY_NODES,    /* Three doubles for each node; the nodes are numbered from 1. */
    TA_SAY_ELEMENTS, /* Elements of `type` in entity `tag`, as the int64_t numbers of their nodes. */
    TA_SAY_ANSWER,   /* The table `tag`. */
    TA_SAY_PROGRESS, /* A double, from 0 to 1. */
    TA_SAY_NOTE,
    TA_SAY_WARNING,
    TA_SAY_REFUSAL, /* Why there is no mesh. The last message. */
    TA_SAY_DONE
} ta_message_kind;

/* The tables that Delaunay refinement answers with: one double, and arrays of the structs in its order.h. Then those of
 * a script: an array of ta_footing, and one double. */
enum { TA_DEVIATION, TA_HOLLOWS, TA_OPENINGS, TA_CAPS, TA_FOOTINGS, TA_REPORTED, TA_ANSWERS };

#define TA_REPORTED_NAME "thinair/reported"

typedef struct ta_message {
    ta_message_kind kind;
    int dimension, tag, type;
    uint64_t bytes;
} ta_message;

#endif
