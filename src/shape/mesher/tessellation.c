/* OpenCASCADE's own triangles for the faces of a CAD file. They are needles, but quick to make for any face, and their
 * vertices lie on it. Every version of Gmsh gives them as the STL file of a model that has no mesh. */
#include "shape/mesher/mesher.h"

#include <stdlib.h>
#include <string.h>

#include "base/format.h"
#include "base/hash_table.h"

/* How far a triangle may lie from its face, over the model's size; and how far its edges may turn. */
static const double SAG = 3e-4, TURN_RAD = 0.4;

enum { GMSH_TRIANGLE = 2 };

void set_tessellation(const job *j) {
    const ta_box box = box_of(-1, -1);
    measure_sag_in_lengths(j);
    if (ta_box_size(&box) > 0) set_option(j, "Mesh.StlLinearDeflection", SAG * ta_box_size(&box));
    set_option(j, "Mesh.StlAngularDeflection", TURN_RAD);
}

static const char *write_stl(job *j) {
    int ierr = 0;
    set_option(j, "Mesh.StlOneSolidPerSurface", 1);
    set_option(j, "Mesh.Binary", 0);
    set_option(j, "Mesh.SaveAll", 1);
    j->keeps_output = true;
    gmshWrite("faces.stl", &ierr);
    j->keeps_output = false;
    check(j, ierr);
    return j->output ? j->output : "";
}

typedef struct triangle {
    int64_t nodes[3]; /* From 1. */
    int face;
} triangle;

typedef struct tessellation {
    job *j;
    double size;
    double (*xyz)[3];
    triangle *triangles;
    size_t node_count, node_capacity, count, capacity;
    ta_table places;
} tessellation;

static int64_t node_at(tessellation *t, const double x[3]) {
    int32_t at[3];
    for (int d = 0; d < 3; d++) at[d] = (int32_t)fmod(round(x[d] / (1e-7 * t->size)), 2e9);
    t->xyz = ta_grow(&t->j->pool, t->xyz, t->node_count, t->node_count + 1, &t->node_capacity, sizeof *t->xyz);
    ta_table_reserve(&t->j->pool, &t->places, 1, NULL);
    check_pool(t->j);
    const size_t node = ta_table_enter(&t->places, (ta_key){at[0], at[1], at[2]}, (int)t->node_count);
    if (node == t->node_count) memcpy(t->xyz[t->node_count++], x, sizeof *t->xyz);
    return (int64_t)node + 1;
}

static void add_triangle(tessellation *t, int64_t a, int64_t b, int64_t c, int face) {
    if (a == b || b == c || c == a) return;
    t->triangles = ta_grow(&t->j->pool, t->triangles, t->count, t->count + 1, &t->capacity, sizeof(triangle));
    check_pool(t->j);
    t->triangles[t->count++] = (triangle){{a, b, c}, face};
}

static void read_stl(tessellation *t, const char *text) {
    static const char SOLID[] = "solid Gmsh Surface ", VERTEX[] = "vertex ";
    int64_t nodes[3] = {0};
    int face = 0, count = 0;
    for (const char *line = text; *(line += strspn(line, " \r\n")); line = strchrnul(line, '\n')) {
        if (!strncmp(line, SOLID, strlen(SOLID))) face = (int)strtol(line + strlen(SOLID), NULL, 10);
        if (strncmp(line, VERTEX, strlen(VERTEX)) != 0) continue;
        char *end = (char *)line + strlen(VERTEX);
        double x[3];
        for (int d = 0; d < 3; d++) x[d] = ta_strtod(end, &end);
        nodes[count++ % 3] = node_at(t, x);
        if (count % 3 == 0) add_triangle(t, nodes[0], nodes[1], nodes[2], face);
    }
}

/* Moves a point onto a face. Returns how far that was, or infinity if OpenCASCADE finds no way. */
static double project(int face, double x[3]) {
    double *foot = NULL, *parameters = NULL;
    size_t count = 0, parameter_count = 0;
    int ierr = 0;
    gmshModelGetClosestPoint(2, face, x, 3, &foot, &count, &parameters, &parameter_count, &ierr);
    const double distance = ierr || count < 3 ? INFINITY : ta_distance3(x, foot);
    if (isfinite(distance)) memcpy(x, foot, 3 * sizeof *x);
    return distance;
}

static ta_key edge_key(const triangle *own, int k) {
    return ta_key_of_vertices((int[]){(int)own->nodes[k], (int)own->nodes[(k + 1) % 3]}, 2);
}

/* The edges of other faces that have no second triangle, and lie on this face. Returns their count. */
static size_t find_rim(const tessellation *t, int face, int64_t (*rim)[2]) {
    ta_pool scratch = {0};
    ta_table firsts = {0};
    int *uses = TA_NEW(&t->j->pool, int, 3 * t->count);
    check(t->j, ta_table_reserve(&scratch, &firsts, 3 * t->count, NULL) != TA_OK || !uses);
    for (size_t i = 0; i < 3 * t->count; i++)
        uses[ta_table_enter(&firsts, edge_key(&t->triangles[i / 3], (int)(i % 3)), (int)i)]++;
    ta_pool_clear(&scratch);
    const ta_box box = box_of(2, face);
    size_t count = 0;
    for (size_t i = 0; i < 3 * t->count; i++) {
        const int64_t *nodes = t->triangles[i / 3].nodes, ends[2] = {nodes[(i + 1) % 3], nodes[i % 3]};
        bool on_face = uses[i] == 1;
        for (int k = 0; k < 2 && on_face; k++) {
            const double *x = t->xyz[ends[k] - 1];
            on_face =
                ta_box_distance(&box, x) < SAG * t->size && project(face, (double[]){x[0], x[1], x[2]}) < SAG * t->size;
        }
        if (on_face) memcpy(rim[count++], ends, sizeof ends);
    }
    return count;
}

/* OpenCASCADE gives up on a few spline faces. The hole is then filled by rings that shrink from its rim to its middle,
 * and lie on the face. */
static void weave_face(tessellation *t, int face) {
    enum { RINGS = 6 };
    int64_t(*rim)[2] = ta_pool_alloc(&t->j->pool, 3 * t->count, sizeof *rim);
    check_pool(t->j);
    const size_t count = find_rim(t, face, rim);
    double middle[3] = {0};
    for (size_t i = 0; i < count; i++) ta_add3(middle, 1.0 / (double)count, t->xyz[rim[i][0] - 1]);
    for (size_t i = 0; i < count; i++) {
        int64_t outer[2] = {rim[i][0], rim[i][1]}, inner[2];
        for (int ring = RINGS - 1; ring >= 0; ring--) {
            for (int k = 0; k < 2; k++) {
                double x[3];
                for (int d = 0; d < 3; d++) x[d] = middle[d] + (t->xyz[rim[i][k] - 1][d] - middle[d]) * ring / RINGS;
                project(face, x);
                inner[k] = node_at(t, x);
            }
            add_triangle(t, outer[0], outer[1], inner[1], face);
            add_triangle(t, outer[0], inner[1], inner[0], face);
            memcpy(outer, inner, sizeof inner);
        }
    }
}

void say_tessellation(job *j) {
    const ta_box box = box_of(-1, -1);
    const tags faces = entities_of(j, 2);
    tessellation t = {j, .size = ta_box_size(&box)};
    ta_table present = {0};
    read_stl(&t, write_stl(j));
    ta_table_reserve(&j->pool, &present, faces.count + 1, NULL);
    check_pool(j);
    for (size_t i = 0; i < t.count; i++) ta_table_enter(&present, (ta_key){.a = t.triangles[i].face}, 0);
    for (size_t i = 0; i < faces.count && t.count; i++)
        if (ta_table_find(&present, (ta_key){.a = faces.values[i]}) < 0) weave_face(&t, faces.values[i]);
    if (!t.count) refuse(j, "OpenCASCADE cannot cut its faces into triangles; export it again, or as STL");
    say((ta_message){.kind = TA_SAY_NODES, .bytes = t.node_count * sizeof *t.xyz}, t.xyz);
    int64_t(*nodes)[3] = ta_pool_alloc(&j->pool, t.count, sizeof *nodes);
    check_pool(j);
    for (size_t first = 0, end = 0; first < t.count; first = end) {
        for (; end < t.count && t.triangles[end].face == t.triangles[first].face; end++)
            memcpy(nodes[end], t.triangles[end].nodes, sizeof *nodes);
        say((ta_message){TA_SAY_ELEMENTS, 2, t.triangles[first].face, GMSH_TRIANGLE, (end - first) * sizeof *nodes},
            nodes + first);
    }
}
