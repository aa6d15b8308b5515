/* The reader of 3MF gets the bytes as an archive; and, as few changes to one pass its checksums, as the text of the
 * parts of an archive. A NUL parts the model from the slicer's settings. */
#include <string.h>
#include <zip.h>

#include "input.h"
#include "shape/import/triangle_files.h"

static void read_archive(const void *data, size_t size) {
    ta_pool pool = {0};
    ta_mesh mesh = {.path = "input"};
    ta_error err;
    const ta_status status = ta_3mf_parse(&pool, data, size, &mesh, &err);
    require(status == TA_OK || status == TA_BAD_INPUT);
    const ta_elements *triangles = &mesh.lists[2].elements;
    for (int e = 0; status == TA_OK && e < triangles->count; e++)
        for (int k = 0; k < 3; k++)
            require(0 <= ta_nodes_of(triangles, e)[k] && ta_nodes_of(triangles, e)[k] < mesh.node_count);
    ta_pool_clear(&pool);
}

static void add_part(zip_t *archive, const char *name, const uint8_t *data, size_t size) {
    const zip_int64_t index = zip_file_add(archive, name, zip_source_buffer(archive, data, size, 0), 0);
    require(index >= 0 && zip_set_file_compression(archive, index, ZIP_CM_STORE, 0) == 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    read_archive(data, size);
    const uint8_t *end = size ? memchr(data, '\0', size) : NULL;
    const size_t length = end ? (size_t)(end - data) : size, room = size + 1024;
    zip_source_t *packed = zip_source_buffer_create(NULL, 0, 0, NULL);
    zip_t *archive = zip_open_from_source(packed, ZIP_TRUNCATE, NULL);
    char *bytes = malloc(room);
    require(archive && bytes);
    zip_source_keep(packed);
    add_part(archive, "3D/3dmodel.model", data, length);
    if (end) add_part(archive, "Metadata/model_settings.config", end + 1, size - length - 1);
    require(zip_close(archive) == 0 && zip_source_open(packed) == 0);
    const zip_int64_t count = zip_source_read(packed, bytes, room);
    require(count > 0);
    read_archive(bytes, count);
    zip_source_close(packed);
    zip_source_free(packed);
    free(bytes);
    return 0;
}
