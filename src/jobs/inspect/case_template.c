/* A first case for a mesh. It runs as it stands; its comments say which parts are guesses. */
#include "thinair/inspect.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/air.h"
#include "base/text.h"
#include "jobs/inspect/part_template.h"
#include "shape/import/load.h"

/* About as many as the band that is proposed for a CAD file asks for, so that a first run takes seconds. */
enum { CAD_NODES = 20000 };

/* Whose side is an eighth of the wavelength. The elements of a small solid are finer than that. */
enum { NODES_PER_SQUARE = 6, NODES_PER_CUBE = 40 };

/* Quotes a string unless YAML is sure to take it as it is. */
static void add_scalar(ta_text *text, const char *string) {
    static const char PLAIN[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_./-";
    if (*string != '-' && strcasecmp(string, "null") != 0 && !string[strspn(string, PLAIN)])
        ta_text_add(text, "%s", string);
    else
        ta_text_add_json(text, string);
}

/* The real path of the folder that holds the file, with a final slash. */
static bool find_folder(const char *path, char folder[PATH_MAX + 1]) {
    const char *slash = path ? strrchr(path, '/') : NULL;
    char given[PATH_MAX] = ".";
    if (slash) ta_format(given, sizeof given, "%.*s", (int)(slash - path + 1), path);
    if (!realpath(given, folder)) return false;
    if (folder[1]) memcpy(folder + strlen(folder), "/", 2);
    return true;
}

static ta_status add_mesh_path(ta_pool *pool, ta_text *text, const char *mesh_path, const char *case_path,
                               ta_error *err) {
    char from[PATH_MAX + 1], to[PATH_MAX + 1];
    if (!find_folder(mesh_path, to) || !find_folder(case_path, from))
        return TA_FAIL(err, TA_BAD_INPUT, "%s: cannot find its folder: %s; create that first",
                       case_path ? case_path : mesh_path, strerror(errno));
    size_t common = 0;
    for (size_t i = 0; from[i] && from[i] == to[i]; i++)
        if (from[i] == '/') common = i + 1;
    const char *slash = strrchr(mesh_path, '/');
    const char *relative = ta_pool_printf(pool, "%s%s", to + common, slash ? slash + 1 : mesh_path);
    for (const char *c = from + common; relative && *c; c++)
        if (*c == '/') relative = ta_pool_printf(pool, "../%s", relative);
    TA_TRY(ta_pool_check(pool, err));
    add_scalar(text, relative);
    return TA_OK;
}

/* Rounded down to two digits. */
static double proposed_high_hz(const ta_survey *s) {
    const double speed = ta_air_default().speed_m_per_s / s->likely_unit_m;
    const double measure = s->extent.measure > 0 ? s->extent.measure : pow(ta_box_size(&s->box), 3);
    const double size =
        pow((s->dimension == 3 ? NODES_PER_CUBE : NODES_PER_SQUARE) * measure / CAD_NODES, 1.0 / s->dimension);
    const double limit_hz = s->meshed ? ta_resolved_hz(&s->extent, speed) : speed / (TA_ELEMENTS_PER_WAVELENGTH * size);
    const double high_hz = fmax(100, fmin(20000, limit_hz)), step = pow(10, floor(log10(high_hz)) - 1);
    return floor(high_hz / step) * step;
}

static bool mentions(const char *name, const char *const *words) {
    for (; *words; words++)
        if (strcasestr(name, *words)) return true;
    return false;
}

typedef struct plan {
    const ta_survey *survey;
    bool by_number;
    int count;
    const ta_part *parts;
    const ta_part *source, *outlet;
} plan;

static bool is_candidate(const plan *p, const ta_part *part) {
    return part->dimension < p->survey->dimension && part->outer_count && !part->inner_count && part != p->source;
}

/* 2 for a flat part at an end of the device's longest axis, 1 for another flat one, and otherwise 0. */
static int likeness_to_an_end(const ta_box *whole, const ta_box *part, int dimension) {
    const double size = ta_box_size(whole), slack = 1e-3 * size;
    int likeness = 0;
    for (int d = 0; d < dimension; d++) {
        if (part->high[d] - part->low[d] > 1e-5 * size) continue;
        const bool at_end = part->low[d] < whole->low[d] + slack || part->high[d] > whole->high[d] - slack;
        likeness = at_end && (dimension == 2 ? d == 1 : whole->high[d] - whole->low[d] == size) ? 2 : 1;
    }
    return likeness;
}

/* The first part that is called so; otherwise the smallest of those most like an end. */
static const ta_part *guess(const plan *p, const char *const *words) {
    const ta_part *best = NULL;
    int best_likeness = 0;
    for (const ta_part *part = p->parts; part < p->parts + p->count; part++) {
        if (!is_candidate(p, part)) continue;
        if (!p->by_number && mentions(part->name, words)) return part;
        const int likeness = likeness_to_an_end(&p->survey->box, &part->box, p->survey->dimension);
        if (!best || likeness > best_likeness || (likeness == best_likeness && part->measure < 0.999 * best->measure))
            best = part, best_likeness = likeness;
    }
    return best;
}

static void add_name(ta_text *text, const plan *p, const ta_part *part) {
    int namesakes = 0;
    for (const ta_part *other = p->parts; !p->by_number && other < p->parts + p->count; other++)
        namesakes += other->dimension == part->dimension && strcmp(other->name, part->name) == 0;
    if (*part->name && namesakes == 1)
        add_scalar(text, part->name);
    else
        ta_text_add(text, "%s%d", p->by_number ? "face" : "", part->tag);
}

static void add_boundary(ta_text *text, const plan *p, const ta_part *part) {
    const char *type = part == p->source ? "piston" : NULL;
    if (!type && !p->by_number && is_candidate(p, part)) {
        if (part == p->outlet && mentions(part->name, (const char *[]){"out", "termin", "exit", NULL}))
            type = "anechoic";
        if (strcasestr(part->name, "symm")) type = "symmetry";
        if (strcasestr(part->name, "lossless")) type = "lossless";
    }
    ta_text_add(text, type ? "  " : "  # ");
    add_name(text, p, part);
    if (p->by_number)
        ta_text_add(text, ": {type: %s, faces: [%d]}", type ? type : "wall", part->tag);
    else
        ta_text_add(text, ": %s", type ? type : "wall");
    ta_text_add(text, "  # %s%s, %s %.5g, centre %s\n", type ? "a guess; " : "", ta_part_place(part),
                part->dimension == 2 ? "area" : "length", part->measure, ta_place_of(part->centre).text);
}

static void add_boundaries(ta_text *text, const plan *p) {
    ta_text_add(text,
                "\n# Every outer face that is not listed is a lossy wall. One boundary is the source: a piston, a "
                "port or a driver.\n"
                "# The others: wall, lossless, symmetry, anechoic, release, unflanged, flanged, exterior, "
                "impedance, screen.\nboundaries:\n");
    for (const ta_part *part = p->parts; part < p->parts + p->count; part++)
        if (part->dimension < p->survey->dimension) add_boundary(text, p, part);
    const int axis = p->survey->dimension - 1;
    if (!p->source)
        ta_text_add(text, "  source: {type: piston, plane: {%c: %.7g}}  # a guess; the mesh lists no outer faces\n",
                    'x' + axis, p->survey->box.low[axis]);
}

static void add_receivers(ta_text *text, const plan *p) {
    ta_text_add(text, "\nreceivers:\n  pressure: {surface: ");
    if (p->outlet && p->by_number)
        ta_text_add(text, "{faces: [%d]}", p->outlet->tag);
    else if (p->source)
        add_name(text, p, p->outlet ? p->outlet : p->source);
    else
        ta_text_add(text, "source");
    ta_text_add(text, "}  # the mean pressure on it\n  load: {impedance: ");
    if (p->source) add_name(text, p, p->source);
    const ta_box *box = &p->survey->box;
    ta_text_add(text, "%s}\n  # mic: {point: [x, y, z]}  # the mesh spans %s to %s\n", p->source ? "" : "source",
                ta_place_of(box->low).text, ta_place_of(box->high).text);
}

static plan make_plan(const ta_survey *s) {
    static const char *const SOURCES[] = {"membran", "diaphragm", "inlet", "input", "source", "piston", "driver", NULL};
    static const char *const OUTLETS[] = {"outlet", "output", "termin", "exit", "mic", "end", NULL};
    plan p = {s, false, s->group_count, s->groups, NULL, NULL};
    if (!guess(&p, SOURCES) && (s->face_count || !s->group_count))
        p = (plan){s, true, s->face_count, s->faces, NULL, NULL};
    p.source = guess(&p, SOURCES);
    p.outlet = guess(&p, OUTLETS);
    return p;
}

static ta_status compose(ta_pool *pool, const char *mesh_path, const char *case_path, bool allow_shell,
                         const ta_monitor *monitor, ta_text *text, ta_error *err) {
    ta_log *log = TA_NEW(pool, ta_log, 1);
    TA_TRY(ta_pool_check(pool, err));
    ta_log_init(log, monitor);
    ta_log_phase(log, "mesh");
    ta_survey s;
    ta_hollows hollows;
    TA_TRY(ta_survey_part(pool, mesh_path, allow_shell, log, &s, &hollows, err));
    const int object = ta_object_of_hollow(&s, &hollows);
    ta_text_add(text, "# A case for thinair. Check each guess, then run: thinair ir THIS_FILE -o out\nmesh: ");
    ta_text_add(text, "%s", object ? "{file: " : "");
    TA_TRY(add_mesh_path(pool, text, mesh_path, case_path, err));
    if (object) ta_text_add(text, ", object: %d}  # of %d; it has the largest hollow", object, s.given.object_count);
    ta_text_add(text, "\nunit: %s  # %s, which makes the device %.4g mm long; m, cm, mm, um or in\n", s.likely_unit,
                s.mesh.unit ? "the file's own" : "a guess", 1e3 * s.likely_unit_m * ta_box_size(&s.box));
    if (ta_is_solid_part(&s, &hollows)) {
        ta_add_part_case(text, &s, &hollows);
        return TA_OK;
    }
    if (s.is_surface)
        ta_text_add(text, s.extent.measure > 0
                              ? "# fill: outside  # for the open air round it, in place of the air that it encloses\n"
                              : "fill: outside  # it encloses nothing, so it lies in a baffle\n");
    if (s.dimension == 2) ta_text_add(text, "geometry: axisymmetric  # x is the radius, y the axis\n");
    ta_text_add(text, "band: [20, %g]  # Hz; %s\n", proposed_high_hz(&s),
                s.meshed ? "as far as the mesh resolves, up to 20000" : "a higher band makes a finer mesh");
    ta_text_add(text, "# sample_rate: 48000\n# losses: narrow  # or boundary-layer, or none\n"
                      "# air: {temperature: 20}\n# sector: 1  # the mesh is one of this many equal parts\n");
    const plan p = make_plan(&s);
    add_boundaries(text, &p);
    add_receivers(text, &p);
    return TA_OK;
}

ta_status ta_case_template(const char *mesh_path, const char *case_path, const ta_inspect_options *options,
                           const ta_monitor *monitor, char **text, ta_error *err) {
    *text = NULL;
    ta_pool pool = {0};
    ta_text draft = {0};
    ta_status status = compose(&pool, mesh_path, case_path, options && options->allow_shell, monitor, &draft, err);
    if (status == TA_OK) status = ta_text_finish(&draft, text, err);
    ta_text_clear(&draft);
    return ta_pool_finish(&pool, status);
}
