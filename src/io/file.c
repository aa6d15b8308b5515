#include "io/file.h"

#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/stage.h"
#include "thinair/result.h"

static ta_status replace(ta_pool *scratch, const char *path, const void *data, size_t size, ta_error *err) {
    ta_stage stage = {.pool = scratch};
    ta_draft *draft;
    TA_TRY(ta_stage_add_chosen(&stage, path, &draft, err));
    ta_draft_write(draft, data, size);
    TA_TRY(ta_draft_close(draft, err));
    return ta_stage_commit(&stage, err);
}

ta_status ta_file_replace(const char *path, const void *data, size_t size, ta_error *err) {
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, replace(&scratch, path, data, size, err));
}

bool ta_file_same(const char *a, const char *b) {
    struct stat first, second;
    return a && b && stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

ta_status ta_folder_check(const char *folder, ta_error *err) {
    char copy[PATH_MAX];
    if (!*folder || strlen(folder) >= sizeof copy)
        return TA_FAIL(err, TA_BAD_INPUT, "the output folder's name is %s; give another",
                       *folder ? "too long" : "empty");
    char *nearest = memcpy(copy, folder, strlen(folder) + 1);
    struct stat status;
    while (lstat(nearest, &status) != 0 && (errno == ENOENT || errno == ENOTDIR) && strcmp(nearest, ".") != 0)
        nearest = dirname(nearest);
    const bool found = stat(nearest, &status) == 0;
    if (found && !S_ISDIR(status.st_mode))
        return TA_FAIL(err, TA_BAD_INPUT, "%s: is a file, not a folder; choose another output folder", nearest);
    if (!found || access(nearest, W_OK | X_OK) != 0)
        return TA_FAIL(err, TA_CANNOT_WRITE, "%s: cannot write there: %s; choose a folder that you can write to",
                       folder, strerror(errno));
    return TA_OK;
}
