/* A reduced model as a file. docs/saved-models.md gives the format. */
#ifndef TA_SAVED_MODEL_FILE_H
#define TA_SAVED_MODEL_FILE_H

#include "engine/slice.h"
#include "output/result/result.h"

/* All that ir and run need of a device, without its mesh. */
typedef struct ta_saved {
    const char *writer; /* The version of thinair that wrote the file. */
    const char *title, *picture;
    ta_settings settings;
    int unknown_count;
    double resolved_hz, basis_error;
    ta_gap gap;
    int warning_count;
    const char **warnings;
    int power_count;
    ta_power_split *power;
    ta_readouts readouts;
    ta_slices slices;
} ta_saved;

/* Whether the file begins as a saved model does. */
bool ta_saved_is(const char *path);

ta_status ta_saved_write(const char *path, const ta_saved *saved, ta_error *err);
ta_status ta_saved_read(ta_pool *pool, const char *path, ta_saved *out, ta_error *err);

/* Reads what follows the header, whose checksum the caller has tested. */
ta_status ta_saved_decode(ta_pool *pool, const char *path, int version, const void *data, size_t size, ta_saved *out,
                          ta_error *err);

#endif
