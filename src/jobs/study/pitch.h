/* The note that an instrument plays, from the peaks and the dips of its input impedance. */
#ifndef TA_STUDY_PITCH_H
#define TA_STUDY_PITCH_H

#include "case/case.h"

/* A reed and the lips play near a peak, and a flue near a dip. */
typedef enum ta_blowing { TA_BLOWN_UNKNOWN, TA_BLOWN_AT_PEAK, TA_BLOWN_AT_DIP } ta_blowing;

ta_blowing ta_blowing_of(const ta_case *spec);

/* The nearest note of equal temperament, with A4 at 440 Hz. */
typedef struct ta_pitch {
    char name[16]; /* Empty if there is none. */
    double cents;
} ta_pitch;

/* There is none at 0 Hz. */
ta_pitch ta_pitch_of(double hz);

#endif
