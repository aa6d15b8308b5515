/* The command that finds the values which best meet a case's goals. */
#include <stdio.h>

#include "invocation.h"

ta_status do_tune(job *work) {
    const request *asked = work->asked;
    const ta_case_source source = {.size = sizeof source, .path = asked->files[0]};
    const ta_tune_options settings = {.size = sizeof settings,
                                      .vary_count = asked->vary_count,
                                      .vary = asked->vary,
                                      .simulation = &asked->simulation,
                                      .ir = &asked->ir,
                                      .write = &asked->write};
    TRY(ta_runtime_create(asked->petsc_option_count, asked->petsc_options, &work->runtime, &work->err));
    work->screen.speaks = ta_runtime_rank(work->runtime) == 0;
    TRY(job_agree(work, ta_tuning_run(work->runtime, &source, &settings, asked->output, &work->monitor, &work->tuning,
                                      &work->err)));
    if (!work->screen.speaks || (asked->quiet && !asked->json)) return TA_OK;
    TRY(ta_tuning_describe(work->tuning, asked->json, &work->text, &work->err));
    job_print_text(work);
    if (!asked->json) printf("The tuned case and its results are in %s\n", asked->output);
    return TA_OK;
}
