/* An instrument's fingerings as filters, and the one that serves each note of a score. */
#ifndef TA_PLAY_FINGERINGS_H
#define TA_PLAY_FINGERINGS_H

#include "case/score/score.h"
#include "engine/play/onset.h"
#include "jobs/solution/job.h"

typedef struct ta_fingering {
    const char *name; /* NULL for a device without a chart. */
    int register_count;
    double registers_hz[TA_MAX_REGISTERS];
} ta_fingering;

typedef struct ta_fingerings {
    ta_pool *pool;
    ta_simulation *simulation;
    ta_blower blower;
    double density_kg_per_m3;
    ta_port_filter_goal goal;
    int first_receiver, receiver_count;
    int chart_count; /* 0 without a chart. */
    const char *const *chart;
    int count; /* Those that are solved. */
    ta_fingering *items;
    ta_port_filter *filters;
    double error; /* The largest of their solutions'. */
    long long step_count;
} ta_fingerings;

/* Refuses a device that is not blown. Solves nothing yet; the caller then sets the run of receivers. */
ta_status ta_fingerings_open(ta_pool *pool, ta_simulation *simulation, double sample_rate_hz, ta_fingerings *out,
                             ta_error *err);

/* Gives the number of the chart's note, or of the case's own for NULL, and solves it if that is still to be done. */
ta_status ta_fingerings_get(ta_fingerings *all, const char *name, int *number, ta_error *err);

/* How a note is played. */
typedef struct ta_gesture {
    int fingering;
    double pressure_pa, frequency_hz; /* The second is the reed's or the lips' own. */
} ta_gesture;

/* As the case has it. */
ta_gesture ta_usual_gesture(const ta_fingerings *all, int fingering);

ta_status ta_gesture_for(ta_fingerings *all, const char *score_name, const ta_score_note *note, ta_gesture *out,
                         ta_error *err);

#endif
