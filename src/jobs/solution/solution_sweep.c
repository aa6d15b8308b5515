/* A solution in the frequency domain: sweeps over its slices or its mesh, and where the power goes. */
#include "jobs/solution/mesh_sweep.h"

/* The frequencies of the power split, in a whole band on the mesh. */
enum { FULL_POWER_COUNT = 16 };

ta_status ta_solution_sweep(const ta_solution *s, const ta_model *model, int count, const double *frequencies_hz,
                            const ta_sweep_output *out, ta_error *err) {
    for (size_t first = 0, end; first < (size_t)count; first = end) {
        const ta_slice *slice = model ? NULL : ta_slice_at(&s->slices, frequencies_hz[first]);
        for (end = first + 1; end < (size_t)count && (model || ta_slice_at(&s->slices, frequencies_hz[end]) == slice);)
            end++;
        const ta_model *own = model ? model : slice->model;
        const ta_sweep_output part = ta_sweep_output_from(out, own, first);
        TA_TRY((ta_sweep_needs_basis(own) ? ta_sweep_by_projection : ta_sweep_directly)(
            s, own, (int)(end - first), frequencies_hz + first, &part, err));
    }
    return TA_OK;
}

ta_power_split ta_power_split_of(const ta_power *power, double frequency_hz, int sector) {
    return (ta_power_split){.frequency_hz = frequency_hz,
                            .transmitted_w = sector * power->by_role_w[TA_ROLE_OUTLET],
                            .viscous_w = sector * power->viscous_w,
                            .thermal_w = sector * power->by_role_w[TA_ROLE_HEAT],
                            .absorbed_w = sector * power->by_role_w[TA_ROLE_ABSORBER],
                            .porous_w = sector * power->by_role_w[TA_ROLE_POROUS],
                            .bulk_w = sector * power->by_role_w[TA_ROLE_BULK],
                            .air_w = sector * power->by_role_w[TA_ROLE_RELAXATION],
                            .lossless_w = NAN};
}

/* A slice on the mesh has no tests, so it gets solves at a few frequencies. */
static ta_status test_on_mesh(ta_solution *s, ta_slice *slice, ta_error *err) {
    const int count = s->slices.count == 1 ? FULL_POWER_COUNT : FULL_POWER_COUNT / 4;
    const double low_hz = fmax(s->settings.low_hz, slice->join.to_hz);
    slice->test_hz = TA_NEW(s->pool, double, count);
    slice->powers = TA_NEW(s->pool, ta_power, count);
    TA_TRY(ta_pool_check(s->pool, err));
    for (int i = 0; i < count; i++) slice->test_hz[i] = low_hz * pow(slice->top_hz / low_hz, i / (count - 1.0));
    ta_log_phase(s->log, "power");
    TA_TRY(ta_solution_sweep(s, slice->model, count, slice->test_hz, &(ta_sweep_output){.powers = slice->powers}, err));
    slice->test_count = count;
    return TA_OK;
}

ta_status ta_solution_split_power(ta_solution *s, ta_error *err) {
    if (s->power) return TA_OK;
    ta_slice *slices = s->slices.items, *end = slices + s->slices.count;
    size_t most = 0;
    for (ta_slice *slice = slices; slice < end; most += slice++->test_count)
        if (!slice->test_count && slice->top_hz > s->settings.low_hz) TA_TRY(test_on_mesh(s, slice, err));
    s->power = TA_NEW(s->pool, ta_power_split, most);
    TA_TRY(ta_pool_check(s->pool, err));
    for (const ta_slice *slice = slices; slice < end; slice++)
        for (int i = 0; i < slice->test_count; i++)
            if (slice->test_hz[i] >= s->settings.low_hz && ta_slice_at(&s->slices, slice->test_hz[i]) == slice)
                s->power[s->power_count++] =
                    ta_power_split_of(&slice->powers[i], slice->test_hz[i], s->settings.sector);
    return TA_OK;
}
