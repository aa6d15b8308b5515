#include "shape/import/mesher_process.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <link.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/text.h"
#include "shape/mesher/places.h"

enum { LOOK_INTERVAL_MS = 25 };

/* From the library's folder once installed; in the build tree, from the library and from programs that link it
 * statically; and the place that it was configured for. */
static const char *const FOLDERS[] = {TA_LIBEXEC_FROM_LIB, "mesher", "../src/shape/mesher", "../../src/shape/mesher",
                                      TA_LIBEXEC};

/* The folder of the library or program that holds this code. */
static bool find_own_folder(char folder[PATH_MAX]) {
    Dl_info info;
    struct link_map *object = NULL;
    const bool shared = dladdr1(FOLDERS, &info, (void **)&object, RTLD_DL_LINKMAP) && object && *object->l_name;
    if (!realpath(shared ? object->l_name : "/proc/self/exe", folder)) return false;
    *strrchr(folder, '/') = '\0';
    return true;
}

static ta_status find_mesher(ta_pool *pool, char **program, ta_error *err) {
    *program = getenv("THINAIR_MESHER");
    if (*program && **program) return TA_OK;
    char own[PATH_MAX];
    const bool known = find_own_folder(own);
    for (size_t i = 0; i < sizeof FOLDERS / sizeof *FOLDERS; i++) {
        const bool absolute = FOLDERS[i][0] == '/';
        if (!absolute && !known) continue;
        *program = ta_pool_printf(pool, "%s%s%s/thinair-mesher", absolute ? "" : own, absolute ? "" : "/", FOLDERS[i]);
        TA_TRY(ta_pool_check(pool, err));
        if (access(*program, X_OK) == 0) return TA_OK;
    }
    return TA_FAIL(err, TA_FAILED, "cannot find %s; install thinair again, or set THINAIR_MESHER to the program's path",
                   *program);
}

/* Without MPI's variables, the mesher cannot take itself for a rank of the job. One thread makes it deterministic. */
static char **make_environment(ta_pool *pool) {
    static const char *const DROPPED[] = {"OMPI_", "ORTE_",  "OPAL_", "PMIX_",     "PMI_", "HYDRA_",
                                          "MPI",   "I_MPI_", "OMP_",  "OPENBLAS_", "GMSH", "LC_ALL="};
    static const char *const ADDED[] = {"OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1", "LC_ALL=C"};
    size_t count = 0, kept = sizeof ADDED / sizeof *ADDED;
    while (environ && environ[count]) count++;
    char **variables = TA_NEW(pool, char *, count + kept + 1);
    if (!variables) return NULL;
    memcpy(variables, ADDED, sizeof ADDED);
    for (size_t i = 0; i < count; i++) {
        bool keep = true;
        for (size_t j = 0; j < sizeof DROPPED / sizeof *DROPPED; j++)
            keep = keep && strncmp(environ[i], DROPPED[j], strlen(DROPPED[j])) != 0;
        if (keep) variables[kept++] = environ[i];
    }
    return variables;
}

/* Returns the wait status. A child that is already dying keeps its own. */
static int stop(ta_child *child) {
    int status = 0;
    if (!child->pid) return status;
    kill(-child->pid, SIGKILL);
    while (waitpid(child->pid, &status, 0) < 0 && errno == EINTR) continue;
    child->pid = 0;
    return status;
}

static void release(void *handle) {
    ta_child *child = handle;
    stop(child);
    if (child->answers >= 0) close(child->answers);
}

static bool write_all(int file, const void *data, size_t bytes) {
    for (size_t done = 0; done < bytes;) {
        const ssize_t count = write(file, (const char *)data + done, bytes - done);
        if (count < 0 && errno != EINTR) return false;
        if (count > 0) done += count;
    }
    return true;
}

/* In a process group of its own, with no file of ours but the two. Returns 0 or an errno value. */
static int spawn(pid_t *pid, char **arguments, char **variables, int input, int output) {
    posix_spawn_file_actions_t files;
    posix_spawnattr_t attributes;
    posix_spawn_file_actions_init(&files);
    posix_spawnattr_init(&attributes);
    int fault = posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
    if (!fault) fault = posix_spawn_file_actions_adddup2(&files, input, STDIN_FILENO);
    if (!fault) fault = posix_spawn_file_actions_adddup2(&files, output, TA_MESHER_FD);
    if (!fault) fault = posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    if (!fault) fault = posix_spawn_file_actions_adddup2(&files, STDOUT_FILENO, STDERR_FILENO);
    if (!fault) fault = posix_spawn_file_actions_addclosefrom_np(&files, TA_MESHER_FD + 1);
    if (!fault) fault = posix_spawn(pid, arguments[0], &files, &attributes, arguments, variables);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
    return fault;
}

static int connect_and_spawn(ta_child *child, char **arguments, char **variables, const ta_request *request,
                             const char *script) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) return errno;
    child->answers = ends[0];
    const int input = memfd_create("request", MFD_CLOEXEC);
    const bool ready = input >= 0 && write_all(input, request, sizeof *request) &&
                       write_all(input, script, request->data_bytes) && lseek(input, 0, SEEK_SET) == 0;
    const int fault = ready ? spawn(&child->pid, arguments, variables, input, ends[1]) : errno;
    if (fault) child->pid = 0;
    if (input >= 0) close(input);
    close(ends[1]);
    return fault;
}

ta_status ta_child_start(ta_pool *pool, char **arguments, const ta_request *request, const char *script, ta_log *log,
                         ta_child **out, ta_error *err) {
    TA_TRY(find_mesher(pool, &arguments[0], err));
    char **variables = make_environment(pool);
    ta_child *child = *out = TA_NEW(pool, ta_child, 1);
    TA_TRY(ta_pool_check(pool, err));
    *child = (ta_child){
        .path = arguments[1], .log = log, .answers = -1, .runs_gmsh = request->kind != TA_SOURCE_ORDER, .fraction = -1};
    TA_TRY(ta_pool_defer(pool, release, child, err));
    const int fault = connect_and_spawn(child, arguments, variables, request, script);
    if (!fault) return TA_OK;
    return TA_FAIL(err, fault == ENOMEM ? TA_NO_MEMORY : TA_FAILED, "cannot start %s: %s", arguments[0],
                   strerror(fault));
}

void ta_child_allow(ta_child *child, const char *activity, double seconds, double bytes) {
    const char *setting = getenv("THINAIR_MESHER_SECONDS");
    const double chosen_s = setting ? ta_strtod(setting, NULL) : 0;
    child->activity = activity;
    child->allowed_s = chosen_s > 0 ? chosen_s : seconds;
    child->deadline_s = ta_clock_s() + child->allowed_s;
    child->allowed_bytes = fmin(bytes, 0.75 * (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE));
}

static double resident_bytes(pid_t pid) {
    char text[128];
    ta_format(text, sizeof text, "/proc/%d/statm", (int)pid);
    const int file = open(text, O_RDONLY | O_CLOEXEC);
    if (file < 0) return 0;
    const ssize_t length = read(file, text, sizeof text - 1);
    close(file);
    text[length > 0 ? length : 0] = '\0';
    return ta_strtod(text + strcspn(text, " "), NULL) * (double)sysconf(_SC_PAGESIZE);
}

static ta_status look_in(ta_child *child, ta_error *err) {
    const double now_s = ta_clock_s();
    if (now_s < child->next_look_s) return TA_OK;
    child->next_look_s = now_s + 1e-3 * LOOK_INTERVAL_MS;
    const bool is_late = now_s > child->deadline_s, is_large = resident_bytes(child->pid) > child->allowed_bytes;
    if (!child->runs_gmsh && (is_late || is_large))
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s: meshing it passed the limit of %.4g %s, and was stopped; lower the band's upper edge%s",
                       child->path, is_late ? child->allowed_s : child->allowed_bytes / 1e6, is_late ? "s" : "MB",
                       is_late ? ", or set THINAIR_MESHER_SECONDS to allow it longer" : "");
    if (is_late)
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s: Gmsh was still %s it after %g s, and was stopped; look for an endless loop or a tiny "
                       "element size, or set THINAIR_MESHER_SECONDS to allow it longer",
                       child->path, child->activity, child->allowed_s);
    if (is_large)
        return TA_FAIL(
            err, TA_BAD_INPUT,
            "%s: Gmsh passed its limit of %.0f MB while %s it, and was stopped; look for damage to the file, "
            "an endless loop or a tiny element size",
            child->path, child->allowed_bytes / 1e6, child->activity);
    return ta_progress(child->log, child->fraction, err);
}

static ta_status report_end(ta_child *child, ta_error *err) {
    const int status = stop(child);
    if (WIFEXITED(status) && WEXITSTATUS(status) == 127)
        return TA_FAIL(err, TA_FAILED, "thinair-mesher cannot load its libraries; install Gmsh's (libgmsh)");
    if (!child->runs_gmsh)
        return TA_FAIL(err, TA_FAILED,
                       "%s: thinair-mesher crashed while meshing it (%s); please report that, with the file",
                       child->path, WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "it quit early");
    return TA_FAIL(
        err, TA_BAD_INPUT,
        "%s: Gmsh crashed while %s it (%s); open the file in Gmsh to find the fault, and simplify or mend it",
        child->path, child->activity, WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "it quit early");
}

ta_status ta_child_read(ta_child *child, void *data, size_t bytes, ta_error *err) {
    for (size_t done = 0; done < bytes;) {
        TA_TRY(look_in(child, err));
        struct pollfd ready = {.fd = child->answers, .events = POLLIN};
        if (poll(&ready, 1, LOOK_INTERVAL_MS) <= 0) continue;
        const ssize_t count = read(child->answers, (char *)data + done, bytes - done);
        if (count == 0 || (count < 0 && errno != EINTR)) return report_end(child, err);
        if (count > 0) done += count;
    }
    return TA_OK;
}
