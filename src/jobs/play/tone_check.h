/* A steady tone of the loop, held to solves on the mesh at its harmonics. */
#ifndef TA_PLAY_TONE_CHECK_H
#define TA_PLAY_TONE_CHECK_H

#include "engine/play/ports.h"
#include "jobs/solution/job.h"

/* The harmonics of what each port was given, with the signal after those, and of what it answered. */
typedef struct ta_tone {
    double frequency_hz;
    double complex given[TA_HARMONICS][TA_MAX_CONTACTS + 1], answered[TA_HARMONICS][TA_MAX_CONTACTS];
} ta_tone;

/* Adds a row to the result for each harmonic that lies well inside the band, and warns if one is far off. */
ta_status ta_job_check_tone(ta_simulation *simulation, const ta_ports *ports, const ta_tone *tone, ta_result *result,
                            ta_error *err);

#endif
