/* Fits holes and valves to the bore. */
#include <math.h>
#include <stdlib.h>

#include "case/bore/instrument.h"

#define REFUSE(err, instrument, hole, format, ...)                                                                     \
    TA_FAIL(err, TA_BAD_INPUT, "%s:%d: \"%s\" " format, (instrument)->holes_path, (hole)->line, (hole)->label,         \
            __VA_ARGS__)

static int by_position(const void *a, const void *b) {
    const ta_hole *first = a, *second = b;
    return first->x_m == second->x_m ? first->line - second->line : first->x_m < second->x_m ? -1 : 1;
}

static ta_status check_on_bore(const ta_instrument *instrument, const ta_hole *hole, ta_error *err) {
    const double start_m = ta_profile_start_m(&instrument->profile), end_m = ta_profile_end_m(&instrument->profile);
    const double reach_m = hole->valve ? 0 : 1.02 * hole->radii_m[0];
    const double from_m = hole->x_m - reach_m, to_m = hole->valve ? hole->reconnection_m : hole->x_m + reach_m;
    if (to_m < from_m)
        return REFUSE(err, instrument, hole, "rejoins the bore at %g m, before it leaves it; swap the two", to_m);
    if (start_m <= from_m && to_m <= end_m) return TA_OK;
    return REFUSE(err, instrument, hole,
                  "is off the bore: it needs %g to %g m, and the bore runs from %g to %g m; move "
                  "it, or check the table's `! unit` line",
                  from_m, to_m, start_m, end_m);
}

static ta_status press(ta_instrument *instrument, const ta_hole *valve, ta_error *err) {
    if (valve->opening != 0) return REFUSE(err, instrument, valve, "is partly pressed; mark it %s", "o or x");
    const double shift_m = valve->length_m - (valve->reconnection_m - valve->x_m);
    for (ta_hole *other = instrument->holes; other < instrument->holes + instrument->hole_count; other++) {
        if (other == valve || other->x_m < valve->x_m || (other->valve && other->opening == 1)) continue;
        if (other->x_m < valve->reconnection_m)
            return REFUSE(err, instrument, other,
                          "lies on the part of the bore that the valve \"%s\" cuts off; move it", valve->label);
        other->x_m += shift_m;
        other->reconnection_m += shift_m;
    }
    ta_profile_divert(&instrument->profile, valve->x_m, valve->reconnection_m, valve->length_m, valve->radii_m);
    if (instrument->profile.count > 1) return TA_OK;
    return REFUSE(err, instrument, valve, "leaves a bore of only %g m; lengthen its loop", valve->length_m);
}

ta_status ta_valves_apply(ta_instrument *instrument, ta_error *err) {
    ta_hole *holes = instrument->holes;
    qsort(holes, (size_t)instrument->hole_count, sizeof *holes, by_position);
    for (int i = 0; i < instrument->hole_count; i++) TA_TRY(check_on_bore(instrument, &holes[i], err));
    for (int i = 0; i < instrument->hole_count; i++)
        if (holes[i].valve && holes[i].opening < 1) TA_TRY(press(instrument, &holes[i], err));
    int count = 0;
    for (int i = 0; i < instrument->hole_count; i++)
        if (!holes[i].valve) holes[count++] = holes[i];
    instrument->hole_count = count;
    return TA_OK;
}

static ta_status fit_chimney(const ta_instrument *instrument, ta_hole *hole, ta_log *log, ta_error *err) {
    enum { STEPS = 100 };
    const double wall_m = ta_profile_radius_m(&instrument->profile, hole->x_m);
    double room_m = wall_m,
           highest_m = wall_m; /* The wall's least distance from the centre, and its greatest radius. */
    for (int k = -STEPS; k <= STEPS; k++) {
        const double offset_m = 1.02 * hole->radii_m[0] * k / STEPS;
        const double radius_m = ta_profile_radius_m(&instrument->profile, hole->x_m + offset_m);
        room_m = fmin(room_m, hypot(offset_m, radius_m));
        highest_m = fmax(highest_m, radius_m);
    }
    if (hole->radii_m[0] > fmin(1.001 * wall_m, 1.02 * room_m))
        return REFUSE(err, instrument, hole,
                      "is wider than the bore: its radius is %g m, and the bore leaves room for %g "
                      "m; make it smaller, or check the table's `! unit` and `! diameter` lines",
                      hole->radii_m[0], room_m);
    /* Surfaces that touch cannot be cut against each other. */
    const double widest_m = 0.99 * room_m;
    if (hole->radii_m[0] > widest_m) {
        ta_note(log, "\"%s\" is as wide as the bore, and is drawn %.1f %% narrower", hole->label,
                100 - 100 * widest_m / hole->radii_m[0]);
        hole->radii_m[1] *= widest_m / hole->radii_m[0];
        hole->radii_m[0] = widest_m;
    }
    hole->foot_m = sqrt(room_m * room_m - hole->radii_m[0] * hole->radii_m[0]) / 2;
    hole->top_m = wall_m + hole->length_m;
    const double clear_m = hole->top_m - highest_m, least_m = 0.02 * hole->radii_m[0];
    if (clear_m < least_m)
        return REFUSE(err, instrument, hole,
                      "has a chimney that does not clear the bore's wall; make it at least %.3g m "
                      "long",
                      1.01 * (highest_m - wall_m + least_m));
    hole->shoulder_m = highest_m + fmin(clear_m / 4, hole->radii_m[0] / 4);
    return TA_OK;
}

static bool would_meet(const ta_hole *a, const ta_hole *b) {
    const double reach_m = fmax(a->radii_m[0], a->radii_m[1]) + fmax(b->radii_m[0], b->radii_m[1]);
    return a->side == b->side && fabs(a->x_m - b->x_m) < 1.1 * reach_m;
}

static const ta_hole *find_obstacle(const ta_instrument *instrument, const ta_hole *hole) {
    for (const ta_hole *earlier = instrument->holes; earlier < hole; earlier++)
        if (would_meet(earlier, hole)) return earlier;
    return NULL;
}

ta_status ta_holes_place(ta_instrument *instrument, ta_log *log, ta_error *err) {
    for (ta_hole *hole = instrument->holes; hole < instrument->holes + instrument->hole_count; hole++) {
        TA_TRY(check_on_bore(instrument, hole, err));
        TA_TRY(fit_chimney(instrument, hole, log, err));
        hole->side = 1;
        if (find_obstacle(instrument, hole)) hole->side = -1;
        const ta_hole *obstacle = find_obstacle(instrument, hole);
        if (obstacle)
            return REFUSE(err, instrument, hole,
                          "overlaps \"%s\" and a third hole, and only two fit on opposite sides; "
                          "move one",
                          obstacle->label);
    }
    return TA_OK;
}
