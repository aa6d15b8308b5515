#include "invocation.h"

#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

ta_status job_agree(job *work, ta_status status) {
    if (!work->runtime) return status;
    bool stranded = false;
    status = ta_runtime_agree(work->runtime, status, &stranded, &work->err);
    if (stranded) {
        work->screen.speaks = true;
        console_print_error(&work->screen, &work->err);
        ta_runtime_abort(work->runtime, exit_code(status));
    }
    return status;
}

ta_status job_open_device(job *work, ta_status (*check_output)(job *work)) {
    const request *asked = work->asked;
    TRY(ta_runtime_create(asked->petsc_option_count, asked->petsc_options, &work->runtime, &work->err));
    work->screen.speaks = ta_runtime_rank(work->runtime) == 0;
    TRY(job_agree(work, work->screen.speaks && check_output ? check_output(work) : TA_OK));
    TRY(job_agree(work, ta_simulation_open(work->runtime, asked->files[0], &asked->simulation, &work->monitor,
                                           &work->simulation, &work->err)));
    ta_simulation_set_each_source(work->simulation, asked->each_source);
    ta_simulation_set_motion(work->simulation, asked->command != AURALIZE && !asked->write.no_report);
    return TA_OK;
}

void job_print_text(job *work) {
    const size_t length = strlen(work->text);
    console_clear_bar(&work->screen);
    printf("%s%s", work->text, length && work->text[length - 1] != '\n' ? "\n" : "");
    ta_string_free(&work->text);
}

static bool same_file(const char *a, const char *b) {
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

ta_status job_check_target(job *work, const char *path) {
    ta_error *err = &work->err;
    const char *const *inputs = work->asked->files;
    for (int i = 0; i < MAX_FILES && inputs[i]; i++)
        if (same_file(path, inputs[i]))
            return refuse(err, "%s: the output would replace the input %s; write it elsewhere", path, inputs[i]);
    struct stat status;
    if (path[strlen(path) - 1] == '/' || (stat(path, &status) == 0 && S_ISDIR(status.st_mode)))
        return refuse(err, "%s: is a folder; give the name of a file", path);
    char copy[PATH_MAX];
    snprintf(copy, sizeof copy, "%s", path);
    const char *folder = dirname(copy);
    TRY(ta_folder_check(folder, err));
    return access(folder, F_OK) == 0 ? TA_OK : refuse(err, "%s: its folder does not exist; create it first", path);
}
