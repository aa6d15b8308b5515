/* Open pipe ends. Each connected piece of such a boundary is one opening, taken as a disc of the same area. */
#include <string.h>

#include "base/vector.h"
#include "numerics/fit/boundary.h"
#include "physics/builders/contacts.h"
#include "physics/builders/local_air.h"

/* The fits follow a round pipe up to this wavenumber times radius. */
static const double largest_ka = 3;

typedef struct openings {
    ta_builder *b;
    bool *on_cut; /* By node: on a face that may be one of a sector's cuts. */
    bool baffled;
    int listener_count;
    ta_listener *listeners;
} openings;

typedef struct disc {
    double centre_m[3], normal[3], area_m2, radius_m;
    double mobility; /* Of its air, over that of the air outside: so much more flow does its pressure drive. */
} disc;

static bool is_cut(ta_boundary_kind kind) { return kind == TA_SYMMETRY || kind == TA_LOSSLESS; }

/* The centre of a sector of a disc is the node on its cuts that sees the disc's mean square and largest distance. */
static void find_apex(const openings *o, const ta_surface *surface, disc *d) {
    double(*xyz_m)[3] = o->b->space->device->xyz_m, least = INFINITY;
    int apex = 0;
    for (int i = 0; i < surface->node_count; i++) {
        const int node = surface->nodes[i];
        double mean_square = 0, largest = 0;
        for (int q = 0; o->on_cut[node] && q < surface->count; q++) {
            const double distance = ta_distance3(surface->points[q].xyz_m, xyz_m[node]) / d->radius_m;
            mean_square += distance * distance * surface->points[q].area_m2 / surface->area_m2;
            largest = fmax(largest, distance);
        }
        const double misfit = fabs(mean_square - 0.5) + fabs(largest - 1);
        if (o->on_cut[node] && (misfit < least || (misfit == least && node < apex))) least = misfit, apex = node;
    }
    memcpy(d->centre_m, xyz_m[apex], sizeof d->centre_m);
}

static disc disc_of(const openings *o, const ta_surface *surface) {
    const int sector = o->b->spec->settings.sector;
    bool is_part = false;
    for (int i = 0; i < surface->node_count; i++) is_part = is_part || (sector > 1 && o->on_cut[surface->nodes[i]]);
    disc d = {.area_m2 = sector * surface->area_m2};
    d.radius_m = sqrt((is_part ? d.area_m2 : surface->area_m2) / M_PI);
    ta_centre_of(o->b, surface, d.centre_m);
    for (int q = 0; q < surface->count; q++)
        ta_add3(d.normal, surface->points[q].area_m2 / surface->area_m2, surface->points[q].normal);
    if (o->b->space->device->dimension == 2)
        d.normal[0] = 0;
    else if (is_part)
        find_apex(o, surface, &d);
    return d;
}

static ta_status add_listeners(const openings *o, const ta_surface *surface, const disc *d, bool flanged,
                               ta_error *err) {
    const ta_case *spec = o->b->spec;
    ta_radiator from = {.kind = flanged ? TA_FROM_FLANGED : TA_FROM_UNFLANGED,
                        .radius_m = d->radius_m,
                        .area_m2 = d->area_m2,
                        .baffled = o->baffled,
                        .weight = d->mobility};
    for (const ta_listener *listener = o->listeners; listener < o->listeners + o->listener_count; listener++) {
        const ta_receiver *receiver = listener->receiver;
        double way[3];
        ta_subtract3(listener->point_m, d->centre_m, way);
        from.distance_m = ta_norm3(way);
        if (from.distance_m < 2 * d->radius_m)
            return TA_FAIL(err, TA_BAD_INPUT,
                           "%s:%d: receiver \"%s\" is %.3g mm from an opening of %.3g mm radius, "
                           "too near to be far; move it, or mesh the air outside and use a point",
                           spec->path, receiver->line, receiver->name, 1e3 * from.distance_m, 1e3 * d->radius_m);
        from.cosine = ta_dot3(way, d->normal) / (from.distance_m * fmax(ta_norm3(d->normal), 1e-9));
        if (o->baffled && from.cosine < -0.01 && !listener->is_on_arc)
            return TA_FAIL(err, TA_BAD_INPUT, "%s:%d: receiver \"%s\" is behind the flange; move it in front",
                           spec->path, receiver->line, receiver->name);
        if (!from.probe) TA_TRY(ta_add_surface_probe(o->b, surface, NULL, 1 / surface->area_m2, &from.probe, err));
        TA_TRY(ta_add_radiator(o->b, listener->readout, &from, err));
    }
    return TA_OK;
}

static ta_status add_opening(void *context, const ta_patch *patch, const ta_surface *piece, ta_error *err) {
    const openings *o = context;
    const ta_settings *settings = &o->b->spec->settings;
    ta_air air;
    TA_TRY(ta_air_on_faces(o->b, piece->faces, &air, err));
    const double c = air.speed_m_per_s;
    const bool flanged = patch->boundary->kind == TA_FLANGED;
    disc d = disc_of(o, piece);
    d.mobility = ta_air_ratios_of(o->b, &air).mobility;
    const double limit_hz = largest_ka * c / (2 * M_PI * d.radius_m);
    if (settings->high_hz > 1.05 * limit_hz)
        ta_warn(o->b->log,
                "the %s end \"%s\", of %.3g mm radius, holds up to %.0f Hz, where ka = %g, and the band reaches %g Hz; "
                "lower the band, or mesh the air outside and use exterior",
                ta_boundary_kind_name(patch->boundary->kind), patch->boundary->faces.name, 1e3 * d.radius_m, limit_hz,
                largest_ka, settings->high_hz);
    ta_filter admittance;
    ta_fit_open_end(flanged, &admittance);
    ta_filter_scale(&admittance, d.mobility / c, d.radius_m / c);
    TA_TRY(ta_add_face_term(o->b, TA_ROLE_OUTLET, piece->faces, NULL, &admittance, err));
    TA_TRY(ta_add_face_flow(o->b, patch, piece->faces, NULL, &admittance, err));
    return add_listeners(o, piece, &d, flanged, err);
}

static bool is_open(ta_boundary_kind kind) { return kind == TA_FLANGED || kind == TA_UNFLANGED; }

/* The flange faces the way that the openings do. */
static ta_status list_listeners(openings *o, ta_error *err) {
    ta_elements faces;
    ta_surface surface;
    TA_TRY(ta_faces_of(o->b, is_open, &faces, err));
    TA_TRY(ta_surface_create(o->b->scratch, o->b->space, &faces, &surface, err));
    double sum[3] = {0}, baffle[3] = {0};
    for (int q = 0; q < surface.count; q++) ta_add3(sum, surface.points[q].area_m2, surface.points[q].normal);
    if (o->b->space->device->dimension == 2) sum[0] = 0;
    const bool has_baffle = o->baffled && ta_norm3(sum) > 0.5 * surface.area_m2;
    if (has_baffle) ta_add3(baffle, -1 / ta_norm3(sum), sum);
    return ta_list_listeners(o->b, has_baffle ? baffle : NULL, &o->listener_count, &o->listeners, err);
}

ta_status ta_add_openings(ta_builder *b, bool heard, ta_error *err) {
    const ta_device *device = b->space->device;
    openings o = {.b = b, .on_cut = TA_NEW(b->scratch, bool, device->node_count), .baffled = true};
    ta_elements cuts;
    TA_TRY(ta_faces_of(b, is_cut, &cuts, err));
    for (int k = 0; k < cuts.start[cuts.count]; k++) o.on_cut[cuts.nodes[k]] = true;
    /* Beside an unflanged end or a flue, a flange is only local, like the wall around a finger hole. */
    for (const ta_patch *patch = device->patches; patch < device->patches + device->patch_count; patch++)
        o.baffled &= patch->boundary->kind != TA_UNFLANGED && !ta_boundary_is_flue(patch->boundary);
    if (heard) TA_TRY(list_listeners(&o, err));
    for (const ta_patch *patch = device->patches; patch < device->patches + device->patch_count; patch++)
        if (is_open(patch->boundary->kind)) TA_TRY(ta_each_piece(b, patch, add_opening, &o, err));
    return TA_OK;
}
