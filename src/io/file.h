/* Files that appear whole or not at all. */
#ifndef TA_IO_FILE_H
#define TA_IO_FILE_H

#include "base/error.h"

/* Writes the bytes beside the path, then renames them into place. */
ta_status ta_file_replace(const char *path, const void *data, size_t size, ta_error *err);

/* Whether both paths lead to one existing file. */
bool ta_file_same(const char *a, const char *b);

#endif
