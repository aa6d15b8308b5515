#include "jobs/mesh_error/slow_flow_error.h"

#include <string.h>

#include "numerics/element/element.h"

enum { MOST_PLANE_NODES = 3000, MOST_SOLID_NODES = 1500, ROWS = 40 };

/* Cells of a tenth of the opening leave about 0.1 dB. */
static const double fine_share = 0.1;

/* Viscosity has a large share of a gap's impedance up to this many times the frequency at which its layers overlap. */
static const double viscous_reach = 4;

static bool is_worth_refining(const ta_solution *s, const ta_result *result) {
    const ta_device *device = s->device;
    if (s->settings.losses != TA_LOSSES_NARROW || (result->equation && strcmp(result->equation, "paper") == 0) ||
        s->gap.overlap_hz * viscous_reach < s->settings.low_hz ||
        device->node_count > (device->dimension == 2 ? MOST_PLANE_NODES : MOST_SOLID_NODES))
        return false;
    bool is_straight_duct = true; /* Its flow is a parabola, which any cells hold. */
    for (int e = 0; e < device->cells.count; e++) {
        ta_element cell;
        ta_element_get(&device->cells, e, device->xyz_m, &cell);
        if (ta_element_longest_edge(&cell) < fine_share * s->gap.width_m) return false;
        for (int v = 0; v < cell.vertex_count; v++)
            is_straight_duct &= device->dimension == 2 && cell.xyz[v][0] < 0.55 * s->gap.width_m;
    }
    return !is_straight_duct;
}

static ta_status compare(ta_simulation *simulation, ta_result *result, ta_error *err) {
    const ta_solution *s = &simulation->solution;
    ta_log *log = TA_NEW(&result->pool, ta_log, 1);
    TA_TRY(ta_pool_check(&result->pool, err));
    ta_log_init(log, &(ta_monitor){.progress = s->log->monitor.progress, .user = s->log->monitor.user});
    const ta_simulation_options options = {.engine = TA_ENGINE_REDUCED, .allow_shell = s->options->allow_shell};
    ta_solution finer = {
        .pool = &result->pool, .log = log, .options = &options, .settings = s->settings, .spec = s->spec};
    finer.settings.tolerance = 3e-3;
    TA_TRY(ta_solution_mesh(&finer, (ta_device_options){.refine = true}, err));
    TA_TRY(ta_solution_prepare(&finer, err));

    /* The error at a rim falls about as the cells' size does. */
    const double shrinking = pow((double)s->device->node_count / finer.device->node_count, 1.0 / s->device->dimension);
    const double error_per_change = 1 / (1 - fmin(shrinking, 0.7));
    double complex *probes = TA_NEW(&result->pool, double complex, ta_readouts_response_count(finer.readouts));
    TA_TRY(ta_pool_check(&result->pool, err));
    for (int i = 0; i < result->dense_count; i += 1 + result->dense_count / ROWS) {
        const double hz = result->dense_hz[i];
        memset(probes, 0, ta_readouts_response_count(finer.readouts) * sizeof *probes);
        TA_TRY(ta_solution_sweep(&finer, NULL, 1, &hz, &(ta_sweep_output){.probes = probes}, err));
        for (int r = 0; r < finer.readouts->receiver_count; r++) {
            const double complex H = ta_readout_at(finer.readouts, r, hz, probes, 1);
            const double change =
                cabs(result->channels[r].dense[i] - H) / fmax(cabs(H), ta_job_floor(simulation, result, r));
            const double db = 20 * log10(1 + error_per_change * change);
            if (db > result->mesh_estimate.db) result->mesh_estimate.db = db, result->mesh_estimate.frequency_hz = hz;
        }
    }
    return TA_OK;
}

/* A finer mesh that cannot be made or solved leaves the estimate as it is. */
ta_status ta_job_add_slow_flow_error(ta_simulation *simulation, ta_result *result, ta_error *err) {
    ta_error cause;
    if (!is_worth_refining(&simulation->solution, result) || compare(simulation, result, &cause) != TA_CANCELLED)
        return TA_OK;
    return TA_FAIL(err, TA_CANCELLED, "%s", cause.message);
}
