#include "physics/builders/builder.h"

#include "base/hash_table.h"
#include "base/vector.h"

ta_status ta_add_term(ta_builder *b, ta_role role, const ta_matrix *matrix, const ta_filter *admittance,
                      ta_error *err) {
    ta_model *model = b->model;
    const size_t count = model->term_count;
    model->terms = ta_grow(b->pool, model->terms, count, count + 1, &b->term_capacity, sizeof(ta_term));
    TA_TRY(ta_pool_check(b->pool, err));
    model->terms[model->term_count++] = (ta_term){.role = role, .matrix = *matrix, .admittance = *admittance};
    return TA_OK;
}

ta_status ta_add_face_term(ta_builder *b, ta_role role, const ta_elements *faces, const ta_elements *back,
                           const ta_filter *admittance, ta_error *err) {
    ta_pattern pattern;
    ta_matrix mass;
    TA_TRY(ta_pattern_create(b->pool, b->scratch, b->space, faces, back, &pattern, err));
    TA_TRY(ta_assemble(b->pool, &pattern, NULL, &mass, NULL, err));
    return ta_add_term(b, role, &mass, admittance, err);
}

static ta_status add_factor(ta_pool *pool, ta_matrix *outer, size_t *capacity, const ta_vector *vector, ta_error *err) {
    const size_t count = outer->count;
    outer->factors = ta_grow(pool, outer->factors, count, count + 1, capacity, sizeof(ta_vector));
    const ta_vector copy = {vector->count, ta_pool_copy(pool, vector->rows, vector->count, sizeof(int)),
                            ta_pool_copy(pool, vector->values, vector->count, sizeof(double))};
    TA_TRY(ta_pool_check(pool, err));
    outer->factors[outer->count++] = copy;
    return TA_OK;
}

ta_status ta_add_probe(ta_builder *b, const ta_vector *vector, int *probe, ta_error *err) {
    *probe = b->model->probes.count;
    return add_factor(b->pool, &b->model->probes, &b->probe_capacity, vector, err);
}

ta_status ta_add_shape(ta_builder *b, const ta_vector *vector, ta_error *err) {
    return add_factor(b->pool, &b->model->shapes, &b->shape_capacity, vector, err);
}

ta_status ta_add_surface_probe(ta_builder *b, const ta_surface *surface, const double *g, double scale, int *probe,
                               ta_error *err) {
    ta_vector vector;
    TA_TRY(ta_surface_load(b->scratch, surface, g, scale, &vector, err));
    return ta_add_probe(b, &vector, probe, err);
}

ta_status ta_add_radiator(ta_builder *b, ta_readout *readout, const ta_radiator *radiator, ta_error *err) {
    const size_t count = readout->radiator_count;
    size_t capacity = count & (count - 1) ? count + 1 : count; /* It doubles at each power of two. */
    readout->radiators = ta_grow(b->pool, readout->radiators, count, count + 1, &capacity, sizeof *radiator);
    TA_TRY(ta_pool_check(b->pool, err));
    readout->radiators[readout->radiator_count++] = *radiator;
    return TA_OK;
}

void ta_centre_of(const ta_builder *b, const ta_surface *surface, double centre_m[3]) {
    centre_m[0] = centre_m[1] = centre_m[2] = 0;
    for (int q = 0; q < surface->count; q++)
        ta_add3(centre_m, surface->points[q].area_m2 / surface->area_m2, surface->points[q].xyz_m);
    if (b->space->device->dimension == 2) centre_m[0] = 0;
}

ta_status ta_faces_of(ta_builder *b, bool (*wanted)(ta_boundary_kind), ta_elements *out, ta_error *err) {
    const ta_device *device = b->space->device;
    const ta_elements **lists = TA_NEW(b->scratch, const ta_elements *, device->patch_count);
    TA_TRY(ta_pool_check(b->scratch, err));
    int count = 0;
    for (int p = 0; p < device->patch_count; p++)
        if (wanted(device->patches[p].boundary->kind)) lists[count++] = &device->patches[p].faces;
    return ta_elements_join(b->scratch, count, lists, NULL, 0, out, err);
}

ta_status ta_each_piece(ta_builder *b, const ta_patch *patch, ta_piece_visitor *visit, void *context, ta_error *err) {
    const ta_elements *faces = &patch->faces;
    if (faces->count == 0) return TA_OK;
    int *pieces = TA_NEW(b->scratch, int, faces->count),
        *parents = TA_NEW(b->scratch, int, b->space->device->node_count);
    TA_TRY(ta_pool_check(b->scratch, err));
    for (int k = 0; k < faces->start[faces->count]; k++) parents[faces->nodes[k]] = faces->nodes[k];
    for (int e = 0; e < faces->count; e++)
        for (int k = faces->start[e]; k < faces->start[e + 1]; k++)
            ta_set_join(parents, faces->nodes[faces->start[e]], faces->nodes[k]);
    for (int e = 0; e < faces->count; e++) pieces[e] = ta_set_find(parents, faces->nodes[faces->start[e]]);
    for (int e = 0; e < faces->count; e++) {
        if (parents[pieces[e]] < 0) continue;
        parents[pieces[e]] = -1;
        ta_elements piece;
        ta_surface surface;
        TA_TRY(ta_elements_join(b->scratch, 1, &faces, pieces, pieces[e], &piece, err));
        TA_TRY(ta_surface_create(b->scratch, b->space, &piece, &surface, err));
        TA_TRY(visit(context, patch, &surface, err));
    }
    return TA_OK;
}
