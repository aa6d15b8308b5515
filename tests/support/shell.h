/* Runs the command as a user would: from a shell, in the scratch folder, with thinair on the path. */
#ifndef TESTS_CLI_SHELL_H
#define TESTS_CLI_SHELL_H

#include "support/support.h"

#include <sys/types.h>

typedef struct outcome {
    int status; /* The exit code, or minus the signal that ended it. */
    const char *out, *err;
} outcome;

/* Even for root, the line cannot write where permissions forbid it. One line runs at a time. */
pid_t start_line(const char *line);
outcome finish_line(pid_t process);
outcome shell(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Only whole stacks show the leak checker that the leaks of MPI's own thread are MPI's. */
#define LAUNCHER                                                                                                       \
    "LSAN_OPTIONS=$LSAN_OPTIONS:fast_unwind_on_malloc=0 OMPI_ALLOW_RUN_AS_ROOT=1 "                                     \
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 mpirun --mca mpi_yield_when_idle 1 --oversubscribe "
#define MPIRUN LAUNCHER "-n 2 "

/* Prints a page as it stands once its scripts have run. */
#define BROWSER                                                                                                        \
    "chromium --headless $([ $(id -u) = 0 ] && echo --no-sandbox) --disable-gpu --no-first-run "                       \
    "--disable-background-networking "                                                                                 \
    "--disable-component-update --disable-sync --user-data-dir=browser --dump-dom "

/* The contents of a file in the scratch folder, valid until the program ends. */
const char *contents(const char *name);

/* The number that follows the first occurrence of the label. */
double number_after(const char *text, const char *label);

int occurrences(const char *text, const char *words);

/* A setup for a group of tests. tube.msh is an axisymmetric tube, 100 mm long and 5 mm in radius, from `inlet` to
 * `outlet`. In tube.yaml a piston sends a lossless plane wave through it, to the receiver `end`. */
int write_tube(void **state);
#define TUBE_HEAD "mesh: tube.msh\nunit: mm\ngeometry: axisymmetric\n"
#define TUBE_ENDS "boundaries: {inlet: piston, outlet: anechoic}\n"
#define TUBE_RECEIVER "receivers: {end: {surface: outlet}}\n"

void check_outcome(outcome result, int status, const char *out, const char *err, const char *file, int line);
/* The line exits with 0, and prints the words on standard output. */
#define assert_prints(result, words) check_outcome(result, 0, words, "", __FILE__, __LINE__)
/* The line exits with the status, and prints the words on standard error. */
#define assert_fails(result, status, words) check_outcome(result, status, "", words, __FILE__, __LINE__)

#endif
