#include "physics/model/refilter.h"

#include <string.h>

/* On one mesh with the same faces, only a region's values can change a matrix, and a sheet's a shape. */
static bool is_same(const ta_matrix *A, const ta_matrix *B) {
    if (A->kind != B->kind || A->count != B->count) return false;
    for (int k = 0; A->kind == TA_OUTER && k < A->count; k++) {
        const ta_vector *u = &A->factors[k], *v = &B->factors[k];
        if (u->count != v->count ||
            (u->count && memcmp((void *)u->values, (void *)v->values, u->count * sizeof(double)) != 0))
            return false;
    }
    if (A->kind != TA_SPARSE) return true;
    const size_t size = A->start[A->count];
    return size == (size_t)B->start[B->count] &&
           memcmp((void *)A->values, (void *)B->values, size * sizeof(double)) == 0;
}

bool ta_model_is_variant(const ta_model *bare, const ta_model *other) {
    bool same = bare->term_count <= other->term_count && bare->source_count == other->source_count &&
                is_same(&bare->K, &other->K) && is_same(&bare->probes, &other->probes) &&
                is_same(&bare->shapes, &other->shapes);
    for (int t = 0; t < other->term_count && same; t++)
        same = t < bare->term_count ? is_same(&bare->terms[t].matrix, &other->terms[t].matrix)
                                    : other->terms[t].role == TA_ROLE_HEAT;
    return same;
}

ta_status ta_model_refilter(ta_pool *pool, const ta_model *bare, const ta_model **reduced, ta_error *err) {
    ta_reduced_model *copy = ta_pool_copy(pool, *reduced, 1, sizeof *copy);
    ta_term *terms = ta_pool_copy(pool, (*reduced)->terms, (*reduced)->term_count, sizeof *terms);
    TA_TRY(ta_pool_check(pool, err));
    for (int t = 0; t < bare->term_count; t++)
        terms[t].role = bare->terms[t].role, terms[t].admittance = bare->terms[t].admittance;
    copy->model.terms = terms;
    copy->model.network = bare->network;
    copy->model.kernel_error = fmax(copy->model.kernel_error, bare->kernel_error);
    *reduced = &copy->model;
    return TA_OK;
}
