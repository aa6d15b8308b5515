/* The calls whose arguments differ between Gmsh 4.8 and 4.15. */
#include "shape/mesher/mesher.h"

#define GMSH_SINCE(major, minor) (100 * GMSH_API_VERSION_MAJOR + GMSH_API_VERSION_MINOR >= 100 * (major) + (minor))

void initialize_gmsh(const job *j, int argc, char **argv) {
    int ierr = 0;
#if GMSH_SINCE(4, 9)
    gmshInitialize(argc, argv, 0, 0, &ierr);
#else
    gmshInitialize(argc, argv, 0, &ierr);
#endif
    check(j, ierr);
}

void renumber_nodes(const job *j) {
    int ierr = 0;
#if GMSH_SINCE(4, 12)
    gmshModelMeshRenumberNodes(NULL, 0, NULL, 0, &ierr);
#else
    gmshModelMeshRenumberNodes(&ierr);
#endif
    check(j, ierr);
}

void measure_sag_in_lengths(const job *j) {
    if (GMSH_SINCE(4, 11)) set_option(j, "Mesh.StlLinearDeflectionRelative", 0);
}

/* An older Gmsh takes the least of its own size and the answer. A newer one hands its own in, and takes the answer. */
#if GMSH_SINCE(4, 9)
static double ask_size(int dimension, int tag, double x, double y, double z, double own, void *context) {
#else
static double ask_size(int dimension, int tag, double x, double y, double z, void *context) {
    const double own = INFINITY;
#endif
    (void)dimension, (void)tag;
    const size_limit *limit = context;
    return fmin(own, limit->at(limit->context, (const double[]){x, y, z}));
}

void limit_sizes(const job *j, size_limit *limit) {
    int ierr = 0;
    gmshModelMeshSetSizeCallback(ask_size, limit, &ierr);
    check(j, ierr);
}
