/* Part of sanitized builds only. Open MPI's plug-ins leak as they start and are then unloaded, so leaks.supp cannot
 * name them. The linker routes our call of PetscInitialize through here, which leaves its allocations unchecked. */

void pause_leak_check(void) __asm__("__lsan_disable") __attribute__((weak));
void resume_leak_check(void) __asm__("__lsan_enable") __attribute__((weak));
int start_petsc(int *argc, char ***argv, const char *file, const char *help) __asm__("__real_PetscInitialize");
int start_unchecked(int *argc, char ***argv, const char *file, const char *help) __asm__("__wrap_PetscInitialize");

int start_unchecked(int *argc, char ***argv, const char *file, const char *help) {
    if (pause_leak_check) pause_leak_check();
    const int code = start_petsc(argc, argv, file, help);
    if (resume_leak_check) resume_leak_check();
    return code;
}
