#include "case/score/midi.h"

#include <stdlib.h>
#include <string.h>

enum { DRUMS = 9, NOTE_OFF = 8, NOTE_ON = 9, SYSTEM = 15, META = 0xFF, END_OF_TRACK = 0x2F, SET_TEMPO = 0x51 };

/* Notes that start within this time are a chord. */
static const double chord_s = 0.005;

/* At one tick, they act in this order. */
typedef enum event_kind { TEMPO, RELEASE, PRESS, TRACK_ENDS } event_kind;

typedef struct event {
    double tick;
    event_kind kind;
    unsigned long value; /* Microseconds for a beat; or the key. */
} event;

typedef struct bytes {
    const unsigned char *next, *end;
    bool is_broken;
} bytes;

static bytes take(bytes *from, size_t count) {
    from->is_broken |= count > (size_t)(from->end - from->next);
    const unsigned char *start = from->next;
    from->next += from->is_broken ? 0 : count;
    return (bytes){start, from->next, from->is_broken};
}

static unsigned long take_number(bytes *from, size_t count) {
    unsigned long value = 0;
    for (bytes own = take(from, count); own.next < own.end; own.next++) value = value << 8U | *own.next;
    return value;
}

static unsigned long take_varying(bytes *from) {
    unsigned long value = 0;
    for (int k = 0; k < 4; k++) {
        const unsigned long byte = take_number(from, 1);
        value = value << 7U | (byte & 127U);
        if (byte < 128) return value;
    }
    from->is_broken = true;
    return 0;
}

/* Each event takes two bytes at least, which bounds their number. */
static void read_track(bytes *track, event *events, size_t *count) {
    double tick = 0;
    for (unsigned long running = 0; track->next < track->end && !track->is_broken;) {
        tick += (double)take_varying(track);
        const unsigned long status = track->next < track->end && *track->next < 128 ? running : take_number(track, 1);
        const unsigned long kind = status >> 4U;
        track->is_broken |= status < 128;
        if (kind == SYSTEM) {
            const unsigned long type = status == META ? take_number(track, 1) : 0;
            bytes body = take(track, take_varying(track));
            if (type == SET_TEMPO) events[(*count)++] = (event){tick, TEMPO, take_number(&body, 3)};
            track->is_broken |= body.is_broken;
            if (type == END_OF_TRACK) break;
            continue;
        }
        running = status;
        const unsigned long key = take_number(track, 1),
                            velocity = kind == 12 || kind == 13 ? 0 : take_number(track, 1);
        if ((kind == NOTE_ON || kind == NOTE_OFF) && (status & 15U) != DRUMS)
            events[(*count)++] = (event){tick, kind == NOTE_ON && velocity ? PRESS : RELEASE, key & 127U};
    }
    events[(*count)++] = (event){tick, TRACK_ENDS, 0};
}

static int by_time(const void *first, const void *second) {
    const event *a = first, *b = second;
    if (a->tick != b->tick) return a->tick < b->tick ? -1 : 1;
    return a->kind != b->kind ? (int)a->kind - (int)b->kind : (a->value < b->value) - (a->value > b->value);
}

/* Gives how many notes of chords it has left out. */
static int follow(const event *events, size_t event_count, unsigned long division, ta_midi_note *notes, int *count) {
    const bool counts_frames = division >= 0x8000;
    double tick_s = counts_frames ? 1 / (double)((256 - (division >> 8U)) * (division & 255U)) : 0.5 / (double)division;
    double now_s = 0;
    ta_midi_note *held = NULL;
    int dropped = 0;
    for (const event *e = events; e < events + event_count; e++) {
        now_s += tick_s * (e->tick - (e > events ? e[-1].tick : 0));
        if (e->kind == TEMPO && !counts_frames) tick_s = 1e-6 * (double)e->value / (double)division;
        if (held) held->end_s = now_s;
        if (held && e->kind == RELEASE && held->key == (int)e->value) held = NULL;
        if (e->kind != PRESS) continue;
        if (*count && now_s - notes[*count - 1].start_s < chord_s) {
            dropped += held && held->key != (int)e->value;
            if (held && held->key >= (int)e->value) continue;
            --*count;
        }
        held = &notes[(*count)++];
        *held = (ta_midi_note){(int)e->value, now_s, now_s};
    }
    return dropped;
}

ta_status ta_midi_parse(ta_pool *pool, const char *path, const unsigned char *data, size_t size, ta_log *log,
                        ta_midi_note **notes, int *count, ta_error *err) {
    bytes file = {data, data + size, false};
    event *events = TA_NEW(pool, event, size / 2 + 2);
    *notes = TA_NEW(pool, ta_midi_note, size / 2 + 2);
    TA_TRY(ta_pool_check(pool, err));
    take(&file, 4);
    bytes header = take(&file, take_number(&file, 4));
    const unsigned long format = take_number(&header, 2);
    unsigned long tracks = take_number(&header, 2);
    const unsigned long division = take_number(&header, 2);
    file.is_broken |= header.is_broken || format > 2 || division == 0 || (division >= 0x8000 && !(division & 255U));
    if (!file.is_broken && format == 2 && tracks > 1)
        return TA_FAIL(err, TA_BAD_INPUT, "%s: holds several tunes, as MIDI's format 2; save one as format 0 or 1",
                       path);
    size_t event_count = 0;
    while (tracks > 0 && !file.is_broken) {
        const bytes name = take(&file, 4);
        bytes chunk = take(&file, take_number(&file, 4));
        if (file.is_broken || memcmp(name.next, "MTrk", 4) != 0) continue;
        read_track(&chunk, events, &event_count);
        file.is_broken |= chunk.is_broken, tracks--;
    }
    if (file.is_broken)
        return TA_FAIL(err, TA_BAD_INPUT, "%s: the MIDI file is damaged or cut short; save it again", path);
    qsort(events, event_count, sizeof *events, by_time);
    *count = 0;
    const int dropped = follow(events, event_count, division, *notes, count);
    if (dropped)
        ta_warn(log, "%s has chords, and the instrument plays only their highest notes; %d others are left out", path,
                dropped);
    return TA_OK;
}
