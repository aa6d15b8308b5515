#include "jobs/study/pitch.h"

#include <math.h>

#include "base/format.h"

ta_blowing ta_blowing_of(const ta_case *spec) {
    static const ta_blowing BY_KIND[TA_BOUNDARY_KINDS] = {[TA_PISTON] = TA_BLOWN_UNKNOWN};
    for (const ta_boundary *boundary = spec->boundaries; boundary < spec->boundaries + spec->boundary_count; boundary++)
        if (BY_KIND[boundary->kind] != TA_BLOWN_UNKNOWN) return BY_KIND[boundary->kind];
    return TA_BLOWN_UNKNOWN;
}

ta_pitch ta_pitch_of(double hz) {
    static const char *const names[] = {"C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"};
    if (!(hz > 0)) return (ta_pitch){0};
    const double semitones = 57 + 12 * log2(hz / 440), nearest = round(semitones), octave = floor(nearest / 12);
    ta_pitch out = {.cents = 100 * (semitones - nearest)};
    ta_format(out.name, sizeof out.name, "%s%.0f", names[(int)(nearest - 12 * octave)], octave);
    return out;
}
