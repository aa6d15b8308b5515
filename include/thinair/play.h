/* What is not linear: instruments that are blown, and loudspeakers that are driven hard. */
#ifndef THINAIR_PLAY_H
#define THINAIR_PLAY_H

#include "thinair/audio.h"
#include "thinair/simulation.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct ta_play_options {
    size_t size;            /* sizeof(ta_play_options). */
    const char *score_path; /* A Standard MIDI File, or a list of notes and lengths. */
    const char
        *score_text; /* Or such a list itself. Without either, the case's note is held for its duration, or 1 s. */
    bool check;      /* Hold that note's harmonics to frequency-domain solves. */
} ta_play_options;

/* Blows the case's reed, lips or flue. The samples are in physical units. options may be NULL. */
TA_API ta_status ta_simulation_play(ta_simulation *simulation, const ta_play_options *options, ta_result **out,
                                    ta_error *err);

/* One note, as it came out. The names last as long as the result. */
typedef struct ta_played_note {
    const char *name;      /* The score's or the case's; may be NULL. */
    const char *fingering; /* The chart's; may be NULL. */
    double start_s, length_s;
    double pressure_pa;  /* In the mouth. */
    double pitch_hz;     /* 0 if the note does not sound. */
    double cents;        /* From the nearest tempered note, with A4 at 440 Hz. */
    double level_db;     /* Re 20 uPa, at the first receiver of a pressure, impedances last; or NaN. */
    double threshold_pa; /* The least pressure at which it would sound; 0 if there is none. */
} ta_played_note;

/* Returns how many notes were played, and lends them. notes may be NULL. */
TA_API int ta_result_notes(const ta_result *result, const ta_played_note **notes);

typedef struct ta_distortion_options {
    size_t size; /* sizeof(ta_distortion_options). */
    int amplitude_count;
    const double *amplitudes; /* Peaks, in the source's unit. Without any, 1. */
    int frequency_count;
    const double *frequencies_hz; /* Without any, six in each octave, up to a fifth of the band's top. */
    bool check;                   /* Hold the loudest tones' harmonics to frequency-domain solves. */
} ta_distortion_options;

/* Drives the device with steady tones. options may be NULL. */
TA_API ta_status ta_simulation_distortion(ta_simulation *simulation, const ta_distortion_options *options,
                                          ta_result **out, ta_error *err);

enum { TA_HARMONICS = 5 };

typedef struct ta_distortion {
    double amplitude, frequency_hz;
    double harmonics[TA_HARMONICS]; /* Peaks in the receiver's unit, from the fundamental up; 0 above the band. */
    double thd;                     /* The root of the sum of the others' squares, over the fundamental. */
    double compression_db;          /* By how much the fundamental falls short of the linear one. */
} ta_distortion;

/* Returns how many tones an output has, and lends them: all frequencies for each amplitude. rows may be NULL. */
TA_API int ta_result_distortion(const ta_result *result, int index, const ta_distortion **rows);

/* As ta_auralize with the receiver's response, where the file's full scale is `amplitude` in the source's unit, and the
 * motors and jets are as they are at that level. receiver may be NULL for the first. */
TA_API ta_status ta_simulation_auralize(ta_simulation *simulation, const char *receiver, double amplitude,
                                        const char *input_path, const char *output_path,
                                        const ta_auralize_options *options, ta_auralization *out, ta_error *err);

/* An instrument that is played block by block. */
typedef struct ta_voice ta_voice;

typedef struct ta_voice_options {
    size_t size;           /* sizeof(ta_voice_options). */
    const char *receiver;  /* NULL for the first that has a sound. */
    double sample_rate_hz; /* 0 for the case's. */
    int fingering_count;
    const char *const
        *fingerings; /* Notes of the chart. Without any, all of them; or the one device, if it has none. */
} ta_voice_options;

/* Solves each fingering. The voice keeps no pointer to the simulation. It starts on the first fingering, with no
 * breath. */
TA_API ta_status ta_voice_create(ta_simulation *simulation, const ta_voice_options *options, ta_voice **out,
                                 ta_error *err);
TA_API int ta_voice_fingering_count(const ta_voice *voice);
/* "" for a device without a chart, and NULL past the last. */
TA_API const char *ta_voice_fingering_name(const ta_voice *voice, int fingering);
/* The case's pressure; or, for a flue without one, that which suits the fingering. */
TA_API double ta_voice_usual_breath(const ta_voice *voice, int fingering);
/* The frames by which the output lags the instrument. */
TA_API size_t ta_voice_latency(const ta_voice *voice);

/* None of the next five allocates, locks or fails, so they suit an audio callback. They are for one thread at a time. A
 * value that is out of range is ignored. */

/* The pressure in the mouth, up to 1e7 Pa. It is reached in 20 ms. */
TA_API void ta_voice_set_breath(ta_voice *voice, double pressure_pa);
/* The change takes 15 ms. */
TA_API void ta_voice_set_fingering(ta_voice *voice, int fingering);
/* Tightens the lips or the reed to this frequency of their own, from 10 Hz to 20 kHz. */
TA_API void ta_voice_set_embouchure(ta_voice *voice, double frequency_hz);
/* Gives one channel, in the receiver's unit. */
TA_API void ta_voice_process(ta_voice *voice, float *output, size_t frame_count);
/* Stills the air, and stops the breath. */
TA_API void ta_voice_reset(ta_voice *voice);

TA_API void ta_voice_free(ta_voice **voice);

#ifdef __cplusplus
}
#endif

#endif
