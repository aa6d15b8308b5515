/* A job's warnings, progress and time by phase. */
#ifndef TA_BASE_LOG_H
#define TA_BASE_LOG_H

#include "base/pool.h"

enum { TA_MAX_WARNINGS = 64, TA_KEPT_NOTES = 4, TA_MAX_PHASES = 16 };

typedef struct ta_phase {
    const char *name; /* A string literal. */
    double seconds;
} ta_phase;

/* Every function here accepts a NULL log. */
typedef struct ta_log {
    ta_monitor monitor;
    int warning_count;
    char warnings[TA_MAX_WARNINGS][512];
    int note_count;
    char notes[TA_KEPT_NOTES][512]; /* The latest, in a ring. */
    int phase_count;
    ta_phase phases[TA_MAX_PHASES];
    int phase;                   /* The one under way, or -1. */
    double started_s;            /* When it began. */
    double forecast_at_s, due_s; /* When the work under way was forecast, and when that runs out; or 0. */
} ta_log;

void ta_log_init(ta_log *log, const ta_monitor *monitor);

/* Passes a warning to the monitor and keeps it for the summary, unless the same words were said before. */
void ta_warn(ta_log *log, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Passes a note to the monitor, unless it repeats one of the last few. */
void ta_note(ta_log *log, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Charges time to the named phase from now on; NULL stops the clock. A phase may be entered again. */
void ta_log_phase(ta_log *log, const char *name);

/* Notes that the work from now on should take so long; or, with 0, that it is over. It is over when the clock stops. */
void ta_log_expect(ta_log *log, double seconds);

/* The time of all phases so far. */
double ta_log_seconds(const ta_log *log);

/* Work that is shorter than this goes without a word on its time. */
#define TA_LONG_WORK_S 10.0

typedef struct ta_time_text {
    char text[32];
} ta_time_text;

/* In seconds, minutes or hours, with its unit. */
ta_time_text ta_time_text_of(double seconds);

/* Reports on the phase under way, renews a forecast that has run out, and fails with TA_CANCELLED if the monitor asks
 * to stop. */
ta_status ta_progress(ta_log *log, double fraction, ta_error *err);

/* The same under another name than the phase's, unless that is NULL. */
ta_status ta_progress_in(ta_log *log, const char *label, double fraction, ta_error *err);

/* A monotonic clock. */
double ta_clock_s(void);

#endif
