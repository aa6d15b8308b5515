/* From a file of any kind to its mesh. */
#ifndef TA_IMPORT_LOAD_H
#define TA_IMPORT_LOAD_H

#include "shape/import/source.h"

ta_status ta_mesh_load(ta_pool *pool, const ta_source *source, ta_log *log, ta_mesh *out, ta_error *err);

#endif
