/* The guard of a .geo script only blanks text, keeps its lines, and reads nothing past its end. The scan for a STEP
 * file's unit gets the same text. */
#include <string.h>

#include "input.h"
#include "shape/import/step_unit.h"
#include "shape/mesher/geo_scanner.h"

static void check_constant(void *text, const char *name, size_t length) {
    require(length > 0 && name >= (const char *)text && strnlen(name, length) == length);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = calloc(size + 1, 1);
    if (!text) return 0;
    memcpy(text, data, size);
    const ta_step_unit *unit = ta_step_unit_of(text);
    require(!unit || unit->length_m > 0);
    require(ta_iges_unit_of(text)->length_m > 0);
    ta_script_constants(text, check_constant, text);
    ta_error err;
    ta_script traits = {0};
    const ta_status status = ta_script_guard("input.geo", text, false, &traits, &err);
    require(status == TA_OK || strstr(err.message, "--allow-shell"));
    require(ta_script_guard("input.geo", text, true, &traits, &err) == TA_OK);
    for (size_t i = 0; i < size; i++) require((uint8_t)text[i] == data[i] || (text[i] == ' ' && data[i] != '\n'));
    free(text);
    return 0;
}
