#include "base/files/paths.h"

#include <ctype.h>
#include <errno.h>
#include <glob.h>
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

void ta_path_from_windows(char *path, size_t offset) {
    const size_t length = strlen(path);
    if (length >= PATH_MAX) return;
    char pattern[4 * PATH_MAX], *end = pattern;
    for (size_t i = 0; i < length; i++) {
        if (i >= offset && path[i] == '\\') path[i] = '/';
        const unsigned char c = path[i];
        if (i >= offset && c < 128 && isalpha(c)) {
            *end++ = '[', *end++ = (char)tolower(c), *end++ = (char)toupper(c), *end++ = ']';
            continue;
        }
        if (strchr("*?[\\", c)) *end++ = '\\';
        *end++ = (char)c;
    }
    *end = 0;
    glob_t found = {0};
    if (access(path, F_OK) != 0 && glob(pattern, 0, NULL, &found) == 0 && found.gl_pathc == 1 &&
        strlen(found.gl_pathv[0]) == length)
        memcpy(path, found.gl_pathv[0], length + 1);
    globfree(&found);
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
