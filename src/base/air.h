/* The properties of air. */
#ifndef TA_BASE_AIR_H
#define TA_BASE_AIR_H

typedef struct ta_air {
    double density_kg_per_m3;
    double speed_m_per_s;
    double viscosity_m2_per_s; /* Kinematic. */
    double prandtl;
    double gamma; /* The ratio of the specific heats. */
} ta_air;

/* The air of Berggren, Bernland and Noreland (2018). */
static inline ta_air ta_air_default(void) { return (ta_air){1.204, 343.2, 1.506e-5, 0.708, 1.4}; }

/* The molecules' mean free path: 68 nm in that air, and in step with nu sqrt(gamma) / c. */
double ta_air_free_path_m(const ta_air *air);

/* The share of the molecules that are water, at a relative humidity from 0 to 100. */
double ta_air_water_fraction(double temperature_celsius, double pressure_pa, double humidity_percent);

/* Humid air, by the formulas that docs/case-file.md cites. The carbon dioxide takes the place of oxygen, as in breath.
 */
ta_air ta_air_at(double temperature_celsius, double pressure_pa, double humidity_percent,
                 double carbon_dioxide_percent);

/* The air's own absorption, by ISO 9613-1. A wave falls by
 *     f^2 (classical + sum_k strengths[k] f_k / (f_k^2 + f^2))   nepers a metre,
 * where f_k are the relaxation frequencies of oxygen and nitrogen. */
typedef struct ta_absorption {
    double classical_s2_per_m;
    double strengths_s_per_m[2], frequencies_hz[2];
} ta_absorption;

ta_absorption ta_air_absorption(double temperature_celsius, double pressure_pa, double humidity_percent);

#endif
