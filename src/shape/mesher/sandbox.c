/* Gmsh has no switches for what a script may do, so it is confined twice. This program defines the C library's fopen,
 * system and fork, which Gmsh then calls in their place: they let an ordinary script that saves its mesh run on, and
 * name the cause when they refuse. Behind them, the kernel denies every other way to the same ends. */
#include "shape/mesher/mesher.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/files/encoding.h"
#include "base/text.h"

/* The replaced functions take no context. */
static job *confined;

static void say_constant(void *context, const char *name, size_t length) {
    (void)context;
    say((ta_message){.kind = TA_SAY_CONSTANT, .bytes = length}, name);
}

static bool has_ending(const char *path, const char *ending) {
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot, ending) == 0;
}

/* Include and Merge run any file as a script whose ending Gmsh does not know. */
static bool may_be_script(const char *path) {
    static const char *const DATA[] = {".msh",  ".step", ".stp", ".brep", ".rle", ".iges", ".igs",
                                       ".stl",  ".unv",  ".vtk", ".bdf",  ".nas", ".mesh", ".ply",
                                       ".ply2", ".off",  ".wrl", ".xao",  ".med", ".cgns"};
    if (has_ending(path, ".geo")) return true;
    if (!confined->is_reading || confined->request.kind != TA_SOURCE_SCRIPT) return false;
    for (size_t i = 0; i < sizeof DATA / sizeof *DATA; i++)
        if (has_ending(path, DATA[i])) return false;
    char head[512];
    struct stat status;
    const int file =
        stat(path, &status) == 0 && S_ISREG(status.st_mode) && status.st_size ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    const ssize_t length = file < 0 ? 0 : read(file, head, sizeof head);
    if (file >= 0) close(file);
    return length > 0 && *head != '$' && !memchr(head, '\0', length);
}

/* Gmsh runs NAME.opt, unasked, after NAME. */
static bool is_option_file(const char *path) {
    if (!has_ending(path, ".opt")) return false;
    char owner[PATH_MAX];
    ta_format(owner, sizeof owner, "%.*s", (int)strlen(path) - 4, path);
    return access(owner, F_OK) == 0;
}

/* A last comment without a line end would keep Gmsh from finishing. */
static FILE *open_text(const char *text) {
    enum { MAX_SCRIPTS = 10000 };
    if (++confined->script_count > MAX_SCRIPTS)
        refuse(confined, "it includes scripts over %d times; check whether one includes itself", MAX_SCRIPTS);
    char *copy = ta_pool_printf(&confined->pool, "%s\n", text);
    check_pool(confined);
    return fmemopen(copy, strlen(copy), "r");
}

static FILE *open_included_script(const char *path) {
    char *text = NULL;
    ta_error err;
    if (ta_decode_file(&confined->pool, path, "included script", (size_t)256 << 20, &text, &err) != TA_OK ||
        ta_script_guard(path, text, confined->request.allow_shell, &confined->request.traits, &err) != TA_OK)
        refuse(confined, "%s", err.message);
    ta_script_constants(text, say_constant, NULL);
    return open_text(text);
}

static FILE *open_to_read(const char *path) {
    const int file = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    return file < 0 ? NULL : fdopen(file, "r");
}

/* Gmsh runs as a script whatever it does not recognise by its first line. */
static FILE *open_mesh(const char *path) {
    FILE *file = open_to_read(path);
    char head[8] = "";
    if (!file || pread(fileno(file), head, sizeof head - 1, 0) < 0) return file;
    if (!strcmp(head, "$MeshFo") || !strcmp(head, "$Commen") || !strncmp(head, "$NOD", 4)) return file;
    refuse(confined, "%s is not a Gmsh mesh, which begins with $MeshFormat; if it is a script, name it .geo", path);
}

static ssize_t discard(void *cookie, const char *data, size_t bytes) {
    (void)cookie, (void)data;
    return (ssize_t)bytes;
}

/* Libraries call either of two symbols, and <stdio.h> may make one name stand for the other. */
FILE *open_for_gmsh(const char *path, const char *mode) __asm__("fopen");
FILE *open_large_for_gmsh(const char *path, const char *mode) __asm__("fopen64");

FILE *open_large_for_gmsh(const char *path, const char *mode) { return open_for_gmsh(path, mode); }

FILE *open_for_gmsh(const char *path, const char *mode) {
    if (*mode == 'w' && confined && confined->keeps_output)
        return open_memstream(&confined->output, &confined->output_bytes);
    if (strpbrk(mode, "wa+")) return fopencookie(NULL, "w", (cookie_io_functions_t){.write = discard});
    if (!confined) return open_to_read(path);
    if (confined->request.kind == TA_SOURCE_SCRIPT && !strcmp(path, confined->path)) return open_text(confined->script);
    if (is_option_file(path)) return open_text("");
    if (may_be_script(path)) return open_included_script(path);
    return has_ending(path, ".msh") ? open_mesh(path) : open_to_read(path);
}

static void check_program(const char *command) {
    if (confined && !confined->request.allow_shell)
        refuse(confined,
               "it, or a file that it includes, would run a shell command (%.200s); remove that or, if you trust the "
               "file, pass --allow-shell",
               command);
}

pid_t fork(void) {
    check_program("as an external process");
    return _Fork();
}

int system(const char *command) {
    if (!command) return 1;
    check_program(command);
    const pid_t child = _Fork();
    if (child == 0) {
        close(TA_MESHER_FD);
        execl("/bin/sh", "sh", "-c", command, (char *)NULL);
        _exit(127);
    }
    int status = -1;
    while (child > 0 && waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
    return status;
}

/* The calls that start programs, reach the network or change files by name. */
static const unsigned DENIED[] = {
    SYS_execve,  SYS_execveat,  SYS_socket,  SYS_unlinkat, SYS_renameat2, SYS_mkdirat,
    SYS_mknodat, SYS_symlinkat, SYS_linkat,  SYS_openat2,  SYS_truncate,  SYS_fchmodat,
#ifdef SYS_open
    SYS_open,    SYS_creat,     SYS_unlink,  SYS_rename,   SYS_renameat,  SYS_mkdir,
    SYS_rmdir,   SYS_mknod,     SYS_symlink, SYS_link,     SYS_chmod,
#endif
};

/* A kernel without seccomp leaves the replaced functions to do the work alone. */
static void deny_system_calls(void) {
    enum { COUNT = sizeof DENIED / sizeof *DENIED };
    const unsigned flags_offset =
        offsetof(struct seccomp_data, args[2]) + (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? 4 : 0);
    struct sock_filter code[COUNT + 6] = {BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr))};
    struct sock_filter *next = &code[1];
    for (int i = 0; i < COUNT; i++)
        *next++ = (struct sock_filter)BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, DENIED[i], COUNT + 3 - i, 0);
    *next++ = (struct sock_filter)BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_openat, 0, 2);
    *next++ = (struct sock_filter)BPF_STMT(BPF_LD | BPF_W | BPF_ABS, flags_offset);
    *next++ = (struct sock_filter)BPF_JUMP(BPF_JMP | BPF_JSET | BPF_K, O_WRONLY | O_RDWR | O_CREAT | O_TRUNC, 1, 0);
    *next++ = (struct sock_filter)BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW);
    *next = (struct sock_filter)BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EPERM);
    const struct sock_fprog program = {COUNT + 6, code};
    if (prctl(PR_SET_NO_NEW_PRIVS, 1L, 0L, 0L, 0L) == 0) prctl(PR_SET_SECCOMP, (long)SECCOMP_MODE_FILTER, &program);
}

void confine(job *j) {
    confined = j;
    ta_script_constants(j->script, say_constant, NULL);
    if (!j->request.allow_shell) deny_system_calls();
}
