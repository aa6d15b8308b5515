/* Slices as words, for saved models and for other processes. docs/saved-models.md gives the format. */
#ifndef TA_ENGINE_SLICE_STREAM_H
#define TA_ENGINE_SLICE_STREAM_H

#include "base/files/word_stream.h"
#include "engine/slice.h"

void ta_stream_network(ta_stream *s, const ta_network **network);

/* A reduced model, as this version of the saved format has it. Only the latest is written. All slices share
 * the network, which is NULL before format 3. */
void ta_stream_model(ta_stream *s, int version, const ta_air *air, const ta_network *network, const ta_model **model);

/* What ta_reduce, and what ta_impulse_step, found out about a slice. */
void ta_stream_reduction(ta_stream *s, const ta_model *on_mesh, ta_slice *slice);
void ta_stream_ringing(ta_stream *s, ta_ringing *ringing);

enum { TA_SAVED_VERSION = 3 };

#endif
