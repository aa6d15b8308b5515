/* One run of a command, with all that it has acquired. */
#ifndef TA_CLI_INVOCATION_H
#define TA_CLI_INVOCATION_H

#include "console.h"
#include "request.h"

typedef struct job {
    const request *asked;
    console screen;
    ta_monitor monitor;
    ta_runtime *runtime; /* NULL in a command that solves nothing. */
    ta_simulation *simulation;
    ta_result *result;
    ta_response *response;
    ta_study *study;
    ta_tuning *tuning;
    char *text;
    ta_error err;
} job;

#define TRY(call)                                                                                                      \
    do {                                                                                                               \
        const ta_status tried = (call);                                                                                \
        if (tried != TA_OK) return tried;                                                                              \
    } while (0)

/* Gives every process the status of the first that failed. Ends each step that may fail on only some. */
ta_status job_agree(job *work, ta_status status);
/* Starts the runtime, runs the first process's checks of the output, and reads the case. */
ta_status job_open_device(job *work, ta_status (*check_output)(job *work));
/* Prints work->text as whole lines, and releases it. */
void job_print_text(job *work);
/* Fails unless a file can be made at the path, in a folder that exists, and replaces none of the inputs. */
ta_status job_check_target(job *work, const char *path);

ta_status do_ir(job *work);
ta_status do_sweep(job *work);
ta_status do_check(job *work);
ta_status do_run(job *work);
ta_status do_study(job *work);
ta_status do_tune(job *work);
ta_status do_play(job *work);
ta_status do_distortion(job *work);
ta_status do_auralize(job *work);
ta_status do_info(job *work);
ta_status do_init(job *work);
ta_status do_mesh(job *work);
ta_status do_fit(job *work);

#endif
