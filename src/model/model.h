/* The one description of a device that both engines step and the sweep solves. docs/method.md derives it. */
#ifndef TA_MODEL_MODEL_H
#define TA_MODEL_MODEL_H

#include <math.h>

#include "base/air.h"
#include "base/filter.h"
#include "linalg/matrix.h"

/* With the pressure p = rho s q and the source's signal v,
 *
 *     sum_t s Y_t(s) A_t q  +  K psi  =  f G(s) v,        q = Z psi.
 *
 * Each term is a symmetric semi-definite matrix A_t times a positive-real Y_t, so a new boundary is one more term.
 * Z is the viscous drag. With phi = sqrt(nu / s), q = psi + t1 + a t2 + e, where
 *
 *     K t1 = phi Kw (psi - t1);        K u = phi Kw (psi - b t2);      K t2 = phi Kw u;
 *     (4 s / 3 nu) Ku g + K g = K psi; (s / nu) Ku e = K (psi + 3 g) / 4.
 *
 * These are the fields, in the order in which they are stored. */
enum { TA_Q, TA_T1, TA_U, TA_T2, TA_G, TA_E, TA_FIELDS };

typedef enum ta_drag {
    TA_DRAG_NONE,
    TA_DRAG_PAPER,  /* K psi = (K - phi Kw) q, which cannot be stepped. */
    TA_DRAG_LAYER,  /* a = 2 and b = 1, without g and e. */
    TA_DRAG_NARROW, /* a = 5/4 and b = 2. */
    TA_DRAGS
} ta_drag;

/* What a term does with the power that it takes. */
typedef enum ta_role { TA_ROLE_AIR, TA_ROLE_HEAT, TA_ROLE_SOURCE, TA_ROLE_OUTLET, TA_ROLE_ABSORBER, TA_ROLES } ta_role;

typedef struct ta_term {
    ta_role role;
    ta_matrix matrix;
    ta_filter admittance;
    bool is_layer; /* The admittance is a fit of the plain thermal layer, whose exact kernel a sweep can take. */
} ta_term;

typedef struct ta_model {
    const ta_layout *layout;
    ta_air air;
    int term_count;
    ta_term *terms; /* The first is the air's mass. */
    ta_drag drag;
    ta_matrix K, Kw, Ku;
    ta_filter kernel; /* The fit of phi. */
    double kernel_error;
    ta_filter drive;  /* G. */
    ta_matrix probes; /* Its factors are what the receivers need of p; the first is f. */
    double reach_m;   /* The longest way that sound goes through the device. */

    /* K annihilates a constant in each region that has no pressure-release face. */
    int constant_count;

    /* Only on a mesh: */
    ta_matrix Mw;   /* The mass of the lossy walls. */
    int *constants; /* For each row, the constant that covers it, or -1. */
    int pin_count;  /* One row of each constant, where this process owns it. */
    int *pins;

    /* Only in a basis, whose first vectors are the constants. On the rest, K is the identity and Kw is diagonal, and
     * Ku has these eigenvectors, as rows, and eigenvalues. The constants have rows of zeros. */
    double *gap_modes, *permeabilities_m2;
} ta_model;

static inline int ta_model_field_count(const ta_model *model) {
    return model->drag == TA_DRAG_NARROW ? TA_FIELDS : model->drag == TA_DRAG_LAYER ? TA_G : 1;
}

/* a, the weight of t2 in q. */
static inline double ta_model_weight(const ta_model *model) { return model->drag == TA_DRAG_NARROW ? 1.25 : 2; }

/* b, which bounds t2 = x^2 / (1 + b x^2) psi. */
static inline double ta_model_bound(const ta_model *model) { return model->drag == TA_DRAG_NARROW ? 2 : 1; }

/* With y = (nu / s) Ku^-1 K, g = y / (TA_GAP_KNEE + y) psi. */
#define TA_GAP_KNEE (4.0 / 3)

/* A point of the complex plane, and whether the kernels there are exact, or the fits that the time steps use. */
typedef struct ta_point {
    double complex s;
    bool exact;
} ta_point;

static inline ta_point ta_exact_at(double frequency_hz) { return (ta_point){2 * M_PI * I * frequency_hz, true}; }

/* phi, and a term's s Y(s). */
double complex ta_model_kernel(const ta_model *model, ta_point at);
double complex ta_term_weight(const ta_model *model, const ta_term *term, ta_point at);

/* The thermal layer's Y(s), over s phi(s). */
double ta_heat_factor(const ta_air *air);

/* Adds sign (t1 + a t2 + e) to x. The fields lie one after the other, with rows of `width` doubles. */
void ta_model_add_drag(const ta_model *model, int width, double sign, const double *fields, double *x);

/* The same device under the paper's equation. Shares the matrices of the model, which must be on a mesh. */
ta_status ta_model_as_paper(ta_pool *pool, const ta_model *model, ta_model *out, ta_error *err);

#endif
