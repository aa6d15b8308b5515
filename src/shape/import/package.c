#include "shape/import/package.h"

#include <expat.h>
#include <string.h>
#include <zip.h>

#include "base/format.h"

/* A model's text packs to a fifth or so. An archive that unpacks to far more is damaged. */
enum { MOST_BYTES_PER_PACKED_BYTE = 200, MAX_DEPTH = 32, CHUNK_BYTES = 1 << 16 };

struct ta_package {
    const char *path;
    zip_t *archive;
    size_t bytes_left; /* That may still be unpacked. */
};

static void close_archive(void *archive) { zip_discard(archive); }
static void close_file(void *file) { zip_fclose(file); }
static void free_parser(void *parser) { XML_ParserFree(parser); }

ta_status ta_package_open(ta_pool *pool, const char *path, const char *data, size_t size, ta_package **out,
                          ta_error *err) {
    ta_package *package = *out = TA_NEW(pool, ta_package, 1);
    TA_TRY(ta_pool_check(pool, err));
    zip_error_t fault;
    zip_error_init(&fault);
    zip_source_t *source = zip_source_buffer_create(data, size, 0, &fault);
    *package = (ta_package){path, source ? zip_open_from_source(source, ZIP_RDONLY, &fault) : NULL,
                            MOST_BYTES_PER_PACKED_BYTE * size + (1 << 20)};
    zip_error_fini(&fault);
    if (package->archive) return ta_pool_defer(pool, close_archive, package->archive, err);
    zip_source_free(source);
    return TA_FAIL(err, TA_BAD_INPUT,
                   "%s: is truncated, or no 3MF file, which is a ZIP archive; copy or export it again", path);
}

static zip_int64_t locate(const ta_package *package, const char *name) {
    return zip_name_locate(package->archive, name + (*name == '/'), ZIP_FL_NOCASE);
}

bool ta_package_has(const ta_package *package, const char *name) { return locate(package, name) >= 0; }

static const char *without_prefix(const char *name) { return strchr(name, ':') ? strrchr(name, ':') + 1 : name; }

const char *ta_xml_attribute(const ta_xml_element *element, const char *name) {
    for (const char **pair = element->attributes; *pair; pair += 2)
        if (strcmp(without_prefix(pair[0]), name) == 0 && strncmp(pair[0], "xmlns:", 6) != 0) return pair[1];
    return NULL;
}

typedef struct reading {
    XML_Parser parser;
    const char *path, *file;
    ta_xml_visitor *visit;
    void *context;
    ta_error *err;
    ta_status status;
    int depth;
    char names[MAX_DEPTH][32]; /* Of the elements that are open. The first is empty. */
} reading;

static void open_element(void *data, const char *name, const char **attributes) {
    reading *r = data;
    if (++r->depth >= MAX_DEPTH || r->status != TA_OK) return;
    ta_format(r->names[r->depth], sizeof *r->names, "%s", without_prefix(name));
    const ta_xml_element element = {r->names[r->depth], r->names[r->depth - 1], attributes, r->file,
                                    (long)XML_GetCurrentLineNumber(r->parser)};
    r->status = r->visit(r->context, &element, r->err);
    if (r->status != TA_OK) XML_StopParser(r->parser, XML_FALSE);
}

static void close_element(void *data, const char *name) {
    (void)name;
    ((reading *)data)->depth--;
}

/* 3MF forbids one, and its entities could multiply the text. */
static void refuse_doctype(void *data, const char *name, const char *system, const char *id, int has_subset) {
    (void)name, (void)system, (void)id, (void)has_subset;
    reading *r = data;
    r->status = TA_FAIL(r->err, TA_BAD_INPUT, "%s: %.200s has a DOCTYPE, which 3MF does not allow; export it again",
                        r->path, r->file);
    XML_StopParser(r->parser, XML_FALSE);
}

static ta_status read_file(ta_pool *scratch, ta_package *package, reading *r, ta_error *err) {
    const zip_int64_t index = locate(package, r->file);
    zip_file_t *file = index < 0 ? NULL : zip_fopen_index(package->archive, index, 0);
    if (!file)
        return TA_FAIL(err, TA_BAD_INPUT, "%s: %s %.200s; export it again", r->path,
                       index < 0 ? "lacks its part" : "is encrypted or damaged in its part", r->file);
    TA_TRY(ta_pool_defer(scratch, close_file, file, err));
    char *chunk = TA_NEW(scratch, char, CHUNK_BYTES);
    TA_TRY(ta_pool_check(scratch, err));
    r->parser = XML_ParserCreate(NULL);
    if (!r->parser) return TA_FAIL(err, TA_NO_MEMORY, "%s: there is no memory to read it", r->path);
    TA_TRY(ta_pool_defer(scratch, free_parser, r->parser, err));
    XML_SetUserData(r->parser, r);
    XML_SetElementHandler(r->parser, open_element, close_element);
    XML_SetStartDoctypeDeclHandler(r->parser, refuse_doctype);
    for (zip_int64_t count = 1; count > 0; package->bytes_left -= count) {
        count = zip_fread(file, chunk, CHUNK_BYTES);
        if (count < 0 || (size_t)count > package->bytes_left)
            return TA_FAIL(err, TA_BAD_INPUT, "%s: its part %.200s %s; copy or export it again", r->path, r->file,
                           count < 0 ? "is damaged" : "unpacks to far more than a model does");
        if (XML_Parse(r->parser, chunk, (int)count, count == 0) == XML_STATUS_OK) continue;
        TA_TRY(r->status);
        return TA_FAIL(err, TA_BAD_INPUT, "%s: %.200s:%ld: %s; export it again", r->path, r->file,
                       (long)XML_GetCurrentLineNumber(r->parser), XML_ErrorString(XML_GetErrorCode(r->parser)));
    }
    return TA_OK;
}

ta_status ta_package_read(ta_package *package, const char *name, ta_xml_visitor *visit, void *context, ta_error *err) {
    ta_pool scratch = {0};
    reading r = {.path = package->path, name + (*name == '/'), visit, context, err};
    return ta_pool_finish(&scratch, read_file(&scratch, package, &r, err));
}
