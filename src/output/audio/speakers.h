/* Which loudspeaker each channel of a file is for. A set of them is a WAV file's channel mask: a bit for each, in the
 * order of the channels, with 0 for unknown. */
#ifndef TA_AUDIO_SPEAKERS_H
#define TA_AUDIO_SPEAKERS_H

#include <sndfile.h>
#include <stdbool.h>

enum { TA_MAX_SPEAKERS = 18 };

/* The set in an open file of more than two channels. places[c] is where channel c belongs in the order of the mask. */
unsigned ta_speakers_read(SNDFILE *file, const SF_INFO *info, int places[TA_MAX_SPEAKERS]);

/* Marks a file that is open for writing with the set. False if its format cannot hold that. */
bool ta_speakers_write(SNDFILE *file, const SF_INFO *info, unsigned mask);

#endif
