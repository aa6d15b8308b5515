#include "engine/play/loud.h"

#include <string.h>

enum { MAX_ROUNDS = 60, MOST = TA_MAX_CONTACTS };

static const double precision = 1e-9;

typedef struct motor {
    double rest[3];        /* Bl, Kms and Le. */
    double x_m, v_m_per_s; /* At the last sample. */
    double fluxes_wb[3];   /* (Le(x) - Le(0)) i: now, and at the last two samples. */
    double travel_m;
} motor;

struct ta_loud {
    const ta_model_contact *contacts;
    const ta_port_filter *filter;
    ta_live_filter *air;
    int count;
    double density_kg_per_m3;
    double efforts[MOST + 1], flows[MOST], sums[MOST]; /* The signal follows the efforts. */
    motor motors[MOST];
    double slopes[MOST][2]; /* Of each effort: by its own flow, and by that of its motor's other contact. */
};

static double change_of(const ta_curve *curve, double rest, double x_m, double *slope) {
    *slope = 0;
    return curve->count ? ta_curve_at(curve, x_m, slope) - rest : 0;
}

ta_status ta_loud_create(ta_pool *pool, const ta_ports *ports, const ta_port_filter *filter, ta_loud **out,
                         ta_error *err) {
    ta_loud *loud = *out = TA_NEW(pool, ta_loud, 1);
    TA_TRY(ta_pool_check(pool, err));
    loud->contacts = ports->readouts->contacts.items, loud->filter = filter, loud->count = ports->count;
    loud->density_kg_per_m3 = ports->readouts->air.density_kg_per_m3;
    TA_TRY(ta_live_filter_create(pool, ports->row_count, ports->column_count, filter->length, &loud->air, err));
    ta_live_filter_use(loud->air, 0, filter->taps);
    ta_loud_reset(loud);
    return TA_OK;
}

static bool has_coil(const ta_loud *loud, int cone) {
    return cone + 1 < loud->count && loud->contacts[cone + 1].kind == TA_AT_COIL;
}

static double place_m(const ta_loud *loud, int cone) {
    const motor *m = &loud->motors[cone];
    return m->x_m + (m->v_m_per_s + loud->flows[cone]) / (2 * loud->filter->rate_hz);
}

/* The flux is differentiated by the backward rule of second order, which damps what the band does not hold. */
static void push_motor(ta_loud *loud, int cone) {
    const ta_motor_curves *curves = &loud->contacts[cone].curves;
    motor *m = &loud->motors[cone];
    const double rate_hz = loud->filter->rate_hz, x = place_m(loud, cone), v = loud->flows[cone];
    const double i = has_coil(loud, cone) ? loud->flows[cone + 1] : 0;
    double dBl, dK, dL;
    const double Bl = change_of(&curves->Bl, m->rest[0], x, &dBl), K = change_of(&curves->Kms, m->rest[1], x, &dK);
    const double L = change_of(&curves->Le, m->rest[2], x, &dL);
    loud->efforts[cone] = Bl * i - K * x + i * i * dL / 2;
    loud->slopes[cone][0] = (dBl * i - K - dK * x) / (2 * rate_hz), loud->slopes[cone][1] = Bl + i * dL;
    if (!has_coil(loud, cone)) return;
    m->fluxes_wb[0] = L * i;
    loud->efforts[cone + 1] = -Bl * v - rate_hz * (1.5 * m->fluxes_wb[0] - 2 * m->fluxes_wb[1] + m->fluxes_wb[2] / 2);
    loud->slopes[cone + 1][0] = -1.5 * rate_hz * L,
                        loud->slopes[cone + 1][1] = -Bl - 0.75 * dL * i - dBl * v / (2 * rate_hz);
}

static void find_efforts(ta_loud *loud) {
    for (int c = 0; c < loud->count; c++) {
        if (loud->contacts[c].kind == TA_AT_CONE) push_motor(loud, c);
        if (loud->contacts[c].kind != TA_AT_JET) continue;
        loud->slopes[c][0] = -loud->contacts[c].jet * loud->density_kg_per_m3 * fabs(loud->flows[c]);
        loud->efforts[c] = loud->slopes[c][0] * loud->flows[c] / 2;
    }
}

/* Solves for the last column, in place. The matrix is the identity plus a product of passive ones, and its rows have
 * different units, so it is not pivoted. */
static void eliminate(int n, double A[MOST][MOST + 1]) {
    for (int k = 0; k < n; k++)
        for (int i = 0; i < n; i++) {
            const double factor = i == k ? 0 : A[i][k] / A[k][k];
            for (int j = k; j <= n; j++) A[i][j] -= factor * A[k][j];
        }
    for (int k = 0; k < n; k++) A[k][n] /= A[k][k];
}

/* Newton's method on  flows = past + direct efforts(flows). */
static bool settle(ta_loud *loud, const double *past) {
    const int n = loud->count;
    for (int round = 0; round < MAX_ROUNDS; round++) {
        double A[MOST][MOST + 1];
        bool is_settled = true;
        find_efforts(loud);
        for (int i = 0; i < n; i++) {
            const double *direct = loud->filter->direct + (size_t)i * n;
            double size = fabs(past[i]) + 1e-100;
            A[i][n] = past[i] - loud->flows[i];
            for (int j = 0; j < n; j++) {
                const int other = loud->contacts[j].kind == TA_AT_COIL ? j - 1 : has_coil(loud, j) ? j + 1 : -1;
                A[i][n] += direct[j] * loud->efforts[j], size += fabs(direct[j] * loud->efforts[j]);
                A[i][j] = (i == j) - direct[j] * loud->slopes[j][0] -
                          (other < 0 ? 0 : direct[other] * loud->slopes[other][1]);
            }
            is_settled &= fabs(A[i][n]) <= precision * size;
        }
        if (is_settled) return true;
        eliminate(n, A);
        for (int i = 0; i < n; i++) loud->flows[i] += A[i][n];
    }
    return false;
}

static ta_status check_curves(const ta_model_contact *cone, double x_m, ta_error *err) {
    static const char *const names[] = {"Bl", "Kms", "Le"};
    const ta_curve *curves[] = {&cone->curves.Bl, &cone->curves.Kms, &cone->curves.Le};
    for (int k = 0; k < 3; k++) {
        const ta_curve *curve = curves[k];
        if (!ta_curve_covers(curve, x_m))
            return TA_FAIL(err, TA_BAD_INPUT,
                           "\"%.100s\" travels beyond its table of %s, which goes from %g to %g mm; lower the "
                           "amplitude, or extend the table",
                           cone->name, names[k], 1e3 * curve->x_m[0], 1e3 * curve->x_m[curve->count - 1]);
        if (curve->count && ta_curve_at(curve, x_m, &(double){0}) <= 0)
            return TA_FAIL(err, TA_BAD_INPUT,
                           "\"%.100s\" travels to %.3g mm, where its %s turns negative; lower the amplitude, or give a "
                           "curve that holds that far",
                           cone->name, 1e3 * x_m, names[k]);
    }
    return TA_OK;
}

ta_status ta_loud_step(ta_loud *loud, double signal, const double *free_flows, ta_error *err) {
    const int n = loud->count;
    double past[MOST] = {0};
    for (int i = 0; i < n; i++) {
        past[i] = ta_live_filter_past(loud->air, 0, i) + (free_flows ? free_flows[i] : 0);
        for (int j = 0; j < n; j++) past[i] += loud->filter->summing[i * n + j] * loud->sums[j];
    }
    if (!settle(loud, past))
        return TA_FAIL(err, TA_BAD_INPUT,
                       "\"%.100s\" is driven too hard for its equations to be solved; lower the amplitude",
                       loud->contacts->name);
    for (int c = 0; c < n; c++) {
        motor *m = &loud->motors[c];
        loud->sums[c] += loud->efforts[c];
        if (loud->contacts[c].kind != TA_AT_CONE) continue;
        m->x_m = place_m(loud, c), m->v_m_per_s = loud->flows[c];
        m->fluxes_wb[2] = m->fluxes_wb[1], m->fluxes_wb[1] = m->fluxes_wb[0];
        m->travel_m = fmax(m->travel_m, fabs(m->x_m));
        TA_TRY(check_curves(&loud->contacts[c], m->x_m, err));
    }
    loud->efforts[n] = signal;
    ta_live_filter_push(loud->air, loud->efforts);
    return TA_OK;
}

const double *ta_loud_efforts(const ta_loud *loud) { return loud->efforts; }
const double *ta_loud_flows(const ta_loud *loud) { return loud->flows; }

double ta_loud_heard(const ta_loud *loud, int receiver) {
    return ta_live_filter_past(loud->air, 0, loud->count + receiver);
}

double ta_loud_take_travel_m(ta_loud *loud, int contact) {
    const double travel_m = loud->motors[contact].travel_m;
    loud->motors[contact].travel_m = 0;
    return travel_m;
}

void ta_loud_reset(ta_loud *loud) {
    ta_live_filter_reset(loud->air);
    for (int c = 0; c < loud->count; c++) {
        const ta_motor_curves *curves = &loud->contacts[c].curves;
        double slope;
        loud->motors[c] = (motor){.rest = {ta_curve_at(&curves->Bl, 0, &slope), ta_curve_at(&curves->Kms, 0, &slope),
                                           ta_curve_at(&curves->Le, 0, &slope)}};
        loud->efforts[c] = loud->flows[c] = loud->sums[c] = 0;
    }
}
