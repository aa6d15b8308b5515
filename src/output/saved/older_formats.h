/* Formats 1 and 2 describe each body by its motor, and give it a term of its own. Today they share a network. */
#ifndef TA_SAVED_OLDER_FORMATS_H
#define TA_SAVED_OLDER_FORMATS_H

#include "base/files/word_stream.h"
#include "engine/slice.h"
#include "physics/builders/transducer.h"

typedef struct ta_older_bodies {
    int count; /* The sources come first. */
    ta_transducer *items;
} ta_older_bodies;

void ta_stream_older_bodies(ta_stream *s, int version, const ta_readouts *readouts, ta_older_bodies *out);

/* Gives the readouts their inputs, and the slices' models their network. Each readout comes in with the number of its
 * body, or -1, as its input. */
void ta_upgrade_bodies(ta_stream *s, const ta_older_bodies *bodies, ta_readouts *readouts, const ta_slices *slices);

#endif
