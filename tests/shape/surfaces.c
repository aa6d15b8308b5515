#include "shape/surfaces.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "support/support.h"

soup revolve(ta_pool *pool, int point_count, const double (*profile)[2], int spokes, int quarters) {
    static const int STEPS[2][3][2] = {{{0, 0}, {0, 1}, {1, 1}}, {{0, 0}, {1, 1}, {1, 0}}};
    const int used = spokes * quarters / 4;
    soup s = {2 * (point_count - 1) * used, NULL};
    s.corners = ta_pool_alloc(pool, s.count, sizeof *s.corners);
    for (int f = 0; f < s.count; f++)
        for (int k = 0; k < 3; k++) {
            const double *point = profile[f / 2 / used + STEPS[f % 2][k][0]];
            const double angle = 2 * M_PI * (f / 2 % used + STEPS[f % 2][k][1]) / spokes;
            memcpy(s.corners[f][k], (double[]){point[0] * cos(angle), point[0] * sin(angle), point[1]},
                   sizeof(double[3]));
        }
    return s;
}

soup open_tube(ta_pool *pool, int rings, int spokes, int quarters) {
    double(*profile)[2] = ta_pool_alloc(pool, rings + 1, sizeof *profile);
    for (int i = 0; i <= rings; i++) profile[i][0] = 5, profile[i][1] = 100.0 * i / rings;
    return revolve(pool, rings + 1, (const double(*)[2])profile, spokes, quarters);
}

soup ball(ta_pool *pool, bool whole, int quarters) {
    double profile[21][2];
    for (int i = 0; i <= 20; i++) profile[i][0] = 50 * sin(M_PI * i / 20), profile[i][1] = -50 * cos(M_PI * i / 20);
    return revolve(pool, whole ? 21 : 11, (const double(*)[2])profile + (whole ? 0 : 10), 40, quarters);
}

soup brick(ta_pool *pool, const double low[3], const double high[3]) {
    static const int STEPS[2][3][2] = {{{0, 0}, {1, 0}, {1, 1}}, {{0, 0}, {1, 1}, {0, 1}}};
    const soup s = {12, ta_pool_alloc(pool, 12, sizeof *s.corners)};
    for (int f = 0; f < 12; f++)
        for (int k = 0, axis = f / 4, upper = f / 2 % 2; k < 3; k++) {
            s.corners[f][k][axis] = (upper ? high : low)[axis];
            for (int i = 0; i < 2; i++) {
                const int d = (axis + 1 + i) % 3;
                s.corners[f][k][d] = (STEPS[f % 2][upper ? k : 2 - k][i] ? high : low)[d];
            }
        }
    return s;
}

soup heap(ta_pool *pool, soup a, soup b) {
    const soup s = {a.count + b.count, ta_pool_alloc(pool, (size_t)a.count + b.count, sizeof *s.corners)};
    memcpy(s.corners, a.corners, a.count * sizeof *s.corners);
    memcpy(s.corners + a.count, b.corners, b.count * sizeof *s.corners);
    return s;
}

soup soil(ta_pool *pool, soup s, double share, uint64_t *seed) {
    soup dirty = {0, ta_pool_alloc(pool, 2 * (size_t)s.count, sizeof *s.corners)};
    for (int f = 0; f < s.count; f++)
        for (int copies = 1 + (random_unit(seed) < share); copies > 0; copies--, dirty.count++) {
            const bool flipped = random_unit(seed) < share;
            for (int k = 0; k < 3; k++)
                memcpy(dirty.corners[dirty.count][k], s.corners[f][flipped ? 2 - k : k], sizeof(double[3]));
        }
    return dirty;
}

void pose_point(double x[3], uint64_t seed) {
    for (int d = 0; d < 3; d++) {
        const double angle = 6 * random_unit(&seed), shift = 100 * random_unit(&seed), u = x[d], v = x[(d + 1) % 3];
        x[d] = shift + u * cos(angle) - v * sin(angle), x[(d + 1) % 3] = u * sin(angle) + v * cos(angle);
    }
}

soup pose(soup s, uint64_t seed) {
    for (int i = 0; i < 3 * s.count; i++) pose_point(s.corners[i / 3][i % 3], seed);
    return s;
}

static FILE *create(const char *name) {
    FILE *file = fopen(scratch_path(name), "wb");
    assert_non_null(file);
    return file;
}

static const char *finish(FILE *file, const char *name) {
    assert_int_equal(fclose(file), 0);
    return scratch_path(name);
}

static void put_bits(FILE *file, uint32_t bits, bool big_endian) {
    for (int i = 0; i < 4; i++) fputc((int)(bits >> 8 * (big_endian ? 3 - i : i) & 255), file);
}

static void put_point(FILE *file, const double x[3], bool big_endian) {
    for (int d = 0; d < 3; d++) {
        uint32_t bits = 0;
        memcpy(&bits, &(float){(float)x[d]}, sizeof bits);
        put_bits(file, bits, big_endian);
    }
}

const char *save_stl(soup s, const char *name, bool binary) {
    FILE *file = create(name);
    fprintf(file, binary ? "%-80s" : "%s\r\n", "solid wall");
    if (binary) put_bits(file, s.count, false);
    for (int f = 0; f < s.count && binary; f++) {
        put_point(file, (double[3]){0}, false);
        for (int k = 0; k < 3; k++) put_point(file, s.corners[f][k], false);
        fwrite("\0", 1, 2, file);
    }
    for (int f = 0; f < s.count && !binary; f++) {
        fputs("FACET NORMAL nan nan nan\r\n OUTER LOOP\r\n", file);
        for (int k = 0; k < 3; k++)
            fprintf(file, "  VERTEX %e %e %e\r\n", s.corners[f][k][0], s.corners[f][k][1], s.corners[f][k][2]);
        fputs(" ENDLOOP\r\nENDFACET\r\n", file);
    }
    if (!binary) fputs("endsolid", file);
    return finish(file, name);
}

/* Each two triangles of a revolved surface become one quadrangle. */
const char *save_obj(soup s, const char *name) {
    FILE *file = create(name);
    fputs("# A surface\nmtllib none.mtl\ng wall\nvn 0 0 1\n", file);
    for (int f = 0; f < s.count; f += 2) {
        for (int k = 0; k < 4; k++) {
            const double *x = k < 3 ? s.corners[f][k] : s.corners[f + 1][2];
            fprintf(file, "v %.6f %.6f %.6f\n", x[0], x[1], x[2]);
        }
        fprintf(file, "f %d//1 -3//1 -2//1 -1//1\n", 2 * f + 1);
    }
    return finish(file, name);
}

const char *save_ply(soup s, const char *name, bool big_endian) {
    FILE *file = create(name);
    fprintf(
        file,
        "ply\nformat binary_%s_endian 1.0\ncomment a scan\nelement vertex %d\nproperty float x\nproperty float y\n"
        "property float z\nproperty uchar red\nelement face %d\nproperty list uchar int vertex_indices\nend_header\n",
        big_endian ? "big" : "little", 3 * s.count, s.count);
    for (int i = 0; i < 3 * s.count; i++) put_point(file, s.corners[i / 3][i % 3], big_endian), fputc('\n', file);
    for (int i = 0; i < 3 * s.count; i++) {
        if (i % 3 == 0) fputc(3, file);
        put_bits(file, i, big_endian);
    }
    return finish(file, name);
}
