#include "base/files/word_stream.h"

#include <endian.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

static void word(ta_stream *s, uint64_t *value) {
    uint64_t little = htole64(*value);
    ta_stream_require(s, s->left >= sizeof little);
    if (s->sink) {
        ta_text_append(s->sink, &little, sizeof little);
    } else if (s->broken) {
        *value = 0;
    } else {
        memcpy(&little, s->next, sizeof little);
        *value = le64toh(little);
        s->next += sizeof little, s->left -= sizeof little;
    }
}

int ta_stream_whole(ta_stream *s, int value, int most) {
    uint64_t bits = value;
    word(s, &bits);
    ta_stream_require(s, bits <= (uint64_t)most);
    return s->broken ? 0 : (int)bits;
}

void ta_stream_reals(ta_stream *s, size_t count, double *values) {
    for (size_t i = 0; i < count && !s->broken; i++) {
        uint64_t bits;
        memcpy(&bits, &values[i], sizeof bits);
        word(s, &bits);
        memcpy(&values[i], &bits, sizeof bits);
        ta_stream_require(s, isfinite(values[i]));
    }
}

void ta_stream_members(ta_stream *s, double *const *list) {
    for (; *list; list++) ta_stream_reals(s, 1, *list);
}

void *ta_stream_items(ta_stream *s, const void *existing, size_t count, size_t size, size_t least) {
    if (s->sink) return (void *)existing;
    ta_stream_require(s, count <= s->left / least);
    void *room = s->broken ? NULL : ta_pool_alloc(s->pool, count, size);
    ta_stream_require(s, room);
    return room;
}

void ta_stream_array(ta_stream *s, size_t count, double **values) {
    *values = ta_stream_items(s, *values, count, sizeof(double), sizeof(double));
    ta_stream_reals(s, count, *values);
}

void ta_stream_string(ta_stream *s, const char **text) {
    const size_t length = ta_stream_whole(s, s->sink && *text ? (int)strlen(*text) : 0, INT32_MAX);
    if (s->sink) {
        ta_text_append(s->sink, *text, length);
        return;
    }
    ta_stream_require(s, length <= s->left);
    char *copy = s->broken ? NULL : TA_NEW(s->pool, char, length + 1);
    ta_stream_require(s, copy);
    *text = copy ? memcpy(copy, s->next, length) : "";
    if (copy) s->next += length, s->left -= length;
}
