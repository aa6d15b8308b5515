/* Arrays inside the page's JSON. */
#ifndef TA_REPORT_BASE64_H
#define TA_REPORT_BASE64_H

#include <stdint.h>

#include "base/text.h"

/* Writes a member whose value is a base-64 string of little-endian numbers. */
typedef struct ta_packer {
    ta_text *text;
    size_t count;
    uint8_t bytes[768];
} ta_packer;

/* Appends a comma and the key. */
ta_packer ta_pack_begin(ta_text *text, const char *key);
void ta_pack_byte(ta_packer *packer, unsigned value);
void ta_pack_uint16(ta_packer *packer, unsigned value);
void ta_pack_float(ta_packer *packer, double value);
void ta_pack_end(ta_packer *packer);

#endif
