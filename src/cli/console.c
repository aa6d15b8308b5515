#include "console.h"

#include <math.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { BAR_WIDTH = 20 };

static const double BAR_INTERVAL_S = 0.1;

/* A signal handler can reach nothing but the file's own variables. */
static atomic_bool writing_files, interrupted, reports_interrupt;

static void on_interrupt(int number) {
    (void)number;
    if (writing_files && !atomic_exchange(&interrupted, true)) return;
    static const char message[] = "\ninterrupted\n";
    if (reports_interrupt && write(STDERR_FILENO, message, sizeof message - 1) < 0) reports_interrupt = false;
    _exit(EXIT_INTERRUPTED);
}

static double clock_s(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

bool launched_first(void) {
    static const char *const names[] = {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        const char *rank = getenv(names[i]);
        if (rank) return strcmp(rank, "0") == 0;
    }
    return true;
}

void console_open(console *screen, bool quiet) {
    const char *kind = getenv("TERM");
    *screen = (console){.speaks = launched_first(), .quiet = quiet, .next_bar_s = clock_s() + BAR_INTERVAL_S};
    screen->terminal = isatty(STDERR_FILENO) && !(kind && strcmp(kind, "dumb") == 0);
    reports_interrupt = screen->speaks;

    const struct sigaction action = {.sa_handler = on_interrupt, .sa_flags = SA_RESTART};
    struct sigaction hangup;
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN) sigaction(SIGHUP, &action, NULL);
    /* A closed pipe and a limit on file sizes then show as failed writes, which are reported and tidied up. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

void console_set_writing(bool writing) {
    writing_files = writing;
    if (!writing && interrupted) on_interrupt(SIGINT);
}

void console_clear_bar(console *screen) {
    if (screen->bar_shown) fputs("\r\033[K", stderr);
    screen->bar_shown = false;
}

/* One write, so that lines from several processes do not mix. Names from files cannot send codes to the terminal. */
static void say(console *screen, const char *prefix, const char *text) {
    if (!screen->speaks) return;
    char line[sizeof(ta_error) + 32];
    snprintf(line, sizeof line, "%s%s", prefix, text);
    for (char *c = line; *c; c++)
        if ((unsigned char)*c < ' ' && *c != '\n' && *c != '\t') *c = '?';
    console_clear_bar(screen);
    fprintf(stderr, "%s\n", line);
}

void console_print_error(console *screen, const ta_error *err) { say(screen, "error: ", err->message); }

static void on_warning(void *user, const char *text) { say(user, "warning: ", text); }

static void on_note(void *user, const char *text) {
    if (!((console *)user)->quiet) say(user, "note: ", text);
}

/* Where the fraction is unknown, a mark runs along the bar. */
static void draw_bar(const char *phase, double fraction, double now_s) {
    char bar[BAR_WIDTH + 1] = "", percent[8] = "";
    memset(bar, ' ', BAR_WIDTH);
    if (fraction >= 0) {
        memset(bar, '#', (size_t)(fmin(fraction, 1) * BAR_WIDTH));
        snprintf(percent, sizeof percent, "%3.0f %%", floor(100 * fmin(fraction, 1)));
    } else {
        bar[(int)fmod(now_s / BAR_INTERVAL_S, BAR_WIDTH)] = '#';
    }
    fprintf(stderr, "\r%-10.16s [%s] %s\033[K", phase, bar, percent);
}

static bool on_progress(void *user, const char *phase, double fraction) {
    console *screen = user;
    if (screen->terminal && screen->speaks && !screen->quiet && clock_s() >= screen->next_bar_s) {
        screen->next_bar_s = clock_s() + BAR_INTERVAL_S;
        screen->bar_shown = true;
        draw_bar(phase, fraction, screen->next_bar_s);
    }
    return !interrupted;
}

ta_monitor console_monitor(console *screen) {
    return (ta_monitor){.warning = on_warning, .note = on_note, .progress = on_progress, .user = screen};
}

int exit_code(ta_status status) {
    if (status == TA_OK) return EXIT_SUCCESS;
    return status == TA_BAD_INPUT ? EXIT_BAD_INPUT : status == TA_CANCELLED ? EXIT_INTERRUPTED : EXIT_FAILURE;
}

ta_status fail(ta_error *err, ta_status status, const char *format, ...) {
    *err = (ta_error){.status = status};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(err->message, sizeof err->message, format, arguments);
    va_end(arguments);
    return status;
}
