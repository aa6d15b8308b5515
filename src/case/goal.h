/* What a design is to achieve. docs/tuning.md describes the keys. */
#ifndef TA_CASE_GOAL_H
#define TA_CASE_GOAL_H

#include <stdbool.h>

enum { TA_MAX_GOALS = 64 };

typedef enum ta_goal_kind {
    TA_GOAL_RESONANCE,
    TA_GOAL_DIP,
    TA_GOAL_PLAYED,
    TA_GOAL_MATCH,
    TA_GOAL_FLAT,
    TA_GOAL_LEAST,
    TA_GOAL_BEAMWIDTH,
    TA_GOAL_KINDS
} ta_goal_kind;

typedef struct ta_goal {
    ta_goal_kind kind;
    int line, receiver;
    const char *receiver_name;
    int number;        /* Of the resonance or the dip, from 1. */
    const char *label; /* For people to read. */
    double weight;
    double hz;
    double low_hz, high_hz;
    const struct ta_measurement *target;
    double widths_deg[2]; /* Horizontal and vertical. */
    bool has_free_gain;
    int change_count;
    const char **changes; /* For this goal alone, as KEY=VALUE. */
} ta_goal;

static inline bool ta_goal_is_pitch(const ta_goal *goal) {
    return goal->kind == TA_GOAL_RESONANCE || goal->kind == TA_GOAL_DIP || goal->kind == TA_GOAL_PLAYED;
}

/* The key that asks for this kind. */
const char *ta_goal_kind_name(ta_goal_kind kind);

#endif
