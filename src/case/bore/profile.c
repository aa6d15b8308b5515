#include "case/bore/profile.h"

#include <math.h>
#include <string.h>

void ta_profile_append(ta_profile *profile, ta_station station) {
    ta_station *s = profile->stations;
    int n = profile->count;
    /* A piece far too short to mesh is a step. */
    if (n && station.x_m - s[n - 1].x_m < 1e-5 * station.radius_m) {
        station.x_m = s[n - 1].x_m;
        if (n == 1 || s[n - 2].x_m == station.x_m) n--;
    }
    if (!n || station.x_m > s[n - 1].x_m || station.radius_m != s[n - 1].radius_m) s[n++] = station;
    profile->count = n;
}

void ta_profile_finish(ta_profile *profile) {
    if (profile->count > 1 && profile->stations[profile->count - 2].x_m == ta_profile_end_m(profile)) profile->count--;
}

double ta_profile_radius_m(const ta_profile *profile, double x_m) {
    const ta_station *a = profile->stations, *b = a + profile->count - 1;
    if (x_m <= a->x_m || x_m > b->x_m) return (x_m <= a->x_m ? a : b)->radius_m;
    while (b - a > 1) {
        const ta_station *middle = a + (b - a) / 2;
        *(middle->x_m < x_m ? &a : &b) = middle;
    }
    return a->radius_m + (b->radius_m - a->radius_m) * (x_m - a->x_m) / (b->x_m - a->x_m);
}

void ta_profile_divert(ta_profile *profile, double from_m, double to_m, double length_m, const double radii_m[2]) {
    const ta_station loop[TA_LOOP_STATIONS] = {{from_m, ta_profile_radius_m(profile, from_m)},
                                               {from_m, radii_m[0]},
                                               {from_m + length_m, radii_m[1]},
                                               {from_m + length_m, ta_profile_radius_m(profile, to_m)}};
    ta_station *s = profile->stations;
    int before = 0, after = profile->count;
    while (before < profile->count && s[before].x_m < from_m) before++;
    while (after > 0 && s[after - 1].x_m >= to_m) after--;
    const int rest_count = profile->count - after;
    const ta_station *rest = memmove(s + before + TA_LOOP_STATIONS, s + after, (size_t)rest_count * sizeof *s);
    profile->count = before;
    for (int i = 0; i < TA_LOOP_STATIONS; i++) ta_profile_append(profile, loop[i]);
    for (int i = 0; i < rest_count; i++)
        ta_profile_append(profile, (ta_station){from_m + length_m + (rest[i].x_m - to_m), rest[i].radius_m});
    ta_profile_finish(profile);
}

/* Douglas and Peucker's method: appends what is needed after `first`, up to `last`. Long stretches are halved without
 * a look, which bounds the work. The output never overtakes the input. */
static void keep_needed(ta_profile *out, ta_station first, int begin, int last, double tolerance) {
    enum { LONGEST_STRETCH = 1024 };
    const ta_station *s = out->stations, end = s[last];
    const double dx = end.x_m - first.x_m, dr = end.radius_m - first.radius_m;
    double worst = tolerance * hypot(dx, dr);
    int split = last - begin > LONGEST_STRETCH ? (begin + last) / 2 : -1;
    for (int i = begin; i < last && last - begin <= LONGEST_STRETCH; i++) {
        const double off = fabs(dx * (s[i].radius_m - first.radius_m) - dr * (s[i].x_m - first.x_m)) / s[i].radius_m;
        if (off > worst) worst = off, split = i;
    }
    if (split < 0) {
        out->stations[out->count++] = end;
        return;
    }
    const ta_station middle = s[split];
    keep_needed(out, first, begin, split, tolerance);
    keep_needed(out, middle, split + 1, last, tolerance);
}

void ta_profile_simplify(ta_profile *profile, double tolerance) {
    const int last = profile->count - 1;
    profile->count = 1;
    keep_needed(profile, profile->stations[0], 1, last, tolerance);
}

void ta_profile_ease_steps(ta_profile *profile, double height) {
    for (ta_station *s = profile->stations + 1; s + 2 < profile->stations + profile->count; s++) {
        if (s[0].x_m != s[1].x_m || fabs(s[1].radius_m - s[0].radius_m) > height * s->radius_m) continue;
        const double before_m = s[0].x_m - s[-1].x_m, after_m = s[2].x_m - s[1].x_m;
        const double reach_m = fmin(s->radius_m / 4, fmin(before_m, after_m) / 3);
        s[0] = (ta_station){s[0].x_m - reach_m, s[0].radius_m + (s[-1].radius_m - s[0].radius_m) * reach_m / before_m};
        s[1] = (ta_station){s[1].x_m + reach_m, s[1].radius_m + (s[2].radius_m - s[1].radius_m) * reach_m / after_m};
    }
}
