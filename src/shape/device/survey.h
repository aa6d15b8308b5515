/* What a mesh or a CAD file holds, without a case. Lengths are in the file's own unit. */
#ifndef TA_DEVICE_SURVEY_H
#define TA_DEVICE_SURVEY_H

#include "shape/repair/body.h"
#include "shape/repair/contact.h"

/* A group, or one of the geometry's numbered faces. */
typedef struct ta_part {
    int dimension, tag;
    const char *name; /* A group's, which may be empty; the kind of a face of a CAD file or a surface; or empty. */
    int element_count;
    int inner_count, outer_count, axis_count; /* Of a part made of faces. The rest belong to no cell. */
    double measure;                           /* Length, area or volume. */
    double centre[3];
    ta_box box;
} ta_part;

typedef struct ta_survey {
    ta_mesh mesh;
    bool meshed; /* A CAD file or a surface is not, as its sizes depend on a case's band. */
    int dimension;
    ta_box box;
    const char *likely_unit;
    double likely_unit_m;
    ta_extent extent; /* For a CAD file, only the measure. */
    int group_count, face_count;
    ta_part *groups, *faces;
    int piece_count;

    /* Of a surface only. The mesh then holds its triangles, mended and capped. */
    bool is_surface;
    ta_mesh given; /* As the file has them. */
    int triangle_count, cap_count;
    double area; /* Without the caps. */

    /* Of a mesh only: */
    int node_count, unknown_count; /* In the file, and in the cells once they are of second order. */
    double revolved_volume;        /* Of a plane mesh with x >= 0; otherwise 0. */
    ta_body body;
    ta_contact contact;
} ta_survey;

/* Refuses what is neither a solid, a surface nor a plane figure. with_faces has the faces of a CAD file meshed. */
ta_status ta_survey_file(ta_pool *pool, const char *path, bool allow_shell, bool with_faces, ta_log *log,
                         ta_survey *out, ta_error *err);

/* Where a part's faces lie: "outside", "inside", "axis", "mixed" or "off the air". */
const char *ta_part_place(const ta_part *part);

#endif
