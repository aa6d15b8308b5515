#include "jobs/study/pitch.h"

#include "case/score/keys.h"

ta_blowing ta_blowing_of(const ta_case *spec) {
    for (const ta_boundary *boundary = spec->boundaries; boundary < spec->boundaries + spec->boundary_count; boundary++)
        if (boundary->blower) return boundary->blower->kind == TA_FLUE ? TA_BLOWN_AT_DIP : TA_BLOWN_AT_PEAK;
    return TA_BLOWN_UNKNOWN;
}

ta_pitch ta_pitch_of(double hz) {
    if (!(hz > 0)) return (ta_pitch){0};
    const double key = ta_key_at(hz), nearest = round(key);
    ta_pitch out = {.cents = 100 * (key - nearest)};
    ta_format(out.name, sizeof out.name, "%s", ta_name_of_key((int)nearest).text);
    return out;
}
