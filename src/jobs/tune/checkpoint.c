/* Where the search has got to, for a run that is interrupted. It is only a cache, so it has this machine's layout. */
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "base/files/drafts.h"
#include "base/format.h"
#include "jobs/tune/tuning.h"

typedef struct checkpoint {
    uint64_t fingerprint;
    double places[TA_MAX_VARIABLES];
} checkpoint;

typedef struct place {
    char path[PATH_MAX];
} place;

static place place_of(const ta_tuning *t) {
    place out;
    ta_format(out.path, sizeof out.path, "%s/.tuning", t->folder);
    return out;
}

bool ta_checkpoint_read(const ta_tuning *t, double *places) {
    FILE *file = fopen(place_of(t).path, "rbe");
    if (!file) return false;
    checkpoint found;
    bool holds = fread(&found, sizeof found, 1, file) == 1 && found.fingerprint == t->fingerprint;
    fclose(file);
    for (int k = 0; holds && k < t->variable_count; k++) holds = 0 <= found.places[k] && found.places[k] <= 1;
    if (holds) memcpy(places, found.places, sizeof found.places);
    return holds;
}

ta_status ta_checkpoint_write(const ta_tuning *t, const double *places, ta_error *err) {
    checkpoint reached = {.fingerprint = t->fingerprint};
    memcpy(reached.places, places, sizeof reached.places);
    return ta_file_replace(place_of(t).path, &reached, sizeof reached, err);
}

void ta_checkpoint_remove(const ta_tuning *t) { remove(place_of(t).path); }
