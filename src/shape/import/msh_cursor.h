/* A cursor over the bytes of an MSH file, or of another mesh. */
#ifndef TA_IMPORT_MSH_CURSOR_H
#define TA_IMPORT_MSH_CURSOR_H

#include <stdint.h>

#include "base/error.h"

/* The first fault sticks: the cursor then stays where it is, and every read gives 0. */
typedef struct ta_scan {
    const char *path;
    const char *begin, *at, *end; /* *end is a NUL. */
    bool binary;
    bool is_foreign;      /* Not an MSH file, so advice on Gmsh would not help. */
    const char *expected; /* What should have stood at the cursor; NULL while all is well. */
} ta_scan;

void ta_scan_fault(ta_scan *scan, const char *expected);

/* Turns a fault into an error that names its line, or its byte in a binary file. */
ta_status ta_scan_check(const ta_scan *scan, ta_error *err);

/* Skips white space, and tells whether anything follows. */
bool ta_scan_more(ta_scan *scan);

/* Takes the word if it comes next, and white space follows it. */
bool ta_scan_word(ta_scan *scan, const char *word);

/* Takes the rest of a line, which must be blank. */
void ta_scan_end_of_line(ta_scan *scan);

/* A whole number written as text, even in a binary file. */
int64_t ta_scan_decimal(ta_scan *scan);

/* Fields, as text or binary: a 32-bit integer, a 64-bit one that is not negative, and a real number. */
int ta_scan_int(ta_scan *scan);
int64_t ta_scan_size(ta_scan *scan);
double ta_scan_real(ta_scan *scan);

/* Passes a count of items through if the rest of the file has at least bytes_each for each. */
int64_t ta_scan_bound(ta_scan *scan, int64_t count, int bytes_each);

#endif
