#include "output/audio/speakers.h"

/* libsndfile's name for each bit of the mask. */
static const int NAMES[TA_MAX_SPEAKERS] = {SF_CHANNEL_MAP_LEFT,
                                           SF_CHANNEL_MAP_RIGHT,
                                           SF_CHANNEL_MAP_CENTER,
                                           SF_CHANNEL_MAP_LFE,
                                           SF_CHANNEL_MAP_REAR_LEFT,
                                           SF_CHANNEL_MAP_REAR_RIGHT,
                                           SF_CHANNEL_MAP_FRONT_LEFT_OF_CENTER,
                                           SF_CHANNEL_MAP_FRONT_RIGHT_OF_CENTER,
                                           SF_CHANNEL_MAP_REAR_CENTER,
                                           SF_CHANNEL_MAP_SIDE_LEFT,
                                           SF_CHANNEL_MAP_SIDE_RIGHT,
                                           SF_CHANNEL_MAP_TOP_CENTER,
                                           SF_CHANNEL_MAP_TOP_FRONT_LEFT,
                                           SF_CHANNEL_MAP_TOP_FRONT_CENTER,
                                           SF_CHANNEL_MAP_TOP_FRONT_RIGHT,
                                           SF_CHANNEL_MAP_TOP_REAR_LEFT,
                                           SF_CHANNEL_MAP_TOP_REAR_CENTER,
                                           SF_CHANNEL_MAP_TOP_REAR_RIGHT};

enum { LEFT, RIGHT, CENTRE, LFE, REAR_LEFT, REAR_RIGHT, REAR_CENTRE = 8, SIDE_LEFT, SIDE_RIGHT, MOST_IMPLIED = 8 };

/* Ogg and FLAC imply one set for each count of channels. Vorbis and Opus store it in this order, and FLAC in WAV's. */
static const int OGG_ORDER[MOST_IMPLIED + 1][MOST_IMPLIED] = {
    [3] = {LEFT, CENTRE, RIGHT},
    [4] = {LEFT, RIGHT, REAR_LEFT, REAR_RIGHT},
    [5] = {LEFT, CENTRE, RIGHT, REAR_LEFT, REAR_RIGHT},
    [6] = {LEFT, CENTRE, RIGHT, REAR_LEFT, REAR_RIGHT, LFE},
    [7] = {LEFT, CENTRE, RIGHT, SIDE_LEFT, SIDE_RIGHT, REAR_CENTRE, LFE},
    [8] = {LEFT, CENTRE, RIGHT, SIDE_LEFT, SIDE_RIGHT, REAR_LEFT, REAR_RIGHT, LFE},
};

static unsigned implied_mask(int channel_count) {
    unsigned mask = 0;
    for (int c = 0; c < channel_count && channel_count <= MOST_IMPLIED; c++) mask |= 1U << OGG_ORDER[channel_count][c];
    return mask;
}

static int bit_of(int name) {
    if (name == SF_CHANNEL_MAP_FRONT_LEFT) return LEFT;
    if (name == SF_CHANNEL_MAP_FRONT_RIGHT) return RIGHT;
    if (name == SF_CHANNEL_MAP_FRONT_CENTER) return CENTRE;
    for (int bit = 0; bit < TA_MAX_SPEAKERS; bit++)
        if (NAMES[bit] == name) return bit;
    return -1;
}

unsigned ta_speakers_read(SNDFILE *file, const SF_INFO *info, int places[TA_MAX_SPEAKERS]) {
    const int count = info->channels, container = info->format & SF_FORMAT_TYPEMASK;
    if (count <= 2 || count > TA_MAX_SPEAKERS) return 0;
    int names[TA_MAX_SPEAKERS], bits[TA_MAX_SPEAKERS];
    for (int c = 0; c < count; c++) places[c] = c;
    if (container == SF_FORMAT_FLAC) return implied_mask(count);
    const bool implied = container == SF_FORMAT_OGG && count <= MOST_IMPLIED;
    if (!implied && !sf_command(file, SFC_GET_CHANNEL_MAP_INFO, names, count * (int)sizeof *names)) return 0;
    unsigned mask = 0;
    for (int c = 0; c < count; c++) {
        bits[c] = implied ? OGG_ORDER[count][c] : bit_of(names[c]);
        if (bits[c] < 0 || mask & 1U << bits[c]) return 0;
        mask |= 1U << bits[c];
    }
    for (int c = 0; c < count; c++) places[c] = __builtin_popcount(mask & ((1U << bits[c]) - 1));
    return mask;
}

bool ta_speakers_write(SNDFILE *file, const SF_INFO *info, unsigned mask) {
    if ((info->format & SF_FORMAT_TYPEMASK) == SF_FORMAT_FLAC) return mask == implied_mask(info->channels);
    int names[TA_MAX_SPEAKERS], count = 0;
    for (int bit = 0; bit < TA_MAX_SPEAKERS; bit++)
        if (mask & 1U << bit) names[count++] = NAMES[bit];
    return sf_command(file, SFC_SET_CHANNEL_MAP_INFO, names, count * (int)sizeof *names);
}
