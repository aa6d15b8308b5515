/* A saved model's sources and receivers. docs/saved-models.md gives the format. */
#ifndef TA_SAVED_READOUT_STREAM_H
#define TA_SAVED_READOUT_STREAM_H

#include "base/files/word_stream.h"
#include "engine/slice.h"

/* The readouts come in with the counts that the slices' models give. Those of an older format get their network. */
void ta_stream_readouts(ta_stream *s, int version, const ta_slices *slices, ta_readouts *all);

#endif
