/* What linear theory says of a blown instrument: where it resonates, and at what pressure a sound begins to grow. */
#ifndef TA_PLAY_ONSET_H
#define TA_PLAY_ONSET_H

#include "engine/play/port_filter.h"

enum { TA_MAX_REGISTERS = 16 };

/* The frequencies near which it can play, from the lowest. Gives their number. */
int ta_find_registers(const ta_blower *blower, const ta_port_filter *filter, double low_hz,
                      double hz[TA_MAX_REGISTERS]);

/* The rate [1/s] of the small sound that grows fastest, and its frequency; both 0 if none does. */
double ta_fastest_growth(const ta_blower *blower, double density_kg_per_m3, const ta_port_filter *filter,
                         double mouth_pa, double *frequency_hz);

/* Whether a small sound grows at this pressure in the mouth. */
bool ta_sound_grows(const ta_blower *blower, double density_kg_per_m3, const ta_port_filter *filter, double mouth_pa);

/* The least pressure at which one does, from least_pa up; or 0 if there is none that a player could make. */
double ta_onset_pa(const ta_blower *blower, double density_kg_per_m3, const ta_port_filter *filter, double least_pa);

#endif
