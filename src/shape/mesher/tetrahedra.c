/* Fills the closed surfaces that the library sends, without changing their triangles. */
#include "shape/mesher/mesher.h"

#include <string.h>

static void add_nodes(job *j, const double *xyz) {
    const size_t count = j->request.vertex_count;
    size_t *numbers = TA_NEW(&j->pool, size_t, count);
    check_pool(j);
    for (size_t i = 0; i < count; i++) numbers[i] = i + 1;
    int ierr = 0;
    gmshModelMeshAddNodes(2, 1, numbers, count, (double *)xyz, 3 * count, NULL, 0, &ierr);
    check(j, ierr);
}

static void add_volume(const job *j, tags *surfaces) {
    int ierr = 0, loop = gmshModelGeoAddSurfaceLoop(surfaces->values, surfaces->count, -1, &ierr);
    check(j, ierr);
    gmshModelGeoAddVolume(&loop, 1, -1, &ierr);
    check(j, ierr);
    surfaces->count = 0;
}

void fill_triangles(job *j) {
    const int count = j->request.triangle_count;
    const ta_triangle *triangles = (const ta_triangle *)(j->script + j->request.vertex_count * sizeof(double[3]));
    size_t *nodes = TA_NEW(&j->pool, size_t, 3 * (size_t)count), used = 0;
    tags surfaces = {0, TA_NEW(&j->pool, int, count)};
    check_pool(j);
    int ierr = 0;
    for (const ta_triangle *t = triangles; t < triangles + count; t++) {
        for (int k = 0; k < 3; k++) nodes[used++] = t->vertices[k] + 1;
        const bool last = t + 1 == triangles + count;
        if (!last && t[1].surface == t->surface) continue;
        surfaces.values[surfaces.count++] = gmshModelAddDiscreteEntity(2, t->surface, NULL, 0, &ierr);
        check(j, ierr);
        if (t->surface == 1) add_nodes(j, (const double *)j->script);
        gmshModelMeshAddElementsByType(t->surface, 2, NULL, 0, nodes, used, &ierr);
        check(j, ierr);
        used = 0;
        if (last || t[1].volume != t->volume) add_volume(j, &surfaces);
    }
    gmshModelGeoSynchronize(&ierr);
    check(j, ierr);
    j->dimension = 3;
    j->scale = 1;
    set_option(j, "Mesh.MeshSizeMax", j->request.largest_size);
    generate(j, 3);
}
