/* An instrument being blown: a reed, lips or a flue in a loop with the air. Only creation allocates. */
#ifndef TA_PLAY_BLOWN_H
#define TA_PLAY_BLOWN_H

#include "engine/play/port_filter.h"

static const double TA_BREATH_RISE_S = 0.02;

typedef struct ta_blown ta_blown;

/* The loop's samples for each of the sound's. A growing note needs about 96 kHz. */
int ta_blown_oversampling(const ta_band *band);

/* Keeps the pointer to the filters, of which each fingering has one. It starts on the first, with no breath. */
ta_status ta_blown_create(ta_pool *pool, const ta_blower *blower, double density_kg_per_m3, int receiver_count,
                          int oversampling, int fingering_count, const ta_port_filter *filters, ta_blown **out,
                          ta_error *err);

/* The breath glides to the pressure as half a cosine. A fingering fades in, once any earlier fade has ended. */
void ta_blown_set_breath(ta_blown *blown, double pressure_pa);
void ta_blown_set_fingering(ta_blown *blown, int fingering);
void ta_blown_set_frequency(ta_blown *blown, double frequency_hz);

/* Gives one sample for each receiver. Unless they are NULL, `given` and `answered` get the port's `oversampling`
 * samples. */
void ta_blown_step(ta_blown *blown, double *heard, double *given, double *answered);

/* Stills the air and stops the breath. */
void ta_blown_reset(ta_blown *blown);

#endif
