/* A result with known contents, and ways to read files back. */
#ifndef TESTS_IO_SAMPLE_H
#define TESTS_IO_SAMPLE_H

#include "output/result/result.h"

/* Each receiver is a band-pass with a peak gain of 2 at 1 kHz, and Q = 10. The source is a driver. */
ta_result *sample_result(int count, const char *const *names);
double complex sample_spectrum(double hz);

/* A file's bytes, with a NUL after them. size may be NULL. */
char *read_bytes(ta_pool *pool, const char *path, size_t *size);

/* The entries of a folder, hidden ones too; -1 if there is no such folder. */
int count_entries(const char *folder);

#endif
