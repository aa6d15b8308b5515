/* The thinair command. It uses the library through thinair.h alone. */
#include <errno.h>
#include <malloc.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "invocation.h"

static ta_status (*const actions[COMMANDS])(job *) = {
    [IR] = do_ir,       [SWEEP] = do_sweep,       [CHECK] = do_check, [RUN] = do_run,
    [STUDY] = do_study, [AURALIZE] = do_auralize, [INFO] = do_info,   [INIT] = do_init,
    [MESH] = do_mesh,   [FIT] = do_fit,           [PLAY] = do_play,   [DISTORTION] = do_distortion,
    [TUNE] = do_tune,
};

static ta_status perform(job *work) {
    const request *asked = work->asked;
    const bool solves = !asked->help && !asked->version && command_may_solve(asked->command);
    if (!solves && !work->screen.speaks) return TA_OK;
    if (asked->help)
        print_help(asked->command);
    else if (asked->version)
        printf("thinair %s\n", ta_version());
    else
        return actions[asked->command](work);
    return TA_OK;
}

static ta_status flush_output(ta_error *err) {
    errno = EIO;
    if (fflush(stdout) == 0 && !ferror(stdout)) return TA_OK;
    return fail(err, TA_CANNOT_WRITE, "cannot write to standard output: %s", strerror(errno));
}

static void release(job *work) {
    ta_string_free(&work->text);
    ta_response_free(&work->response);
    ta_study_free(&work->study);
    ta_tuning_free(&work->tuning);
    ta_result_free(&work->result);
    ta_simulation_free(&work->simulation);
    ta_runtime_free(&work->runtime);
}

/* Page faults take a tenth of a short job's time. So the heap is kept from shrinking, and its first part gets huge
 * pages. */
static void prepare_heap(void) {
    enum { PAGE = 4096, FIRST_PART = 30 << 20 };
    mallopt(M_MMAP_THRESHOLD, FIRST_PART + PAGE);
    mallopt(M_TRIM_THRESHOLD, 4 * FIRST_PART);
    char *part = malloc(FIRST_PART);
    if (part) madvise(part + -(uintptr_t)part % PAGE, FIRST_PART - PAGE, MADV_HUGEPAGE);
    free(part);
}

int main(int argc, char **argv) {
    prepare_heap();
    request asked;
    job work = {.asked = &asked};
    ta_status status = parse_request(argc, argv, &asked, &work.err);
    console_open(&work.screen, asked.quiet);
    work.monitor = console_monitor(&work.screen);
    if (status == TA_OK) status = perform(&work);
    console_clear_bar(&work.screen);

    ta_error unwritten;
    if (flush_output(&unwritten) != TA_OK && status == TA_OK) status = (work.err = unwritten).status;
    if (status != TA_OK) console_print_error(&work.screen, &work.err);
    release(&work);
    /* A launcher ends the job at the first failed process, so only the one that has spoken may fail. */
    const int code = work.screen.speaks ? exit_code(status) : EXIT_SUCCESS;
    /* On a normal exit OpenBLAS waits for its threads, and one that found no memory keeps asking for ever. */
    if (status == TA_NO_MEMORY) _Exit(code);
    return code;
}
