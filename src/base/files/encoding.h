/* Text files as people save them. */
#ifndef TA_FILES_ENCODING_H
#define TA_FILES_ENCODING_H

#include "base/pool.h"

/* Reads a text file into UTF-8 with \n line ends and a final NUL, from UTF-8 or UTF-16, with or without a byte-order
 * mark, or from Windows-1252. Refuses a binary file, and one of more than max_bytes. `what` names the file's role in
 * messages, as in "bore table". */
ta_status ta_decode_file(ta_pool *pool, const char *path, const char *what, size_t max_bytes, char **text,
                         ta_error *err);

/* Whether the whole word is a finite decimal number, such as -1.5E3. Hexadecimal, "inf" and "nan" are not. */
bool ta_decode_number(const char *word, double *value);

/* Compares without regard to the case of ASCII letters, in any locale. */
bool ta_same_word(const char *a, const char *b);

#endif
