/* The nodes' places on the geometry, and where those places lie once its parameters have changed. */
#include "shape/mesher/mesher.h"

#include <string.h>

#include "shape/mesh/footing.h"

enum { CHORDS = 256 };

/* The parameter of a curve in which two faces meet is arbitrary, and may jump with the least change. So a curve's nodes
 * keep their shares of its length. */
typedef struct chart {
    int dimension, entity;
    double low[2], high[2];
    double lengths[CHORDS + 1]; /* As shares, at equal steps of the parameter. */
} chart;

static bool has_parameters(const job *j, int dimension, int entity) {
    char *kind = NULL;
    int ierr = 0;
    gmshModelGetType(dimension, entity, &kind, &ierr);
    check(j, ierr);
    return strncmp(kind, "Discrete", strlen("Discrete")) != 0;
}

static double *evaluate(const job *j, const chart *c, double *parameters, size_t count) {
    double *xyz = NULL;
    int ierr = 0;
    gmshModelGetValue(c->dimension, c->entity, parameters, count * c->dimension, &xyz, &(size_t){0}, &ierr);
    check(j, ierr);
    return xyz;
}

static void read_chart(const job *j, int dimension, int entity, chart *c) {
    *c = (chart){.dimension = dimension, .entity = entity};
    if (dimension == 0) return;
    double *low = NULL, *high = NULL, steps[CHORDS + 1];
    int ierr = 0;
    gmshModelGetParametrizationBounds(dimension, entity, &low, &(size_t){0}, &high, &(size_t){0}, &ierr);
    check(j, ierr);
    for (int d = 0; d < dimension; d++) c->low[d] = low[d], c->high[d] = high[d];
    if (dimension == 2) return;
    for (int i = 0; i <= CHORDS; i++) steps[i] = low[0] + (high[0] - low[0]) * i / CHORDS;
    double *xyz = evaluate(j, c, steps, CHORDS + 1);
    for (size_t i = 1; i <= CHORDS; i++) c->lengths[i] = c->lengths[i - 1] + ta_distance3(xyz + 3 * i, xyz + 3 * i - 3);
    const double length = c->lengths[CHORDS];
    for (int i = 1; i <= CHORDS; i++) c->lengths[i] = length > 0 ? c->lengths[i] / length : (double)i / CHORDS;
    gmshFree(xyz);
}

static double share_of(const chart *c, int d, double parameter) {
    const double share = c->high[d] > c->low[d] ? (parameter - c->low[d]) / (c->high[d] - c->low[d]) : 0;
    if (c->dimension == 2) return share;
    const int i = (int)fmin(fmax(share * CHORDS, 0), CHORDS - 1);
    return c->lengths[i] + (share * CHORDS - i) * (c->lengths[i + 1] - c->lengths[i]);
}

static double parameter_of(const chart *c, int d, double share) {
    if (c->dimension == 1) {
        int i = 0;
        while (i < CHORDS - 1 && c->lengths[i + 1] <= share) i++;
        const double chord = c->lengths[i + 1] - c->lengths[i];
        share = (i + (chord > 0 ? (share - c->lengths[i]) / chord : 0)) / CHORDS;
    }
    return c->low[d] + share * (c->high[d] - c->low[d]);
}

typedef struct list {
    size_t count, capacity;
    ta_footing *items;
} list;

static void add_footings(job *j, int dimension, int entity, list *all) {
    size_t *nodes = NULL, count = 0, parameter_count = 0;
    double *xyz = NULL, *parameters = NULL;
    int ierr = 0;
    gmshModelMeshGetNodes(&nodes, &count, &xyz, &(size_t){0}, &parameters, &parameter_count, dimension, entity, 0, 1,
                          &ierr);
    check(j, ierr);
    if (!count) return;
    const bool can_follow = has_parameters(j, dimension, entity) && parameter_count == count * dimension;
    chart c = {0};
    if (can_follow) read_chart(j, dimension, entity, &c);
    all->items = ta_grow(&j->pool, all->items, all->count, all->count + count, &all->capacity, sizeof *all->items);
    check_pool(j);
    for (size_t i = 0; i < count; i++) {
        ta_footing *f = &all->items[all->count++];
        *f = (ta_footing){.dimension = c.dimension, .entity = c.entity};
        ta_add3(f->xyz, j->scale, xyz + 3 * i);
        for (int d = 0; d < c.dimension; d++) f->shares[d] = share_of(&c, d, parameters[i * dimension + d]);
    }
}

void say_footings(job *j) {
    list all = {0};
    for (int dimension = 0; dimension < j->dimension; dimension++) {
        const tags entities = entities_of(j, dimension);
        for (size_t i = 0; i < entities.count; i++) add_footings(j, dimension, entities.values[i], &all);
    }
    say((ta_message){.kind = TA_SAY_ANSWER, .tag = TA_FOOTINGS, .bytes = all.count * sizeof *all.items}, all.items);
}

/* Only the part of a surface's motion along its normal means anything. */
static void follow(const job *j, const chart *c, ta_footing *f) {
    double parameters[2] = {0}, *normal = NULL, moved[3] = {0};
    for (int d = 0; d < c->dimension; d++) parameters[d] = parameter_of(c, d, f->shares[d]);
    double *xyz = evaluate(j, c, parameters, 1);
    for (int d = 0; d < 3; d++) moved[d] = j->scale * xyz[d] - f->xyz[d];
    gmshFree(xyz);
    if (c->dimension < 2) {
        ta_add3(f->xyz, 1, moved);
        return;
    }
    int ierr = 0;
    gmshModelGetNormal(c->entity, parameters, 2, &normal, &(size_t){0}, &ierr);
    check(j, ierr);
    memcpy(f->normal, normal, sizeof f->normal);
    ta_add3(f->xyz, ta_dot3(normal, moved), normal);
    gmshFree(normal);
}

void say_followed(job *j) {
    const size_t count = j->request.follower_count;
    ta_footing *all = ta_pool_copy(&j->pool, j->script + strlen(j->script) + 1, count, sizeof *all);
    check_pool(j);
    if (j->request.join && !j->request.traits.meshes && !j->request.traits.structured) join_script(j);
    chart c = {0};
    for (ta_footing *f = all; f < all + count; f++) {
        if (f->entity == 0) continue;
        if (f->entity != c.entity || f->dimension != c.dimension) read_chart(j, f->dimension, f->entity, &c);
        follow(j, &c, f);
    }
    say((ta_message){.kind = TA_SAY_ANSWER, .tag = TA_FOOTINGS, .bytes = count * sizeof *all}, all);
}

void say_reported_number(const job *j) {
    double *values = NULL;
    size_t count = 0;
    int ierr = 0;
    gmshOnelabGetNumber(TA_REPORTED_NAME, &values, &count, &ierr);
    check(j, ierr);
    say((ta_message){.kind = TA_SAY_ANSWER, .tag = TA_REPORTED, .bytes = count * sizeof *values}, values);
}
