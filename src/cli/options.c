/* The commands and options, and how each value is read. The program stays in the C locale. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "request.h"

const command commands[COMMANDS] = {
    [IR] = {"ir", 1, "CASE -o DIR", "compute impulse responses and spectra",
            "Steps an impulse through the device. Writes NAME.wav and NAME.csv for each\n"
            "receiver, then summary.json and report.html. CASE may be a saved model.",
            "thinair ir driver.yaml -o out --check"},
    [SWEEP] = {"sweep", 1, "CASE -o DIR", "solve frequency by frequency",
               "Solves the whole mesh at each of the case's frequencies, with the exact loss\n"
               "kernel. Writes NAME.csv for each receiver.",
               "thinair sweep driver.yaml -o out --equation model"},
    [CHECK] = {"check", 1, "CASE", "compare the two at about eight frequencies",
               "Compares the impulse response with frequency-domain solves at about eight\n"
               "frequencies, resonances among them. Exits with 1 if they differ.",
               "thinair check driver.yaml --tolerance 0.002"},
    [RUN] = {"run", 1, "CASE --signal S -o DIR", "step a signal through the device",
             "Steps the device with a signal as its source. Writes NAME.wav and NAME.csv for\n"
             "each receiver, in physical units. CASE may be a saved model.",
             "thinair run resonator.yaml --signal burst:500:10 --amplitude 0.01 -o out"},
    [STUDY] = {"study", 1, "CASE --vary K=V -o DIR", "solve a case for several values",
               "Computes impulse responses for every combination of the varied values, side by\n"
               "side. Writes a folder for each, then study.csv and a report.html that overlays\n"
               "them. Run it again, and it solves only what is missing or has changed.",
               "thinair study tube.yaml --vary parameters.length=10:20:6 -o out"},
    [TUNE] = {"tune", 1, "CASE --vary K=A..B -o DIR", "find the values that meet a case's goals",
              "Changes the varied values, within their bounds, until the case's `goals` are\n"
              "met as well as they can be. Writes tuned.yaml, tune.json, report.html and the\n"
              "tuned case's results. Run it again, and it goes on where it was interrupted.",
              "thinair tune pipe.yaml --vary holes.upper.position=100..130 -o out"},
    [PLAY] = {"play", 1, "CASE -o DIR", "blow a reed, lips or a flue",
              "Blows the instrument. Writes NAME.wav for each receiver, in physical units, and\n"
              "each note's pitch and level. CASE may be a saved model.",
              "thinair play whistle.yaml --score tune.mid -o out"},
    [DISTORTION] = {"distortion", 1, "CASE -o DIR", "measure harmonics and compression",
                    "Drives the device with steady tones, through its motors' curves and its jets.\n"
                    "Writes NAME.distortion.csv for each receiver. CASE may be a saved model.",
                    "thinair distortion box.yaml --amplitude 1,10 --frequencies 30,50 -o out"},
    [AURALIZE] = {"auralize", 2, "RESPONSE IN -o OUT", "hear audio through a response",
                  "Convolves the audio file IN with RESPONSE, which is an audio file, a case or a\n"
                  "saved model.",
                  "thinair auralize out/outlet.wav music.flac -o heard.wav --normalize"},
    [INFO] = {"info", 1, "FILE", "describe a mesh, a CAD file or a case",
              "Lists the groups and sizes of a mesh, a CAD file or a case, with the highest\n"
              "frequency that the mesh resolves, and advice.",
              "thinair info device.step -o faces"},
    [INIT] = {"init", 1, "MESH", "write a case file for a mesh",
              "Prints a commented case file that lists the mesh's groups.", "thinair init device.msh -o device.yaml"},
    [MESH] = {"mesh", 1, "CASE -o FILE", "write the mesh that a case would use",
              "Writes the mesh that the case would use as a .msh file, with its groups.",
              "thinair mesh ear.yaml -o ear.msh"},
    [FIT] = {"fit", 0, "--band LO:HI", "show the fit of the wall-loss kernel",
             "Prints the poles, weights and error of the sum of exponentials that stands for\n"
             "the wall-loss kernel in a band.",
             "thinair fit --band 20:20kHz --tolerance 1e-4"},
};

typedef struct unit {
    const char *name;
    double size;
} unit;

/* Each list ends with a row that has no name. */
static const unit PLAIN[] = {{"", 1}, {0}};
static const unit HERTZ[] = {{"", 1}, {"Hz", 1}, {"kHz", 1e3}, {"k", 1e3}, {0}};
static const unit SECONDS[] = {{"", 1}, {"s", 1}, {"ms", 1e-3}, {"us", 1e-6}, {0}};
static const unit DECIBELS[] = {{"", 1}, {"dB", 1}, {0}};
static const unit SHARE[] = {{"", 1}, {"%", 1e-2}, {0}};

static bool spells(const char *text, size_t length, const char *word) {
    return strlen(word) == length && strncasecmp(text, word, length) == 0;
}

/* Reads a decimal number and one of the units from the first `length` characters. */
static bool read_part(const char *text, size_t length, const unit *units, double *value) {
    char *end = NULL;
    const double number = strtod(text, &end);
    size_t used = (size_t)(end - text);
    if (used == 0 || used > length || used > strspn(text, " 0123456789+-.eE")) return false;
    used += used < length && text[used] == ' ';
    for (; units->name; units++)
        if (spells(text + used, length - used, units->name)) return isfinite(*value = number * units->size);
    return false;
}

static bool read_quantity(const char *text, const unit *units, double *value) {
    return read_part(text, strlen(text), units, value);
}

static bool take_engine(const char *text, request *into) {
    static const char *const names[] = {
        [TA_ENGINE_AUTO] = "auto", [TA_ENGINE_REDUCED] = "reduced", [TA_ENGINE_FULL] = "full"};
    for (ta_engine engine = TA_ENGINE_AUTO; engine <= TA_ENGINE_FULL; engine++) {
        into->simulation.engine = engine;
        if (strcasecmp(text, names[engine]) == 0) return true;
    }
    return false;
}

static bool take_equation(const char *text, request *into) {
    into->equation = strcasecmp(text, "model") == 0 ? TA_EQUATION_MODEL : TA_EQUATION_PAPER;
    return into->equation == TA_EQUATION_MODEL || strcasecmp(text, "paper") == 0;
}

static bool take_threads(const char *text, request *into) {
    double count = 0;
    if (!read_quantity(text, PLAIN, &count) || count < 1 || count > 256 || count != floor(count)) return false;
    into->simulation.thread_count = (int)count;
    return true;
}

static bool take_sample_rate(const char *text, request *into) {
    double rate_hz = 0;
    if (!read_quantity(text, HERTZ, &rate_hz) || rate_hz < 1 || fabs(rate_hz - round(rate_hz)) > 1e-6) return false;
    into->simulation.sample_rate_hz = round(rate_hz);
    return true;
}

static bool take_duration(const char *text, request *into) {
    return read_quantity(text, SECONDS, &into->simulation.duration_s) && into->simulation.duration_s > 0;
}

static bool take_amplitude(const char *text, request *into) {
    return read_quantity(text, PLAIN, &into->amplitude) && into->amplitude != 0;
}

static bool take_gain(const char *text, request *into) {
    return read_quantity(text, DECIBELS, &into->auralize.gain_db) && fabs(into->auralize.gain_db) <= 300;
}

static bool take_tolerance(const char *text, request *into) {
    return read_quantity(text, SHARE, &into->tolerance) && 0 < into->tolerance && into->tolerance < 1;
}

static bool take_sensitivity(const char *text, request *into) {
    return read_quantity(text, HERTZ, &into->sensitivity_hz) && into->sensitivity_hz > 0;
}

static bool take_band(const char *text, request *into) {
    const size_t length = strcspn(text, ":");
    double *band_hz = into->band_hz;
    return text[length] && read_part(text, length, HERTZ, &band_hz[0]) &&
           read_quantity(text + length + 1, HERTZ, &band_hz[1]) && 0 < band_hz[0] && band_hz[0] < band_hz[1];
}

static bool take_each(const char *text, bool (*take)(const char *, size_t, request *), request *into) {
    for (;; text++) {
        const size_t length = strcspn(text, ",");
        if (!take(text, length, into)) return false;
        text += length;
        if (!*text) return true;
    }
}

static bool take_format(const char *text, size_t length, request *into) {
    const bool frd = spells(text, length, "frd"), zma = spells(text, length, "zma");
    into->write.frd |= frd;
    into->write.zma |= zma;
    return frd || zma;
}

/* One value, or FIRST:LAST:COUNT in equal steps, or FIRST:LAST:COUNT:log in equal ratios. */
typedef struct range {
    double first, last, count;
    bool by_ratio;
} range;

/* A bare FIRST has the unit of LAST. */
static bool read_range(const char *text, size_t length, const unit *units, range *out) {
    const char *parts[5] = {text}, *end = text + length;
    size_t lengths[5] = {0}, count = 0;
    for (const char *next = text; count < 5 && next <= end; next += lengths[count++] + 1)
        parts[count] = next, lengths[count] = strcspn(next, ":,");
    *out = (range){.count = 1, .by_ratio = count == 4};
    if (!read_part(text, lengths[0], units, &out->first)) return false;
    out->last = out->first;
    if (count == 1) return true;
    if (count < 3 || count > 4 || !read_part(parts[1], lengths[1], units, &out->last) ||
        !read_part(parts[2], lengths[2], PLAIN, &out->count))
        return false;
    if (read_part(text, lengths[0], PLAIN, &(double){0}))
        for (const unit *u = units; u->name; u++)
            if (read_part(parts[1], lengths[1], (const unit[]){*u, {0}}, &(double){0})) out->first *= u->size;
    if (out->by_ratio && !(spells(parts[3], lengths[3], "log") && out->first > 0 && out->last > 0)) return false;
    return 2 <= out->count && out->count == floor(out->count);
}

/* `taken` of the MAX_FIELDS places are in use. */
static bool add_range(const range *r, int taken, double *values, int *count) {
    if (taken + r->count > MAX_FIELDS) return false;
    for (int i = 0; i + 1 < r->count; i++) {
        const double t = i / (r->count - 1);
        values[(*count)++] = r->by_ratio ? r->first * pow(r->last / r->first, t) : r->first + t * (r->last - r->first);
    }
    values[(*count)++] = r->last;
    return true;
}

static bool take_field(const char *text, size_t length, request *into) {
    range hz, seconds;
    const bool is_frequency = read_range(text, length, HERTZ, &hz),
               is_time = read_range(text, length, SECONDS, &seconds);
    const int taken = into->frequency_count + into->time_count;
    if (is_time && (into->command == RUN || !is_frequency))
        return seconds.first >= 0 && seconds.last >= 0 && into->command != SWEEP &&
               add_range(&seconds, taken, into->times_s, &into->time_count);
    return is_frequency && hz.first > 0 && hz.last > 0 &&
           add_range(&hz, taken, into->frequencies_hz, &into->frequency_count);
}

static bool take_level(const char *text, size_t length, request *into) {
    range r;
    return read_range(text, length, PLAIN, &r) && r.first > 0 && r.last > 0 &&
           add_range(&r, into->amplitude_count, into->amplitudes, &into->amplitude_count);
}

static bool take_tone(const char *text, size_t length, request *into) {
    range r;
    return read_range(text, length, HERTZ, &r) && r.first > 0 && r.last > 0 &&
           add_range(&r, into->frequency_count, into->frequencies_hz, &into->frequency_count);
}

static bool take_vary(const char *text, request *into) {
    if (into->vary_count == MAX_VARIED || !strchr(text, '=')) return false;
    into->vary[into->vary_count++] = text;
    return true;
}

static bool take_levels(const char *text, request *into) { return take_each(text, take_level, into); }
static bool take_tones(const char *text, request *into) { return take_each(text, take_tone, into); }
static bool take_formats(const char *text, request *into) { return take_each(text, take_format, into); }
static bool take_fields(const char *text, request *into) { return take_each(text, take_field, into); }

#define FOR(id) (1U << (id))
#define STORE(member) NULL, offsetof(request, member)
#define STEPPERS (FOR(IR) | FOR(CHECK) | FOR(RUN) | FOR(STUDY) | FOR(TUNE) | FOR(PLAY) | FOR(AURALIZE))
#define PLAYERS (FOR(PLAY) | FOR(DISTORTION))
#define EVERY (FOR(COMMANDS) - 1)

const option options[] = {
    {"--output", "DIR", FOR(IR) | PLAYERS | FOR(SWEEP) | FOR(RUN) | FOR(STUDY) | FOR(TUNE), STORE(output), "a folder",
     "the folder for the results"},
    {"--output", "OUT", FOR(AURALIZE), STORE(output), "a file", "the audio file to write"},
    {"--output", "FILE", FOR(INIT), STORE(output), "a file", "write the case to a new file"},
    {"--vary", "KEY=VALUES", FOR(STUDY), take_vary, 0,
     "up to 16 keys, each with its values, such as air.temperature=15,25",
     "a path into the case, and a list A,B,C, or N\nvalues A:B:N, or note=all; may be repeated"},
    {"--vary", "KEY=LO..HI", FOR(TUNE), take_vary, 0,
     "up to 64 keys, each with its bounds, such as parameters.length=60..120",
     "a path into the case, and its bounds;\nmay be repeated"},
    {"--receiver", "NAME", FOR(STUDY), STORE(receiver), "a receiver's name",
     "which one the table describes (default: the first)"},
    {"--output", "DIR", FOR(INFO), STORE(output), "a folder", "write faces.html, to choose faces by clicking"},
    {"--output", "FILE", FOR(MESH), STORE(output), "a file", "the .msh file to write"},
    {"--signal", "S", FOR(RUN), STORE(signal), "an audio file, step, burst:HZ:CYCLES or chirp:HZ:HZ:SECONDS",
     "an audio file, step, burst:HZ:CYCLES[:hann]\nor chirp:HZ:HZ:SECONDS"},
    {"--amplitude", "A", FOR(RUN), take_amplitude, 0, "a number other than 0, such as 0.01",
     "the signal's size, in m/s, Pa or V (default 1)"},
    {"--amplitude", "A", FOR(AURALIZE), take_amplitude, 0, "a number other than 0, such as 10",
     "the file's full scale, in m/s, Pa or V, with\nthe case's motor curves and jets"},
    {"--amplitude", "LIST", FOR(DISTORTION), take_levels, 0, "up to 1000 numbers above 0, such as 1,10",
     "the tones' peaks, in m/s, Pa or V (default 1)"},
    {"--frequencies", "LIST", FOR(DISTORTION), take_tones, 0, "up to 1000 frequencies, such as 30,50,1kHz",
     "of the tones (default: six in each octave)"},
    {"--score", "FILE", FOR(PLAY), STORE(score), "a file", "a MIDI file, or a list of notes and lengths"},
    {"--check", NULL, PLAYERS, STORE(ir.check), NULL, "hold the harmonics to frequency-domain solves"},
    {"--physical", NULL, FOR(IR) | FOR(STUDY) | FOR(TUNE), STORE(ir.physical), NULL,
     "leave the WAV files in physical units"},
    {"--check", NULL, FOR(IR) | FOR(STUDY) | FOR(TUNE), STORE(ir.check), NULL,
     "add frequency-domain solves to the report"},
    {"--lossless", NULL, FOR(IR) | FOR(STUDY) | FOR(TUNE), STORE(ir.lossless), NULL,
     "add the curve without wall losses"},
    {"--refine", NULL, FOR(IR) | FOR(STUDY) | FOR(TUNE), STORE(ir.refine), NULL,
     "repeat on a finer mesh, and report the mesh error"},
    {"--sensitivity", "HZ", FOR(IR), take_sensitivity, 0, "a frequency, such as 440 or 2.5kHz",
     "paint the walls by what carving them does to\nthe level there, and to the nearest resonance"},
    {"--receiver", "NAME", FOR(IR), STORE(receiver), "a receiver's name", "which one that is for (default: the first)"},
    {"--save", "FILE", FOR(IR), STORE(save), "a file", "store the reduced model, to use in place of CASE"},
    {"--each-source", NULL, FOR(IR) | FOR(SWEEP) | FOR(RUN) | FOR(CHECK), STORE(each_source), NULL,
     "add each source's own response, in SOURCE/"},
    {"--equation", "NAME", FOR(SWEEP), take_equation, 0, "paper or model",
     "paper (default), or model for the case's losses"},
    {"--fields", "LIST", FOR(IR), take_fields, 0,
     "up to 1000 frequencies or times, such as 1000,2.5kHz,3ms, or the range 0:3ms:31",
     "write the pressure on the mesh at these\nfrequencies and times: 1000,2.5kHz,0:3ms:31"},
    {"--fields", "LIST", FOR(SWEEP), take_fields, 0,
     "up to 1000 frequencies, such as 1000,2.5kHz, or the range 1:2kHz:11",
     "write the pressure on the mesh at these\nfrequencies: 500,1:2kHz:11"},
    {"--fields", "LIST", FOR(RUN), take_fields, 0,
     "up to 1000 times or frequencies, such as 0.01,3ms,2.5kHz, or the range 0:3ms:31",
     "write the pressure on the mesh at these times\nand frequencies: 0.01,0:3ms:31,2.5kHz"},
    {"--format", "NAME", FOR(IR) | FOR(SWEEP) | FOR(STUDY) | FOR(TUNE), take_formats, 0, "frd, zma or frd,zma",
     "add frd or zma files for loudspeaker tools"},
    {"--no-report", NULL, FOR(IR) | PLAYERS | FOR(SWEEP) | FOR(RUN) | FOR(STUDY) | FOR(TUNE), STORE(write.no_report),
     NULL, "leave out report.html"},
    {"--tolerance", "X", FOR(CHECK), take_tolerance, 0, "a number between 0 and 1, such as 0.01",
     "the largest relative difference (default 0.01)"},
    {"--band", "LO:HI", FOR(FIT), take_band, 0, "two rising frequencies, such as 20:20000", "in Hz (default 20:20000)"},
    {"--tolerance", "X", FOR(FIT), take_tolerance, 0, "a number between 0 and 1, such as 1e-3",
     "the largest relative error (default 1e-3)"},
    {"--normalize", NULL, FOR(AURALIZE), STORE(auralize.normalize), NULL, "put the peak at -1 dB of full scale"},
    {"--gain", "DB", FOR(AURALIZE), take_gain, 0, "decibels from -300 to 300, such as -6", "change the level"},
    {"--receiver", "NAME", FOR(AURALIZE), STORE(receiver), "a receiver's name",
     "which of a case's receivers (default: the first)"},
    {"--sample-rate", "HZ", STEPPERS, take_sample_rate, 0, "a whole number of hertz, such as 44100",
     "in place of the case's sample_rate"},
    {"--duration", "TIME", STEPPERS, take_duration, 0, "a time above 0, such as 0.5 or 80ms",
     "in place of the case's duration: 0.5, 80ms"},
    {"--engine", "NAME", STEPPERS | FOR(DISTORTION), take_engine, 0, "auto, reduced or full",
     "auto (default), reduced or full"},
    {"--threads", "N", EVERY, take_threads, 0, "a whole number from 1 to 256",
     "use at most N threads (default: every core)"},
    {"--allow-shell", NULL, EVERY & ~FOR(FIT), STORE(simulation.allow_shell), NULL,
     "let a .geo file run shell commands"},
    {"--json", NULL, EVERY & ~(FOR(INIT) | FOR(MESH)), STORE(json), NULL, "print the result as JSON"},
    {"--quiet", NULL, EVERY, STORE(quiet), NULL, "print no progress, notes or summary of files"},
    {"--help", NULL, EVERY | FOR(NO_COMMAND), STORE(help), NULL, "print this help"},
    {"--version", NULL, EVERY | FOR(NO_COMMAND), STORE(version), NULL, "print the version"},
    {0},
};

const char *const short_forms[][2] = {{"-o", "--output"}, {"-q", "--quiet"}, {"-h", "--help"}, {NULL, NULL}};
