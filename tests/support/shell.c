#include "support/shell.h"

#include <fcntl.h>
#include <linux/capability.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/pool.h"
#include "base/text.h"

static ta_pool texts;

static void redirect(int descriptor, const char *name, int flags) {
    const int file = open(name, flags | O_CLOEXEC, 0600);
    if (file < 0 || dup2(file, descriptor) < 0) _exit(126);
}

pid_t start_line(const char *line) {
    const char *command = COMMAND_PATH;
    const int folder_length = (int)(strrchr(command, '/') - command);
    const char *folder = scratch_path("."),
               *script = ta_pool_printf(&texts, "PATH='%.*s':$PATH; %s", folder_length, command, line);
    const pid_t process = fork();
    assert_true(process >= 0);
    if (process) return process;
    if (chdir(folder) != 0) _exit(126);
    redirect(STDIN_FILENO, "/dev/null", O_RDONLY);
    redirect(STDOUT_FILENO, ".out", O_WRONLY | O_CREAT | O_TRUNC);
    redirect(STDERR_FILENO, ".err", O_WRONLY | O_CREAT | O_TRUNC);
    prctl(PR_CAPBSET_DROP, CAP_DAC_OVERRIDE, 0, 0, 0);
    execlp("bash", "bash", "-o", "pipefail", "-c", script, (char *)NULL);
    _exit(127);
}

const char *contents(const char *name) {
    ta_text text = {0};
    char piece[4096];
    FILE *file = fopen(scratch_path(name), "rb");
    assert_non_null(file);
    for (size_t count; (count = fread(piece, 1, sizeof piece, file)) > 0;) ta_text_append(&text, piece, count);
    fclose(file);
    const char *copy = ta_pool_printf(&texts, "%s", text.data ? text.data : "");
    ta_text_clear(&text);
    return copy;
}

outcome finish_line(pid_t process) {
    int status = 0;
    assert_int_equal(waitpid(process, &status, 0), process);
    return (outcome){WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status), contents(".out"), contents(".err")};
}

outcome shell(const char *format, ...) {
    char line[4096];
    va_list arguments;
    va_start(arguments, format);
    ta_vformat(line, sizeof line, format, arguments);
    va_end(arguments);
    return finish_line(start_line(line));
}

double number_after(const char *text, const char *label) {
    const char *place = strstr(text, label);
    if (!place) fail_msg("no %s in %.2000s", label, text);
    return place ? ta_strtod(place + strlen(label), NULL) : 0;
}

int occurrences(const char *text, const char *words) {
    int count = 0;
    for (; (text = strstr(text, words)); text++) count++;
    return count;
}

int write_tube(void **state) {
    (void)state;
    enum { SLICES = 20 };
    ta_text mesh = {0};
    ta_text_add(&mesh,
                "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n3\n1 1 \"inlet\"\n1 2 \"outlet\"\n"
                "2 3 \"air\"\n$EndPhysicalNames\n$Nodes\n%d\n",
                2 * SLICES + 2);
    for (int i = 0; i < 2 * SLICES + 2; i++) ta_text_add(&mesh, "%d %d %d 0\n", i + 1, i % 2 * 5, i / 2 * 100 / SLICES);
    ta_text_add(&mesh, "$EndNodes\n$Elements\n%d\n1 1 2 1 1 1 2\n2 1 2 2 2 %d %d\n", SLICES + 2, 2 * SLICES + 1,
                2 * SLICES + 2);
    for (int i = 0; i < SLICES; i++)
        ta_text_add(&mesh, "%d 3 2 3 1 %d %d %d %d\n", i + 3, 2 * i + 1, 2 * i + 2, 2 * i + 4, 2 * i + 3);
    scratch_file("tube.msh", "%s$EndElements\n", mesh.data);
    ta_text_clear(&mesh);
    scratch_file("tube.yaml",
                 TUBE_HEAD "band: [50, 5000]\nfrequencies: [100, 1000, 4000]\nlosses: none\n" TUBE_ENDS TUBE_RECEIVER);
    return 0;
}

void check_outcome(outcome result, int status, const char *out, const char *err, const char *file, int line) {
    if (result.status == status && strstr(result.out, out) && strstr(result.err, err)) return;
    print_error("expected exit %d and \"%s%s\"; got exit %d\n", status, out, err, result.status);
    fprintf(stderr, "output: %.2000s\nerrors: %.4000s\n", result.out, result.err);
    _fail(file, line);
}
