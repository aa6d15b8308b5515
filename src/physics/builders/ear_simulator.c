#include "physics/builders/ear_simulator.h"

#include <math.h>

/* The main cavity is a tube, in sections that are short beside a wave of 20 kHz. */
enum { SECTIONS = 16 };
static const double radius_m = 3.75e-3, length_m = 12.7e-3, wall_resistance_pa_s_per_m3 = 1.75e5;

/* Two slits lead from it into side cavities. Their values are for this air. */
static const double fitted_density_kg_per_m3 = 1.186, fitted_speed_m_per_s = 345;
static const struct {
    int section;
    double resistance_pa_s_per_m3, mass_kg_per_m4, compliance_m3_per_pa;
} SIDES[] = {{4, 8.9e7, 2.64e4, 0.995e-12}, {10, 3.16e7, 486, 4.08e-12}};

static void add_series(ta_network *network, double copies, int from, int to, double resistance, double mass) {
    const int flow = ta_network_add_branch(network, from, to, 1);
    ta_network_put(network, flow, flow, resistance, mass);
    ta_network_put_loss(network, TA_MECHANICAL_NOISE, flow, TA_GROUND, resistance / copies);
}

void ta_ear_simulator_join(ta_network *network, const ta_air *air, double copies, int *entrance, int *microphone) {
    const double rho = air->density_kg_per_m3, bulk_pa = rho * air->speed_m_per_s * air->speed_m_per_s;
    const double area_m2 = M_PI * radius_m * radius_m, step_m = length_m / SECTIONS;
    const int first = *entrance = ta_network_add_unknowns(network, SECTIONS + 1);
    *microphone = first + SECTIONS;
    for (int node = first; node < *microphone; node++) {
        add_series(network, copies, node, node + 1, wall_resistance_pa_s_per_m3 / SECTIONS, rho * step_m / area_m2);
        for (int end = node; end <= node + 1; end++)
            ta_network_put_admittance(network, end, TA_GROUND, 0, area_m2 * step_m / (2 * bulk_pa));
    }
    const double softness = fitted_density_kg_per_m3 * fitted_speed_m_per_s * fitted_speed_m_per_s / bulk_pa;
    for (size_t k = 0; k < sizeof SIDES / sizeof *SIDES; k++) {
        const int cavity = ta_network_add_unknowns(network, 1);
        add_series(network, copies, first + SIDES[k].section, cavity, SIDES[k].resistance_pa_s_per_m3,
                   SIDES[k].mass_kg_per_m4 * rho / fitted_density_kg_per_m3);
        ta_network_put_admittance(network, cavity, TA_GROUND, 0, softness * SIDES[k].compliance_m3_per_pa);
    }
}
