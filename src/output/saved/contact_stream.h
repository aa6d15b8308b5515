/* The part of a saved model that tells what blows it, and where motors and jets touch it. */
#ifndef TA_SAVED_CONTACT_STREAM_H
#define TA_SAVED_CONTACT_STREAM_H

#include "base/files/word_stream.h"
#include "physics/readouts/readout.h"

void ta_stream_contacts(ta_stream *s, ta_readouts *all);

#endif
