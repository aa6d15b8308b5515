/* The viscous drag Z, as a sum of passive fractions. docs/narrow-gaps.md derives it. */
#ifndef TA_MODEL_BLEND_H
#define TA_MODEL_BLEND_H

#include <complex.h>
#include <stddef.h>

/* With x = phi K^-1 Kw for the wall layers and y = (nu / s) S^-1 K for slow flow,
 *
 *     Z = 1 + sum_k w_k y / (1 + p_k y) + sum_k w_k x / (1 + p_k x) + w x^2 / (1 + p x^2).
 *
 * Each fraction times psi is a field, with an equation in sparse matrices alone. In the order of their storage:
 *
 *     q                                                  the sum of psi and the weighted fields
 *     e_k    (s / nu) S e_k + p_k K e_k = K psi          one for each of `gaps`
 *     t_k    K t_k = phi Kw (psi - p_k t_k)              one for each of `layers`
 *     u      K u = phi Kw (psi - p t)                    the pair; u has no weight in q
 *     t      K t = phi Kw u */
typedef struct ta_fraction {
    double weight, pole;
} ta_fraction;

enum { TA_MAX_FRACTIONS = 3, TA_MAX_FIELDS = 2 * TA_MAX_FRACTIONS + 3 };

/* All zero for no drag. */
typedef struct ta_blend {
    int gap_count, layer_count;
    ta_fraction gaps[TA_MAX_FRACTIONS], layers[TA_MAX_FRACTIONS], pair;
} ta_blend;

/* For losses: boundary-layer, and for losses: narrow. */
extern const ta_blend ta_layer_blend, ta_narrow_blend;

/* The fields from this one on are driven through the walls. */
static inline int ta_blend_first_wall_field(const ta_blend *blend) { return 1 + blend->gap_count; }

static inline int ta_blend_field_count(const ta_blend *blend) {
    return 1 + blend->gap_count + (blend->layer_count ? blend->layer_count + 2 : 0);
}

/* The share of a field, past the first, in q. */
double ta_blend_weight(const ta_blend *blend, int field);

/* A gap field's equation is  (s / nu) S field = K drive,  and a wall field's is  K field = phi Kw drive,  where
 *
 *     drive = psi_share psi + other_share fields[other]. */
typedef struct ta_drive {
    double psi_share, other_share;
    int other;
} ta_drive;

ta_drive ta_blend_drive(const ta_blend *blend, int field);

/* With u + i sqrt(p) t and u - i sqrt(p) t in the pair's places, the fields are *uncoupled*: each has the drive
 * psi - pole field. Only the pair's poles are not real. */
double complex ta_blend_pole(const ta_blend *blend, int field);

/* The first field of the pair. */
static inline int ta_blend_pair_field(const ta_blend *blend) { return 1 + blend->gap_count + blend->layer_count; }

/* Gives the uncoupled pair from `count` rows of u and t, which have this width. Where they are real, the second is the
 * conjugate of the first, and is not used. */
void ta_blend_uncouple(const ta_blend *blend, size_t count, int width, const double *u, const double *t,
                       double complex *const uncoupled[2]);
void ta_blend_couple(const ta_blend *blend, size_t count, int width, double complex *const uncoupled[2], double *u,
                     double *t);

/* The parts of Z - 1 for one mode of x, and for one of y. */
double complex ta_blend_of_layer(const ta_blend *blend, double complex x);
double complex ta_blend_of_gap(const ta_blend *blend, double complex y);

#endif
