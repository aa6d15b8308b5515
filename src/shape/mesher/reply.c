#include "shape/mesher/mesher.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"

enum { MAX_TEXT = 900, MAX_WARNINGS = 5 };

static void write_all(const void *data, size_t bytes) {
    for (size_t done = 0; done < bytes;) {
        const ssize_t count = write(TA_MESHER_FD, (const char *)data + done, bytes - done);
        if (count < 0 && errno != EINTR) _exit(1);
        if (count > 0) done += count;
    }
}

void say(ta_message message, const void *payload) {
    write_all(&message, sizeof message);
    write_all(payload, message.bytes);
}

void say_text(ta_message_kind kind, const char *format, ...) {
    char text[MAX_TEXT];
    va_list arguments;
    va_start(arguments, format);
    ta_vformat(text, sizeof text, format, arguments);
    va_end(arguments);
    say((ta_message){.kind = kind, .bytes = strlen(text)}, text);
}

void refuse(const job *j, const char *format, ...) {
    char text[MAX_TEXT];
    va_list arguments;
    va_start(arguments, format);
    ta_vformat(text, sizeof text, format, arguments);
    va_end(arguments);
    say_text(TA_SAY_REFUSAL, "%s: %s", j->path, text);
    _exit(0);
}

static _Noreturn void refuse_for(const job *j, const char *cause, bool reading) {
    /* Gmsh's parser writes: 'FILE', line N: TEXT. */
    const char *line = *cause == '\'' ? strstr(cause, "', line ") : NULL;
    const char *text = line ? strstr(line, ": ") : NULL;
    if (text) {
        say_text(TA_SAY_REFUSAL, "%.*s:%.*s: Gmsh says: %s; mend the script", (int)(line - cause - 1), cause + 1,
                 (int)strspn(line + 8, "0123456789"), line + 8, text + 2);
        _exit(0);
    }
    if (reading) refuse(j, "Gmsh cannot read it: %s; open it in Gmsh, and mend it or export it again", cause);
    refuse(j, "Gmsh cannot mesh it: %s; mend the geometry there, or make the elements smaller", cause);
}

void check(const job *j, int ierr) {
    if (!ierr) return;
    char *last = NULL;
    gmshLoggerGetLastError(&last, &ierr);
    refuse_for(j, !ierr && last && *last ? last : "it gives no reason, and may have run out of memory", false);
}

/* The library judges curved elements for itself, and a script's pictures and other output are of no concern. */
static bool is_harmless(const char *text, bool reading) {
    if (!reading && strstr(text, "Unknown OpenCASCADE entity")) return true; /* From asking for a measure. */
    static const char *const WORDS[] = {
        "Failed to reach critical value", "jac. < 0", "graphical interface", "Optimization failed", "ANN support",
        "Unknown output file format"};
    for (size_t i = 0; i < sizeof WORDS / sizeof *WORDS; i++)
        if (strstr(text, WORDS[i])) return true;
    return false;
}

void check_log(const job *j, bool reading) {
    char **lines = NULL, *last = NULL;
    size_t count = 0;
    int ierr = 0, warning_count = 0;
    gmshLoggerGet(&lines, &count, &ierr);
    check(j, ierr);
    for (size_t i = 0; i < count; i++) {
        const char *colon = strstr(lines[i], ": "), *text = colon ? colon + 2 : lines[i];
        if (is_harmless(text, reading)) continue;
        if (!strncmp(lines[i], "Error", 5) || strstr(text, "Unable to open file")) refuse_for(j, text, reading);
        if (reading && !strncmp(lines[i], "Warning", 7) && j->request.kind == TA_SOURCE_SCRIPT &&
            warning_count++ < MAX_WARNINGS)
            say_text(TA_SAY_WARNING, "Gmsh says: %s", text);
    }
    gmshLoggerGetLastError(&last, &ierr); /* A script may have silenced the log. */
    if (!ierr && last && *last && !is_harmless(last, reading)) refuse_for(j, last, reading);
}

void check_pool(const job *j) {
    if (j->pool.refused_bytes) refuse(j, "meshing it ran out of memory; use larger elements");
}
