/* The help texts, from the tables of commands and options. */
#include <stdio.h>
#include <string.h>

#include "request.h"

enum { HELP_COLUMN = 26 };

static void print_overview(void) {
    puts("thinair turns a mesh of a small acoustic device into its impulse response.\n\n"
         "Usage: thinair COMMAND [OPTION...] [-- PETSC-OPTION...]\n\nCommands:");
    for (const command *c = commands; c < commands + COMMANDS; c++)
        printf("  %s %-*s %s\n", c->name, 28 - (int)strlen(c->name), c->usage, c->summary);
    puts("\n`thinair COMMAND --help` lists a command's options, and `man thinair` says more.\n"
         "The exit status is 0 for success, 1 for a failed check or computation, and 2 for\nbad input.");
}

static void print_option(const option *row) {
    int i = 0;
    while (short_forms[i][0] && strcmp(short_forms[i][1], row->name) != 0) i++;
    int column = short_forms[i][0] ? printf("  %s, ", short_forms[i][0]) : printf("%6s", "");
    column += printf("%s %s", row->name, row->value ? row->value : "");
    for (const char *line = row->help; *line; column = 0) {
        const int length = (int)strcspn(line, "\n");
        printf("%*s%.*s\n", HELP_COLUMN - column, "", length, line);
        line += length + (line[length] != '\0');
    }
}

void print_help(command_id id) {
    if (id == NO_COMMAND) {
        print_overview();
        return;
    }
    const command *c = &commands[id];
    printf("Usage: thinair %s %s [OPTION...]%s\n\n%s\n\nOptions:\n", c->name, c->usage,
           command_may_solve(id) ? " [-- PETSC-OPTION...]" : "", c->description);
    for (const option *row = options; row->name; row++)
        if (option_suits(row, id)) print_option(row);
    printf("\nExample:\n  %s\n", c->example);
}
