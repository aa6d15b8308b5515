/* The commands that solve a device: ir, sweep, run, play, distortion and check. */
#include <stdio.h>
#include <string.h>

#include "invocation.h"

static const double DEFAULT_CHECK_TOLERANCE = 0.01;

static ta_fields fields_of(const request *asked) {
    return (ta_fields){asked->frequency_count, asked->frequencies_hz, asked->time_count, asked->times_s};
}

/* Whether the path names a file directly in the folder. */
static bool lies_in(const char *path, const char *folder) {
    size_t length = strlen(folder);
    while (length > 0 && folder[length - 1] == '/') length--;
    return strncmp(path, folder, length) == 0 && path[length] == '/' && path[length + 1] &&
           !strchr(path + length + 1, '/');
}

static ta_status check_outputs(job *work) {
    const request *asked = work->asked;
    if (asked->output) TRY(ta_folder_check(asked->output, &work->err));
    if (!asked->save || (asked->output && lies_in(asked->save, asked->output))) return TA_OK;
    return job_check_target(work, asked->save);
}

static ta_status write_result(job *work) {
    const request *asked = work->asked;
    if (!work->screen.speaks || !asked->output) return TA_OK;
    console_set_writing(true);
    const ta_status status = ta_result_write(work->result, asked->output, &asked->write, &work->monitor, &work->err);
    console_set_writing(false);
    return status;
}

static ta_status save_model(job *work) {
    console_set_writing(work->screen.speaks);
    const ta_status status = ta_simulation_save(work->simulation, work->asked->save, &work->err);
    console_set_writing(false);
    return status;
}

static ta_status print_result(job *work) {
    TRY(ta_result_describe(work->result, work->asked->json, &work->text, &work->err));
    job_print_text(work);
    return TA_OK;
}

/* Takes the status of the computation. */
static ta_status deliver(job *work, ta_status status) {
    const request *asked = work->asked;
    TRY(job_agree(work, status));
    TRY(job_agree(work, write_result(work)));
    if (asked->save) TRY(job_agree(work, save_model(work)));
    if (!work->screen.speaks || (asked->quiet && !asked->json)) return TA_OK;
    TRY(print_result(work));
    if (asked->output && !asked->json) printf("The results are in %s\n", asked->output);
    if (asked->save && !asked->json) printf("The model is in %s\n", asked->save);
    return TA_OK;
}

ta_status do_ir(job *work) {
    ta_ir_options settings = work->asked->ir;
    settings.fields = fields_of(work->asked);
    TRY(job_open_device(work, check_outputs));
    ta_simulation_set_sensitivity(work->simulation, work->asked->sensitivity_hz, work->asked->receiver);
    return deliver(work, ta_simulation_ir(work->simulation, &settings, &work->result, &work->err));
}

ta_status do_sweep(job *work) {
    const ta_sweep_options settings = {.equation = work->asked->equation, .fields = fields_of(work->asked)};
    TRY(job_open_device(work, check_outputs));
    return deliver(work, ta_simulation_sweep(work->simulation, &settings, &work->result, &work->err));
}

ta_status do_run(job *work) {
    const request *asked = work->asked;
    const ta_run_options settings = {
        .signal = asked->signal, .amplitude = asked->amplitude, .fields = fields_of(asked)};
    TRY(job_open_device(work, check_outputs));
    return deliver(work, ta_simulation_run(work->simulation, &settings, &work->result, &work->err));
}

ta_status do_play(job *work) {
    const ta_play_options settings = {
        .size = sizeof settings, .score_path = work->asked->score, .check = work->asked->ir.check};
    TRY(job_open_device(work, check_outputs));
    return deliver(work, ta_simulation_play(work->simulation, &settings, &work->result, &work->err));
}

ta_status do_distortion(job *work) {
    const request *asked = work->asked;
    const ta_distortion_options settings = {sizeof settings,        asked->amplitude_count, asked->amplitudes,
                                            asked->frequency_count, asked->frequencies_hz,  asked->ir.check};
    TRY(job_open_device(work, check_outputs));
    return deliver(work, ta_simulation_distortion(work->simulation, &settings, &work->result, &work->err));
}

ta_status do_check(job *work) {
    TRY(job_open_device(work, NULL));
    TRY(job_agree(work, ta_simulation_check(work->simulation, &work->result, &work->err)));
    if (!work->screen.speaks) return TA_OK;
    TRY(print_result(work));
    const double found = ta_result_error(work->result);
    const double allowed = work->asked->tolerance > 0 ? work->asked->tolerance : DEFAULT_CHECK_TOLERANCE;
    if (!(found <= allowed))
        return fail(&work->err, TA_FAILED,
                    "the check failed: the largest difference is %.3g %%, and %.3g %% is allowed; lower the case's "
                    "`tolerance`, or raise --tolerance",
                    100 * found, 100 * allowed);
    if (!work->asked->json) printf("The check passed: %.3g %% is allowed.\n", 100 * allowed);
    return TA_OK;
}
