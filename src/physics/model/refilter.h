/* Reduced models for a device that differs from another only in its filters. */
#ifndef TA_SRC_MODEL_REFILTER_H
#define TA_SRC_MODEL_REFILTER_H

#include "physics/model/model.h"

/* Whether a model on a mesh without wall losses has the matrices of another on that mesh, but for the walls'. */
bool ta_model_is_variant(const ta_model *bare, const ta_model *other);

/* Replaces a reduced model of that other by one that has the filters of `bare`, and shares its matrices. */
ta_status ta_model_refilter(ta_pool *pool, const ta_model *bare, const ta_model **reduced, ta_error *err);

#endif
