#include "physics/model/network_solver.h"

#include <math.h>
#include <string.h>

ta_status ta_network_solver_create(ta_pool *pool, const ta_network *network, ta_network_solver *out, ta_error *err) {
    *out = (ta_network_solver){.network = network,
                               .values = TA_NEW(pool, double complex, network->entries[TA_OF_UNKNOWN].count),
                               .x = TA_NEW(pool, double complex, network->size),
                               .velocities = TA_NEW(pool, double complex, ta_network_shape_count(network))};
    return ta_lu_create(pool, network->pattern, &out->lu, err);
}

ta_status ta_network_factor(ta_network_solver *solver, double complex s, ta_error *err) {
    const ta_entries *list = &solver->network->entries[TA_OF_UNKNOWN];
    for (int k = 0; k < list->count; k++) solver->values[k] = list->items[k].value + s * list->items[k].of_rate;
    TA_TRY(ta_lu_factor(solver->lu, solver->values, &solver->singular, err));
    if (solver->singular < 0) return TA_OK;
    return TA_FAIL(err, TA_FAILED, "the moving parts resonate without any loss at %.9g Hz; give them some damping",
                   cabs(s) / (2 * M_PI));
}

void ta_network_clear(const ta_network_solver *solver) {
    memset(solver->x, 0, solver->network->size * sizeof *solver->x);
}

void ta_network_press(const ta_network_solver *solver, const double complex *forces) {
    const ta_entries *list = &solver->network->entries[TA_OF_FORCE];
    for (int k = 0; k < list->count; k++)
        solver->x[list->items[k].row] -= list->items[k].value * forces[list->items[k].column];
}

static void load_column(const ta_network_solver *solver, ta_column kind, int column, double complex factor) {
    const ta_entries *list = &solver->network->entries[kind];
    for (int k = 0; k < list->count; k++)
        if (list->items[k].column == column) solver->x[list->items[k].row] -= list->items[k].value * factor;
}

void ta_network_drive(const ta_network_solver *solver, int source, double complex signal) {
    load_column(solver, TA_OF_SIGNAL, source, signal);
}

void ta_network_add_inertia(const ta_network_solver *solver, const double complex *x) {
    const ta_entries *list = &solver->network->entries[TA_OF_UNKNOWN];
    for (int k = 0; k < list->count; k++)
        solver->x[list->items[k].row] += list->items[k].of_rate * x[list->items[k].column];
}

void ta_network_solve(const ta_network_solver *solver) {
    const ta_indices *shapes = &solver->network->velocities;
    ta_lu_solve(solver->lu, false, solver->x);
    for (int k = 0; k < shapes->count; k++) solver->velocities[k] = solver->x[shapes->items[k]];
}

void ta_network_solve_adjoint(const ta_network_solver *solver) {
    const ta_entries *list = &solver->network->entries[TA_OF_FORCE];
    ta_lu_solve(solver->lu, true, solver->x);
    memset(solver->velocities, 0, ta_network_shape_count(solver->network) * sizeof *solver->velocities);
    for (int k = 0; k < list->count; k++)
        solver->velocities[list->items[k].column] -= list->items[k].value * solver->x[list->items[k].row];
}

void ta_network_mobility(const ta_network_solver *solver, double complex *Y) {
    const size_t count = ta_network_shape_count(solver->network);
    for (size_t j = 0; j < count; j++) {
        ta_network_clear(solver);
        load_column(solver, TA_OF_FORCE, (int)j, -1);
        ta_network_solve(solver);
        for (size_t i = 0; i < count; i++) Y[count * i + j] = solver->velocities[i];
    }
}
