#include "output/saved/older_formats.h"

enum { MOST_PARTS = 1 << 24 };

static bool is_suspended(const ta_transducer *body) { return body->kind == TA_DRIVER || body->kind == TA_DIAPHRAGM; }

static void read_body(ta_stream *s, int version, int sector, ta_transducer *t) {
    ta_motor *m = &t->motor;
    t->kind = ta_stream_whole(s, 0, TA_DIAPHRAGM);
    TA_STREAM_MEMBERS(s, &t->area_m2, &m->Re_ohm, &m->Le_h, &m->Bl_t_m, &m->Mmd_kg, &m->Cms_m_per_n, &m->Rms_n_s_per_m,
                      &m->back_volume_m3);
    ta_stream_require(s, t->source < 0 ? t->kind == TA_DIAPHRAGM
                                       : t->kind == TA_PISTON || t->kind == TA_PORT || t->kind == TA_DRIVER);
    if (version == 1) {
        t->name = "source", t->moving_m2 = 1, t->parts = sector, t->gain = 1;
        return;
    }
    ta_stream_string(s, &t->name);
    t->parts = ta_stream_whole(s, 0, MOST_PARTS);
    TA_STREAM_MEMBERS(s, &t->moving_m2, &t->gain, &t->delay_s);
    ta_stream_require(s, t->moving_m2 > 0 && 0 <= t->delay_s && t->delay_s <= TA_LONGEST_DELAY_S);
}

void ta_stream_older_bodies(ta_stream *s, int version, const ta_readouts *readouts, ta_older_bodies *out) {
    out->count = version == 1 ? 1 : ta_stream_whole(s, 0, readouts->common_count);
    ta_stream_require(s, out->count >= readouts->source_count);
    out->items = ta_stream_items(s, NULL, out->count, sizeof *out->items, 64);
    for (int t = 0; t < out->count && !s->broken; t++) {
        out->items[t] = (ta_transducer){.probe = t, .source = t < readouts->source_count ? t : -1};
        read_body(s, version, readouts->sector, &out->items[t]);
        out->items[t].absorbs = out->items[t].source < 0;
    }
}

/* The bodies' terms are a model's first outer products, and their shapes its first probes. */
static void upgrade_model(ta_stream *s, const ta_older_bodies *bodies, const ta_network *network, ta_model *model) {
    int left = 0, kept = 0;
    for (int t = 0; t < bodies->count; t++) left += is_suspended(&bodies->items[t]);
    for (int t = 0; t < model->term_count; t++)
        if (left > 0 && model->terms[t].matrix.kind == TA_OUTER)
            left--;
        else
            model->terms[kept++] = model->terms[t];
    ta_stream_require(s, left == 0);
    model->term_count = kept;
    model->network = network;
    model->shapes = model->probes;
    model->shapes.count = bodies->count;
}

void ta_upgrade_bodies(ta_stream *s, const ta_older_bodies *bodies, ta_readouts *readouts, const ta_slices *slices) {
    if (s->broken) return;
    ta_network *network = TA_NEW(s->pool, ta_network, 1);
    readouts->inputs = TA_NEW(s->pool, ta_input, readouts->source_count);
    ta_stream_require(s, network && readouts->inputs);
    if (!network || !readouts->inputs) return;
    *network = (ta_network){.pool = s->pool, .source_count = readouts->source_count};
    for (ta_transducer *body = bodies->items; body < bodies->items + bodies->count; body++) {
        ta_transducer_join(network, &readouts->air, readouts->sector, body);
        if (body->source >= 0) readouts->inputs[body->source] = ta_transducer_input(body);
    }
    for (ta_readout *r = readouts->items; r < readouts->items + readouts->receiver_count; r++)
        if (r->input >= 0) ta_transducer_read(network, &bodies->items[r->input], r);
    ta_transducers_read_flows(network, bodies->count, bodies->items, readouts);
    readouts->output_count = network->outputs.count;
    ta_stream_require(s, ta_network_finish(network, NULL) == TA_OK);
    for (int k = 0; k < slices->count; k++) upgrade_model(s, bodies, network, (ta_model *)slices->items[k].model);
}
