#include "jobs/run/runtime.h"

static ta_status create(ta_team team, int option_count, char *const *options, ta_runtime **out, ta_error *err) {
    ta_pool pool = {0};
    ta_runtime *runtime = *out = TA_NEW(&pool, ta_runtime, 2);
    TA_TRY(ta_pool_check(&pool, err));
    runtime[0] = (ta_runtime){.pool = pool, .team = team, .alone = &runtime[1]};
    runtime[1] = (ta_runtime){.team = TA_ALONE, .alone = &runtime[1]};
    ta_status status = ta_processes_start(&runtime->pool, team, option_count, options, err);
    if (status == TA_OK) status = ta_agreement_create(&runtime->pool, team, &runtime->agreement, err);
    if (status != TA_OK) ta_runtime_free(out);
    return status;
}

ta_status ta_runtime_create(int petsc_option_count, char *const *petsc_options, ta_runtime **out, ta_error *err) {
    return create(TA_ALL, petsc_option_count, petsc_options, out, err);
}

ta_status ta_runtime_create_alone(int petsc_option_count, char *const *petsc_options, ta_runtime **out, ta_error *err) {
    return create(TA_ALONE, petsc_option_count, petsc_options, out, err);
}

int ta_runtime_rank(const ta_runtime *runtime) { return runtime ? ta_process_rank(runtime->team) : 0; }

ta_status ta_runtime_agree(ta_runtime *runtime, ta_status status, bool *stranded, ta_error *err) {
    return ta_processes_agree(runtime->agreement, status, stranded, err);
}

void ta_runtime_abort(ta_runtime *runtime, int exit_code) {
    if (runtime) ta_processes_abort(exit_code);
}

void ta_runtime_free(ta_runtime **runtime) {
    if (*runtime) ta_pool_clear(&(*runtime)->pool);
    *runtime = NULL;
}
