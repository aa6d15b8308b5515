#include "physics/fem/harmonics.h"

#include <string.h>

#include "base/vector.h"
#include "numerics/linalg/dense.h"

enum { MAX_PLAIN = (TA_MAX_DEGREE + 1) * (TA_MAX_DEGREE + 1), MAX_WIDTH = 2 * TA_MAX_DEGREE + 1 };

/* Least squares for |x|^2 = 2 centre . x + constant, about the first point and in units of the surface's size. */
ta_status ta_harmonics_place(const ta_surface *surface, ta_harmonics *out, ta_error *err) {
    *out = (ta_harmonics){.axisymmetric = surface->space->device->dimension == 2, .misfit = INFINITY};
    const double size_m = sqrt(surface->area_m2), *first = surface->points[0].xyz_m;
    const double origin_m[3] = {out->axisymmetric ? 0 : first[0], first[1], first[2]};
    double normal[16] = {0}, right[4] = {0}, solution[4];
    for (int q = 0; q < surface->count; q++) {
        double x[4] = {0, 0, 0, 1};
        for (int i = 0; i < 3; i++) x[i] = (surface->points[q].xyz_m[i] - origin_m[i]) / size_m;
        const double square = ta_dot3(x, x);
        if (out->axisymmetric) x[0] = 0;
        for (int i = 0; i < 16; i++) normal[i] += x[i / 4] * x[i % 4] + (i % 5 == 0 ? 1e-12 : 0);
        for (int i = 0; i < 4; i++) right[i] += x[i] * square;
    }
    TA_TRY(ta_dense_invert(4, normal, err));
    ta_dense_multiply(4, 1, 4, normal, false, right, false, solution);
    for (int i = 0; i < 3; i++) out->centre_m[i] = origin_m[i] + size_m * solution[i] / 2;
    for (int q = 0; q < surface->count; q++)
        out->radius_m +=
            surface->points[q].area_m2 / surface->area_m2 * ta_distance3(surface->points[q].xyz_m, out->centre_m);
    out->misfit = 0;
    for (int q = 0; q < surface->count; q++)
        out->misfit =
            fmax(out->misfit, fabs(ta_distance3(surface->points[q].xyz_m, out->centre_m) / out->radius_m - 1));
    return TA_OK;
}

static int first_plain(const ta_harmonics *h, int degree) { return h->axisymmetric ? degree : degree * degree; }

/* The real harmonics about the y axis, with a mean square of 1, by the recurrence of Legendre's functions. */
static void plain_harmonics(const ta_harmonics *h, int degree, const double way[3], double *Y) {
    const double length = ta_norm3(way), t = way[1] / length;
    double complex start = 1;
    for (int m = 0; m <= (h->axisymmetric ? 0 : degree); m++) {
        if (m > 0) start *= (way[0] + I * way[2]) / length * sqrt((m == 1 ? 2 : 1) * (2 * m + 1.0) / (2 * m));
        double complex before = 0, now = start;
        for (int l = m; l <= degree; l++) {
            Y[first_plain(h, l) + 2 * m] = creal(now);
            if (m > 0) Y[first_plain(h, l) + 2 * m - 1] = cimag(now);
            const double down = l > m ? sqrt((l * l - m * m) / (4.0 * l * l - 1)) : 0;
            const double up = sqrt(((l + 1) * (l + 1) - m * m) / (4.0 * (l + 1) * (l + 1) - 1));
            const double complex next = (t * now - down * before) / up;
            before = now, now = next;
        }
    }
}

/* A plane through the centre is a mirror if it has the whole surface on one side. */
static void try_mirror(const ta_surface *surface, ta_harmonics *h, const double normal[3]) {
    const double length = ta_norm3(normal);
    for (int i = 0; i < h->mirror_count; i++)
        if (fabs(ta_dot3(normal, h->mirrors[i])) > 0.9999 * length) return;
    double least = 0, most = 0;
    for (int q = 0; q < surface->count; q++) {
        const double height = ta_dot3(normal, surface->points[q].xyz_m) - ta_dot3(normal, h->centre_m);
        least = fmin(least, height), most = fmax(most, height);
    }
    if (fmin(-least, most) < 1e-3 * length * h->radius_m && length > 0 && h->mirror_count < TA_MAX_MIRRORS)
        ta_add3(h->mirrors[h->mirror_count++], (most < -least ? 1 : -1) / length, normal);
}

/* The candidates are the planes of the rim's edges, whose middle nodes belong to one face alone. */
static ta_status find_mirrors(ta_pool *pool, const ta_surface *surface, ta_harmonics *h, ta_error *err) {
    const ta_elements *faces = surface->faces;
    int *uses = TA_NEW(pool, int, surface->node_count);
    TA_TRY(ta_pool_check(pool, err));
    if (h->axisymmetric) try_mirror(surface, h, (const double[3]){0, 1, 0});
    for (int k = 0; k < faces->start[faces->count]; k++) uses[surface->places[k]]++;
    for (int e = 0; e < faces->count && !h->axisymmetric; e++) {
        const int corners = ta_shape_of(faces->shapes[e])->vertex_count, *nodes = faces->nodes + faces->start[e];
        for (int v = 0; v < corners; v++) {
            if (uses[surface->places[faces->start[e] + corners + v]] > 1) continue;
            double ends[2][3], normal[3];
            for (int i = 0; i < 2; i++)
                ta_subtract3(surface->space->device->xyz_m[nodes[(v + i) % corners]], h->centre_m, ends[i]);
            ta_cross3(ends[0], ends[1], normal);
            try_mirror(surface, h, normal);
        }
    }
    return TA_OK;
}

/* The mixtures of one degree that no mirror changes: the null space of their changes at scattered directions. */
static ta_status symmetric_mixtures(const ta_harmonics *h, int degree, double *mixtures, int *count, ta_error *err) {
    const int first = first_plain(h, degree), width = first_plain(h, degree + 1) - first, samples = 4 * width + 8;
    double sizes[MAX_WIDTH], Y[2][MAX_PLAIN];
    memset(mixtures, 0, sizeof *mixtures * width * width);
    for (int k = 0; k < samples * h->mirror_count; k++) {
        const double *normal = h->mirrors[k % h->mirror_count];
        double way[3] = {sin(1.1 * k + 1), sin(2.7 * k + 2), sin(4.3 * k + 3)};
        plain_harmonics(h, degree, way, Y[0]);
        ta_add3(way, -2 * ta_dot3(way, normal), normal);
        plain_harmonics(h, degree, way, Y[1]);
        for (int i = first; i < first + width; i++)
            for (int j = first; j < first + width; j++)
                mixtures[(i - first) * width + j - first] += (Y[0][i] - Y[1][i]) * (Y[0][j] - Y[1][j]) / samples;
    }
    TA_TRY(ta_dense_eigen(width, mixtures, NULL, sizes, err));
    for (*count = 0; *count < width && sizes[*count] < 1e-2;) ++*count;
    return TA_OK;
}

/* Gram-Schmidt for the `count` functions of one degree: first against all lower ones at once, then among themselves. On
 * a true part between mirrors they are orthogonal already, so a large change is a failure. */
static bool orthonormalize(const ta_surface *surface, ta_harmonics *h, int first, int count, double *weighted,
                           double *products) {
    const size_t points = surface->count, plain = h->plain_count;
    double *values = h->values + points * first, *mixtures = h->mixtures + plain * first;
    for (size_t i = 0; i < points * count; i++) weighted[i] = surface->points[i % points].area_m2 * values[i];
    ta_dense_multiply(count, first, (int)points, weighted, false, h->values, true, products);
    ta_dense_multiply(count, (int)points, first, products, false, h->values, false, weighted);
    ta_axpy(points * count, 1, -1, weighted, values);
    ta_dense_multiply(count, (int)plain, first, products, false, h->mixtures, false, weighted);
    ta_axpy(plain * count, 1, -1, weighted, mixtures);
    for (size_t k = 0; k < (size_t)count; k++) {
        for (size_t q = 0; q < points; q++) weighted[q] = surface->points[q].area_m2 * values[points * k + q];
        const double square = creal(ta_dot(points, 1, weighted, values + points * k));
        if (fabs(square / surface->area_m2 - 1) > 0.5) return false;
        for (size_t later = k + 1; later < (size_t)count; later++) {
            const double share = creal(ta_dot(points, 1, weighted, values + points * later)) / square;
            ta_axpy(points, 1, -share, values + points * k, values + points * later);
            ta_axpy(plain, 1, -share, mixtures + plain * k, mixtures + plain * later);
        }
        for (size_t q = 0; q < points; q++) values[points * k + q] /= sqrt(square);
        for (size_t i = 0; i < plain; i++) mixtures[plain * k + i] /= sqrt(square);
    }
    return true;
}

/* Gives every degree its symmetric functions, and their values at the points. */
static ta_status evaluate(ta_pool *pool, const ta_surface *surface, int degree, ta_harmonics *h, ta_error *err) {
    const size_t points = surface->count, plain = h->plain_count;
    for (int l = 0; l <= degree; l++) {
        const size_t width = first_plain(h, l + 1) - first_plain(h, l);
        double *mixtures = TA_NEW(pool, double, (width * width));
        int count = 0;
        TA_TRY(ta_pool_check(pool, err));
        TA_TRY(symmetric_mixtures(h, l, mixtures, &count, err));
        for (int k = 0; k < count; k++)
            memcpy(h->mixtures + plain * (h->first[l] + k) + first_plain(h, l), mixtures + width * k,
                   width * sizeof(double));
        h->first[l + 1] = h->first[l] + count;
    }
    h->values = TA_NEW(pool, double, (points * h->first[degree + 1]));
    TA_TRY(ta_pool_check(pool, err));
    for (size_t q = 0; q < points; q++) {
        double way[3], Y[MAX_PLAIN];
        ta_subtract3(surface->points[q].xyz_m, h->centre_m, way);
        plain_harmonics(h, degree, way, Y);
        for (int l = 0; l <= degree; l++)
            for (size_t k = h->first[l], at = first_plain(h, l); k < (size_t)h->first[l + 1]; k++)
                h->values[points * k + q] =
                    creal(ta_dot(first_plain(h, l + 1) - at, 1, Y + at, h->mixtures + plain * k + at));
    }
    return TA_OK;
}

ta_status ta_harmonics_create(ta_pool *pool, const ta_surface *surface, int degree, ta_harmonics *h, ta_error *err) {
    const size_t points = surface->count, plain = h->plain_count = first_plain(h, degree + 1);
    const size_t widest = plain - first_plain(h, degree);
    double *products = TA_NEW(pool, double, (widest * plain));
    h->mixtures = TA_NEW(pool, double, (plain * plain));
    h->towards = TA_NEW(pool, double, plain);
    h->work = TA_NEW(pool, double, (widest * (points + plain)));
    TA_TRY(find_mirrors(pool, surface, h, err));
    TA_TRY(evaluate(pool, surface, degree, h, err));
    for (int l = 0;
         l <= degree && orthonormalize(surface, h, h->first[l], h->first[l + 1] - h->first[l], h->work, products); l++)
        h->degree = l;
    return TA_OK;
}

void ta_harmonics_towards(const ta_harmonics *h, const double point_m[3]) {
    double way[3], Y[MAX_PLAIN] = {0};
    ta_subtract3(point_m, h->centre_m, way);
    plain_harmonics(h, h->degree, way, Y);
    ta_dense_multiply(h->first[h->degree + 1], 1, h->plain_count, h->mixtures, false, Y, false, h->towards);
}
