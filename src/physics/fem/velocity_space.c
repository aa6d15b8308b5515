#include "physics/fem/velocity_space.h"

#include "base/vector.h"

enum { MAX_NORMALS = TA_MAX_SLIP_PLANES + 2 };

/* Directions count as parallel or at right angles to within this angle. */
static const double slack = 1e-3;

static const ta_freedom axes = {3, {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

/* Appends what is new in v, as a unit vector. */
static bool add_direction(ta_freedom *span, const double v[3]) {
    double rest[3] = {v[0], v[1], v[2]};
    for (int k = 0; k < span->count; k++) ta_add3(rest, -ta_dot3(rest, span->directions[k]), span->directions[k]);
    const double length = ta_norm3(rest);
    if (span->count == 3 || length < 10 * slack) return false;
    for (int d = 0; d < 3; d++) span->directions[span->count][d] = rest[d] / length;
    span->count++;
    return true;
}

/* The directions that a class forbids. A plane figure has no third component. */
static int list_normals(const ta_velocity_space *velocity, unsigned class, const double **normals) {
    int count = 0;
    if (velocity->space->device->dimension == 2) normals[count++] = axes.directions[2];
    if (velocity->space->device->dimension == 2 && class & TA_ON_AXIS) normals[count++] = axes.directions[0];
    for (int k = 0; k < velocity->slip->count; k++)
        if (class >> (unsigned)k & 1U) normals[count++] = velocity->slip->planes[k].normal;
    return count;
}

static ta_freedom span_of_normals(const ta_velocity_space *velocity, unsigned class) {
    const double *normals[MAX_NORMALS];
    ta_freedom span = {0};
    for (int k = 0, count = list_normals(velocity, class, normals); k < count; k++) add_direction(&span, normals[k]);
    return span;
}

void ta_velocity_slip(const ta_velocity_space *velocity, int node, double v[3]) {
    const ta_device *device = velocity->space->device;
    const bool on_axis = device->dimension == 2 && device->xyz_m[node][0] == 0;
    const ta_freedom span = span_of_normals(velocity, velocity->slip->masks[node] | (on_axis ? TA_ON_AXIS : 0));
    for (int k = 0; k < span.count; k++) ta_add3(v, -ta_dot3(v, span.directions[k]), span.directions[k]);
}

static ta_status number_set(ta_pool *pool, ta_pool *scratch, const ta_velocity_space *velocity,
                            const ta_freedom *components, int further, ta_velocity_set *out, ta_error *err) {
    const ta_space *space = velocity->space;
    const ta_layout *layout = &space->layout;
    const int locals = layout->count + layout->ghost_count;
    *out = (ta_velocity_set){TA_NEW(pool, ta_freedom, TA_NODE_CLASSES), TA_NEW(pool, int, locals), {0}};
    int *starts = TA_NEW(scratch, int, (size_t)layout->global_count + 1);
    TA_TRY(ta_pool_check(pool, err));
    TA_TRY(ta_pool_check(scratch, err));
    for (unsigned class = 0; class < TA_AT_REST; class ++) {
        ta_freedom span = span_of_normals(velocity, class);
        for (int k = 0; k < components->count; k++)
            if (add_direction(&span, components->directions[k]))
                add_direction(&out->freedoms[class], span.directions[span.count - 1]);
    }
    for (int node = 0; node < layout->global_count; node++)
        starts[space->numbers[node] + 1] = out->freedoms[velocity->classes[node]].count + further;
    for (int i = 0; i < layout->global_count; i++) starts[i + 1] += starts[i];
    for (int i = 0; i < locals; i++) out->firsts[i] = starts[ta_layout_global(layout, i)];
    out->layout = (ta_layout){.global_count = starts[layout->global_count],
                              .first = starts[layout->first],
                              .count = starts[layout->first + layout->count] - starts[layout->first],
                              .halo = layout->halo}; /* It has no ghosts: this only tells that it is shared out. */
    return TA_OK;
}

static ta_status create_set(ta_pool *pool, const ta_velocity_space *velocity, const ta_freedom *components, int further,
                            ta_velocity_set *out, ta_error *err) {
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, number_set(pool, &scratch, velocity, components, further, out, err));
}

/* A component stands alone if each normal lies either along it or across it. */
static void try_component(int count, const double *const *normals, const double v[3], ta_freedom *frame) {
    ta_freedom wider = *frame;
    if (!add_direction(&wider, v)) return;
    for (int k = 0; k < count; k++) {
        const double cosine = fabs(ta_dot3(wider.directions[frame->count], normals[k]));
        if (cosine > slack && cosine < 1 - slack * slack / 2) return;
    }
    *frame = wider;
}

static ta_freedom find_lone_components(const ta_velocity_space *velocity) {
    const double *normals[MAX_NORMALS];
    const int count = list_normals(velocity, TA_AT_REST - 1, normals);
    ta_freedom frame = {0};
    for (int k = 0; k < count; k++) try_component(count, normals, normals[k], &frame);
    for (int k = 0; k < count * count; k++) {
        double cross[3];
        ta_cross3(normals[k / count], normals[k % count], cross);
        try_component(count, normals, cross, &frame);
    }
    for (int d = 0; d < 3; d++) try_component(count, normals, axes.directions[d], &frame);
    return frame;
}

ta_status ta_velocity_space_create(ta_pool *pool, const ta_space *space, const ta_slip_planes *slip,
                                   const bool *at_rest, ta_velocity_space *out, ta_error *err) {
    const ta_device *device = space->device;
    *out = (ta_velocity_space){.space = space, .slip = slip, .classes = TA_NEW(pool, uint16_t, device->node_count)};
    TA_TRY(ta_pool_check(pool, err));
    for (int node = 0; node < device->node_count; node++) {
        const bool on_axis = device->dimension == 2 && device->xyz_m[node][0] == 0;
        out->classes[node] = at_rest[node] ? TA_AT_REST : slip->masks[node] | (on_axis ? TA_ON_AXIS : 0);
    }
    ta_freedom frame = find_lone_components(out);
    const int lone = frame.count;
    for (int d = 0; d < 3; d++) add_direction(&frame, axes.directions[d]);
    for (int k = 0; k < 3;) {
        ta_freedom components = {0};
        do add_direction(&components, frame.directions[k++]);
        while (lone < k && k < 3);
        TA_TRY(create_set(pool, out, &components, 0, &out->sets[out->set_count], err));
        out->set_count += out->sets[out->set_count].layout.global_count > 0;
    }
    return TA_OK;
}

ta_status ta_velocity_set_with_pressures(ta_pool *pool, const ta_velocity_space *velocity, int each, int extra,
                                         ta_velocity_set *out, ta_error *err) {
    TA_TRY(create_set(pool, velocity, &axes, each, out, err));
    if (out->layout.first + out->layout.count == out->layout.global_count) out->layout.count += extra;
    out->layout.global_count += extra;
    return TA_OK;
}
