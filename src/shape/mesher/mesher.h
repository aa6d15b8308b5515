/* thinair-mesher: Gmsh in a process of its own. shape/mesher/protocol.h says how the library talks to it.
 *
 * The process does one job and ends, so any failure ends it at once, and Gmsh's arrays are left to the system. */
#ifndef TA_MESHER_MESHER_H
#define TA_MESHER_MESHER_H

#include <gmshc.h>

#include "base/pool.h"
#include "shape/mesh/entity.h"
#include "shape/mesh/sizing_rules.h"
#include "shape/mesher/protocol.h"

typedef struct tags {
    size_t count;
    int *values;
} tags;

/* An entity that joining has made, and one of the script's that it is a piece of. */
typedef struct origin {
    int dimension, piece, whole;
    bool is_loose; /* The whole bounded no cell. */
} origin;

typedef struct job {
    const char *path;
    ta_request request;
    char *script;
    int dimension;    /* Of the elements to make. */
    double scale;     /* That Gmsh would apply on saving the mesh. */
    int script_count; /* That Gmsh has opened. */
    bool is_reading;
    bool lacks_order;  /* The mesh is of first order, and is raised as it is said. */
    bool keeps_output; /* The next file that Gmsh writes goes into `output`. */
    char *output;
    size_t output_bytes;
    size_t origin_count, origin_capacity;
    origin *origins;
    tags element_entities; /* By element, where a file's own replace Gmsh's. */
    ta_pool pool;
} job;

/* reply.c */

void say(ta_message message, const void *payload);
void say_text(ta_message_kind kind, const char *format, ...) __attribute__((format(printf, 2, 3)));
_Noreturn void refuse(const job *j, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Refuses if a call to Gmsh has failed. */
void check(const job *j, int ierr);

/* Refuses if Gmsh has logged an error. While reading, also passes its warnings on. */
void check_log(const job *j, bool reading);

void check_pool(const job *j);

/* geometry.c */

double get_option(const job *j, const char *name);
void set_option(const job *j, const char *name, double value);

tags entities_of(const job *j, int dimension);

/* The entities that hold the air: those in physical groups or, if none is, all. */
tags air_entities(job *j);

/* The faces that bound the air. */
tags outer_faces(job *j);

typedef struct element_nodes {
    size_t count, node_count;
    size_t *numbers;
    size_t *nodes; /* The tags of each element's in turn. Release them with gmshFree. */
} element_nodes;

element_nodes elements_of(const job *j, int type, int entity);
size_t count_elements(const job *j, int dimension, int tag);
void generate(const job *j, int dimension);
ta_box box_of(int dimension, int tag);

/* Positions by node tag. */
typedef double (*positions)[3];
positions node_positions(job *j);

/* The same with the numbers that the nodes have. Returns the last. */
size_t list_nodes(job *j, positions *xyz);

tags types_in(const job *j, int dimension, int tag);

void say_mesh(job *j);

/* The parts of that. A piece of two of a script's entities is said once for each. */
void say_nodes(const job *j, size_t count, positions xyz);
void say_elements(const job *j, int dimension, int tag);
void say_pieces(const job *j, int dimension, int tag, int type, const element_nodes *list);

/* gmsh_versions.c */

void initialize_gmsh(const job *j, int argc, char **argv);
void renumber_nodes(const job *j);

/* Has Mesh.StlLinearDeflection be a length, and no share of an edge. */
void measure_sag_in_lengths(const job *j);

typedef struct size_limit {
    double (*at)(const void *context, const double x[3]);
    const void *context;
} size_limit;

/* From here on, no element is larger than the limit at its place. Keeps the pointer. */
void limit_sizes(const job *j, size_limit *limit);

/* outline.c */

void say_outline(job *j);

/* footings.c */

void say_footings(job *j);
void say_followed(job *j);
void say_reported_number(const job *j);

/* raising.c */

/* Whether the mesh, which is of first order, is one that say_raised_mesh takes. */
bool can_raise_cells(job *j);

/* As say_mesh, in second order. It leaves Gmsh without cells. */
void say_raised_mesh(job *j);

/* joining.c */

/* Shapes that lie nearer than this touch. */
double hair(const job *j);

/* A piece is a set of entities of the model's dimension that share faces. These give a face's, or -1. */
int *find_pieces(job *j);
int piece_at(const job *j, int *pieces, int face);

void join_cad(job *j);

/* Fills the job's origins, so that the script's faces and groups can still be named. */
void join_script(job *j);

/* vtk_groups.c */

/* Fills the job's element_entities, if the file has them. */
void read_vtk_groups(job *j);

/* tetrahedra.c */

void fill_triangles(job *j);

/* tessellation.c */

/* Must come before anything asks for a CAD model's triangles, since they are made only once. */
void set_tessellation(const job *j);
void say_tessellation(job *j);

/* refinement.c */

void carry_out_order(job *j);

/* sandbox.c */

/* From here on, Gmsh reads the job's script in place of its file, writes no file, and starts no program. */
void confine(job *j);

/* budget.c */

/* Its volume or area; where the kernel cannot tell, far less. */
double measure_air(job *j);

/* Refuses a geometry whose mesh would clearly pass the limit on nodes, without making that mesh. */
void check_budget(job *j);

/* gap_sizing.c */

/* Sets the element sizes from the band, the curvature of the faces, the gaps between them and the rims of holes. */
void choose_sizes(job *j);

/* Sizes a script's curved faces by their curvature, if its own sizes are far too large for them. */
void follow_curves(job *j);

#endif
