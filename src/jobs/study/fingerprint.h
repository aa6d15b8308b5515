/* Hashes that tell whether a result's inputs are what they were. */
#ifndef TA_STUDY_FINGERPRINT_H
#define TA_STUDY_FINGERPRINT_H

#include <stdint.h>

#include "base/pool.h"

typedef struct ta_fingerprint {
    uint64_t hash;
    bool has_gaps; /* An input could not be found out, as where a script computes a file's name. */
} ta_fingerprint;

void ta_fingerprint_bytes(ta_fingerprint *print, const void *data, size_t size);
void ta_fingerprint_text(ta_fingerprint *print, const char *text);

/* A file's contents and, for a Gmsh script, those of the files that it reads. */
ta_fingerprint ta_fingerprint_file(const char *path);

/* The names, sizes and times of the files in a folder; 0 if there is none. */
uint64_t ta_fingerprint_folder(const char *folder);

#endif
