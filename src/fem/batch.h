/* The kernel of assemble.c, which integrates several elements at once. */
#ifndef TA_FEM_BATCH_H
#define TA_FEM_BATCH_H

#include "base/lanes.h"
#include "fem/assemble.h"

typedef struct ta_assembly {
    const ta_pattern *pattern;
    const ta_coefficient *w;
    const ta_rule *rules; /* By shape. */
    double *mass, *stiffness;
} ta_assembly;

/* Fills a run of rows from every element that touches them, so that no two threads write to one place. */
typedef void ta_assembly_kernel(const ta_assembly *j, int first, int end);
ta_assembly_kernel TA_VARIANTS(ta_assemble_rows);

#endif
