/* An instrument's tables are either refused with a message, or give a script of finite numbers. */
#include <string.h>

#include "case/bore/bore.h"
#include "input.h"

/* Labels are the only words of the user's in a script, and stand only in the lines that name faces. */
static void check_script(const char *script) {
    require(strstr(script, "\"inlet\"") && strstr(script, "\"outlet\""));
    for (const char *line = script, *end; (end = strchr(line, '\n')); line = end + 1) {
        const char *start = strncmp(line, "Physical", 8) == 0 ? memrchr(line, '"', (size_t)(end - line)) : line;
        require(!memmem(start, (size_t)(end - start), "nan", 3) && !memmem(start, (size_t)(end - start), "inf", 3));
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static ta_log events;
    const ta_case spec = {.path = "case.yaml",
                          .bore_path = input_file(data, size),
                          .unit = "m",
                          .boundary_count = 1,
                          .boundaries = &(ta_boundary){.faces = {.name = "outlet"}},
                          .unit_m = 1,
                          .note = memmem(data, size, " A", 2) ? "A" : NULL,
                          .settings = {.low_hz = 20, .high_hz = 4000, .air = ta_air_default()}};
    ta_pool pool = {0};
    ta_error err;
    ta_bore bore;
    ta_log_init(&events, NULL);
    const ta_status status = ta_bore_read(&pool, &spec, &events, &bore, &err);
    if (status == TA_OK)
        check_script(bore.script);
    else
        require(status == TA_BAD_INPUT && err.message[0]);
    ta_pool_clear(&pool);
    return 0;
}
