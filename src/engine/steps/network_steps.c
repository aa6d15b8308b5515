#include "engine/steps/network_steps.h"

static double complex get(int width, const double *x, size_t i) {
    return width == 1 ? x[i] : x[2 * i] + I * x[2 * i + 1];
}

static void put(int width, double *x, size_t i, double complex value) {
    x[width * i] = creal(value);
    if (width == 2) x[2 * i + 1] = cimag(value);
}

ta_status ta_network_steps_create(ta_pool *pool, const ta_model *model, double complex shift, size_t *offset,
                                  ta_network_steps *out, ta_error *err) {
    *out = (ta_network_steps){.model = model,
                              .width = cimag(shift) != 0 ? 2 : 1,
                              .offset = *offset,
                              .shift = shift,
                              .past = TA_NEW(pool, double complex, model->network->size),
                              .forces = TA_NEW(pool, double complex, model->shapes.count),
                              .by_shape = TA_NEW(pool, double, 2 * (size_t)model->shapes.count)};
    *offset += (size_t)out->width * model->network->size;
    TA_TRY(ta_network_solver_create(pool, model->network, &out->solver, err));
    return ta_network_factor(&out->solver, shift, err);
}

/* Starts the right-hand side with the forces of the pressure rho factor q. */
static void press(const ta_network_steps *s, double complex factor, const double *q) {
    const ta_model *model = s->model;
    ta_network_clear(&s->solver);
    if (!ta_network_yields(model->network)) return;
    ta_matrix_restrict(&model->shapes, s->width, q, s->by_shape);
    for (int k = 0; k < model->shapes.count; k++)
        s->forces[k] = model->air.density_kg_per_m3 * factor * get(s->width, s->by_shape, k);
    ta_network_press(&s->solver, s->forces);
}

void ta_network_residual(const ta_network_steps *s, const double *x, const double *rate, const double *q_rate,
                         int source, const double *signal, double *F) {
    const int size = s->model->network->size, width = s->width;
    x += s->offset;
    for (int i = 0; i < size; i++)
        s->past[i] = creal(s->shift) * get(width, x, i) - (rate ? get(width, rate + s->offset, i) : 0);
    press(s, 1, q_rate);
    ta_network_add_inertia(&s->solver, s->past);
    ta_network_drive(&s->solver, source, get(width, signal, 0));
    ta_network_solve(&s->solver);
    for (int i = 0; i < size; i++) put(width, F + s->offset, i, get(width, x, i) - s->solver.x[i]);
    for (int k = 0; k < s->model->shapes.count; k++) put(width, s->by_shape, k, -s->solver.velocities[k]);
    ta_matrix_spread(&s->model->shapes, width, s->by_shape, F, NULL);
}

void ta_network_respond(const ta_network_steps *s, double *x) {
    if (!ta_network_yields(s->model->network)) return;
    press(s, s->shift, x);
    ta_network_solve(&s->solver);
    x += s->offset;
    for (int i = 0; i < s->model->network->size; i++) put(s->width, x, i, get(s->width, x, i) + s->solver.x[i]);
}
