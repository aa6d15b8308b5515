/* The wall of a bore, as a chain of straight pieces. */
#ifndef TA_BORE_PROFILE_H
#define TA_BORE_PROFILE_H

typedef struct ta_station {
    double x_m, radius_m;
} ta_station;

/* x never falls. Two stations with one x make a step, of which there is none at either end. */
typedef struct ta_profile {
    int count;
    ta_station *stations;
} ta_profile;

static inline double ta_profile_start_m(const ta_profile *profile) { return profile->stations[0].x_m; }
static inline double ta_profile_end_m(const ta_profile *profile) { return profile->stations[profile->count - 1].x_m; }

/* Appends a station, for which there must be room, and merges steps that follow each other. */
void ta_profile_append(ta_profile *profile, ta_station station);
/* Drops a step at the far end. */
void ta_profile_finish(ta_profile *profile);

/* At a step, the radius before it. */
double ta_profile_radius_m(const ta_profile *profile, double x_m);

/* Replaces the part from from_m to to_m by a cone of its own length. Needs room for TA_LOOP_STATIONS more. */
enum { TA_LOOP_STATIONS = 4 };
void ta_profile_divert(ta_profile *profile, double from_m, double to_m, double length_m, const double radii_m[2]);

/* Drops stations while the wall moves by no more than `tolerance` of its radius. */
void ta_profile_simplify(ta_profile *profile, double tolerance);

/* Turns each step of up to `height` of the radius into a short cone about the same place. */
void ta_profile_ease_steps(ta_profile *profile, double height);

#endif
