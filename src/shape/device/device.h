/* A case's mesh, checked, with its boundaries and receivers found on it. */
#ifndef TA_DEVICE_DEVICE_H
#define TA_DEVICE_DEVICE_H

#include "case/bore/bore.h"
#include "numerics/element/element_list.h"
#include "shape/mesh/footing.h"

/* The faces that share one condition. Their nodes are ordered so that the normal points out of the air: in 3-D it is
 * dx/du x dx/dv; in the plane it is the tangent (tx, ty) turned to (ty, -tx). */
typedef struct ta_patch {
    const ta_boundary *boundary; /* Its faces.name names the patch. */
    ta_elements faces;
    /* A screen inside the air has its nodes doubled: back.nodes[i] is the twin of faces.nodes[i], and is that node
     * itself along a rim that ends in the air. Otherwise back.count is 0. */
    ta_elements back;
    double *shares; /* Each face's share of its body's motion; NULL if all are 1. */
} ta_patch;

/* Where a receiver listens: on faces, or at a point. Empty for a far receiver. */
typedef struct ta_site {
    ta_elements faces;
    int node_count; /* The pressure at the point is the sum of weights[k] p[nodes[k]]. */
    int nodes[TA_MAX_NODES];
    double weights[TA_MAX_NODES];
} ta_site;

typedef struct ta_device {
    int dimension;  /* 2 means axisymmetric: x is the radius, y the axis, and z is 0. */
    int node_count; /* Every node belongs to a cell. */
    double (*xyz_m)[3];
    ta_elements cells; /* The air. Every Jacobian is positive. */
    int *materials;    /* For each cell, which of the case's regions fills it, or -1; NULL if the case has none. */

    /* Patch i belongs to the case's boundary i. Further patches hold a bore's open holes and, as a wall, every other
     * outer face. The axis is in none. An inner face with a condition other than a screen is cut open, and is there
     * twice. */
    int patch_count;
    ta_patch *patches;
    int site_count;
    ta_site *sites;      /* One for each of the case's receivers. */
    ta_site *backplates; /* And one for each of its backplates. */
    ta_site *monopoles;  /* And one for each of its boundaries, which is empty unless that is a monopole. */

    /* Cells that share nodes form a region; a screen parts regions. Air that no source can reach is left out. */
    int region_count;
    int *regions; /* Of each node. */

    double volume_m3;     /* Of the mesh: one sector, or the whole body of revolution. */
    double resolved_hz;   /* Above this frequency the mesh is too coarse. */
    bool has_deviation;   /* It was made from a surface. */
    double deviation_m;   /* How far its walls then lie from the file's, at most. */
    ta_footings footings; /* If they were asked for. */
} ta_device;

typedef struct ta_device_options {
    bool allow_shell; /* Let a .geo file run shell commands. */
    bool refine;      /* Make the mesh finer than the case asks for. */
    bool with_footings;
} ta_device_options;

/* The unit that a case's mesh was drawn in, and that messages give its places in. */
static inline const char *ta_mesh_unit(const ta_case *spec) { return spec->bore_path ? "mm" : spec->unit; }
static inline double ta_mesh_unit_m(const ta_case *spec) { return spec->bore_path ? TA_BORE_UNIT_M : spec->unit_m; }

#endif
