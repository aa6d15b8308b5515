#include "shape/mesher/size_field.h"

typedef struct query {
    const size_field *field;
    const double *x;
    double size;
} query;

/* How far away a place may still ask for less. */
static double reach_of(const query *q) { return (q->size - q->field->least) / TA_SIZE_GROWTH; }

static double try_place(void *context, int item) {
    query *q = context;
    q->size = fmin(q->size, q->field->sizes[item] + TA_SIZE_GROWTH * ta_box_distance(&q->field->boxes[item], q->x));
    return reach_of(q);
}

static double size_at(const void *context, const double x[3]) {
    query q = {context, x, ((const size_field *)context)->largest};
    ta_tree_search(&q.field->tree, x, reach_of(&q), try_place, &q);
    return q.size;
}

size_field *new_size_field(job *j, size_t capacity, double largest) {
    size_field *field = TA_NEW(&j->pool, size_field, 1);
    check_pool(j);
    *field = (size_field){.boxes = TA_NEW(&j->pool, ta_box, capacity),
                          .sizes = TA_NEW(&j->pool, double, capacity),
                          .least = largest,
                          .largest = largest,
                          .limit = {size_at, field}};
    check_pool(j);
    return field;
}

void add_place(size_field *field, ta_box box, double size) {
    if (size >= 0.99 * field->largest) return;
    field->boxes[field->count] = box;
    field->sizes[field->count++] = size;
    field->least = fmin(field->least, size);
}

void apply_size_field(job *j, size_field *field) {
    ta_tree_build(&j->pool, field->boxes, field->count, &field->tree, NULL);
    check_pool(j);
    if (field->count) limit_sizes(j, &field->limit);
}
