/* The command auralize. */
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "invocation.h"

/* A case is known by its name, and a saved model by its first bytes. */
static bool names_device(const char *path) {
    const char *ending = strrchr(path, '.');
    if (ending && (strcasecmp(ending, ".yaml") == 0 || strcasecmp(ending, ".yml") == 0)) return true;
    struct stat status;
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rb") : NULL;
    if (!file) return false;
    static const char signature[] = "\x89thinair model";
    char start[sizeof signature - 1];
    const bool saved = fread(start, sizeof start, 1, file) == 1 && memcmp(start, signature, sizeof start) == 0;
    fclose(file);
    return saved;
}

static ta_status check_files(job *work) {
    const request *asked = work->asked;
    if (access(asked->files[1], R_OK) != 0)
        return refuse(&work->err, "%s: cannot open the audio file: %s; check the path", asked->files[1],
                      strerror(errno));
    return job_check_target(work, asked->output);
}

static ta_status compute_response(job *work) {
    const ta_ir_options settings = {0};
    TRY(job_open_device(work, check_files));
    TRY(job_agree(work, ta_simulation_ir(work->simulation, &settings, &work->result, &work->err)));
    if (!work->screen.speaks) return TA_OK;
    return ta_response_from_result(work->result, work->asked->receiver, &work->response, &work->err);
}

static ta_status read_response(job *work) {
    const request *asked = work->asked;
    const ta_simulation_options *s = &asked->simulation;
    if (!work->screen.speaks) return TA_OK;
    TRY(ta_response_read(asked->files[0], &work->monitor, &work->response, &work->err));
    if (asked->receiver || asked->amplitude != 0 || s->engine != TA_ENGINE_AUTO || s->sample_rate_hz != 0 ||
        s->duration_s != 0 || asked->petsc_option_count)
        return refuse(
            &work->err,
            "%s is a finished response; leave out --receiver, --amplitude, --engine, --sample-rate, --duration and "
            "PETSc's options, or give the case",
            asked->files[0]);
    return check_files(work);
}

static void print_outcome(const request *asked, const ta_auralization *made) {
    if (asked->json) {
        printf("{\"sample_rate\": %.9g, \"channels\": %d, \"frames\": %lld, \"gain_db\": %.6g, \"peak\": %.6g}\n",
               made->sample_rate_hz, made->channel_count, made->frame_count, made->gain_db, made->peak);
    } else if (!asked->quiet) {
        printf("%s: %.3f s, %d channel%s at %.9g Hz, gain %+.2f dB, ", asked->output,
               (double)made->frame_count / made->sample_rate_hz, made->channel_count,
               made->channel_count == 1 ? "" : "s", made->sample_rate_hz, made->gain_db);
        if (made->peak > 0)
            printf("peak %+.2f dB of full scale\n", 20 * log10(made->peak));
        else
            puts("silent");
    }
}

ta_status do_auralize(job *work) {
    const request *asked = work->asked;
    const bool is_device = names_device(asked->files[0]), is_loud = is_device && asked->amplitude != 0;
    TRY(is_loud ? job_open_device(work, check_files) : is_device ? compute_response(work) : read_response(work));
    if (!work->screen.speaks && !is_loud) return TA_OK;
    ta_auralization made;
    console_set_writing(work->screen.speaks);
    const ta_status status =
        is_loud ? ta_simulation_auralize(work->simulation, asked->receiver, asked->amplitude, asked->files[1],
                                         asked->output, &asked->auralize, &made, &work->err)
                : ta_auralize(work->response, asked->files[1], asked->output, &asked->auralize, &work->monitor, &made,
                              &work->err);
    console_set_writing(false);
    TRY(is_loud ? job_agree(work, status) : status);
    if (!work->screen.speaks) return TA_OK;
    console_clear_bar(&work->screen);
    print_outcome(asked, &made);
    return TA_OK;
}
