/* With w = (1 + x^2) / (1 + x)^2 the root is (1 + x) sqrt(w), and sqrt(w) is the mean of w / (w + tan^2 t) over t from
 * 0 to pi / 2, once each is scaled to 1 at w = 1. So, with a = 2 sin^2 t,
 *     sqrt(1 + x^2) / x - 1 = 1 / x - mean of a (x + 1) / (x^2 + a x + 1).
 * Gauss's rule takes the mean, in a power of t that crowds its nodes towards t = 0, which is the cut-on. A true
 * cut-on rings for ever, so no pole is left less damped than a duct's walls might make it. A mode is then reflected by
 * 0.5 % at most, from 2 % above its cut-on. */
#include <math.h>

#include "numerics/fit/boundary.h"
#include "numerics/linalg/dense.h"

enum { NODES = 10, SAMPLES = 2000 };

static const double crowding = 1.2, least_damping = 0.008;

/* Golub and Welsch: the nodes on 0 to 1, and weights that add up to 1. */
static void gauss_rule(double *nodes, double *weights) {
    double jacobi[NODES][NODES] = {0};
    for (int k = 1; k < NODES; k++) jacobi[k][k - 1] = jacobi[k - 1][k] = k / sqrt(4.0 * k * k - 1);
    ta_dense_eigen(NODES, jacobi[0], NULL, nodes, NULL);
    for (int k = 0; k < NODES; k++) nodes[k] = (1 + nodes[k]) / 2, weights[k] = jacobi[k][0] * jacobi[k][0];
}

/* Below the cut-on the mode takes no power, and the rule's error has either sign. Shrinking the mean moves the whole
 * towards 1 + 1 / x, whose real part is 1, so a share of that cancels the worst of the wrong sign. */
void ta_fit_duct_mode(ta_filter *correction) {
    double t[NODES], weights[NODES], a[NODES], deficit = 0;
    gauss_rule(t, weights);
    for (int k = 0; k < NODES; k++) {
        a[k] = 2 * pow(sin(M_PI / 2 * pow(t[k], crowding)), 2);
        weights[k] *= a[k] * crowding * pow(t[k], crowding - 1);
        a[k] = hypot(a[k], least_damping);
    }
    for (int i = 0; i < SAMPLES; i++) {
        const double complex x = I * (1 - pow((double)i / SAMPLES, 4));
        double real = 1;
        for (int k = 0; k < NODES; k++) real -= weights[k] * creal((x + 1) / (x * x + a[k] * x + 1));
        deficit = fmax(deficit, -real);
    }
    *correction = (ta_filter){.k = 1};
    for (int k = 0; k < NODES; k++) {
        const double share = -weights[k] / (1 + 1.02 * deficit);
        ta_filter_add_pair(correction, share, share, a[k], 1);
    }
}
