#include "base/log.h"

#include <math.h>
#include <string.h>
#include <time.h>

#include "base/format.h"
#include "base/text.h"

void ta_log_init(ta_log *log, const ta_monitor *monitor) {
    if (!log) return;
    *log = (ta_log){.phase = -1};
    if (monitor) log->monitor = *monitor;
}

void ta_warn(ta_log *log, const char *format, ...) {
    if (!log) return;
    char text[sizeof log->warnings[0]];
    va_list arguments;
    va_start(arguments, format);
    ta_vformat(text, sizeof text, format, arguments);
    va_end(arguments);
    for (int i = 0; i < log->warning_count; i++)
        if (strcmp(log->warnings[i], text) == 0) return;
    if (log->warning_count < TA_MAX_WARNINGS) memcpy(log->warnings[log->warning_count++], text, strlen(text) + 1);
    if (log->monitor.warning) log->monitor.warning(log->monitor.user, text);
}

void ta_note(ta_log *log, const char *format, ...) {
    if (!log || !log->monitor.note) return;
    char text[sizeof log->notes[0]];
    va_list arguments;
    va_start(arguments, format);
    ta_vformat(text, sizeof text, format, arguments);
    va_end(arguments);
    for (int i = 0; i < TA_KEPT_NOTES; i++)
        if (strcmp(log->notes[i], text) == 0) return;
    memcpy(log->notes[log->note_count++ % TA_KEPT_NOTES], text, strlen(text) + 1);
    log->monitor.note(log->monitor.user, text);
}

void ta_log_phase(ta_log *log, const char *name) {
    if (!log) return;
    const double now_s = ta_clock_s();
    if (log->phase >= 0) log->phases[log->phase].seconds += now_s - log->started_s;
    log->started_s = now_s;
    log->phase = -1;
    if (!name) ta_log_expect(log, 0);
    if (!name) return;
    int i = 0;
    while (i < log->phase_count && strcmp(log->phases[i].name, name) != 0) i++;
    if (i == TA_MAX_PHASES) return;
    if (i == log->phase_count) log->phases[log->phase_count++] = (ta_phase){.name = name};
    log->phase = i;
}

void ta_log_expect(ta_log *log, double seconds) {
    if (!log) return;
    log->forecast_at_s = ta_clock_s();
    log->due_s = seconds > 0 ? log->forecast_at_s + fmax(seconds, TA_LONG_WORK_S) : 0;
}

double ta_log_seconds(const ta_log *log) {
    double seconds = log && log->phase >= 0 ? ta_clock_s() - log->started_s : 0;
    for (int i = 0; log && i < log->phase_count; i++) seconds += log->phases[i].seconds;
    return seconds;
}

ta_time_text ta_time_text_of(double seconds) {
    ta_time_text out;
    const double unit_s = seconds < 100 ? 1 : seconds < 6000 ? 60 : 3600;
    ta_format(out.text, sizeof out.text, seconds < 10 * unit_s ? "%.1f %s" : "%.0f %s", seconds / unit_s,
              unit_s == 1    ? "s"
              : unit_s == 60 ? "min"
                             : "h");
    return out;
}

/* The rest of the phase is taken to go at its pace so far. The bounds keep the notes few, and a guess from a small
 * fraction modest. */
static void renew_forecast(ta_log *log, double fraction) {
    const double now_s = ta_clock_s(), taken_s = now_s - log->forecast_at_s;
    if (now_s < log->due_s) return;
    const double paced_s = (now_s - log->started_s) * (1 - fraction) / fmax(fraction, 0.01);
    const double left_s = fmin(fmax(paced_s, taken_s / 2), 10 * taken_s);
    log->due_s = now_s + left_s;
    ta_note(log, "this has taken %s, which is past its forecast; it should take about %s more",
            ta_time_text_of(taken_s).text, ta_time_text_of(left_s).text);
}

ta_status ta_progress(ta_log *log, double fraction, ta_error *err) { return ta_progress_in(log, NULL, fraction, err); }

ta_status ta_progress_in(ta_log *log, const char *label, double fraction, ta_error *err) {
    if (log && log->due_s != 0) renew_forecast(log, fraction);
    if (!log || !log->monitor.progress) return TA_OK;
    const char *phase = label ? label : log->phase >= 0 ? log->phases[log->phase].name : "work";
    if (log->monitor.progress(log->monitor.user, phase, fraction)) return TA_OK;
    return TA_FAIL(err, TA_CANCELLED, "interrupted");
}

double ta_clock_s(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
