/* A mesh as its file gives it, in the file's own unit. */
#ifndef TA_MESH_MESH_H
#define TA_MESH_MESH_H

#include "base/hash_table.h"
#include "base/log.h"
#include "numerics/element/element.h"
#include "shape/mesh/entity.h"

enum { TA_MAX_MESH_NODES = 10000000, TA_MAX_MESH_ELEMENTS = 40000000, TA_MAX_GROUPS = 10000 };

/* In a mesh of several files, each file has this many numbers for its entities, and as many for its groups. */
enum { TA_NUMBERS_PER_FILE = 100000000 };

/* Gmsh's element types below this number are those of first and second order. */
enum { TA_GMSH_TYPES = 20, TA_GMSH_TET10 = 11 };

typedef struct ta_gmsh_type {
    const char *name;
    int dimension;
    int shape;      /* A ta_shape, or TA_PYRAMID14. */
    int node_count; /* These are the first of the shape's nodes. */
} ta_gmsh_type;

/* NULL for a type that thinair does not take. */
const ta_gmsh_type *ta_gmsh_type_of(int64_t type);

typedef struct ta_label {
    int entity; /* Gmsh's elementary curve, surface or volume. */
    int group;  /* A physical group that the element belongs to, beside those of its entity; or 0. */
} ta_label;

/* Elements of one dimension. Starts as {0}. */
typedef struct ta_list {
    ta_elements elements;
    ta_label *labels;
    size_t capacity, node_capacity;
} ta_list;

/* Makes room for `count` more elements of the shape. */
ta_status ta_list_reserve(ta_pool *pool, ta_list *list, size_t count, int shape, ta_error *err);

/* Appends an element, for which there must be room, and returns its nodes, which are all -1. */
int *ta_list_add(ta_list *list, int shape, ta_label label);

typedef struct ta_group {
    int dimension, tag;
    const char *name; /* Empty if it has none. */
    const char *path; /* Of its file. */
    int number;       /* In that file. */
} ta_group;

typedef struct ta_mesh {
    const char *path;
    char format[32];  /* For people to read. */
    const char *unit; /* The one that the file declares; otherwise NULL. */
    double unit_m;
    bool is_cad;
    bool is_filled;  /* Its cells were made from a surface. */
    bool is_checked; /* Against that surface, so where two of its faces touch, a thin wall stands between them. */
    bool has_deviation;
    double deviation; /* How far the walls that were so made lie from the files', at most. */
    bool is_joined;   /* The shapes of its script were fused. */
    bool is_refined;  /* It was meshed finer than usual, as was asked. */
    int node_count;
    double (*xyz)[3];
    ta_list lists[4]; /* By dimension. Points are not kept. Nodes that a lower order lacks are -1. */
    int type_counts[TA_GMSH_TYPES];
    int group_count;
    ta_group *groups;
    int object_count;      /* On a print plate. They are the groups from 1 on. */
    bool declares_volumes; /* Its geometry has volumes, whether or not it has their elements. */
    int entity_count;
    ta_entity *entities; /* Of a script or a CAD file. */

    size_t node_capacity, group_capacity, entity_capacity;
    ta_table node_tags, group_tags, group_names, members;
    bool tags_are_scattered; /* Otherwise node i has the tag i + 1, and node_tags is empty. */
} ta_mesh;

/* The highest dimension that has elements. */
int ta_mesh_dimension(const ta_mesh *mesh);

/* Makes room for `count` more nodes, within the limit. */
ta_status ta_mesh_reserve_nodes(ta_pool *pool, ta_mesh *mesh, uint64_t count, ta_error *err);

/* Gives the next node, for which there must be room, its number in the file. */
ta_status ta_mesh_add_node(ta_pool *pool, ta_mesh *mesh, int64_t tag, ta_error *err);

/* Makes room for `count` more elements of the type, within the limit. */
ta_status ta_mesh_reserve_elements(ta_pool *pool, ta_mesh *mesh, int64_t type, uint64_t count, ta_error *err);

/* Appends an element, for which there must be room, given the file's numbers of its nodes. */
ta_status ta_mesh_add_element(ta_mesh *mesh, int type, ta_label label, const int64_t *node_tags, ta_error *err);

/* Declares a group, unless it is known, and gives it the name, unless that is NULL. */
ta_status ta_mesh_add_group(ta_pool *pool, ta_mesh *mesh, int dimension, int tag, const char *name, size_t length,
                            ta_error *err);

/* Puts all of an entity into a group. */
ta_status ta_mesh_add_member(ta_pool *pool, ta_mesh *mesh, int dimension, int entity, int tag, ta_error *err);

bool ta_mesh_in_group(const ta_mesh *mesh, const ta_group *group, ta_label label);

/* A place for a message, as in "(1, 2.5, 0)". */
typedef struct ta_place {
    char text[64];
} ta_place;

ta_place ta_place_of(const double x[3]);
ta_place ta_place_of_element(const ta_element *element);

#endif
