#include "base/files/encoding.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdint.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"

enum { INVALID = -1, BYTE_ORDER_MARK = 0xFEFF, DOS_END_OF_FILE = 0x1A };

typedef enum encoding { BYTES, UTF16_LITTLE, UTF16_BIG } encoding;

typedef struct cursor {
    const uint8_t *at, *end;
} cursor;

static int32_t next_utf8(cursor *in) {
    static const int32_t least[] = {0, 0x80, 0x800, 0x10000};
    const uint8_t lead = *in->at++;
    if (lead < 0x80) return lead;
    const int more = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
    if (lead < 0xC0 || lead > 0xF4 || in->end - in->at < more) return INVALID;
    int32_t code = lead & (0x3F >> more);
    for (int i = 0; i < more; i++) {
        if ((*in->at & 0xC0) != 0x80) return INVALID;
        code = code << 6 | (*in->at++ & 0x3F);
    }
    return code < least[more] || code > 0x10FFFF || (0xD800 <= code && code < 0xE000) ? INVALID : code;
}

static int32_t next_unit(cursor *in, bool big) {
    if (in->end - in->at < 2) return INVALID;
    in->at += 2;
    return big ? in->at[-2] << 8 | in->at[-1] : in->at[-1] << 8 | in->at[-2];
}

static int32_t next_utf16(cursor *in, bool big) {
    const int32_t high = next_unit(in, big);
    if (high < 0xD800 || high >= 0xE000) return high;
    const int32_t low = next_unit(in, big);
    if (high >= 0xDC00 || low < 0xDC00 || low >= 0xE000) return INVALID;
    return 0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00);
}

/* Windows-1252 is Latin-1 but for the 32 bytes from 0x80. */
static int32_t next_windows_1252(cursor *in) {
    static const int32_t others[32] = {0x20AC,  INVALID, 0x201A, 0x0192, 0x201E, 0x2026,  0x2020, 0x2021,
                                       0x02C6,  0x2030,  0x0160, 0x2039, 0x0152, INVALID, 0x017D, INVALID,
                                       INVALID, 0x2018,  0x2019, 0x201C, 0x201D, 0x2022,  0x2013, 0x2014,
                                       0x02DC,  0x2122,  0x0161, 0x203A, 0x0153, INVALID, 0x017E, 0x0178};
    const uint8_t byte = *in->at++;
    return 0x80 <= byte && byte < 0xA0 ? others[byte - 0x80] : byte;
}

/* Windows-1252 hardly ever forms a UTF-8 sequence by chance. So each byte that is part of none can be taken for it,
 * which also reads a file that was edited in both. */
static int32_t next_character(cursor *in, encoding kind) {
    if (kind != BYTES) return next_utf16(in, kind == UTF16_BIG);
    const cursor start = *in;
    const int32_t code = next_utf8(in);
    if (code != INVALID) return code;
    *in = start;
    return next_windows_1252(in);
}

static encoding detect_encoding(const uint8_t *bytes, size_t size) {
    if (size >= 2 && bytes[0] == 0xFF && bytes[1] == 0xFE) return UTF16_LITTLE;
    if (size >= 2 && bytes[0] == 0xFE && bytes[1] == 0xFF) return UTF16_BIG;
    /* In UTF-16, every other byte of an ASCII character is zero. */
    size_t zeros[2] = {0};
    for (size_t i = 0; i < size; i++) zeros[i % 2] += bytes[i] == 0;
    if (zeros[0] + zeros[1] > size / 4) return zeros[0] > zeros[1] ? UTF16_BIG : UTF16_LITTLE;
    return BYTES;
}

static char *put_utf8(char *out, int32_t code) {
    static const int leads[] = {0, 0xC0, 0xE0, 0xF0};
    const int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *out++ = (char)(leads[more] | code >> 6 * more);
    for (int i = more - 1; i >= 0; i--) *out++ = (char)(0x80 | (code >> 6 * i & 0x3F));
    return out;
}

/* Returns 0, or the line on which the bytes stop being text. `out` has room for three times their size, and a NUL. */
static int transcode(const uint8_t *bytes, size_t size, char *out) {
    const encoding kind = detect_encoding(bytes, size);
    int line = 1;
    int32_t previous = 0;
    for (cursor in = {bytes, bytes + size}; in.at < in.end;) {
        const int32_t code = next_character(&in, kind);
        const bool ends_line = code == '\r' || code == '\n';
        const bool skipped = code == BYTE_ORDER_MARK || (code == '\n' && previous == '\r') ||
                             (code == DOS_END_OF_FILE && in.at == in.end);
        previous = code;
        if (skipped) continue;
        if (code < ' ' && !ends_line && code != '\t' && code != '\f') return line;
        line += ends_line;
        out = put_utf8(out, ends_line ? '\n' : code == '\f' ? ' ' : code);
    }
    *out = '\0';
    return 0;
}

static ta_status read_bytes(ta_pool *pool, int file, const char *path, const char *what, size_t max_bytes,
                            uint8_t **bytes, size_t *size, ta_error *err) {
    struct stat status;
    if (fstat(file, &status) != 0 || !S_ISREG(status.st_mode))
        return TA_FAIL(err, TA_BAD_INPUT, "%s: this is a folder, a pipe or a device; name the %s itself", path, what);
    const size_t expected = (size_t)status.st_size;
    if (expected > max_bytes)
        return TA_FAIL(err, TA_BAD_INPUT, "%s: %.3g MB is past the limit of %.3g MB for the %s; is it the right file?",
                       path, (double)expected / 1e6, (double)max_bytes / 1e6, what);
    *bytes = TA_NEW(pool, uint8_t, expected);
    if (!*bytes) return TA_FAIL(err, TA_NO_MEMORY, "out of memory while reading %s", path);
    for (*size = 0; *size < expected;) {
        const ssize_t count = read(file, *bytes + *size, expected - *size);
        if (count == 0) break;
        if (count < 0 && errno != EINTR)
            return TA_FAIL(err, TA_BAD_INPUT, "%s: cannot read the %s: %s", path, what, strerror(errno));
        if (count > 0) *size += (size_t)count;
    }
    return TA_OK;
}

static ta_status decode_file(ta_pool *pool, ta_pool *scratch, int file, const char *path, const char *what,
                             size_t max_bytes, char **text, ta_error *err) {
    uint8_t *bytes = NULL;
    size_t size = 0;
    TA_TRY(read_bytes(scratch, file, path, what, max_bytes, &bytes, &size, err));
    char *decoded = TA_NEW(pool, char, 3 * size + 1);
    TA_TRY(ta_pool_check(pool, err));
    const int line = transcode(bytes, size, decoded);
    if (line)
        return TA_FAIL(err, TA_BAD_INPUT, "%s:%d: this is binary data, not text; save the %s as plain text in UTF-8",
                       path, line, what);
    *text = decoded;
    return TA_OK;
}

ta_status ta_decode_file(ta_pool *pool, const char *path, const char *what, size_t max_bytes, char **text,
                         ta_error *err) {
    *text = NULL;
    const int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK); /* A pipe would otherwise wait for its writer. */
    if (file < 0)
        return TA_FAIL(err, TA_BAD_INPUT, "%s: cannot open the %s: %s; check the path", path, what, strerror(errno));
    ta_pool scratch = {0};
    const ta_status status = decode_file(pool, &scratch, file, path, what, max_bytes, text, err);
    close(file);
    return ta_pool_finish(&scratch, status);
}

bool ta_decode_number(const char *word, double *value) {
    if (word[strspn(word, "0123456789+-.eE")] != '\0') return false;
    char *end = NULL;
    *value = ta_strtod(word, &end);
    return end != word && *end == '\0' && isfinite(*value);
}

static int lower(char c) { return 'A' <= c && c <= 'Z' ? c - 'A' + 'a' : c; }

bool ta_same_word(const char *a, const char *b) {
    while (*a && lower(*a) == lower(*b)) a++, b++;
    return *a == *b;
}
