#include "output/report/sheet_data.h"

#include "output/report/base64.h"

/* What keeps the page small. */
enum { MAX_SHEETS = 4, MAX_POINTS = 20000, VALUE_BUDGET = 400000, MAX_NOISE_ROWS = 1000 };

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

static void add_modes(ta_text *text, const ta_sheet_result *sheet, int most) {
    const size_t points = sheet->view.point_count;
    ta_packer packer = ta_pack_begin(text, "modes");
    for (int k = 0; k < sheet->facts.mode_count && k < most; k++) {
        const double *motions = sheet->view.motions + points * k;
        double peak = 1e-300;
        for (size_t p = 0; p < points; p++) peak = fabs(motions[p]) > fabs(peak) ? motions[p] : peak;
        for (size_t p = 0; p < points; p++) pack_share(&packer, motions[p] / peak);
    }
    ta_pack_end(&packer);
}

/* Each is scaled to its peak, and turned so that the peak is real. */
static void add_motions(ta_text *text, const ta_sheet_result *sheet, int most) {
    const size_t points = sheet->view.point_count;
    ta_text_add(text, ",\"motions\":[");
    for (int i = 0; i < sheet->frequency_count; i += (sheet->frequency_count + most - 1) / most) {
        const double complex *motions = sheet->motions_m + points * i;
        double complex peak = 1e-300;
        for (size_t p = 0; p < points; p++) peak = cabs(motions[p]) > cabs(peak) ? motions[p] : peak;
        ta_text_add(text, "%s{\"hz\":%.7g,\"peak_m\":%.4g", i ? "," : "", sheet->hz[i], cabs(peak));
        ta_packer packer = ta_pack_begin(text, "values");
        for (size_t p = 0; p < points; p++)
            pack_share(&packer, creal(motions[p] / peak)), pack_share(&packer, cimag(motions[p] / peak));
        ta_pack_end(&packer);
        ta_text_add(text, "}");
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
            add_modes(text, sheet, 1 + rows / 3);
            add_motions(text, sheet, 1 + rows / 3);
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
