#include "case/weather.h"

#include <math.h>

double ta_weather_celsius(const ta_weather *weather, double position_m) {
    const double *x = weather->positions_m, *t = weather->station_celsius;
    if (weather->station_count == 0) return weather->celsius;
    int k = 1;
    while (k + 1 < weather->station_count && x[k] < position_m) k++;
    const double share = fmax(0, fmin(1, (position_m - x[k - 1]) / (x[k] - x[k - 1])));
    return t[k - 1] + share * (t[k] - t[k - 1]);
}

ta_air ta_weather_air(const ta_weather *weather, double celsius) {
    return ta_air_at(celsius, weather->pressure_pa, weather->humidity_percent, weather->carbon_dioxide_percent);
}
