#include "physics/sheets/oscillators.h"

#include <complex.h>

enum { MAX_POLES = 16 };

/* A damped surround couples a driver's modes. With more of them than this, each gets only its own share of the loss. */
enum { MOST_COUPLED = 80 };

/* The ratio of one pole to the next, as a logarithm. The loss factor then ripples by under 1 %. */
static const double pole_step = 1.5;

/* A constant loss factor is the stiffness s^g, with g = 2 atan(loss factor) / pi. That is the integral of
 * (sin(pi g) / pi) xi^(g - 1) s / (s + xi) over xi. Its ends beyond the poles are a spring and a dashpot. */
typedef struct relaxations {
    double spring, weights[MAX_POLES], dashpot_s;
} relaxations;

typedef struct joiner {
    ta_network *network;
    const ta_sheet_modes *sheet;
    const ta_settings *settings;
    int pole_count;
    double poles[MAX_POLES];
    int velocities, displacements, lags; /* The first unknowns. A lag is s / (s + xi) times a displacement. */
} joiner;

static double omega_of(const joiner *j, int k) { return sqrt(j->sheet->squares[k]); }

static relaxations fit(const joiner *j, double loss_factor) {
    const double g = 2 * atan(loss_factor) / M_PI, scale = sin(M_PI * g) / M_PI * pole_step,
                 last = j->poles[j->pole_count - 1];
    relaxations r = {.spring = scale / expm1(g * pole_step),
                     .dashpot_s = scale * pow(last / j->poles[0], g) / last / expm1((1 - g) * pole_step)};
    for (int p = 0; p < j->pole_count; p++) r.weights[p] = scale * pow(j->poles[p] / j->poles[0], g);
    return r;
}

/* A causal loss makes the stiffness rise with frequency. Each mode gets the case's own at its frequency, or at the
 * nearer end of the band. */
static double stiffness_at_mode(const joiner *j, const relaxations *r, int k) {
    const double omega = fmin(fmax(omega_of(j, k), 2 * M_PI * j->settings->low_hz), 2 * M_PI * j->settings->high_hz);
    double sum = r->spring;
    for (int p = 0; p < j->pole_count; p++) sum += r->weights[p] * creal(I * omega / (I * omega + j->poles[p]));
    return sum;
}

/* Adds to an equation the factor, times the lossy stiffness, times mode k's displacement. */
static void put_lossy(const joiner *j, int row, const relaxations *r, int k, double factor) {
    ta_network_put(j->network, row, j->displacements + k, factor * r->spring / omega_of(j, k), 0);
    ta_network_put(j->network, row, j->velocities + k, factor * r->dashpot_s, 0);
    for (int p = 0; p < j->pole_count; p++)
        ta_network_put(j->network, row, j->lags + j->pole_count * k + p, factor * r->weights[p] / omega_of(j, k), 0);
}

static void put_noise(const joiner *j, const relaxations *r, int i, int k, double stiffness) {
    const double share = stiffness / j->settings->sector;
    ta_network_put_noise(j->network, TA_MECHANICAL_NOISE, j->velocities + i, j->velocities + k, share * r->dashpot_s,
                         0);
    for (int p = 0; p < j->pole_count; p++)
        ta_network_put_noise(j->network, TA_MECHANICAL_NOISE, j->velocities + i, j->velocities + k,
                             share * r->weights[p], j->poles[p]);
}

static void damp_alone(const joiner *j, int k) {
    const ta_sheet_modes *s = j->sheet;
    double loss_factor = 0;
    for (int m = 0; m < s->outline.spec->material_count; m++)
        if (s->stiffnesses[m])
            loss_factor += s->outline.spec->materials[m].loss_factor * s->stiffnesses[m][(s->count + 1) * (size_t)k] /
                           s->squares[k];
    if (!(loss_factor > 1e-12)) {
        ta_network_put(j->network, j->velocities + k, j->displacements + k, omega_of(j, k), 0);
        return;
    }
    const relaxations r = fit(j, fmin(loss_factor, 1));
    const double stiffness = s->squares[k] / stiffness_at_mode(j, &r, k);
    put_lossy(j, j->velocities + k, &r, k, stiffness);
    put_noise(j, &r, k, k, stiffness);
}

/* Replaces one material's share of the stiffness by its lossy one. Scaling rows and columns alike keeps that passive.
 */
static void damp_together(const joiner *j, int material) {
    const ta_sheet_modes *s = j->sheet;
    const relaxations r = fit(j, s->outline.spec->materials[material].loss_factor);
    const int strains = ta_network_add_unknowns(j->network, s->count);
    double scales[MOST_COUPLED];
    for (int k = 0; k < s->count; k++) scales[k] = 1 / sqrt(stiffness_at_mode(j, &r, k));
    for (int k = 0; k < s->count; k++) {
        ta_network_put(j->network, strains + k, strains + k, -1, 0);
        put_lossy(j, strains + k, &r, k, omega_of(j, k));
        for (int i = 0; i < s->count; i++) {
            const double *K = s->stiffnesses[material], own = (K[s->count * i + k] + K[s->count * k + i]) / 2;
            ta_network_put(j->network, j->velocities + i, j->displacements + k, -own / omega_of(j, k), 0);
            ta_network_put(j->network, j->velocities + i, strains + k, scales[i] * scales[k] * own / omega_of(j, k), 0);
            put_noise(j, &r, i, k, scales[i] * scales[k] * own);
        }
    }
}

int ta_oscillators_join(ta_network *network, const ta_sheet_modes *sheet, const ta_settings *settings) {
    joiner j = {.network = network, .sheet = sheet, .settings = settings};
    bool is_lossy = false;
    for (int m = 0; m < sheet->outline.spec->material_count; m++) is_lossy |= sheet->stiffnesses[m] != NULL;
    const double lowest = 2 * M_PI * settings->low_hz / 6, highest = 2 * M_PI * settings->high_hz * 2;
    j.pole_count = is_lossy ? (int)fmin(1 + ceil(log(highest / lowest) / pole_step), MAX_POLES) : 0;
    for (int p = 0; p < j.pole_count; p++) j.poles[p] = highest * exp((p + 1 - j.pole_count) * pole_step);
    j.velocities = ta_network_add_unknowns(network, (2 + j.pole_count) * sheet->count);
    j.displacements = j.velocities + sheet->count, j.lags = j.displacements + sheet->count;
    const bool couples = sheet->freedoms.coil >= 0 && sheet->count <= MOST_COUPLED;
    for (int k = 0; k < sheet->count; k++) {
        ta_network_put(network, j.velocities + k, j.velocities + k, 0, 1);
        for (int p = -1; p < j.pole_count; p++) {
            const int row = p < 0 ? j.displacements + k : j.lags + j.pole_count * k + p;
            ta_network_put(network, row, row, p < 0 ? 0 : j.poles[p], 1);
            ta_network_put(network, row, j.velocities + k, -omega_of(&j, k), 0);
        }
        if (couples)
            ta_network_put(network, j.velocities + k, j.displacements + k, omega_of(&j, k), 0);
        else
            damp_alone(&j, k);
        ta_network_add_resonance(network, omega_of(&j, k) / (2 * M_PI));
    }
    for (int m = 0; m < sheet->outline.spec->material_count && couples; m++)
        if (sheet->stiffnesses[m]) damp_together(&j, m);
    return j.velocities;
}
