#include "engine/play/valve.h"

#include <math.h>

#include "engine/play/ports.h"

static double signed_area_m2(const ta_blower *valve) {
    return valve->kind == TA_REED ? -valve->area_m2 : valve->area_m2;
}

/* The midpoint rule, with the gap taken half a step ahead, leaves  a dp + b sgn(dp) sqrt|dp| = c.  The slit then only
 * ever takes energy, at any pressure. */
double ta_valve_step(ta_valve *valve, double mouth_pa, double past, double direct) {
    const ta_blower *v = &valve->shape;
    const double h = 0.5 / valve->rate_hz, omega = 2 * M_PI * v->frequency_hz, area = signed_area_m2(v);
    const double gap_m = v->gap_m + valve->shift_m + h * valve->speed_m_per_s;
    /* The contact is damped, and no stiffer than a step can follow, so that no bounce gains energy. */
    const double contact = gap_m < 0 ? fmin(v->contact * omega * omega, 0.25 / (h * h)) : 0;
    const double mobility = h / (1 + h * (omega / v->q + sqrt(contact)) + h * h * (omega * omega + contact));
    const double free =
        mobility * (valve->speed_m_per_s / h - omega * omega * valve->shift_m - contact * (v->gap_m + valve->shift_m));
    const double gain = mobility * area / v->mass_kg; /* The speed is free + gain dp. */
    const double slit = gap_m > 0 ? v->width_m * gap_m * sqrt(2 / valve->density_kg_per_m3) : 0;
    const double a = 1 + direct * area * gain, b = direct * slit, c = mouth_pa - past - direct * area * free;
    const double root = fabs(c) > 1e-100 ? 2 * c / (b + sqrt(b * b + 4 * a * fabs(c))) : 0;
    const double speed = fabs(free) > 1e-100 || root != 0 ? free + gain * root * fabs(root) : 0;
    valve->shift_m += 2 * h * speed;
    valve->speed_m_per_s = 2 * speed - valve->speed_m_per_s;
    return slit * root + area * speed;
}

ta_blower ta_valve_tuned(const ta_blower *valve, double frequency_hz) {
    ta_blower tuned = *valve;
    tuned.frequency_hz = frequency_hz;
    tuned.mass_kg *= valve->frequency_hz / frequency_hz;
    return tuned;
}

double ta_valve_closing_pa(const ta_blower *valve) {
    if (valve->kind != TA_REED) return INFINITY;
    return valve->gap_m * valve->mass_kg * pow(2 * M_PI * valve->frequency_hz, 2) / valve->area_m2;
}

double complex ta_valve_gain(const ta_blower *valve, double density_kg_per_m3, double mouth_pa, double frequency_hz) {
    const double complex s = 2 * M_PI * I * frequency_hz, moved = ta_valve_admittance(valve, s);
    const double omega = 2 * M_PI * valve->frequency_hz, area = signed_area_m2(valve);
    const double gap_m = valve->gap_m + area * mouth_pa / (valve->mass_kg * omega * omega);
    const double speed = gap_m > 0 ? sqrt(2 * mouth_pa / density_kg_per_m3) : 0;
    return -moved - valve->width_m * speed * (gap_m / (2 * mouth_pa) + moved / (s * area));
}
