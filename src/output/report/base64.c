#include "output/report/base64.h"

#include <string.h>

static void flush(ta_packer *packer) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/=";
    char out[sizeof packer->bytes / 3 * 4];
    size_t length = 0;
    for (size_t i = 0; i < packer->count; i += 3) {
        const size_t left = packer->count - i;
        const uint8_t *b = packer->bytes + i;
        const uint32_t group = (uint32_t)b[0] << 16 | (left > 1 ? (uint32_t)b[1] << 8 : 0) | (left > 2 ? b[2] : 0);
        for (size_t k = 0; k < 4; k++) out[length++] = digits[k <= left ? group >> (18 - 6 * k) & 63 : 64];
    }
    ta_text_append(packer->text, out, length);
    packer->count = 0;
}

ta_packer ta_pack_begin(ta_text *text, const char *key) {
    ta_text_add(text, ",\n\"%s\":\"", key);
    return (ta_packer){.text = text};
}

void ta_pack_byte(ta_packer *packer, unsigned value) {
    packer->bytes[packer->count++] = value & 0xff;
    if (packer->count == sizeof packer->bytes) flush(packer);
}

void ta_pack_uint16(ta_packer *packer, unsigned value) {
    ta_pack_byte(packer, value);
    ta_pack_byte(packer, value >> 8);
}

void ta_pack_float(ta_packer *packer, double value) {
    const float single = (float)value;
    uint32_t bits;
    memcpy(&bits, &single, sizeof bits);
    ta_pack_uint16(packer, bits & 0xffff);
    ta_pack_uint16(packer, bits >> 16);
}

void ta_pack_end(ta_packer *packer) {
    flush(packer);
    ta_text_append(packer->text, "\"", 1);
}
