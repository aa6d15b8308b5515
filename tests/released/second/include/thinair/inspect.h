/* What a mesh or a case holds, without solving it. */
#ifndef THINAIR_INSPECT_H
#define THINAIR_INSPECT_H

#include "thinair/case.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct ta_inspect_options {
    bool json;        /* Describe the file as a JSON object, not as text. */
    bool allow_shell; /* Let a .geo file run shell commands. */
} ta_inspect_options;

/* Describes a mesh, a CAD file or a case: groups, sizes, the highest resolved frequency, and advice.
 * Release *text with ta_string_free. */
TA_API ta_status ta_inspect(const char *path, const ta_inspect_options *options, const ta_monitor *monitor, char **text,
                            ta_error *err);
/* The same for a case in memory, or one with some values changed. */
TA_API ta_status ta_inspect_case(const ta_case_source *source, const ta_inspect_options *options,
                                 const ta_monitor *monitor, char **text, ta_error *err);

/* Writes faces.html into the folder, which is made if need be: a view of a mesh, a CAD file or a case, in which a click
 * on a face shows its number, its groups and the line that chooses it in a case. */
TA_API ta_status ta_inspect_write_page(const char *path, const char *folder, const ta_inspect_options *options,
                                       const ta_monitor *monitor, ta_error *err);

/* Writes the mesh that the case would use to a .msh file, with its groups and one for each boundary that has none. */
TA_API ta_status ta_case_write_mesh(const ta_case_source *source, const char *path, const ta_inspect_options *options,
                                    const ta_monitor *monitor, ta_error *err);

/* Writes a commented case for the mesh into *text. case_path, which may be NULL for the working folder, is where the
 * case will lie: the mesh is named relative to it. Release *text with ta_string_free. */
TA_API ta_status ta_case_template(const char *mesh_path, const char *case_path, const ta_inspect_options *options,
                                  const ta_monitor *monitor, char **text, ta_error *err);

#ifdef __cplusplus
}
#endif

#endif
