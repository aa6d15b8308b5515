/* The instrument in Gmsh's language: a plane figure for a plain bore, and a solid where there are holes. */
#include <math.h>

#include "base/text.h"
#include "case/bore/bore.h"
#include "case/bore/instrument.h"

/* Sizes of elements. At kh = 1, quadratic elements shift a resonance by about one cent. */
static const double PLANE_KH = 1, SOLID_KH = 0.85;
static const double PLANE_PER_RADIUS = 1.5;
static const double SOLID_PER_RADIUS = 0.75; /* Eight elements round a tube give its area to 0.1 %. */
static const double PLANE_PER_CORNER = 0.08, SOLID_PER_CORNER = 0.4; /* Of the radius, where the flow is singular. */
static const double GROWTH = 0.4;                                    /* With distance. */
static const double MAX_RADII = 3000; /* Along a plain bore longer than this many radii, elements are stretched. */
static const double MAX_NODES = 3e6;

typedef struct author {
    ta_text text;
    const ta_instrument *instrument;
    bool solid;
    double largest_m, per_radius;
    int field_count;
} author;

/* OpenCASCADE's tolerances are absolute, and made for millimetres: in metres it cuts some holes wrongly. */
static double mm(double length_m) { return length_m / TA_BORE_UNIT_M; }

static double size_at_m(const author *a, double radius_m) { return fmin(a->largest_m, a->per_radius * radius_m); }

static void add_wall(author *a) {
    const ta_profile *profile = &a->instrument->profile;
    const int count = profile->count + 2;
    for (int i = 0; i < count; i++) {
        const ta_station *s = &profile->stations[i == 0 ? 0 : i == count - 1 ? i - 2 : i - 1];
        const double radius_m = i == 0 || i == count - 1 ? 0 : s->radius_m;
        /* The solid's seam lies opposite to the holes. */
        ta_text_add(&a->text, a->solid ? "Point(%d) = {-%.12g, 0, %.12g};\n" : "Point(%d) = {%.12g, %.12g, 0};\n",
                    i + 1, mm(radius_m), mm(s->x_m));
    }
    for (int i = 1; i <= count; i++) ta_text_add(&a->text, "Line(%d) = {%d, %d};\n", i, i, i % count + 1);
    ta_text_add(&a->text, "Curve Loop(1) = {1:%d};\nPlane Surface(1) = {1};\n", count);
}

static void add_plane(author *a) {
    add_wall(a);
    ta_text_add(&a->text,
                "Physical Surface(\"air\") = {1};\nPhysical Curve(\"inlet\") = {1};\n"
                "Physical Curve(\"outlet\") = {%d};\n",
                a->instrument->profile.count + 1);
}

/* A conical chimney stands on a cylinder, which ends just clear of the bore. */
static void add_chimney(author *a, const ta_hole *hole) {
    const double r0 = mm(hole->radii_m[0]), r1 = mm(hole->radii_m[1]), z = mm(hole->x_m);
    const double foot = hole->side * mm(hole->foot_m), top = hole->side * mm(hole->top_m);
    const double knee = r0 == r1 ? top : hole->side * mm(hole->shoulder_m);
    ta_text_add(&a->text, "Cylinder(newv) = {%.12g, 0, %.12g, %.12g, 0, 0, %.12g};\n", foot, z, knee - foot, r0);
    if (r0 != r1)
        ta_text_add(&a->text, "Cone(newv) = {%.12g, 0, %.12g, %.12g, 0, 0, %.12g, %.12g};\n", knee, z, top - knee, r0,
                    r1);
}

static double frustum_m3(double length_m, double a_m, double b_m) {
    return M_PI * length_m * (a_m * a_m + a_m * b_m + b_m * b_m) / 3;
}

/* What a chimney adds to the bore: a frustum, on a cylinder whose height is summed over rings of equal area. */
static double chimney_m3(const ta_profile *profile, const ta_hole *hole) {
    enum { RINGS = 16, SPOKES = 32 };
    const double *r = hole->radii_m;
    double wall_m = 0;
    for (int i = 0; i < RINGS; i++)
        for (int k = 0; k < SPOKES; k++) {
            const double rho = r[0] * sqrt((i + 0.5) / RINGS), angle = M_PI * (k + 0.5) / SPOKES;
            const double R = ta_profile_radius_m(profile, hole->x_m + rho * cos(angle)), y = rho * sin(angle);
            wall_m += sqrt(fmax(R * R - y * y, 0)) / (RINGS * SPOKES);
        }
    return frustum_m3(hole->shoulder_m - wall_m, r[0], r[0]) + frustum_m3(hole->top_m - hole->shoulder_m, r[0], r[1]);
}

/* A failed union may come without an error, but not with the right volume. */
static void add_volume_check(author *a) {
    const ta_profile *profile = &a->instrument->profile;
    double bore_m3 = 0, chimneys_m3 = 0;
    for (const ta_station *s = profile->stations + 1; s < profile->stations + profile->count; s++)
        bore_m3 += frustum_m3(s->x_m - s[-1].x_m, s->radius_m, s[-1].radius_m);
    for (int i = 0; i < a->instrument->hole_count; i++) chimneys_m3 += chimney_m3(profile, &a->instrument->holes[i]);
    const double cube = pow(mm(1), 3);
    ta_text_add(
        &a->text,
        "air() = Volume{:}; size() = Mass Volume{air(0)};\nIf (#air() != 1 || Abs(size(0) - %.9g) > %.3g)\n"
        "  Error(\"the holes could not be joined to the bore; move them, or narrow the widest, by a hundredth of "
        "their radius\");\nEndIf\n",
        cube * (bore_m3 + chimneys_m3), cube * (1e-3 * bore_m3 + 0.02 * chimneys_m3));
}

static bool is_shaded(const ta_hole *hole) { return 0 < hole->opening && hole->opening < 0.95; }
static double mouth_radius_m(const ta_hole *hole) {
    return hole->radii_m[1] * (is_shaded(hole) ? sqrt(hole->opening) : 1);
}

/* A partly closed hole is open in a smaller disc at its top. */
static void add_shading(author *a, const ta_hole *hole) {
    const double x = hole->side * mm(hole->top_m), z = mm(hole->x_m);
    ta_text_add(&a->text,
                "s = news; Disk(s) = {%.12g, 0, %.12g, %.12g};\n"
                "Rotate{{0, 1, 0}, {%.12g, 0, %.12g}, Pi / 2}{Surface{s};}\n"
                "BooleanFragments{Volume{:}; Delete;}{Surface{s}; Delete;}\n",
                x, z, mm(mouth_radius_m(hole)), x, z);
}

/* Names the flat face that the box holds. */
static void add_face(author *a, const char *name, const double centre_m[3], const double reach_m[3]) {
    ta_text_add(&a->text, "Physical Surface(\"%s\") = Surface In BoundingBox{", name);
    for (int i = 0; i < 6; i++)
        ta_text_add(&a->text, "%.12g%s", mm(centre_m[i % 3] + (i < 3 ? -1 : 1) * (1.01 * reach_m[i % 3] + 1e-7)),
                    i < 5 ? ", " : "};\n");
}

static void add_solid(author *a) {
    const ta_instrument *instrument = a->instrument;
    const ta_hole *holes = instrument->holes, *end = holes + instrument->hole_count;
    ta_text_add(&a->text, "SetFactory(\"OpenCASCADE\");\n");
    add_wall(a);
    ta_text_add(&a->text, "Extrude{{0, 0, 1}, {0, 0, 0}, 2 * Pi}{Surface{1};}\nRecursive Delete{Surface{1};}\n");
    for (const ta_hole *hole = holes; hole < end; hole++) add_chimney(a, hole);
    ta_text_add(&a->text, "chimneys() = Volume{:}; chimneys() -= {1};\n"
                          "BooleanUnion{Volume{1}; Delete;}{Volume{chimneys()}; Delete;}\n");
    for (const ta_hole *hole = holes; hole < end; hole++)
        if (is_shaded(hole)) add_shading(a, hole);
    add_volume_check(a);
    ta_text_add(&a->text, "Physical Volume(\"air\") = air();\n");
    for (int i = 0; i < 2; i++) {
        const ta_station *s = &instrument->profile.stations[i ? instrument->profile.count - 1 : 0];
        add_face(a, i ? "outlet" : "inlet", (double[]){0, 0, s->x_m}, (double[]){s->radius_m, s->radius_m, 0});
    }
    for (const ta_hole *hole = holes; hole < end; hole++)
        add_face(a, hole->label, (double[]){hole->side * hole->top_m, 0, hole->x_m},
                 (double[]){0, mouth_radius_m(hole), mouth_radius_m(hole)});
}

/* Begins a bound on the size, which grows with the distance that the caller appends. False if it would not bind. */
static bool begin_field(author *a, double size_m) {
    if (size_m >= a->largest_m) return false;
    a->field_count++;
    ta_text_add(&a->text, "Field[%d] = MathEval; Field[%d].F = \"%.6g + %g * ", a->field_count, a->field_count,
                mm(size_m), GROWTH);
    return true;
}

static void refine_stretch(author *a, double size_m, double from_m, double to_m) {
    if (begin_field(a, size_m))
        ta_text_add(&a->text, "Max(0, Abs(%c - (%.9g)) - %.9g)\";\n", a->solid ? 'z' : 'y', mm(from_m + to_m) / 2,
                    mm(to_m - from_m) / 2);
}

/* Bounds the size by the radius, in stretches over which that changes by less than a quarter. */
static void refine_tube(author *a) {
    const ta_profile *profile = &a->instrument->profile;
    double from_m = ta_profile_start_m(profile), last_m = from_m;
    double least_m = profile->stations[0].radius_m, greatest_m = least_m;
    for (const ta_station *s = profile->stations + 1; s < profile->stations + profile->count; s++) {
        const double flare = log(s->radius_m / s[-1].radius_m), rise_m = s->radius_m - s[-1].radius_m;
        const int parts = 1 + (int)(fabs(flare) / 0.1);
        for (int k = 1; k <= parts; k++) {
            const double radius_m = s[-1].radius_m * exp(flare * k / parts);
            const double x_m =
                k == parts ? s->x_m : s[-1].x_m + (s->x_m - s[-1].x_m) * (radius_m - s[-1].radius_m) / rise_m;
            if (fmax(greatest_m, radius_m) > 1.25 * fmin(least_m, radius_m)) {
                if (last_m > from_m) refine_stretch(a, size_at_m(a, least_m), from_m, last_m);
                from_m = last_m;
                least_m = greatest_m = radius_m;
            }
            least_m = fmin(least_m, radius_m), greatest_m = fmax(greatest_m, radius_m), last_m = x_m;
        }
    }
    refine_stretch(a, size_at_m(a, least_m), from_m, last_m);
}

static void refine_ring(author *a, double size_m, const ta_station *s) {
    if (begin_field(a, size_m))
        ta_text_add(&a->text,
                    a->solid ? "Sqrt((Sqrt(x^2 + y^2) - %.9g)^2 + (z - (%.9g))^2)\";\n"
                             : "Sqrt((x - %.9g)^2 + (y - (%.9g))^2)\";\n",
                    mm(s->radius_m), mm(s->x_m));
}

static double span_m(const ta_station *s) { return hypot(s[1].x_m - s[0].x_m, s[1].radius_m - s[0].radius_m); }

/* Where the wall juts into the air; and, in a solid, at narrow bands of wall, on which large elements would tangle. */
static void refine_corners(author *a) {
    const ta_profile *profile = &a->instrument->profile;
    for (const ta_station *s = profile->stations + 1; s < profile->stations + profile->count - 1; s++) {
        const double turn = atan2(s[1].radius_m - s->radius_m, s[1].x_m - s->x_m) -
                            atan2(s->radius_m - s[-1].radius_m, s->x_m - s[-1].x_m);
        const double shortest_m = fmin(span_m(s - 1), span_m(s));
        double size_m = INFINITY;
        if (turn > 0.5 && shortest_m > 0.03 * s->radius_m)
            size_m = (a->solid ? SOLID_PER_CORNER : PLANE_PER_CORNER) * s->radius_m;
        if (a->solid) size_m = fmin(size_m, fmax(2 * sqrt(shortest_m * s->radius_m), 0.1 * s->radius_m));
        if (size_m < size_at_m(a, s->radius_m)) refine_ring(a, size_m, s);
    }
}

static void refine_hole(author *a, const ta_hole *hole) {
    const double radius_m = fmin(hole->radii_m[0], mouth_radius_m(hole));
    const double size_m = fmin(SOLID_PER_RADIUS * radius_m, 2 * sqrt((hole->top_m - hole->shoulder_m) * radius_m));
    const double base_m = 2 * hole->foot_m;
    if (begin_field(a, size_m))
        ta_text_add(&a->text, "Sqrt(Max(0, Sqrt(y^2 + (z - (%.9g))^2) - %.9g)^2 + Max(0, %.9g - (%d) * x)^2)\";\n",
                    mm(hole->x_m), mm(fmax(hole->radii_m[0], hole->radii_m[1])), mm(base_m), hole->side);
}

static void add_sizes(author *a) {
    refine_tube(a);
    refine_corners(a);
    for (int i = 0; i < a->instrument->hole_count; i++) refine_hole(a, &a->instrument->holes[i]);
    const int last = a->field_count + 1;
    if (a->field_count)
        ta_text_add(&a->text, "Field[%d] = Min; Field[%d].FieldsList = {1:%d}; Background Field = %d;\n", last, last,
                    last - 1, last);
    ta_text_add(&a->text,
                "Mesh.MeshSizeMax = %.6g;\nMesh.MeshSizeFromPoints = 0;\nMesh.LcIntegrationPrecision = 1e-4;\n"
                "Mesh.ElementOrder = 2;\nMesh.HighOrderOptimize = 1;\n",
                mm(a->largest_m));
    /* Slivers on the wall are what tangles when it is curved. */
    if (a->solid) ta_text_add(&a->text, "Mesh.OptimizeThreshold = 0.5;\n");
}

/* The bore's length in radii, and roughly the nodes that it takes. */
static void measure(const author *a, double *radii, double *nodes) {
    const ta_profile *profile = &a->instrument->profile;
    *radii = *nodes = 0;
    for (const ta_station *s = profile->stations + 1; s < profile->stations + profile->count; s++) {
        const double length_m = s->x_m - s[-1].x_m, radius_m = (s->radius_m + s[-1].radius_m) / 2;
        const double size_m = size_at_m(a, radius_m), across = fmax(radius_m / size_m, 1);
        *radii += length_m / radius_m;
        *nodes += length_m / size_m * (a->solid ? 35 * across * across : 5 * across);
    }
    for (const ta_hole *hole = a->instrument->holes; hole < a->instrument->holes + a->instrument->hole_count; hole++) {
        const double size_m = size_at_m(a, fmin(hole->radii_m[0], mouth_radius_m(hole)));
        *nodes += 35 * (hole->top_m - hole->foot_m) * pow(fmax(hole->radii_m[0], hole->radii_m[1]), 2) / pow(size_m, 3);
    }
}

ta_status ta_instrument_script(ta_pool *pool, const ta_case *spec, const ta_instrument *instrument, const char **out,
                               ta_error *err) {
    author a = {.instrument = instrument, .solid = instrument->hole_count > 0};
    a.per_radius = a.solid ? SOLID_PER_RADIUS : PLANE_PER_RADIUS;
    a.largest_m =
        (a.solid ? SOLID_KH : PLANE_KH) * spec->settings.air.speed_m_per_s / (2 * M_PI * spec->settings.high_hz);
    double radii, nodes;
    measure(&a, &radii, &nodes);
    if (!a.solid) a.per_radius *= fmin(fmax(radii / MAX_RADII, 1), 10);
    measure(&a, &radii, &nodes);
    if (!(nodes <= MAX_NODES))
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s: the instrument would take some %.2g nodes, past the limit of %.0f; lower "
                       "the band's upper edge, or check the `! unit` lines",
                       spec->bore_path, nodes, MAX_NODES);
    (a.solid ? add_solid : add_plane)(&a);
    add_sizes(&a);
    char *script;
    TA_TRY(ta_text_finish(&a.text, &script, err));
    *out = ta_pool_printf(pool, "%s", script);
    ta_string_free(&script);
    return ta_pool_check(pool, err);
}
