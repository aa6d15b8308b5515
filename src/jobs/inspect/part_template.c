#include "jobs/inspect/part_template.h"

#include "base/air.h"

/* Of the solid's volume. A smaller hollow is a pin or a screw in air. */
static const double LEAST_HOLLOW_SHARE = 0.003;

/* Wavelengths at the top of the band: along the hollow; and along the part, so that its open air stays quick. */
static const double WAVES_PER_HOLLOW = 1.05, MOST_WAVES_PER_PART = 2;

enum { MOST_LISTED = 40 };

bool ta_is_solid_part(const ta_survey *s, const ta_hollows *found) {
    return found->hollow_count && !found->are_rims && found->hollows[0].volume > LEAST_HOLLOW_SHARE * s->extent.measure;
}

static const ta_part *find_object(const ta_survey *s, const ta_hollows *found) {
    const ta_part *best = NULL;
    for (const ta_part *part = s->groups; s->given.object_count > 1 && part < s->groups + s->group_count; part++)
        if (ta_box_distance(&part->box, found->hollows[0].point) == 0) {
            if (best) return NULL; /* They are put together. */
            best = part;
        }
    return best;
}

int ta_object_of_hollow(const ta_survey *s, const ta_hollows *found) {
    const ta_part *object = ta_is_solid_part(s, found) ? find_object(s, found) : NULL;
    return object ? object->tag : 0;
}

static void add_point(ta_text *text, const double x[3], double slack) {
    double tidy[3];
    ta_round_point(x, slack, tidy);
    ta_text_add(text, "[%.9g, %.9g, %.9g]", tidy[0], tidy[1], tidy[2]);
}

/* No longer than the hollow's first resonance: that of a pipe as long as its box, or of a resonator without necks. */
static double first_wavelength(const ta_hollows *found) {
    double conductance = 0;
    for (const ta_opening *o = found->openings; o < found->openings + found->opening_count; o++)
        if (o->hollow == 0) conductance += 2 * sqrt(o->area / M_PI);
    const double of_pipe = 2 * ta_box_size(&found->hollows[0].box);
    return conductance > 0 ? fmax(of_pipe, 2 * M_PI * sqrt(found->hollows[0].volume / conductance)) : of_pipe;
}

static void add_openings(ta_text *text, const ta_hollows *found, bool in_open_air) {
    for (int i = 0; i < found->opening_count && found->openings[i].hollow == 0 && (i < MOST_LISTED || !in_open_air);
         i++) {
        double centre[3];
        ta_round_point(found->openings[i].centre, sqrt(found->openings[i].area) / 300, centre);
        ta_text_add(text, "  %sopening%d: {type: %s, opening: %d}  # area %.4g, centre %s\n", in_open_air ? "# " : "",
                    i + 1, in_open_air ? "wall" : "flanged", i + 1, found->openings[i].area, ta_place_of(centre).text);
    }
}

void ta_add_part_case(ta_text *text, const ta_survey *s, const ta_hollows *found) {
    const ta_hollow *hollow = &found->hollows[0];
    const ta_part *object = find_object(s, found);
    const ta_box *box = object ? &object->box : &s->box;
    const double shortest = ta_distance3(box->low, box->high) / MOST_WAVES_PER_PART;
    const bool is_sealed = !found->opening_count || found->openings[0].hollow != 0;
    const bool in_open_air = !is_sealed && first_wavelength(found) > 1.3 * shortest;
    const double wavelength = fmax(ta_box_size(&hollow->box) / WAVES_PER_HOLLOW, in_open_air ? shortest : 0);
    const double speed = ta_air_default().speed_m_per_s / s->likely_unit_m;
    const double high_hz = fmax(100, fmin(fmax(20000, 1.3 * speed / first_wavelength(found)), speed / wavelength));
    const double step = pow(10, floor(log10(high_hz)) - 1);
    const double low_hz = fmax(20, 10 * floor(fmin(high_hz, speed / first_wavelength(found)) / 150));
    if (in_open_air)
        ta_text_add(text,
                    "fill: outside  # a guess: it is a solid part, in open air. If it is the air, write inside\n# ");
    ta_text_add(text, "fill: {cavity: ");
    add_point(text, hollow->point, hollow->clearance / 5);
    ta_text_add(text, "}  # %s, of volume %.4g\n",
                in_open_air ? "for its largest hollow alone"
                            : "a guess: it is a solid part, and this is its largest hollow",
                hollow->volume);
    ta_text_add(text, "band: [%g, %g]  # Hz; a higher band makes a finer mesh\n", low_hz, floor(high_hz / step) * step);
    if (high_hz > 20000) ta_text_add(text, "sample_rate: %.0f\n", 48000 * ceil(high_hz / 20000));
    ta_text_add(
        text,
        "losses: boundary-layer  # or narrow, which is slower but holds in gaps below a few tenths of a millimetre\n"
        "# air: {temperature: 20}\n\n"
        "# Every face is a lossy wall. A boundary on an opening caps it: a wall is a finger, and a piston drives it.\n"
        "boundaries:\n  puff: {type: monopole, point: ");
    add_point(text, hollow->probes[0], hollow->clearance / 20);
    ta_text_add(text, "}  # 1 m^3/s, in the hollow\n");
    add_openings(text, found, in_open_air);
    ta_text_add(text, "\nreceivers:\n  inside: {point: ");
    add_point(text, hollow->probes[1], hollow->clearance / 20);
    ta_text_add(text, "}\n");
    if (!in_open_air) return;
    const ta_opening *widest = found->openings;
    for (const ta_opening *o = found->openings; o < found->openings + found->opening_count; o++)
        if (o->hollow == 0 && o->area > widest->area) widest = o;
    const double distance = fmax(1 / s->likely_unit_m, 4 * ta_box_size(box));
    double far[3] = {widest->centre[0], widest->centre[1], widest->centre[2]};
    ta_add3(far, distance, widest->normal);
    ta_text_add(text, "  outside: {far: ");
    add_point(text, far, distance / 50);
    ta_text_add(text, "}  # in front of its widest opening\n");
}
