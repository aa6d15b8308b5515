/* Data as little-endian words of 64 bits. One walk over the data serves for writing and for reading, so the two
 * cannot drift apart. */
#ifndef TA_FILES_WORD_STREAM_H
#define TA_FILES_WORD_STREAM_H

#include "base/pool.h"
#include "base/text.h"

typedef struct ta_stream {
    ta_text *sink; /* NULL when reading. */
    const unsigned char *next;
    size_t left;
    ta_pool *pool; /* Owns what is read. */
    bool broken;   /* From then on, everything reads as 0. */
} ta_stream;

/* Breaks a stream that is being read, unless the condition holds. */
static inline void ta_stream_require(ta_stream *s, bool condition) { s->broken |= !s->sink && !condition; }

/* Gives the whole number that is in the stream at this place, from 0 to `most`. */
int ta_stream_whole(ta_stream *s, int value, int most);

/* Reals must be finite. */
void ta_stream_reals(ta_stream *s, size_t count, double *values);
void ta_stream_members(ta_stream *s, double *const *list);
#define TA_STREAM_MEMBERS(s, ...) ta_stream_members(s, (double *const[]){__VA_ARGS__, NULL})

/* When reading, makes room for `count` items, each of which takes at least `least` bytes of what is left. */
void *ta_stream_items(ta_stream *s, const void *existing, size_t count, size_t size, size_t least);

void ta_stream_array(ta_stream *s, size_t count, double **values);
void ta_stream_string(ta_stream *s, const char **text);

#endif
