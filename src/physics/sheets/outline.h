/* A sheet as the air's faces give it: which of them are its two sides, and where it ends. */
#ifndef TA_SHEETS_OUTLINE_H
#define TA_SHEETS_OUTLINE_H

#include "numerics/element/element.h"
#include "physics/fem/slip_planes.h"

typedef struct ta_sheet_face {
    int vertices[4]; /* Numbered so that those at one place have one number. */
    int part;        /* Which of the sheet's materials it is of. */
    bool has_twin;   /* Another face lies on it, with the air of its other side. */
    bool is_front;   /* Each place of the sheet has one such face. */
    uint8_t rim;     /* Bit k is set if nothing continues past the edge from vertex k to the next; or, on a line, past
                        vertex k. */
    uint8_t mirrors[4]; /* The planes of symmetry that each edge lies in, as the bits of ta_slip_planes. */
} ta_sheet_face;

typedef struct ta_outline {
    const ta_device *device;
    const ta_elements *list;
    const ta_sheet_spec *spec;
    const ta_slip_planes *slip;
    ta_sheet_face *faces;
    int vertex_count, *pieces; /* For each vertex, the first of those that hang together with it. */
    int piece_count;
    unsigned mirrors; /* All that it touches. */
    bool is_flat;
    double normal[3]; /* Of its first face. */
    ta_box box;
} ta_outline;

ta_status ta_outline_create(ta_pool *pool, const ta_device *device, const ta_patch *patch, const ta_slip_planes *slip,
                            int sector, ta_outline *out, ta_error *err);

static inline int ta_corner_count(const ta_outline *outline, int face) {
    return ta_shape_of(outline->list->shapes[face])->vertex_count;
}

#endif
