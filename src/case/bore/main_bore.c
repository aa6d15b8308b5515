/* The bore's rows: `x r`, or `x0 x1 r0 r1 shape [parameters]`. */
#include <math.h>
#include <string.h>
#include <strings.h>

#include "case/bore/cells.h"
#include "case/bore/instrument.h"

enum { SAMPLES = 256, MAX_STATIONS = 500000, MAX_KNOTS = 2002 };
static const double least_radius_m = 1e-5, greatest_radius_m = 5, greatest_length_m = 200;

typedef enum shape { STRAIGHT, EXPONENTIAL, CIRCLE, BESSEL, SPLINE } shape;

/* Everything here is in the file's unit until the last row has been read. */
typedef struct reader {
    const ta_sheet *sheet;
    const ta_bore_table *table;
    const ta_row *row;
    ta_profile profile;
    ta_error *err;
} reader;

#define REFUSE(r, ...) TA_REFUSE_ROW((r)->err, (r)->sheet, (r)->row, __VA_ARGS__)

static ta_status read_station(const reader *r, int x_column, int radius_column, ta_station *out) {
    TA_TRY(ta_row_length(r->sheet, r->row, x_column, 0, "the position", &out->x_m, r->err));
    TA_TRY(
        ta_row_length(r->sheet, r->row, radius_column, r->table->width_unit_m, "the radius", &out->radius_m, r->err));
    if (!(out->radius_m > 0)) return REFUSE(r, "the radius is %g; make it positive", out->radius_m);
    out->radius_m /= r->table->diameters ? 2 : 1;
    return TA_OK;
}

static ta_status add(reader *r, ta_station station) {
    if (!(station.radius_m > 0 && isfinite(station.radius_m) && isfinite(station.x_m)))
        return REFUSE(r, "the curve reaches the axis or has no finite value; change its %s", "parameters");
    if (r->profile.count == MAX_STATIONS)
        return REFUSE(r, "the bore has over %d points by here; use fewer curved parts", MAX_STATIONS);
    ta_profile_append(&r->profile, station);
    return TA_OK;
}

/* r = r0 ((x0 - p) / (x - p))^power, or an exponential, its limit for a large power; at equal steps of log r. */
static ta_status add_horn(reader *r, ta_station a, ta_station b, double power) {
    const double flare = log(b.radius_m / a.radius_m), rate = -flare / power;
    for (int k = 1; k < SAMPLES; k++) {
        const double u = (double)k / SAMPLES, t = rate == 0 ? u : expm1(rate * u) / expm1(rate);
        TA_TRY(add(r, (ta_station){a.x_m + t * (b.x_m - a.x_m), a.radius_m * exp(flare * u)}));
    }
    return TA_OK;
}

/* A positive R has its centre away from the axis. The wall's slope turns evenly, from mean - half to mean + half. */
static ta_status add_arc(reader *r, ta_station a, ta_station b, double R) {
    const double dx = b.x_m - a.x_m, dr = b.radius_m - a.radius_m, chord = hypot(dx, dr);
    const double least = chord * chord / (2 * dx);
    if (!(fabs(R) >= least * (1 - 1e-6)))
        return REFUSE(r, "an arc of radius %g cannot join these ends without turning back; make it at least %.6g",
                      fabs(R), least);
    const double half = asin(fmax(-1, fmin(1, chord / (2 * R)))), start = atan2(dr, dx) - half;
    for (int k = 1; k < SAMPLES; k++) {
        const double turn = half * k / SAMPLES, reach = 2 * R * sin(turn);
        TA_TRY(add(r, (ta_station){a.x_m + reach * cos(start + turn), a.radius_m + reach * sin(start + turn)}));
    }
    return TA_OK;
}

/* The second derivatives M of the natural cubic spline:
 *     h_{i-1} M_{i-1} + 2 (h_{i-1} + h_i) M_i + h_i M_{i+1} = 6 (slope_i - slope_{i-1}),  M = 0 at both ends. */
static void bend_spline(int count, const ta_station *knots, double *M) {
    double upper[MAX_KNOTS] = {0};
    M[0] = M[count - 1] = 0;
    for (int i = 1; i < count - 1; i++) {
        const ta_station *k = knots + i;
        const double before = k[0].x_m - k[-1].x_m, after = k[1].x_m - k[0].x_m;
        const double kink = (k[1].radius_m - k[0].radius_m) / after - (k[0].radius_m - k[-1].radius_m) / before;
        const double pivot = 2 * (before + after) - before * upper[i - 1];
        upper[i] = after / pivot;
        M[i] = (6 * kink - before * M[i - 1]) / pivot;
    }
    for (int i = count - 2; i > 0; i--) M[i] -= upper[i] * M[i + 1];
}

static ta_status add_spline(reader *r, ta_station a, ta_station b) {
    const int inner = (r->row->count - 5) / 2, count = inner + 2;
    ta_station knots[MAX_KNOTS] = {a};
    double M[MAX_KNOTS] = {0};
    for (int i = 0; i < inner; i++) TA_TRY(read_station(r, 5 + i, 5 + inner + i, &knots[i + 1]));
    knots[count - 1] = b;
    for (int i = 1; i < count; i++)
        if (!(knots[i].x_m > knots[i - 1].x_m))
            return REFUSE(r,
                          "the spline's position %g does not lie past %g; list its inner positions in order, then "
                          "their radii",
                          knots[i].x_m, knots[i - 1].x_m);
    bend_spline(count, knots, M);
    for (int i = 0; i + 1 < count; i++)
        for (int k = 0; k < SAMPLES / 4; k++) {
            const double t = 4.0 * k / SAMPLES, s = 1 - t, h = knots[i + 1].x_m - knots[i].x_m;
            const double bend = h * h / 6 * ((s * s * s - s) * M[i] + (t * t * t - t) * M[i + 1]);
            TA_TRY(
                add(r, (ta_station){knots[i].x_m + t * h, s * knots[i].radius_m + t * knots[i + 1].radius_m + bend}));
        }
    return TA_OK;
}

static ta_status read_shape(const reader *r, shape *kind, double *parameter) {
    static const char *const names[] = {"linear", "exponential", "circle",   "bessel",
                                        "spline", "cone",        "cylinder", NULL};
    static const char *const needs[] = {"no parameters", "no parameters", "one parameter, the arc's radius",
                                        "one parameter, the power", "inner positions, then as many radii"};
    const char *name = r->row->count > 4 ? r->row->words[4] : "cone";
    const int index = ta_word_index(name, names), extra = r->row->count > 5 ? r->row->count - 5 : 0;
    if (index < 0)
        return REFUSE(r, "no shape \"%.60s\"; use cone, cylinder, exponential, circle, bessel or spline", name);
    *kind = index > SPLINE ? STRAIGHT : (shape)index;
    const bool has_one = *kind == CIRCLE || *kind == BESSEL;
    if (*kind == SPLINE ? !extra || extra % 2 : extra != has_one)
        return REFUSE(r, "%s has %d values after it; give it %s", name, extra, needs[*kind]);
    if (*kind == CIRCLE) TA_TRY(ta_row_length(r->sheet, r->row, 5, 0, "the parameter", parameter, r->err));
    if (*kind == BESSEL) TA_TRY(ta_row_number(r->sheet, r->row, 5, "the parameter", parameter, r->err));
    return *parameter == 0 ? REFUSE(r, "the parameter of %s is 0; give another, or use a cone", name) : TA_OK;
}

static ta_status read_part(reader *r) {
    ta_station a, b;
    shape kind;
    double parameter = INFINITY;
    TA_TRY(read_station(r, 0, 2, &a));
    TA_TRY(read_station(r, 1, 3, &b));
    TA_TRY(read_shape(r, &kind, &parameter));
    const double joint = r->profile.count ? ta_profile_end_m(&r->profile) : a.x_m;
    if (fabs(a.x_m - joint) > 1e-5 * (fabs(joint) + a.radius_m))
        return REFUSE(r, "this part starts at %g, but the one before ends at %g; make them meet", a.x_m, joint);
    if (b.x_m < a.x_m || (b.x_m == a.x_m && kind != STRAIGHT))
        return REFUSE(r, "this part runs from %g to %g; write x0 x1 r0 r1, with x1 past x0", a.x_m, b.x_m);
    a.x_m = joint;
    TA_TRY(add(r, a));
    if (kind == EXPONENTIAL || kind == BESSEL) TA_TRY(add_horn(r, a, b, parameter));
    if (kind == CIRCLE) TA_TRY(add_arc(r, a, b, parameter));
    if (kind == SPLINE) TA_TRY(add_spline(r, a, b));
    return add(r, b);
}

static ta_status read_row(reader *r) {
    if (r->row->count >= 4) return read_part(r);
    if (r->row->count != 2)
        return REFUSE(r, "the line has %d value%s; write `x r`, or `x0 x1 r0 r1 shape`", r->row->count,
                      r->row->count > 1 ? "s" : "");
    ta_station station;
    TA_TRY(read_station(r, 0, 1, &station));
    if (r->profile.count && station.x_m < ta_profile_end_m(&r->profile))
        return REFUSE(r, "the position goes back from %g to %g; list the points from the entrance on",
                      ta_profile_end_m(&r->profile), station.x_m);
    return add(r, station);
}

/* OpenWind's default is the metre. A table whose narrowest place would then be 10 cm across is in some other unit. */
static ta_status choose_unit(const ta_case *spec, ta_sheet *sheet, double least_radius, ta_log *log, ta_error *err) {
    if (sheet->unit_m != 0) return TA_OK;
    const bool wide = least_radius >= 0.05, other = spec->unit_m > 0 && spec->unit_m != 1;
    sheet->unit_m = wide && other ? spec->unit_m : 1;
    if (other)
        ta_warn(log, "%s states no unit, and is read in %s; to be sure, add a line such as `! unit = mm`", sheet->path,
                wide ? spec->unit : "metres");
    if (other || least_radius < 0.2) return TA_OK;
    return TA_FAIL(err, TA_BAD_INPUT,
                   "%s: states no unit, and in metres its least radius would be %g m; add the line "
                   "`! unit = mm`, or `! unit = m`",
                   sheet->path, least_radius);
}

static ta_status convert(const ta_case *spec, ta_sheet *sheet, ta_profile *profile, ta_log *log, ta_error *err) {
    double least = INFINITY, greatest = 0;
    for (const ta_station *s = profile->stations; s < profile->stations + profile->count; s++)
        least = fmin(least, s->radius_m), greatest = fmax(greatest, s->radius_m);
    TA_TRY(choose_unit(spec, sheet, least, log, err));
    const double unit_m = sheet->unit_m;
    for (ta_station *s = profile->stations; s < profile->stations + profile->count; s++)
        *s = (ta_station){s->x_m * unit_m, s->radius_m * unit_m};
    const double start_m = ta_profile_start_m(profile), end_m = ta_profile_end_m(profile);
    if (least * unit_m < least_radius_m || greatest * unit_m > greatest_radius_m)
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s: its radii run from %g to %g m, past the limits of %g and %g m; check its "
                       "`! unit` line",
                       sheet->path, least * unit_m, greatest * unit_m, least_radius_m, greatest_radius_m);
    if (fmax(-start_m, end_m) > greatest_length_m || end_m - start_m < fmax(least_radius_m, 1e-2 * greatest * unit_m))
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s: the bore runs from %g to %g m; keep it within %g m, and longer than a "
                       "hundredth of its radius: check its `! unit` line and the order of its columns",
                       sheet->path, start_m, end_m, greatest_length_m);
    return TA_OK;
}

/* At most: a spline's knot takes two words, and any other curve fewer samples than its five words allow. */
static size_t count_stations(const ta_sheet *sheet) {
    size_t count = 0;
    for (int i = 0; i < sheet->count; i++) count += (size_t)sheet->rows[i].count * (SAMPLES / 4);
    return count < MAX_STATIONS ? count : MAX_STATIONS;
}

ta_status ta_wall_read(ta_pool *pool, const ta_case *spec, ta_sheet *sheet, ta_log *log, ta_profile *out,
                       ta_error *err) {
    const size_t room = count_stations(sheet) + (size_t)TA_MAX_HOLES * TA_LOOP_STATIONS;
    ta_bore_table table;
    TA_TRY(ta_bore_table_read(pool, sheet, log, &table, err));
    TA_TRY(ta_bore_cells_apply(pool, spec, &table, err));
    reader r = {sheet, &table, table.rows, {0, TA_NEW(pool, ta_station, room)}, err};
    TA_TRY(ta_pool_check(pool, err));
    for (; r.row < table.rows + table.count; r.row++) TA_TRY(read_row(&r));
    ta_profile_finish(&r.profile);
    if (r.profile.count < 2)
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s: the bore has no length; give at least two lines `x r`, such as "
                       "`0 0.005` and `0.1 0.005`",
                       sheet->path);
    *out = r.profile;
    return convert(spec, sheet, out, log, err);
}
