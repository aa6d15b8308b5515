/* The pressure on the mesh, in files that ParaView and Gmsh open. Coordinates are in the mesh file's unit. */
#ifndef TA_IO_FIELDS_H
#define TA_IO_FIELDS_H

#include "io/result.h"
#include "io/stage.h"

/* Stages fields.msh, a .vtu file for each snapshot, and the lists fields-frequency.pvd and fields-time.pvd. */
ta_status ta_fields_stage(ta_stage *stage, const char *folder, const ta_result *result, ta_error *err);

#endif
