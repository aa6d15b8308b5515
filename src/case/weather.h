/* The state of a case's air, from which its constants follow. */
#ifndef TA_CASE_WEATHER_H
#define TA_CASE_WEATHER_H

#include <stdbool.h>

#include "base/air.h"

typedef struct ta_weather {
    double celsius; /* Of the air round the device: the lowest of the stations, if there are any. */
    double pressure_pa, humidity_percent, carbon_dioxide_percent;
    bool has_constants; /* The case gives some of the air's constants, which hold at one temperature only. */
    int line;
    /* The temperature along an axis, at rising positions. */
    int axis, station_count;
    double *positions_m, *station_celsius;
} ta_weather;

/* Straight between the stations, and level beyond them. */
double ta_weather_celsius(const ta_weather *weather, double position_m);

ta_air ta_weather_air(const ta_weather *weather, double celsius);

#endif
