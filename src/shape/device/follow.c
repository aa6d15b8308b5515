#include "shape/device/follow.h"

#include <string.h>

#include "shape/import/load.h"

ta_status ta_device_follow(ta_pool *pool, const ta_case *spec, bool allow_shell, const ta_footings *footings,
                           ta_log *log, const ta_footing **out, ta_error *err) {
    ta_bore bore = {0};
    ta_answer answers[TA_ANSWERS] = {0};
    if (spec->bore_path) TA_TRY(ta_bore_read(pool, spec, NULL, &bore, err));
    const ta_source source = {.path = spec->bore_path ? spec->bore_path : spec->mesh_path,
                              .script = bore.script,
                              .spec = spec,
                              .allow_shell = allow_shell,
                              .join = footings->is_joined,
                              .followers = footings,
                              .answers = answers};
    TA_TRY(ta_mesh_load(pool, &source, log, &(ta_mesh){0}, err));
    *out = answers[TA_FOOTINGS].data;
    if (answers[TA_FOOTINGS].bytes == footings->count * sizeof **out) return TA_OK;
    return TA_FAIL(err, TA_FAILED, "%s: the mesh cannot follow the script", source.path);
}

static ta_status ask_scripts(ta_pool *scratch, const ta_case *spec, bool allow_shell, const char *name, double *out,
                             ta_error *err) {
    ta_answer answers[TA_ANSWERS] = {0};
    ta_source source = {.spec = spec,
                        .allow_shell = allow_shell,
                        .reported = name,
                        .answers = answers,
                        .known_parameters = TA_NEW(scratch, bool, spec->parameter_count + 1)};
    TA_TRY(ta_pool_check(scratch, err));
    for (int i = 0; i < spec->mesh_count; i++) {
        ta_source_kind kind;
        source.path = spec->meshes[i].path;
        if (!ta_source_kind_of(source.path, &kind) || kind != TA_SOURCE_SCRIPT) continue;
        if (ta_mesh_load(scratch, &source, NULL, &(ta_mesh){0}, NULL) != TA_OK) continue;
        if (answers[TA_REPORTED].bytes != sizeof *out) continue;
        memcpy(out, answers[TA_REPORTED].data, sizeof *out);
        return TA_OK;
    }
    return TA_FAIL(err, TA_BAD_INPUT, "%s: no script has the parameter \"%s\"", spec->path, name);
}

ta_status ta_script_parameter(const ta_case *spec, bool allow_shell, const char *name, double *out, ta_error *err) {
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, ask_scripts(&scratch, spec, allow_shell, name, out, err));
}
