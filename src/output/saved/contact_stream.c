#include "output/saved/contact_stream.h"

enum { MOST_ROWS = 1 << 20 };

static void walk_curve(ta_stream *s, ta_curve *curve) {
    curve->count = ta_stream_whole(s, curve->count, MOST_ROWS);
    ta_stream_array(s, curve->count, &curve->values);
    if (!ta_stream_whole(s, curve->x_m != NULL, 1)) return;
    ta_stream_array(s, curve->count, &curve->x_m);
    ta_stream_require(s, curve->count >= 3);
    for (int k = 1; k < curve->count && !s->broken; k++) ta_stream_require(s, curve->x_m[k - 1] < curve->x_m[k]);
}

static void walk_contact(ta_stream *s, const ta_readouts *all, int number, ta_model_contact *c) {
    c->name = all->inputs[all->source_count - all->contacts.count + number].name;
    c->kind = ta_stream_whole(s, c->kind, TA_CONTACT_KINDS - 1);
    c->output = ta_stream_whole(s, c->output, all->output_count - 1);
    TA_STREAM_MEMBERS(s, &c->weight, &c->Re_ohm, &c->Le_h, &c->jet, &c->curves.Xmax_m);
    walk_curve(s, &c->curves.Bl), walk_curve(s, &c->curves.Kms), walk_curve(s, &c->curves.Le);
    ta_stream_require(s, all->output_count > 0 && c->weight > 0 && c->jet >= 0);
    ta_stream_require(s, c->kind != TA_AT_COIL ||
                             (number > 0 && c[-1].kind == TA_AT_CONE && c->Re_ohm > 0 && c->Le_h >= 0));
}

static void walk_blower(ta_stream *s, const ta_readouts *all, ta_contacts *contacts) {
    ta_blower *b = &contacts->blower;
    b->kind = ta_stream_whole(s, b->kind, TA_BLOWER_KINDS - 1);
    contacts->blown_source = ta_stream_whole(s, contacts->blown_source, all->source_count - 1);
    contacts->blown_output = ta_stream_whole(s, contacts->blown_output + 1, all->output_count) - 1;
    TA_STREAM_MEMBERS(s, &contacts->face_m2, &contacts->density_kg_per_m3, &b->pressure_pa, &b->width_m, &b->gap_m,
                      &b->area_m2, &b->mass_kg, &b->frequency_hz, &b->q, &b->contact, &b->length_m, &b->height_m,
                      &b->depth_m);
    if (s->broken) return;
    ta_stream_require(s, contacts->density_kg_per_m3 > 0);
    ta_stream_require(s, contacts->face_m2 > 0 && b->width_m > 0 && all->inputs[contacts->blown_source].probe >= 0);
    ta_stream_require(s, b->kind == TA_FLUE
                             ? contacts->blown_output >= 0 && b->length_m > 0 && b->height_m > 0 && b->pressure_pa >= 0
                             : b->area_m2 > 0 && b->mass_kg > 0 && b->frequency_hz > 0 && b->q > 0 && b->contact >= 0 &&
                                   b->pressure_pa > 0);
}

void ta_stream_contacts(ta_stream *s, ta_readouts *all) {
    ta_contacts *contacts = &all->contacts;
    contacts->count = ta_stream_whole(s, contacts->count, TA_MAX_CONTACTS);
    ta_stream_require(s, contacts->count < all->source_count);
    contacts->items = ta_stream_items(s, contacts->items, contacts->count, sizeof *contacts->items, 64);
    for (int c = 0; c < contacts->count && !s->broken; c++) walk_contact(s, all, c, &contacts->items[c]);
    contacts->is_blown = ta_stream_whole(s, contacts->is_blown, 1);
    if (contacts->is_blown) walk_blower(s, all, contacts);
}
