#include "jobs/play/fingerings.h"

#include "base/files/encoding.h"
#include "case/bore/bore.h"
#include "case/score/keys.h"
#include "engine/play/blown.h"
#include "engine/play/flue.h"
#include "engine/play/valve.h"

/* A fingering serves a pitch that it misses by less than this. A higher register must be nearer by the second. */
static const double farthest_semitones = 1.5, register_cost_semitones = 0.3;
static const double slowness_cost_semitones_per_s = 100;
enum { FLUE_REGISTERS = 2, LIP_STEPS = 32 };

ta_status ta_fingerings_open(ta_pool *pool, ta_simulation *simulation, double sample_rate_hz, ta_fingerings *out,
                             ta_error *err) {
    const ta_solution *s = &simulation->solution;
    const ta_blower *blower = s->readouts && s->readouts->contacts.is_blown ? &s->readouts->contacts.blower : NULL;
    for (int i = 0; ta_solution_has_case(s) && i < s->spec->boundary_count; i++)
        if (s->spec->boundaries[i].blower) blower = s->spec->boundaries[i].blower;
    if (!blower)
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s: nothing blows it; make a boundary a reed, lips or a flue, as in `inlet: {type: reed, "
                       "preset: clarinet}`",
                       simulation->path);
    const ta_band band =
        ta_band_of(s->settings.low_hz, fmin(s->settings.high_hz, 0.46 * sample_rate_hz), sample_rate_hz);
    if (!(band.high_hz > 2 * band.low_hz))
        return TA_FAIL(err, TA_BAD_INPUT, "%s: the band of %g to %g Hz holds no harmonics; widen it", simulation->path,
                       band.low_hz, band.high_hz);
    *out = (ta_fingerings){
        .pool = pool, .simulation = simulation, .blower = *blower, .goal = {band, ta_blown_oversampling(&band)}};
    if (ta_solution_has_case(s) && s->spec->bore_path)
        TA_TRY(ta_bore_notes(pool, s->spec, &out->chart, &out->chart_count, err));
    out->items = TA_NEW(pool, ta_fingering, (size_t)out->chart_count + 1);
    out->filters = TA_NEW(pool, ta_port_filter, (size_t)out->chart_count + 1);
    return ta_pool_check(pool, err);
}

static ta_status add_solved(ta_fingerings *all, ta_solution *s, const char *name, ta_error *err) {
    ta_log *log = &all->simulation->log;
    TA_TRY(ta_solution_step(s, err));
    for (int c = 0; c < s->readouts->contacts.count; c++)
        ta_warn(log, "\"%s\" is taken to be linear while the instrument is played",
                s->readouts->contacts.items[c].name);
    all->density_kg_per_m3 = s->readouts->contacts.density_kg_per_m3;
    ta_log_phase(log, "filter");
    const ta_ports ports = ta_blown_ports(s->readouts, all->first_receiver, all->receiver_count);
    ta_port_filter *filter = &all->filters[all->count];
    TA_TRY(ta_port_filter_create(all->pool, &ports, s->impulse, &all->goal, filter, err));
    ta_port_filter_judge(filter, log);
    ta_fingering *fingering = &all->items[all->count++];
    fingering->name = name ? ta_pool_printf(all->pool, "%s", name) : NULL;
    fingering->register_count = ta_find_registers(&all->blower, filter, s->settings.low_hz, fingering->registers_hz);
    all->error = fmax(all->error, ta_solution_error(s));
    all->step_count += s->impulse->ringing.step_count;
    return ta_pool_check(all->pool, err);
}

/* Another fingering has another mesh, of which only the filter is kept. */
static ta_status add_other(ta_pool *scratch, ta_fingerings *all, const char *name, ta_error *err) {
    const ta_solution *own = &all->simulation->solution;
    TA_TRY(ta_job_need_mesh(all->simulation, "another fingering", err));
    ta_case spec = *own->spec;
    spec.note = name;
    ta_solution other = {.pool = scratch,
                         .log = own->log,
                         .team = own->team,
                         .options = own->options,
                         .settings = own->settings,
                         .spec = &spec};
    TA_TRY(ta_solution_mesh(&other, (ta_device_options){0}, err));
    return add_solved(all, &other, name, err);
}

static const char *find_in_chart(const ta_fingerings *all, const char *name, int key) {
    for (int pass = 0; pass < 3; pass++)
        for (int i = 0; i < all->chart_count; i++)
            if (pass == 0   ? !strcmp(all->chart[i], name)
                : pass == 1 ? key >= 0 && ta_key_of_name(all->chart[i]) == key
                            : ta_same_word(all->chart[i], name))
                return all->chart[i];
    return NULL;
}

static ta_status refuse_name(const ta_fingerings *all, const char *place, const char *name, ta_error *err) {
    char notes[400] = "";
    for (int i = 0; i < all->chart_count; i++)
        ta_format(notes + strlen(notes), sizeof notes - strlen(notes), "%s%s", i ? ", " : "; the chart has ",
                  all->chart[i]);
    return TA_FAIL(err, TA_BAD_INPUT, "%s: \"%.60s\" is no note of a fingering chart, and no pitch such as F#4%s",
                   place, name, notes);
}

ta_status ta_fingerings_get(ta_fingerings *all, const char *name, int *number, ta_error *err) {
    ta_solution *s = &all->simulation->solution;
    const char *own = ta_solution_has_case(s) && s->spec->note ? find_in_chart(all, s->spec->note, -1) : NULL;
    const char *label = name ? find_in_chart(all, name, -1) : own;
    if (name && !label) return refuse_name(all, all->simulation->path, name, err);
    for (*number = 0; *number < all->count; ++*number) {
        const char *other = all->items[*number].name;
        if (label && other ? !strcmp(label, other) : label == other) return TA_OK;
    }
    ta_pool scratch = {0};
    return label == own || !ta_solution_has_case(s) ? add_solved(all, s, label, err)
                                                    : ta_pool_finish(&scratch, add_other(&scratch, all, label, err));
}

static ta_gesture gesture_in(const ta_fingerings *all, int fingering, int which) {
    const ta_fingering *f = &all->items[fingering];
    ta_gesture gesture = {fingering, all->blower.pressure_pa, all->blower.frequency_hz};
    const double hz =
        which < f->register_count ? f->registers_hz[which] : sqrt(all->goal.band.low_hz * all->goal.band.high_hz);
    if (gesture.pressure_pa == 0) gesture.pressure_pa = ta_flue_usual_pa(&all->blower, all->density_kg_per_m3, hz);
    return gesture;
}

ta_gesture ta_usual_gesture(const ta_fingerings *all, int fingering) { return gesture_in(all, fingering, 0); }

typedef struct choice {
    double cost, pitch_hz;
    ta_gesture gesture;
} choice;

static void consider(choice *best, int key, double pitch_hz, double cost_semitones, ta_gesture gesture) {
    const double cost = fabs(ta_key_at(pitch_hz) - key) + cost_semitones;
    if (cost < best->cost) *best = (choice){cost, pitch_hz, gesture};
}

/* Lips sound above their own frequency, and tighter ones are blown harder. A weak sound is slow to speak. */
static void try_lips(const ta_fingerings *all, int fingering, int key, choice *best) {
    for (int step = 3; step < LIP_STEPS; step++) {
        const ta_blower lips = ta_valve_tuned(&all->blower, ta_key_hz(key - 0.25 * step));
        const double pressure_pa = all->blower.pressure_pa * lips.frequency_hz / all->blower.frequency_hz;
        double hz;
        const double rate =
            ta_fastest_growth(&lips, all->density_kg_per_m3, &all->filters[fingering], pressure_pa, &hz);
        if (rate > 0 && ta_sound_grows(&lips, all->density_kg_per_m3, &all->filters[fingering], pressure_pa))
            consider(best, key, hz, slowness_cost_semitones_per_s / rate,
                     (ta_gesture){fingering, pressure_pa, lips.frequency_hz});
    }
}

/* Searches the fingerings from `first` up to `end`, and gives the pitch that is expected, or 0. A reed keeps to its
 * first register, and so does a flue unless the breath is left to the player. */
static double choose_nearest(const ta_fingerings *all, int first, int end, int key, ta_gesture *out) {
    choice best = {INFINITY, 0, *out};
    const int registers = all->blower.kind == TA_LIPS ? 0 : all->blower.pressure_pa == 0 ? FLUE_REGISTERS : 1;
    for (int k = first; k < end; k++) {
        if (all->blower.kind == TA_LIPS) try_lips(all, k, key, &best);
        for (int which = 0; which < registers && which < all->items[k].register_count; which++)
            consider(&best, key, all->items[k].registers_hz[which], which ? register_cost_semitones : 0,
                     gesture_in(all, k, which));
    }
    *out = best.gesture;
    return best.pitch_hz;
}

/* A note that the chart names takes that fingering. For any other pitch all fingerings are solved, to find the nearest.
 */
ta_status ta_gesture_for(ta_fingerings *all, const char *score_name, const ta_score_note *note, ta_gesture *out,
                         ta_error *err) {
    const char *label = find_in_chart(all, note->name, note->key);
    int number = 0;
    if (label) {
        TA_TRY(ta_fingerings_get(all, label, &number, err));
        *out = ta_usual_gesture(all, number);
        if (note->key >= 0) choose_nearest(all, number, number + 1, note->key, out);
        return TA_OK;
    }
    if (note->key < 0) return refuse_name(all, score_name, note->name, err);
    for (int i = 0; i < all->chart_count || i == 0; i++)
        TA_TRY(ta_fingerings_get(all, all->chart_count ? all->chart[i] : NULL, &number, err));
    const double hz = choose_nearest(all, 0, all->count, note->key, out);
    if (hz > 0 && fabs(ta_key_at(hz) - note->key) < farthest_semitones) return TA_OK;
    return TA_FAIL(err, TA_BAD_INPUT,
                   "%s: no fingering plays the %s at %.3g s, and the nearest is at %.0f Hz, not %.0f; transpose the "
                   "score, or add the note to the chart",
                   score_name, note->name, note->start_s, hz, ta_key_hz(note->key));
}
