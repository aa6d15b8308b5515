/* What can be told of a path without opening it. */
#ifndef TA_FILES_PATHS_H
#define TA_FILES_PATHS_H

#include "base/error.h"

/* Whether both paths lead to one existing file. */
bool ta_file_same(const char *a, const char *b);

#endif
