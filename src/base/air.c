/* The coefficients are those of table A.1 in K. Rasmussen, "Calculation methods for the physical properties of air used
 * in the calibration of microphones", report PL-11b, Technical University of Denmark, 1997.
 * Symbols: t in degrees Celsius, T in kelvin, p in pascals, and the mole fractions w of water and x of carbon dioxide.
 */
#include "base/air.h"

#include <math.h>

static const double FREEZING_K = 273.15;

static double quadratic(const double a[3], double x) { return a[0] + x * (a[1] + x * a[2]); }

/* The speed of sound and the ratio of the specific heats share this form. */
static double polynomial(const double a[16], double t, double p, double w, double x) {
    const double linear = quadratic(a, t) + quadratic(a + 3, t) * w + quadratic(a + 6, t) * p + quadratic(a + 9, t) * x;
    return linear + a[12] * w * w + a[13] * p * p + a[14] * x * x + a[15] * w * p * x;
}

static double density_kg_per_m3(double t, double p, double w, double x) {
    const double T = t + FREEZING_K;
    const double second = 1.58123e-6 - 2.9331e-8 * t + 1.1043e-10 * t * t + (5.707e-6 - 2.051e-8 * t) * w +
                          (1.9898e-4 - 2.376e-6 * t) * w * w;
    const double third = 1.83e-11 - 0.765e-8 * w * w;
    const double compressibility = 1 - p / T * second + p * p / (T * T) * third;
    return (3.48349e-3 + 1.44e-3 * (x - 0.0004)) * p * (1 - 0.378 * w) / (compressibility * T);
}

static double viscosity_pa_s(double T, double w) {
    return 1e-8 * (84.986 + 7 * T - 3.7501e-3 * T * T + (113.157 - T) * w - 100.015 * w * w);
}

static double conductivity_kcal_per_m_s_k(double T, double w) {
    return 1e-8 * (60.054 + 1.846 * T + 2.06e-6 * T * T + (40 - 1.775e-4 * T) * w);
}

static double specific_heat_kcal_per_kg_k(double T, double w) {
    const double dry = 0.251625 - 9.2525e-5 * T + 2.1334e-7 * T * T - 1.0043e-10 * T * T * T;
    return dry + (0.12477 - 2.283e-5 * T + 1.267e-7 * T * T) * w + (0.01116 + 4.61e-6 * T + 1.74e-8 * T * T) * w * w;
}

double ta_air_water_fraction(double temperature_celsius, double pressure_pa, double humidity_percent) {
    const double t = temperature_celsius, T = t + FREEZING_K;
    const double saturation_pa = exp(1.2378847e-5 * T * T - 1.9121316e-2 * T + 33.93711047 - 6.3431645e3 / T);
    const double enhancement = 1.00062 + 3.14e-8 * pressure_pa + 5.6e-7 * t * t;
    return humidity_percent / 100 * enhancement * saturation_pa / pressure_pa;
}

ta_air ta_air_at(double temperature_celsius, double pressure_pa, double humidity_percent,
                 double carbon_dioxide_percent) {
    static const double speed[16] = {331.5024,  0.603055,  -0.000528, 51.471935, 0.1495874, -0.000782,
                                     -1.82e-7,  3.73e-8,   -2.93e-10, -85.20931, -0.228525, 5.91e-5,
                                     -2.835149, -2.15e-13, 29.179762, 0.000486};
    static const double gamma[16] = {1.400822, -1.75e-5,   -1.73e-7,  -0.0873629, -0.0001665, -3.26e-6,
                                     2.047e-8, -1.26e-10,  5.939e-14, -0.1199717, -0.0008693, 1.979e-6,
                                     -0.01104, -3.478e-16, 0.0450616, 1.82e-6};
    const double t = temperature_celsius, T = t + FREEZING_K, p = pressure_pa;
    const double w = ta_air_water_fraction(t, p, humidity_percent), x = carbon_dioxide_percent / 100;
    const double rho = density_kg_per_m3(t, p, w, x), mu = viscosity_pa_s(T, w);
    return (ta_air){
        .density_kg_per_m3 = rho,
        .speed_m_per_s = polynomial(speed, t, p, w, x),
        .viscosity_m2_per_s = mu / rho,
        .prandtl = mu * specific_heat_kcal_per_kg_k(T, w) / conductivity_kcal_per_m_s_k(T, w),
        .gamma = polynomial(gamma, t, p, w, x),
    };
}

/* Equations 3 to 5 of the standard, whose h is the water's share of the molecules in percent. */
ta_absorption ta_air_absorption(double temperature_celsius, double pressure_pa, double humidity_percent) {
    const double kelvin = temperature_celsius + 273.15, t = kelvin / 293.15, p = pressure_pa / 101325;
    const double h = 100 * ta_air_water_fraction(temperature_celsius, pressure_pa, humidity_percent);
    return (ta_absorption){
        1.84e-11 * sqrt(t) / p,
        {0.01275 * exp(-2239.1 / kelvin) * pow(t, -2.5), 0.1068 * exp(-3352 / kelvin) * pow(t, -2.5)},
        {p * (24 + 4.04e4 * h * (0.02 + h) / (0.391 + h)),
         p / sqrt(t) * (9 + 280 * h * exp(-4.17 * (1 / cbrt(t) - 1)))}};
}

double ta_air_free_path_m(const ta_air *air) {
    const ta_air usual = ta_air_default();
    return 68e-9 * air->viscosity_m2_per_s / usual.viscosity_m2_per_s * sqrt(air->gamma / usual.gamma) *
           usual.speed_m_per_s / air->speed_m_per_s;
}
