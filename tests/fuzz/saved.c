/* A saved model, past its checksum, is refused or is whole: it can be solved without reading outside it. */
#include "input.h"
#include "output/saved/model_file.h"
#include "output/saved/slice_stream.h"
#include "physics/solvers/resolvent.h"

static void solve(ta_pool *pool, const ta_model *model, const ta_readouts *readouts) {
    double complex *fields = TA_NEW(pool, double complex, ta_model_solution_size(model) * model->source_count);
    double complex *probes = TA_NEW(pool, double complex, ta_model_response_count(model));
    ta_resolvent *resolvent;
    if (ta_resolvent_create(pool, model, true, 0, &resolvent, NULL) != TA_OK ||
        ta_resolvent_respond(resolvent, ta_exact_at(1000), fields, probes, NULL) != TA_OK)
        return;
    for (int r = 0; r < readouts->all_count; r++) ta_readout_at(readouts, r, 1000, probes, 1);
    for (const ta_polar_readout *p = readouts->polars; p < readouts->polars + readouts->polar_count; p++)
        for (int k = 0; k < 2 * p->angle_count; k++) ta_readout_value(readouts, &p->points[k], 1000, probes, 1);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    for (int version = 1; version <= TA_SAVED_VERSION; version++) {
        ta_pool pool = {0};
        ta_saved saved;
        const ta_status status = ta_saved_decode(&pool, "fuzz.model", version, data, size, &saved, NULL);
        require(status == TA_OK || status == TA_BAD_INPUT);
        for (int k = 0; status == TA_OK && k < saved.slices.count; k++)
            solve(&pool, saved.slices.items[k].model, &saved.readouts);
        ta_pool_clear(&pool);
    }
    return 0;
}
