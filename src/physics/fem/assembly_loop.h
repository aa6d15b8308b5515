/* The inner loop of assemble.c, which integrates several elements at once. */
#ifndef TA_FEM_ASSEMBLY_LOOP_H
#define TA_FEM_ASSEMBLY_LOOP_H

#include "base/lanes.h"
#include "physics/fem/pattern.h"

/* What slow flow needs to know of a cell. */
typedef struct ta_flow_cell {
    double openness;        /* 1 where the air flows freely, 0 in foam. */
    double viscosity;       /* Over that of the case's own air. */
    double permeability_m2; /* For the flow that the cell's own velocities cannot hold. */
    double smoothing_m2;    /* The same for the part of a pressure gradient that varies within the cell. */
} ta_flow_cell;

typedef struct ta_assembly {
    const ta_pattern *pattern;
    const double *w;      /* By element, or NULL for 1. */
    const ta_rule *rules; /* By shape. */
    double *mass, *stiffness;
    const ta_flow_cell *flow_cells; /* Unless NULL, these take the place of w, as ta_assemble_flow says. */
    double (*gradients)[3], (*transposed)[3];
} ta_assembly;

/* Fills a run of rows from every element that touches them, so that no two threads write to one place. */
typedef void ta_assembly_loop(const ta_assembly *j, int first, int end);
ta_assembly_loop TA_VARIANTS(ta_assemble_rows);

#endif
