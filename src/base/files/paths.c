#include "base/files/paths.h"

#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "thinair/result.h"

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
