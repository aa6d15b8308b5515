#include "output/saved/readout_stream.h"

#include "numerics/fit/sphere.h"

#include "output/saved/older_formats.h"

enum { MOST = 1 << 24 };

/* A number below the count, or -1. */
static int optional(ta_stream *s, int value, int count) { return ta_stream_whole(s, value + 1, count) - 1; }

static void walk_radiator(ta_stream *s, int version, const ta_readouts *all, ta_radiator *from) {
    from->kind = ta_stream_whole(s, from->kind, TA_FROM_WINDOW);
    from->probe = ta_stream_whole(s, from->probe, all->probe_count - 1);
    from->degree = ta_stream_whole(s, from->degree, TA_MAX_SPHERE_DEGREE);
    from->baffled = ta_stream_whole(s, from->baffled, 1);
    TA_STREAM_MEMBERS(s, &from->radius_m, &from->distance_m, &from->area_m2, &from->cosine);
    if (version > 1) TA_STREAM_MEMBERS(s, &from->weight, &from->cut_on_hz);
    if (version == 1) from->weight = 1;
}

/* Before format 3, the input is one of `input_count` bodies. */
static void walk_readout(ta_stream *s, int version, const ta_readouts *all, int input_count, ta_readout *r) {
    const int last_kind = version == 1 ? TA_RECEIVE_FAR : version == 2 ? TA_RECEIVE_POLAR : TA_RECEIVER_KINDS - 1;
    ta_stream_string(s, &r->name);
    r->kind = ta_stream_whole(s, r->kind, last_kind);
    r->probe = ta_stream_whole(s, r->probe, all->common_count - 1);
    r->source = -1;
    if (version > 1) r->input = optional(s, r->input, input_count), ta_stream_reals(s, 1, &r->area_m2);
    r->output = version > 2 ? optional(s, r->output, all->output_count) : -1;
    r->divisor = version > 2 ? optional(s, r->divisor, all->output_count) : -1;
    if (version > 2) r->has_noise = ta_stream_whole(s, r->has_noise, 1);
    r->radiator_count = ta_stream_whole(s, r->radiator_count, MOST);
    r->radiators = ta_stream_items(s, r->radiators, r->radiator_count, sizeof *r->radiators, 64);
    for (int i = 0; i < r->radiator_count && !s->broken; i++) walk_radiator(s, version, all, &r->radiators[i]);
}

static void walk_input(ta_stream *s, const ta_readouts *all, ta_input *input) {
    ta_stream_string(s, &input->name);
    input->kind = ta_stream_whole(s, input->kind, TA_INPUT_KINDS - 1);
    input->probe = optional(s, input->probe, all->common_count);
    input->velocity = optional(s, input->velocity, all->output_count);
    TA_STREAM_MEMBERS(s, &input->gain, &input->delay_s, &input->area_m2, &input->moving_m2, &input->extra_impedance);
    ta_stream_require(s, input->extra_impedance > -1);
    ta_stream_require(s, 0 <= input->delay_s && input->delay_s <= TA_LONGEST_DELAY_S);
}

static void walk_polar(ta_stream *s, int version, const ta_readouts *all, ta_polar_readout *p) {
    p->receiver = ta_stream_whole(s, p->receiver, all->receiver_count - 1);
    p->angle_count = ta_stream_whole(s, p->angle_count, 1000);
    ta_stream_require(s, p->angle_count > 0);
    ta_stream_array(s, p->angle_count, &p->angles_deg);
    p->points = ta_stream_items(s, p->points, 2 * (size_t)p->angle_count, sizeof *p->points, 32);
    for (int k = 0; k < 2 * p->angle_count && !s->broken; k++) {
        walk_readout(s, version, all, 0, &p->points[k]);
        ta_stream_require(s, p->points[k].kind == TA_RECEIVE_FAR);
    }
}

static void walk_sheets(ta_stream *s, int shape_count, ta_readouts *all) {
    ta_stream_reals(s, 1, &all->temperature_k);
    all->sheet_count = ta_stream_whole(s, all->sheet_count, shape_count);
    all->sheets = ta_stream_items(s, all->sheets, all->sheet_count, sizeof *all->sheets, 48);
    for (ta_sheet_readout *sheet = all->sheets; !s->broken && sheet < all->sheets + all->sheet_count; sheet++) {
        ta_stream_string(s, &sheet->name);
        sheet->first_shape = ta_stream_whole(s, sheet->first_shape, shape_count - 1);
        sheet->mode_count = ta_stream_whole(s, sheet->mode_count, shape_count - sheet->first_shape);
        ta_stream_require(s, sheet->mode_count > 0);
        ta_stream_array(s, sheet->mode_count, &sheet->modes_hz);
        TA_STREAM_MEMBERS(s, &sheet->capacitance_f, &sheet->closure, &sheet->limit_m);
    }
}

void ta_stream_readouts(ta_stream *s, int version, const ta_slices *slices, ta_readouts *all) {
    ta_older_bodies bodies = {0};
    all->common_count = version == 1 ? all->probe_count : ta_stream_whole(s, all->common_count, all->probe_count);
    if (version < 3) ta_stream_older_bodies(s, version, all, &bodies);
    if (version >= 3) all->inputs = ta_stream_items(s, all->inputs, all->source_count, sizeof *all->inputs, 64);
    for (int j = 0; version >= 3 && j < all->source_count && !s->broken; j++) walk_input(s, all, &all->inputs[j]);
    all->receiver_count = ta_stream_whole(s, all->receiver_count, TA_MAX_RECEIVERS);
    ta_stream_require(s, all->receiver_count > 0);
    all->items = ta_stream_items(s, all->items, all->receiver_count, sizeof *all->items, 32);
    for (int r = 0; r < all->receiver_count && !s->broken; r++)
        walk_readout(s, version, all, version < 3 ? bodies.count : all->source_count, &all->items[r]);
    if (version > 1) all->polar_count = ta_stream_whole(s, all->polar_count, all->receiver_count);
    all->polars = ta_stream_items(s, all->polars, all->polar_count, sizeof *all->polars, 16);
    for (int k = 0; k < all->polar_count && !s->broken; k++) walk_polar(s, version, all, &all->polars[k]);
    if (version >= 3) walk_sheets(s, slices->items->model->shapes.count, all);
    if (version < 3) ta_upgrade_bodies(s, &bodies, all, slices);
    for (int r = 0; r < all->receiver_count && !s->broken; r++)
        ta_stream_require(s, ta_readout_is_whole(&all->items[r]));
}
