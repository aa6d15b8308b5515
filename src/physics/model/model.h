/* The one description of a device that both engines step and the sweep solves. docs/method.md derives it. */
#ifndef TA_MODEL_MODEL_H
#define TA_MODEL_MODEL_H

#include <math.h>

#include "base/air.h"
#include "base/filter.h"
#include "numerics/linalg/matrix.h"
#include "physics/model/blend.h"
#include "physics/model/network.h"

/* With the pressure p = rho s q and the sources' signals v_j,
 *
 *     sum_t s Y_t(s) A_t q  +  K psi  =  F w,        q = Z psi,        w = G(s) v - Y(s) F^T p.
 *
 * Each term is a symmetric semi-definite matrix A_t times a positive-real Y_t, so a new boundary or material is one
 * more term. Z is the viscous drag of blend.h, and phi = sqrt(nu / s) is its kernel. G and Y are those of network.h. */

/* What a term does with the power that it takes. Saved models hold these numbers, so new roles go at the end. */
typedef enum ta_role {
    TA_ROLE_AIR,
    TA_ROLE_HEAT,
    TA_ROLE_SOURCE,
    TA_ROLE_OUTLET,
    TA_ROLE_ABSORBER,
    TA_ROLE_POROUS,
    TA_ROLE_BULK,
    TA_ROLE_RELAXATION,
    TA_ROLES
} ta_role;

typedef struct ta_term {
    ta_role role;
    ta_matrix matrix;
    ta_filter admittance;
    bool is_layer; /* The admittance is a fit of the plain thermal layer, whose exact kernel a sweep can take. */
    double
        cut_on_hz; /* Not 0 if the term lets a duct's higher mode leave, which the paper's plane-wave end does not. */
} ta_term;

/* The part that every model has. It is the first member of a ta_mesh_model or of a ta_reduced_model. */
typedef struct ta_model {
    bool is_reduced;
    const ta_layout *layout;
    ta_air air;
    int term_count;
    ta_term *terms; /* The first is the air's mass. */
    ta_matrix K, Kw;
    ta_blend blend;
    bool is_paper;    /* K psi = (K - phi Kw) q, which cannot be stepped, takes the blend's place. */
    ta_filter kernel; /* The fit of phi. */
    double kernel_error;
    int source_count;
    const ta_network *network;
    ta_matrix shapes;   /* Its factors are the columns of F. */
    ta_matrix probes;   /* Its factors are what the receivers need of p. */
    double reach_m;     /* The longest way that sound goes through the device. */
    int constant_count; /* K annihilates a constant in each region that has no pressure-release face. */
} ta_model;

/* A model whose matrices are sparse, with a row for each node. */
typedef struct ta_mesh_model {
    ta_model model;
    ta_matrix Mw;                    /* The mass of the lossy walls. */
    const struct ta_slow_flow *flow; /* S, if the blend has gaps. */
    bool is_small;                   /* A factor of Stokes's equations is cheap on it. */
    int *constants;                  /* For each row, the constant that covers it, or -1. */
    int pin_count;                   /* One row of each constant, where this process owns it. */
    int *pins;
    /* NULL without foam. For each row, -1 inside foam, and otherwise the number of its pocket of free air; but
     * INT_MAX if that has a pressure-release face. */
    int *pockets, closed_pocket_count;
    double leak; /* K in foam, over the foam's own stiffness matrix, at most. */
} ta_mesh_model;

/* A model in a basis, whose first vectors are the constants and those that vary only in foam. They all count as
 * constants. On the rest, K is the identity and Kw is diagonal. */
typedef struct ta_reduced_model {
    ta_model model;
    ta_layout layout;
    /* If the blend has gaps: S, its eigenvectors as rows, and its eigenvalues. The constants have rows of zeros. */
    ta_matrix S;
    double *gap_modes, *permeabilities_m2;
} ta_reduced_model;

static inline const ta_mesh_model *ta_as_mesh_model(const ta_model *model) { return (const ta_mesh_model *)model; }
static inline const ta_reduced_model *ta_as_reduced(const ta_model *model) { return (const ta_reduced_model *)model; }

static inline int ta_model_field_count(const ta_model *model) { return ta_blend_field_count(&model->blend); }

/* The length of all fields together, in rows. */
static inline size_t ta_model_size(const ta_model *model) {
    return (size_t)ta_model_field_count(model) * model->layout->count;
}

/* The length of one solution at a frequency: the fields, and then the shapes' velocities. */
static inline size_t ta_model_solution_size(const ta_model *model) {
    return ta_model_size(model) + model->shapes.count;
}

/* A model's responses are the network's outputs, and then the probes. That of number r to source j has the place
 * r source_count + j. */
static inline size_t ta_model_response_count(const ta_model *model) {
    return ((size_t)model->network->outputs.count + model->probes.count) * model->source_count;
}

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

/* Adds sign (q - psi) to x, from the fields past the first. They lie one after the other, with rows of `width` doubles.
 */
void ta_model_add_drag(const ta_model *model, int width, double sign, const double *fields, double *x);

/* The same device under the paper's equation. It shares the model's matrices. */
ta_status ta_model_as_paper(ta_pool *pool, const ta_mesh_model *model, ta_mesh_model *out, ta_error *err);

#endif
