/* What a WAV file's header says about the layout of its samples, where libsndfile takes it on trust. */
#ifndef TA_AUDIO_RIFF_H
#define TA_AUDIO_RIFF_H

#include <stdbool.h>
#include <stdint.h>

typedef enum ta_packing {
    TA_PACKED_PLAINLY, /* Or not a little-endian WAV file of integers: libsndfile reads it as it is meant. */
    TA_PACKED_LOW,     /* 24 bits in the low three bytes of four. */
    TA_PACKED_HIGH,    /* 24 bits in the high three bytes of four. */
    TA_PACKED_ODDLY    /* Padded in a way that the samples do not give away. */
} ta_packing;

typedef struct ta_riff {
    ta_packing packing;
    int channel_count, bits, sample_bytes;
    int64_t data_offset, data_size; /* In bytes, as far as the file goes. */
} ta_riff;

ta_riff ta_riff_inspect(int descriptor, int64_t file_size);

/* Reads count samples of a low- or high-packed file, from sample `first` on, with full scale at 1. */
bool ta_riff_read(int descriptor, const ta_riff *riff, int64_t first, int64_t count, double *samples);

#endif
