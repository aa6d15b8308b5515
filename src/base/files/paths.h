/* What can be told of a path without opening it. */
#ifndef TA_FILES_PATHS_H
#define TA_FILES_PATHS_H

#include <stddef.h>

#include "base/error.h"

/* Whether both paths lead to one existing file. */
bool ta_file_same(const char *a, const char *b);

/* Reads a path from this offset on as Windows would: backslashes part its folders, and the case of its letters does not
 * count. It is changed into that of the one file that it then names. */
void ta_path_from_windows(char *path, size_t offset);

#endif
