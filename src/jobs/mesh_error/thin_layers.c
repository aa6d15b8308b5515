#include "jobs/mesh_error/thin_layers.h"

#include <string.h>

#include "base/format.h"
#include "numerics/linalg/processes.h"

/* Up to these sizes, a second solution takes under a second. */
enum { MOST_PLANE_NODES = 20000, MOST_SOLID_NODES = 3000, MOST_ROWS = 200 };

/* Fewer rows cannot stand for the band. */
enum { FEWEST_ROWS = 8 };

static const double largest_difference_db = 0.5;

/* A sharp resonance can show the difference though the layer is only a sixteenth as thick as where layers overlap. */
static const double doubt_per_overlap = 256;

typedef struct difference {
    double db, hz;
} difference;

/* Rows of the case's receivers. */
static ta_status levels_of(ta_pool *pool, const ta_solution *s, int count, const double *hz, double **out,
                           ta_error *err) {
    const size_t responses = ta_readouts_response_count(s->readouts), receivers = s->readouts->receiver_count;
    double complex *probes = TA_NEW(pool, double complex, (count * responses));
    *out = TA_NEW(pool, double, (count * receivers));
    TA_TRY(ta_pool_check(pool, err));
    TA_TRY(ta_solution_sweep(s, NULL, count, hz, &(ta_sweep_output){.probes = probes}, err));
    for (size_t r = 0; r < receivers; r++)
        for (int i = 0; i < count; i++)
            (*out)[count * r + i] = cabs(ta_readout_at(s->readouts, (int)r, hz[i], probes + responses * i, 1));
    return TA_OK;
}

/* What lies 60 dB below a receiver's peak is measured against that level. */
static ta_status measure(ta_pool *pool, ta_solution *s, const ta_result *result, difference *out, ta_error *err) {
    const ta_settings *settings = &s->settings;
    const bool has_rows = settings->frequency_count >= FEWEST_ROWS;
    const int stride = 1 + (settings->frequency_count - 1) / MOST_ROWS;
    const int count = has_rows ? 1 + (settings->frequency_count - 1) / stride : MOST_ROWS;
    ta_log *log = TA_NEW(pool, ta_log, 1);
    double *hz = TA_NEW(pool, double, count), *own = NULL, *truth = NULL;
    TA_TRY(ta_pool_check(pool, err));
    for (size_t i = 0; i < (size_t)count; i++)
        hz[i] = has_rows ? settings->frequencies_hz[stride * i]
                         : settings->low_hz * pow(settings->high_hz / settings->low_hz, (double)i / count);
    ta_log_init(log, &(ta_monitor){.progress = s->log->monitor.progress, .user = s->log->monitor.user});
    ta_case spec = *s->spec;
    spec.settings.losses = TA_LOSSES_NARROW, spec.settings.tolerance = 0.01;
    ta_solution narrow = {.pool = pool,
                          .log = log,
                          .team = s->team,
                          .options = &(ta_simulation_options){.engine = TA_ENGINE_REDUCED},
                          .settings = spec.settings,
                          .spec = &spec,
                          .device = s->device,
                          .space = s->space};
    narrow.forecast = ta_forecast_of(s->space, &narrow.settings);
    TA_TRY(ta_solution_prepare(&narrow, err));
    TA_TRY(levels_of(pool, &narrow, count, hz, &truth, err));
    const bool has_levels = has_rows && result->channels && result->channels->spectrum;
    if (!has_levels) TA_TRY(levels_of(pool, s, count, hz, &own, err));
    for (size_t r = 0; r < (size_t)s->readouts->receiver_count; r++) {
        double floor = 1e-100;
        for (int i = 0; i < count; i++) floor = fmax(floor, 1e-3 * truth[count * r + i]);
        if (s->readouts->items[r].kind == TA_RECEIVE_REFLECTION) floor = 0.03;
        for (size_t i = 0; i < (size_t)count; i++) {
            const double level = has_levels ? cabs(result->channels[r].spectrum[stride * i]) : own[count * r + i];
            const double db = fabs(20 * log10(fmax(level, floor) / fmax(truth[count * r + i], floor)));
            if (db > out->db) *out = (difference){db, hz[i]};
        }
    }
    return TA_OK;
}

static bool is_worth_measuring(const ta_solution *s) {
    return s->gap.overlap_hz * doubt_per_overlap > s->settings.low_hz && !s->space->layout.halo &&
           s->device->node_count <= (s->device->dimension == 2 ? MOST_PLANE_NODES : MOST_SOLID_NODES) &&
           s->forecast.reduced.seconds - s->forecast.drag_s < 2;
}

ta_status ta_job_judge_layers(ta_simulation *simulation, const ta_result *result, ta_error *err) {
    ta_solution *s = &simulation->solution;
    const bool is_paper = result->equation && strcmp(result->equation, "paper") == 0;
    const ta_gap *gap = &s->gap;
    if (!ta_solution_has_case(s) || !(gap->width_m > 0) || (!is_paper && s->has_judged_layers)) return TA_OK;
    const bool overlaps = gap->overlap_hz > s->settings.low_hz;
    char place[160];
    ta_format(place, sizeof place,
              "the layers of facing walls overlap below %.*f Hz, in a gap of %.2g mm at (%.4g, %.4g, %.4g) mm",
              gap->overlap_hz < 10, gap->overlap_hz, 1e3 * gap->width_m, 1e3 * gap->where_m[0], 1e3 * gap->where_m[1],
              1e3 * gap->where_m[2]);
    s->has_judged_layers |= !is_paper;
    if (!is_paper && s->settings.losses == TA_LOSSES_NARROW) {
        if (overlaps) ta_note(s->log, "%s; the narrow-gap model allows for that", place);
        return TA_OK;
    }
    difference found = {0};
    bool is_measured =
        is_worth_measuring(s) && (result->job != TA_JOB_SWEEP || s->settings.frequency_count >= FEWEST_ROWS);
    if (is_measured) {
        ta_pool scratch = {0};
        ta_error cause;
        ta_log_phase(s->log, "mesh");
        const ta_status status = ta_pool_finish(&scratch, measure(&scratch, s, result, &found, &cause));
        if (status == TA_CANCELLED) return TA_FAIL(err, status, "%s", cause.message);
        is_measured = status == TA_OK;
    }
    const char *solved = is_paper ? "the paper's equation" : "losses: boundary-layer";
    const char *fix = s->settings.losses == TA_LOSSES_NARROW ? "--equation model"
                      : is_paper                             ? "losses: narrow and --equation model"
                                                             : "losses: narrow";
    const int before = s->log->warning_count;
    if (is_measured && found.db > largest_difference_db)
        ta_warn(s->log, "%s, and %s takes them to be thin: it is %.2g dB off at %.0f Hz, so use %s", place, solved,
                found.db, found.hz, fix);
    else if (!is_measured && overlaps)
        ta_warn(s->log, "%s, and %s takes them to be thin: results there may be off by several dB, so use %s", place,
                solved, fix);
    if (!is_paper && s->log->warning_count > before) s->layer_warning = s->log->warnings[before];
    return ta_processes_check(err);
}
