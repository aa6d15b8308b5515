#include "output/report/sheet_data.h"

#include "output/report/base64.h"
#include "physics/sheets/resolution.h"

/* What keeps the page small. */
enum { MAX_SHEETS = 4, MAX_POINTS = 20000, VALUE_BUDGET = 600000, MAX_NOISE_ROWS = 1000 };

/* Values from -1 to 1, as 16 bits. */
static void pack_share(ta_packer *packer, double share) {
    ta_pack_uint16(packer, (unsigned)lround(32767 * (1 + share)));
}

static void add_shape(ta_text *text, const ta_sheet_view *v) {
    ta_packer packer = ta_pack_begin(text, "points");
    for (int p = 0; p < v->point_count; p++)
        for (int d = 0; d < 6; d++) ta_pack_float(&packer, d < 3 ? v->xyz_m[p][d] : v->normals[p][d - 3]);
    ta_pack_end(&packer);
    packer = ta_pack_begin(text, "corners");
    for (int k = 0; k < v->corner_count * v->piece_count; k++) ta_pack_uint16(&packer, v->corners[k]);
    ta_pack_end(&packer);
}

/* A flat sheet's motion is along its normal. Another's has three parts. */
static int width_of(const ta_sheet_view *v) { return v->is_flat ? 1 : 3; }

static double complex along(const double normal[3], const double complex motion[3]) {
    return normal[0] * motion[0] + normal[1] * motion[1] + normal[2] * motion[2];
}

/* It is scaled to its peak, and turned so that the largest motion into the air is real. */
static void add_motion(ta_text *text, const ta_sheet_view *v, double hz, const double complex *amplitudes) {
    double complex motion[3], inward = 1e-300;
    double peak = 1e-300;
    for (int p = 0; p < v->point_count; p++) {
        ta_sheet_view_move(v, p, amplitudes, motion);
        peak = fmax(peak, hypot(hypot(cabs(motion[0]), cabs(motion[1])), cabs(motion[2])));
        if (cabs(along(v->normals[p], motion)) > cabs(inward)) inward = along(v->normals[p], motion);
    }
    ta_text_add(text, "{\"hz\":%.7g,\"peak_m\":%.4g", hz, peak);
    ta_packer packer = ta_pack_begin(text, "values");
    for (int p = 0; p < v->point_count; p++) {
        ta_sheet_view_move(v, p, amplitudes, motion);
        for (int d = 0; d < width_of(v); d++) {
            const double complex share =
                (v->is_flat ? along(v->normals[p], motion) : motion[d]) / inward * cabs(inward) / peak;
            pack_share(&packer, creal(share)), pack_share(&packer, cimag(share));
        }
    }
    ta_pack_end(&packer);
    ta_text_add(text, "}");
}

static void add_motions(ta_text *text, const ta_sheet_result *sheet, int most) {
    double complex unit[2 * TA_MAX_MODES] = {0};
    ta_text_add(text, ",\"modes\":[");
    for (int k = 0; k < sheet->facts.mode_count && k < most; unit[k++] = 0) {
        unit[k] = 1;
        ta_text_add(text, "%s", k ? "," : "");
        add_motion(text, &sheet->view, sheet->facts.modes_hz[k], unit);
    }
    ta_text_add(text, "],\"motions\":[");
    for (int i = 0; i < sheet->frequency_count; i += (sheet->frequency_count + most - 1) / most) {
        ta_text_add(text, "%s", i ? "," : "");
        add_motion(text, &sheet->view, sheet->hz[i], sheet->amplitudes + (size_t)sheet->view.mode_count * i);
    }
    ta_text_add(text, "]");
}

void ta_report_add_sheets(ta_text *text, const ta_result *result) {
    const int count = result->sheet_count < MAX_SHEETS ? result->sheet_count : MAX_SHEETS;
    ta_text_add(text, ",\"sheets\":[");
    for (int i = 0; i < count; i++) {
        const ta_sheet_result *sheet = &result->sheets[i];
        ta_text_add(text, "%s{\"name\":", i ? "," : "");
        ta_text_add_json(text, sheet->facts.name);
        if (0 < sheet->view.point_count && sheet->view.point_count <= MAX_POINTS) {
            const int rows = VALUE_BUDGET / count / sheet->view.point_count;
            ta_text_add(text, ",\"corner_count\":%d", sheet->view.corner_count);
            add_shape(text, &sheet->view);
            add_motions(text, sheet, 1 + rows / (4 * width_of(&sheet->view)));
        }
        ta_text_add(text, "}");
    }
    ta_text_add(text, "]");
}

/* Rows of the frequency, and each cause's density per root hertz. */
void ta_report_add_noise(ta_text *text, const ta_channel *channel) {
    const ta_noise *noise = channel->noise;
    if (!noise) return;
    ta_packer packer = ta_pack_begin(text, "noise_curve");
    for (int i = 0; i < noise->count; i += (noise->count + MAX_NOISE_ROWS - 1) / MAX_NOISE_ROWS) {
        ta_pack_float(&packer, noise->hz[i]);
        for (int k = 0; k < TA_NOISE_CAUSES; k++) ta_pack_float(&packer, sqrt(noise->causes[i][k]));
    }
    ta_pack_end(&packer);
}
