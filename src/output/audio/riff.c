#include "output/audio/riff.h"

#include <string.h>
#include <unistd.h>

enum { MAX_CHUNKS = 1000, WORDS = 4096, FORMAT_PCM = 1, FORMAT_EXTENSIBLE = 0xfffe };

static int64_t little(const uint8_t *bytes, int count) {
    int64_t value = 0;
    while (count--) value = value << 8 | bytes[count];
    return value;
}

/* Reads up to WORDS of the 4-byte samples from first to end, and returns how many, or 0 on failure. */
static int64_t read_words(int descriptor, const ta_riff *riff, int64_t first, int64_t end, uint8_t (*words)[4]) {
    const int64_t count = end - first < WORDS ? end - first : WORDS;
    return pread(descriptor, words, (size_t)(4 * count), riff->data_offset + 4 * first) == 4 * count ? count : 0;
}

/* The spare byte is 0 if it is the low one; if it is the high one, it is 0 or repeats the sign. */
static ta_packing find_spare_byte(int descriptor, const ta_riff *riff) {
    uint8_t words[WORDS][4];
    bool low_spare = true, high_spare = true;
    for (int64_t first = 0; first < riff->data_size / 4 && (low_spare || high_spare); first += WORDS) {
        const int64_t count = read_words(descriptor, riff, first, riff->data_size / 4, words);
        for (int64_t i = 0; i < count; i++) {
            low_spare &= words[i][0] == 0;
            high_spare &= words[i][3] == 0 || (words[i][3] == 0xff && words[i][2] >= 0x80);
        }
    }
    return low_spare ? TA_PACKED_HIGH : high_spare ? TA_PACKED_LOW : TA_PACKED_ODDLY;
}

static void classify(int descriptor, const uint8_t format[26], ta_riff *riff) {
    const bool extensible = little(format, 2) == FORMAT_EXTENSIBLE;
    const int frame_bytes = (int)little(format + 12, 2), stored_bits = (int)little(format + 14, 2);
    riff->channel_count = (int)little(format + 2, 2);
    if (little(extensible ? format + 24 : format, 2) != FORMAT_PCM || !riff->channel_count) return;
    /* Where the frame size and the byte rate disagree, the header is merely careless. */
    if (frame_bytes % riff->channel_count || little(format + 8, 4) != frame_bytes * little(format + 4, 4)) return;
    riff->sample_bytes = frame_bytes / riff->channel_count;
    riff->bits = extensible && little(format + 18, 2) ? (int)little(format + 18, 2) : stored_bits;
    const bool padded = riff->sample_bytes > (stored_bits + 7) / 8;
    if (riff->bits == 24 && riff->sample_bytes == 4)
        riff->packing = find_spare_byte(descriptor, riff);
    else if (padded)
        riff->packing = TA_PACKED_ODDLY;
    if (!padded && riff->packing != TA_PACKED_LOW) riff->packing = TA_PACKED_PLAINLY;
}

ta_riff ta_riff_inspect(int descriptor, int64_t file_size) {
    ta_riff riff = {0};
    uint8_t head[12], format[26] = {0};
    if (pread(descriptor, head, 12, 0) != 12 || memcmp(head, "RIFF", 4) != 0 || memcmp(head + 8, "WAVE", 4) != 0)
        return riff;
    int64_t offset = 12;
    for (int chunk = 0; chunk < MAX_CHUNKS && pread(descriptor, head, 8, offset) == 8; chunk++) {
        const int64_t size = little(head + 4, 4);
        offset += 8;
        if (!memcmp(head, "fmt ", 4) && pread(descriptor, format, size < 26 ? (size_t)size : 26, offset) < 16) break;
        if (!memcmp(head, "data", 4)) {
            riff.data_offset = offset;
            riff.data_size = size < file_size - offset ? size : file_size - offset;
            classify(descriptor, format, &riff);
            break;
        }
        offset += size + size % 2;
    }
    return riff;
}

bool ta_riff_read(int descriptor, const ta_riff *riff, int64_t first, int64_t count, double *samples) {
    uint8_t words[WORDS][4];
    for (int64_t done = 0; done < count; done += WORDS) {
        const int64_t part = read_words(descriptor, riff, first + done, first + count, words);
        if (!part) return false;
        for (int64_t i = 0; i < part; i++) {
            const int64_t value = little(words[i] + (riff->packing == TA_PACKED_HIGH), 3);
            samples[done + i] = (double)((value ^ 0x800000) - 0x800000) * 0x1p-23;
        }
    }
    return true;
}
