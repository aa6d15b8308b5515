/* A sphere in open air. Every wave gets the condition of a pulsating sphere, and those of low degree get the rest of
 * their exact one. The sum is passive: the faces' mass is at least the sum of the harmonics' outer products. */
#include "base/vector.h"
#include "numerics/fit/sphere.h"
#include "numerics/linalg/dense.h"
#include "physics/builders/builder.h"
#include "physics/fem/harmonics.h"

/* Waves of a degree this far above kR barely radiate. */
enum { SPARE_DEGREES = 4 };

/* A sphere may lie close round a body, whose near field then reaches it even at a low kR. */
enum { FEWEST_DEGREES = 8 };

/* The most values that the harmonics may have at the points in 3-D, for degrees past 40. */
static const double most_values = 3e8;

static int highest_degree(const ta_surface *surface, const ta_harmonics *h, double share) {
    if (h->axisymmetric) return TA_MAX_SPHERE_DEGREE;
    return (int)fmin(TA_MAX_DEGREE, fmax(TA_MAX_ORDER, sqrt(most_values / (share * surface->count)) - 1));
}

static ta_status add_correction(ta_builder *b, const ta_surface *surface, const ta_harmonics *h, int degree,
                                ta_error *err) {
    const double c = b->spec->settings.air.speed_m_per_s;
    ta_matrix outer = {.kind = TA_OUTER, .layout = &b->space->layout, .count = h->first[degree + 1] - h->first[degree]};
    if (outer.count == 0) return TA_OK;
    outer.factors = TA_NEW(b->pool, ta_vector, outer.count);
    const int *rows = ta_pool_copy(b->pool, surface->rows, surface->owned_count, sizeof(int));
    TA_TRY(ta_pool_check(b->pool, err));
    for (int k = 0; k < outer.count; k++) {
        const double *values = h->values + (size_t)surface->count * (h->first[degree] + k);
        TA_TRY(ta_surface_load(b->pool, surface, values, 1, &outer.factors[k], err));
        outer.factors[k].rows = rows;
    }
    ta_filter correction;
    ta_sphere_correction(degree, &correction);
    ta_filter_scale(&correction, 1 / c, h->radius_m / c);
    return ta_add_term(b, TA_ROLE_OUTLET, &outer, &correction, err);
}

/* One probe for each degree gives that wave's pressure on the sphere, in the receiver's direction. The many points
 * of a polar share a probe for each harmonic instead, from first_probe on. */
static ta_status add_listener(ta_builder *b, const ta_surface *surface, const ta_harmonics *h,
                              const ta_listener *listener, int first_probe, ta_error *err) {
    const ta_receiver *receiver = listener->receiver;
    ta_radiator from = {.kind = TA_FROM_SPHERE, .radius_m = h->radius_m};
    from.distance_m = ta_distance3(listener->point_m, h->centre_m);
    if (from.distance_m < (1 - h->misfit) * h->radius_m)
        return TA_FAIL(err, TA_BAD_INPUT,
                       "%s:%d: receiver \"%s\" is inside the exterior sphere, of %.4g mm radius; "
                       "move it out, or use a point",
                       b->spec->path, receiver->line, receiver->name, 1e3 * h->radius_m);
    ta_harmonics_towards(h, listener->point_m);
    for (from.degree = 0; from.degree <= h->degree; from.degree++) {
        const int first = h->first[from.degree], count = h->first[from.degree + 1] - first;
        for (int k = first; k < first + count && listener->is_on_arc; k++) {
            from.probe = first_probe + k, from.weight = h->towards[k];
            TA_TRY(ta_add_radiator(b, listener->readout, &from, err));
        }
        if (count == 0 || listener->is_on_arc) continue;
        from.weight = 1;
        ta_dense_multiply(surface->count, 1, count, h->values + (size_t)surface->count * first, true,
                          h->towards + first, false, h->work);
        TA_TRY(ta_add_surface_probe(b, surface, h->work, 1, &from.probe, err));
        TA_TRY(ta_add_radiator(b, listener->readout, &from, err));
    }
    return TA_OK;
}

/* A baffle is a plane that ends the sphere, and that a polar would look out of: one across the axis of a body of
 * revolution or across z, or else one that is no plane of symmetry. */
static const double *find_baffle(const ta_builder *b, const ta_harmonics *h) {
    const double *found = NULL;
    for (int k = 0; k < h->mirror_count; k++) {
        bool slips = false;
        for (int j = 0; j < b->slip->count; j++) slips |= ta_dot3(b->slip->planes[j].normal, h->mirrors[k]) > 0.999;
        if (fabs(h->mirrors[k][b->space->device->dimension - 1]) > 0.999) return h->mirrors[k];
        if (!slips) found = h->mirrors[k];
    }
    return found;
}

static ta_status add_listeners(ta_builder *b, const ta_surface *surface, const ta_harmonics *h, ta_error *err) {
    int count, first_probe = 0, probe;
    ta_listener *listeners;
    TA_TRY(ta_list_listeners(b, find_baffle(b, h), &count, &listeners, err));
    for (int i = 0; i < count; i++) {
        if (listeners[i].is_on_arc && !first_probe) {
            b->readouts->common_count = first_probe = b->model->probes.count;
            for (size_t k = 0; k < (size_t)h->first[h->degree + 1]; k++)
                TA_TRY(ta_add_surface_probe(b, surface, h->values + surface->count * k, 1, &probe, err));
        }
        TA_TRY(add_listener(b, surface, h, &listeners[i], first_probe, err));
    }
    return TA_OK;
}

static ta_status refuse_shape(const ta_builder *b, ta_error *err) {
    const ta_patch *patch = b->space->device->patches;
    while (patch->boundary->kind != TA_EXTERIOR) patch++;
    const ta_boundary *boundary = patch->boundary;
    return TA_FAIL(err, TA_BAD_INPUT,
                   "%s:%d: exterior boundary \"%s\" is not a sphere or a part of one; mesh the open air "
                   "as a sphere, or use anechoic, flanged or unflanged",
                   b->spec->path, boundary->faces.line, boundary->faces.name);
}

ta_status ta_add_exterior(ta_builder *b, const ta_elements *faces, ta_error *err) {
    const ta_settings *settings = &b->spec->settings;
    const double c = settings->air.speed_m_per_s;
    ta_surface surface;
    ta_harmonics h;
    TA_TRY(ta_surface_create(b->scratch, b->space, faces, &surface, err));
    TA_TRY(ta_harmonics_place(&surface, &h, err));
    const double share = surface.area_m2 / (4 * M_PI * h.radius_m * h.radius_m);
    if (!(h.misfit < 0.05 && share > 1e-3)) return refuse_shape(b, err);

    const double top_kr = 2 * M_PI * settings->high_hz / c * h.radius_m;
    const int wanted =
        (int)fmin(fmax(ceil(top_kr) + SPARE_DEGREES, FEWEST_DEGREES), highest_degree(&surface, &h, share));
    TA_TRY(ta_harmonics_create(b->scratch, &surface, wanted, &h, err));
    if (h.degree < top_kr + 1)
        ta_warn(b->log,
                "the exterior boundary is exact only for waves up to degree %d, so results above %.0f Hz may be "
                "off; %s",
                h.degree, fmax(h.degree - 1, 0) * c / (2 * M_PI * h.radius_m),
                h.degree < wanted ? "mesh the sphere more finely, and keep it whole or cut only by planes of symmetry"
                : h.axisymmetric  ? "end the band there"
                                  : "end the band there, or cut the device at its planes of symmetry");
    TA_TRY(ta_add_face_term(b, TA_ROLE_OUTLET, faces, NULL, &(ta_filter){.d = 1 / c, .k = 1 / h.radius_m}, err));
    for (int degree = 1; degree <= h.degree; degree++) TA_TRY(add_correction(b, &surface, &h, degree, err));
    return add_listeners(b, &surface, &h, err);
}
