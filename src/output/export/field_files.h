/* The pressure on the mesh, in files that ParaView and Gmsh open. Coordinates are in the mesh file's unit. */
#ifndef TA_EXPORT_FIELD_FILES_H
#define TA_EXPORT_FIELD_FILES_H

#include "base/files/drafts.h"
#include "output/result/result.h"

/* Stages fields.msh, a .vtu file for each snapshot, and the lists fields-frequency.pvd and fields-time.pvd. */
ta_status ta_fields_stage(ta_drafts *drafts, const char *folder, const ta_result *result, ta_error *err);

#endif
