/* What the command line asks for, and the tables that describe its words. */
#ifndef TA_CLI_REQUEST_H
#define TA_CLI_REQUEST_H

#include <thinair.h>

typedef enum command_id {
    IR,
    SWEEP,
    CHECK,
    RUN,
    STUDY,
    TUNE,
    PLAY,
    DISTORTION,
    AURALIZE,
    INFO,
    INIT,
    MESH,
    FIT,
    COMMANDS,
    NO_COMMAND = COMMANDS
} command_id;

enum { MAX_FILES = 2, MAX_FIELDS = 1000, MAX_VARIED = 64 };

typedef struct request {
    command_id command;
    const char *files[MAX_FILES];
    const char *output, *save, *signal, *score, *receiver;
    bool help, version, quiet, json, each_source;
    ta_simulation_options simulation;
    ta_ir_options ir;
    ta_write_options write;
    ta_auralize_options auralize;
    ta_equation equation;
    double amplitude, tolerance, sensitivity_hz, band_hz[2]; /* 0 where not given. */
    int frequency_count, time_count;                         /* Of --fields. */
    double frequencies_hz[MAX_FIELDS], times_s[MAX_FIELDS];
    int amplitude_count; /* Of distortion, whose frequencies are those above. */
    double amplitudes[MAX_FIELDS];
    int vary_count;
    const char *vary[MAX_VARIED];
    int petsc_option_count;
    char **petsc_options;
} request;

typedef struct command {
    const char *name;
    int file_count;
    const char *usage, *summary, *description, *example;
} command;

typedef struct option {
    const char *name;
    const char *value; /* What the help calls it; NULL for a switch. */
    unsigned commands; /* A bit for each command that takes the option. One name may have several rows. */
    /* Stores the value, or returns false. Where this is NULL, a switch or a string is stored at `offset`. */
    bool (*take)(const char *text, request *into);
    size_t offset;
    const char *wants; /* Completes "give ...". */
    const char *help;
} option;

extern const command commands[COMMANDS];
extern const option options[]; /* Ends with a row that has no name. */

static inline bool option_suits(const option *row, command_id id) { return row->commands & 1U << id; }
static inline bool command_may_solve(command_id id) { return id < INFO; }

/* Pairs such as "-o" and "--output". Ends with a pair of NULLs. */
extern const char *const short_forms[][2];

ta_status parse_request(int argc, char **argv, request *out, ta_error *err);

/* Prints the help of one command, or the overview for NO_COMMAND. */
void print_help(command_id id);

#endif
