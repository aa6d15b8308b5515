/* What can be told of a .geo script without running it. */
#ifndef TA_MESHER_GEO_SCANNER_H
#define TA_MESHER_GEO_SCANNER_H

#include "base/error.h"

typedef struct ta_script {
    bool meshes;     /* It has a Mesh command of its own. */
    bool structured; /* It sets counts of elements, which no size changes. */
    bool sets_sizes; /* A largest one, or those at points or by a field. */
} ta_script;

/* Refuses commands that start programs, unless allow_shell is set, and adds the script's traits to *traits. Blanks out
 * the commands that would write a file or end Gmsh; lines keep their numbers. */
ta_status ta_script_guard(const char *path, char *text, bool allow_shell, ta_script *traits, ta_error *err);

/* Calls visit with each name that takes a value from outside: those of DefineConstant[...] and Exists(...). */
void ta_script_constants(const char *text, void (*visit)(void *context, const char *name, size_t length),
                         void *context);

#endif
