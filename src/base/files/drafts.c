#include "base/files/drafts.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/files/paths.h"
#include "base/text.h"

static ta_status cannot_write(const char *path, int error_number, ta_error *err) {
    const char *fix = "choose a folder that you can write to";
    if (error_number == ENOSPC || error_number == EDQUOT || error_number == EFBIG)
        fix = "make room, or write elsewhere";
    if (error_number == ENOENT) fix = "create its folder first";
    return TA_FAIL(err, TA_CANNOT_WRITE, "%s: cannot write: %s; %s", path, strerror(error_number), fix);
}

static void discard(void *handle) {
    ta_draft *draft = handle;
    if (draft->stream) fclose(draft->stream);
    if (draft->named) unlink(draft->hidden_path);
}

static ta_status check_target(const ta_drafts *drafts, const char *path, ta_error *err) {
    for (int i = 0; i < drafts->input_count; i++)
        if (ta_file_same(path, drafts->input_paths[i]))
            return TA_FAIL(err, TA_BAD_INPUT, "%s: the output would replace the input %s; write it elsewhere", path,
                           drafts->input_paths[i]);
    struct stat status;
    if (lstat(path, &status) != 0) return errno == ENOENT ? TA_OK : cannot_write(path, errno, err);
    if (S_ISREG(status.st_mode) || S_ISLNK(status.st_mode)) return TA_OK;
    return TA_FAIL(err, TA_BAD_INPUT, "%s: is a %s, where a file is to go; move it, or write elsewhere", path,
                   S_ISDIR(status.st_mode) ? "folder" : "device or pipe");
}

/* Where the system allows, the file has no name until it is whole, so that even a kill leaves no part of it behind. */
static ta_status open_draft(ta_draft *draft, const char *folder, ta_error *err) {
    int descriptor = access("/proc/self/fd", X_OK) == 0 ? open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, 0666) : -1;
    if (descriptor < 0) {
        descriptor = open(draft->hidden_path, O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, 0666);
        draft->named = descriptor >= 0;
    }
    if (descriptor < 0) return cannot_write(draft->path, errno, err);
    draft->stream = fdopen(descriptor, "w+b");
    if (draft->stream) return TA_OK;
    close(descriptor);
    return TA_FAIL(err, TA_NO_MEMORY, "%s: out of memory", draft->path);
}

ta_status ta_drafts_add(ta_drafts *drafts, const char *path, ta_draft **out, ta_error *err) {
    if (!*path) return TA_FAIL(err, TA_BAD_INPUT, "the output's name is empty; give a file name");
    TA_TRY(check_target(drafts, path, err));
    unsigned long long tag = 0;
    if (getrandom(&tag, sizeof tag, GRND_NONBLOCK) != sizeof tag) tag = (size_t)drafts->last + (size_t)getpid();
    const char *slash = strrchr(path, '/');
    const char *folder = slash ? ta_pool_printf(drafts->pool, "%.*s", (int)(slash - path + 1), path) : "./";
    ta_draft *draft = TA_NEW(drafts->pool, ta_draft, 1);
    TA_TRY(ta_pool_check(drafts->pool, err));
    draft->path = ta_pool_printf(drafts->pool, "%s", path);
    draft->hidden_path = ta_pool_printf(drafts->pool, "%s.thinair-%llx", folder, tag);
    TA_TRY(ta_pool_check(drafts->pool, err));
    TA_TRY(ta_pool_defer(drafts->pool, discard, draft, err));
    TA_TRY(open_draft(draft, folder, err));
    *(drafts->last ? &drafts->last->next : &drafts->first) = draft;
    *out = drafts->last = draft;
    return TA_OK;
}

ta_status ta_drafts_add_chosen(ta_drafts *drafts, const char *path, ta_draft **out, ta_error *err) {
    struct stat status;
    if (lstat(path, &status) != 0 || !S_ISLNK(status.st_mode)) return ta_drafts_add(drafts, path, out, err);
    char *target = realpath(path, NULL);
    if (!target) return TA_FAIL(err, TA_BAD_INPUT, "%s: is a link to no ordinary file; give a file name", path);
    TA_TRY(ta_pool_defer(drafts->pool, free, target, err));
    return ta_drafts_add(drafts, target, out, err);
}

ta_status ta_drafts_add_text(ta_drafts *drafts, const char *folder, const char *name, ta_text *text, ta_error *err) {
    char *contents;
    ta_draft *draft;
    TA_TRY(ta_text_finish(text, &contents, err));
    const char *path = ta_pool_printf(drafts->pool, "%s/%s", folder, name);
    const char *kept = ta_pool_printf(drafts->pool, "%s", contents);
    ta_string_free(&contents);
    TA_TRY(ta_pool_check(drafts->pool, err));
    TA_TRY(ta_drafts_add(drafts, path, &draft, err));
    ta_draft_write(draft, kept, strlen(kept));
    return ta_draft_close(draft, err);
}

ta_status ta_drafts_commit(ta_drafts *drafts, ta_error *err) {
    for (ta_draft *draft = drafts->first; draft; draft = draft->next) {
        if (rename(draft->hidden_path, draft->path) != 0) return cannot_write(draft->path, errno, err);
        draft->named = false;
    }
    return TA_OK;
}

void ta_draft_write(ta_draft *draft, const void *data, size_t size) {
    if (!draft->error_number && size && fwrite(data, 1, size, draft->stream) != size)
        draft->error_number = errno ? errno : EIO;
}

void ta_draft_print(ta_draft *draft, const char *format, ...) {
    char line[1024];
    va_list arguments;
    va_start(arguments, format);
    const size_t length = ta_vformat(line, sizeof line, format, arguments);
    va_end(arguments);
    ta_draft_write(draft, line, length < sizeof line ? length : sizeof line - 1);
}

ta_status ta_draft_check(const ta_draft *draft, ta_error *err) {
    return draft->error_number ? cannot_write(draft->path, draft->error_number, err) : TA_OK;
}

ta_status ta_draft_close(ta_draft *draft, ta_error *err) {
    TA_TRY(ta_draft_check(draft, err));
    if (fflush(draft->stream) != 0) return cannot_write(draft->path, errno, err);
    if (!draft->named) {
        char open_path[64];
        ta_format(open_path, sizeof open_path, "/proc/self/fd/%d", fileno(draft->stream));
        draft->named = linkat(AT_FDCWD, open_path, AT_FDCWD, draft->hidden_path, AT_SYMLINK_FOLLOW) == 0;
        if (!draft->named) return cannot_write(draft->path, errno, err);
    }
    const int closed = fclose(draft->stream);
    draft->stream = NULL;
    return closed == 0 ? TA_OK : cannot_write(draft->path, errno, err);
}

static void remove_if_empty(void *folder) { rmdir(folder); }

ta_status ta_folder_create(ta_pool *pool, const char *folder, ta_error *err) {
    for (size_t end = 1; end <= strlen(folder); end++) {
        if (folder[end] != '/' && folder[end] != '\0') continue;
        char *part = ta_pool_printf(pool, "%.*s", (int)end, folder);
        TA_TRY(ta_pool_check(pool, err));
        if (access(part, F_OK) == 0) continue;
        if (mkdir(part, 0777) == 0)
            TA_TRY(ta_pool_defer(pool, remove_if_empty, part, err));
        else if (errno != EEXIST)
            return cannot_write(part, errno, err);
    }
    return TA_OK;
}

static ta_status replace(ta_pool *scratch, const char *path, const void *data, size_t size, ta_error *err) {
    ta_drafts drafts = {.pool = scratch};
    ta_draft *draft;
    TA_TRY(ta_drafts_add_chosen(&drafts, path, &draft, err));
    ta_draft_write(draft, data, size);
    TA_TRY(ta_draft_close(draft, err));
    return ta_drafts_commit(&drafts, err);
}

ta_status ta_file_replace(const char *path, const void *data, size_t size, ta_error *err) {
    ta_pool scratch = {0};
    return ta_pool_finish(&scratch, replace(&scratch, path, data, size, err));
}
