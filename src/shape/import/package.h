/* The XML files in a ZIP archive, as 3MF packs them. */
#ifndef TA_IMPORT_PACKAGE_H
#define TA_IMPORT_PACKAGE_H

#include "base/pool.h"

typedef struct ta_package ta_package;

/* Points to the data. The pool closes it. */
ta_status ta_package_open(ta_pool *pool, const char *path, const char *data, size_t size, ta_package **out,
                          ta_error *err);

bool ta_package_has(const ta_package *package, const char *name);

/* An element as it opens. Names come without their prefixes. */
typedef struct ta_xml_element {
    const char *name, *parent;
    const char **attributes;
    const char *file; /* In the archive. */
    long line;
} ta_xml_element;

/* NULL if the element has none of this name. */
const char *ta_xml_attribute(const ta_xml_element *element, const char *name);

typedef ta_status ta_xml_visitor(void *context, const ta_xml_element *element, ta_error *err);

/* Calls the visitor for each element of a file, until that fails. Time is bounded by the archive's size. */
ta_status ta_package_read(ta_package *package, const char *name, ta_xml_visitor *visit, void *context, ta_error *err);

#endif
