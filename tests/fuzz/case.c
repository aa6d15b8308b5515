/* A case file is either refused with a message, or holds what the later stages rely on. */
#include <math.h>
#include <string.h>

#include "case/case.h"
#include "input.h"

static void check_settings(const ta_settings *s) {
    require(0 < s->low_hz && s->low_hz < s->high_hz && s->high_hz < s->sample_rate_hz / 2);
    require(s->air.density_kg_per_m3 > 0 && s->air.speed_m_per_s > 0 && s->air.viscosity_m2_per_s > 0);
    require(s->air.prandtl > 0 && s->air.gamma >= 1 && s->sector >= 1 && s->frequency_count > 0);
    for (int i = 0; i < s->frequency_count; i++)
        require(s->low_hz <= s->frequencies_hz[i] && s->frequencies_hz[i] <= s->high_hz);
}

static void check_case(const ta_case *spec) {
    check_settings(&spec->settings);
    require(!spec->mesh_path != !spec->bore_path && spec->unit_m > 0 && spec->receiver_count > 0);
    require(0 <= spec->source && spec->source < spec->boundary_count);
    for (const ta_boundary *b = spec->boundaries; b < spec->boundaries + spec->boundary_count; b++) {
        require(strlen(b->faces.name) > 0 && isfinite(b->direction[0] + b->direction[1] + b->direction[2]));
        if (b->kind == TA_IMPEDANCE) require(isfinite(cabs(ta_filter_at(b->admittance, 1000 + 1000 * I))));
    }
    for (const ta_receiver *r = spec->receivers; r < spec->receivers + spec->receiver_count; r++)
        require(strlen(r->name) > 0 && isfinite(r->point_m[0] + r->point_m[1] + r->point_m[2]));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static ta_log events;
    ta_pool pool = {0};
    ta_error err;
    ta_case spec;
    ta_log_init(&events, NULL);
    const ta_status status = ta_case_read(&pool, input_file(data, size), &events, &spec, &err);
    if (status == TA_OK)
        check_case(&spec);
    else
        require(status == TA_BAD_INPUT && err.message[0]);
    ta_pool_clear(&pool);
    return 0;
}
