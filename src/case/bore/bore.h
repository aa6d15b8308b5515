/* OpenWind's tables of a wind instrument, as a Gmsh script. */
#ifndef TA_BORE_BORE_H
#define TA_BORE_BORE_H

#include "case/case.h"

#define TA_BORE_UNIT_M 1e-3 /* The script's unit, whatever the case's is. */

typedef struct ta_bore {
    /* A .geo script in millimetres, sized for the band. The instrument's axis is y for a plain bore, which is
     * axisymmetric, and otherwise z. Its physical groups are the air, `inlet`, `outlet` and the holes' labels. */
    const char *script;
    bool axisymmetric;
    int open_count;
    const char **open_holes; /* The labels of the holes that the fingering leaves open. */
} ta_bore;

/* Reads the case's bore, holes and fingerings. */
ta_status ta_bore_read(ta_pool *pool, const ta_case *spec, ta_log *log, ta_bore *out, ta_error *err);

/* The notes of the case's fingering chart; none if it has no chart. */
ta_status ta_bore_notes(ta_pool *pool, const ta_case *spec, const char *const **notes, int *count, ta_error *err);

#endif
