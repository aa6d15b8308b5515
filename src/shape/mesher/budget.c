#include "shape/mesher/mesher.h"

/* Second-order nodes in a square or a cube whose side is the element size: somewhat fewer than Gmsh makes. */
static const double NODES_PER_CELL[4] = {0, 2, 4, 5};

/* The share of its box that an entity is taken to fill, where its kernel cannot measure it: it may be a coiled tube. */
static const double LEAST_FILL = 1e-3;

/* A trial with sizes this much larger is quick even where the true ones are absurd. */
static const double TRIAL_FACTOR = 300;

enum { GMSH_LINE = 1, MANY_SEGMENTS = 20 };

double measure_air(job *j) {
    const tags air = air_entities(j);
    double total = 0;
    for (size_t i = 0; i < air.count; i++) {
        double measure = 0, share_of_box = LEAST_FILL;
        int ierr = 0;
        gmshModelOccGetMass(j->dimension, air.values[i], &measure, &ierr);
        const ta_box box = box_of(j->dimension, air.values[i]);
        for (int d = 0; d < j->dimension; d++) share_of_box *= fmax(box.high[d] - box.low[d], 0);
        total += !ierr && measure != 0 ? fabs(measure) : share_of_box;
    }
    return total;
}

static void check_size(const job *j, double measure, double size) {
    const double node_count = NODES_PER_CELL[j->dimension] * measure / pow(size, j->dimension);
    if (!(size > 0 && node_count > j->request.node_limit)) return;
    refuse(j, "elements of size %.3g would give it over %.2g nodes, past the limit of %d; %s", size, node_count,
           j->request.node_limit,
           j->request.kind == TA_SOURCE_SCRIPT ? "use larger elements"
                                               : "lower the band's upper edge, or check the unit");
}

/* Meshes the curves with sizes `factor` times larger, and returns a bound on the true sizes along them. A curve of few
 * segments has those for its own sake, and says no more than that they are no longer. */
static double largest_size_on_curves(job *j, double factor) {
    const double own_factor = get_option(j, "Mesh.MeshSizeFactor");
    set_option(j, "Mesh.MeshSizeFactor", factor * own_factor);
    set_option(j, "Mesh.ElementOrder", 1);
    generate(j, 1);
    set_option(j, "Mesh.MeshSizeFactor", own_factor);
    positions xyz = node_positions(j);
    const tags curves = entities_of(j, 1);
    double largest = 0;
    for (size_t i = 0; i < curves.count; i++) {
        const element_nodes lines = elements_of(j, GMSH_LINE, curves.values[i]);
        for (size_t e = 0; e < lines.count; e++) {
            const double length = ta_distance3(xyz[lines.nodes[2 * e]], xyz[lines.nodes[2 * e + 1]]);
            largest = fmax(largest, lines.count < MANY_SEGMENTS ? length : length / factor);
        }
        gmshFree(lines.nodes);
    }
    return largest;
}

void check_budget(job *j) {
    if (j->request.traits.structured) return;
    const double measure = measure_air(j);
    check_size(j, measure, get_option(j, "Mesh.MeshSizeMax") * get_option(j, "Mesh.MeshSizeFactor"));
    /* Sizes that extend from the boundary are no larger inside than on its curves. A mesh that is partly given stays.
     */
    if (j->request.kind != TA_SOURCE_SCRIPT || get_option(j, "Mesh.MeshSizeExtendFromBoundary") != 1) return;
    if (count_elements(j, -1, -1)) return;
    check_size(j, measure, largest_size_on_curves(j, TRIAL_FACTOR));
    check_size(j, measure, largest_size_on_curves(j, 1));
}
