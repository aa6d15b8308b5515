/* A value takes one byte b, and is  peak x u |u|  with  u = b / 127 - 1,  so that quiet places keep some digits. */
#include "output/report/motion_data.h"

#include <math.h>
#include <string.h>

#include "output/report/base64.h"

enum { FRAME_HEAD_BYTES = 96 };

static void pack_values(ta_text *text, const char *key, int count, const double *values, double peak) {
    ta_packer packer = ta_pack_begin(text, key);
    for (const double *value = values; value < values + count; value++)
        ta_pack_byte(&packer,
                     (unsigned)lround(127 * (1 + (peak > 0 ? copysign(sqrt(fabs(*value) / peak), *value) : 0))));
    ta_pack_end(&packer);
}

/* Not finite if any value is not. */
static double peak_of(const ta_snapshot *frame, int count) {
    double peak = 0;
    for (int i = 0; i < count && isfinite(peak); i++) {
        const double size = hypot(frame->re[i], frame->im ? frame->im[i] : 0);
        if (!(size <= peak)) peak = size;
    }
    return peak;
}

void ta_report_add_motion(ta_text *text, const ta_motion *motion, double room_bytes) {
    int shown = 0;
    room_bytes -= motion->section ? (double)strlen(motion->section) : 0;
    for (int k = 0; k < motion->frame_count; k++) {
        const ta_snapshot *frame = &motion->frames[k];
        const double peak = peak_of(frame, motion->point_count);
        room_bytes -= FRAME_HEAD_BYTES + (frame->im ? 8 : 4) * (motion->point_count / 3.0);
        if (room_bytes < 0) break;
        if (!isfinite(peak)) continue;
        if (!shown++) ta_text_add(text, "{\"section\":%s,\"frames\":[", motion->section ? motion->section : "null");
        ta_text_add(text, "%s{\"%s\":%.9g,\"peak\":%.6g", shown > 1 ? "," : "", frame->im ? "hz" : "seconds",
                    frame->im ? frame->frequency_hz : frame->time_s, peak);
        pack_values(text, "re", motion->point_count, frame->re, peak);
        if (frame->im) pack_values(text, "im", motion->point_count, frame->im, peak);
        ta_text_add(text, "}");
    }
    ta_text_add(text, "%s", shown ? "]}" : "null");
}
