/* Makes solids that touch, overlap or lie a hair apart share their faces. */
#include "shape/mesher/mesher.h"

#include <stdlib.h>

#include "base/hash_table.h"

/* OpenCASCADE may take minutes to join solids that have more faces. Refinement does not need them joined. */
enum { MOST_FACES_JOINED = 100 };

static tags cells_at(const job *j, int face) {
    tags above = {0}, below = {0};
    int ierr = 0;
    gmshModelGetAdjacencies(j->dimension - 1, face, &above.values, &above.count, &below.values, &below.count, &ierr);
    check(j, ierr);
    return above;
}

int *find_pieces(job *j) {
    const tags cells = entities_of(j, j->dimension), faces = entities_of(j, j->dimension - 1);
    int last = 0;
    for (size_t i = 0; i < cells.count; i++) last = cells.values[i] > last ? cells.values[i] : last;
    int *sets = TA_NEW(&j->pool, int, last + 1);
    check_pool(j);
    for (int tag = 0; tag <= last; tag++) sets[tag] = tag;
    for (size_t i = 0; i < faces.count; i++) {
        const tags above = cells_at(j, faces.values[i]);
        if (above.count == 2) ta_set_join(sets, above.values[0], above.values[1]);
    }
    return sets;
}

int piece_at(const job *j, int *pieces, int face) {
    const tags above = cells_at(j, face);
    return above.count ? ta_set_find(pieces, above.values[0]) : -1;
}

static int count_pieces(job *j) {
    const tags cells = entities_of(j, j->dimension);
    int *sets = find_pieces(j), count = 0;
    for (size_t i = 0; i < cells.count; i++) count += ta_set_find(sets, cells.values[i]) == cells.values[i];
    return count;
}

double hair(const job *j) {
    const ta_box box = box_of(-1, -1);
    return ta_hair(ta_box_size(&box), j->request.unit_m * j->scale);
}

static void remove_duplicates(const job *j) {
    int ierr = 0;
    gmshModelOccRemoveAllDuplicates(&ierr);
    check(j, ierr);
    gmshModelOccSynchronize(&ierr);
    check(j, ierr);
}

/* Some programs export the faces of a solid one by one. */
static void sew_faces(const job *j) {
    tags sewn = {0};
    int ierr = 0;
    gmshModelOccHealShapes(&sewn.values, &sewn.count, NULL, 0, hair(j), 0, 0, 0, 1, 0, &ierr);
    check(j, ierr);
    gmshModelOccSynchronize(&ierr);
    check(j, ierr);
}

void join_cad(job *j) {
    const ta_box box = box_of(-1, -1);
    if (entities_of(j, j->dimension).count < 2) return;
    if (j->dimension == 2 && box.high[2] - box.low[2] > 1e-4 * ta_box_size(&box)) {
        sew_faces(j);
        return;
    }
    const size_t face_count = entities_of(j, 2).count;
    const bool is_intricate = j->dimension == 3 && face_count > MOST_FACES_JOINED;
    if (is_intricate && (j->request.outline_only || j->request.surface_only)) return;
    remove_duplicates(j);
    if (is_intricate && entities_of(j, 2).count != face_count)
        say_text(TA_SAY_WARNING, "joining its solids numbers their faces anew; take the numbers from the page that "
                                 "thinair info -o writes for the case, not for the file");
    const int piece_count = count_pieces(j);
    if (piece_count < 2) return;
    set_option(j, "Geometry.ToleranceBoolean", hair(j));
    remove_duplicates(j);
    if (count_pieces(j) < piece_count)
        say_text(TA_SAY_NOTE, "solids that lie less than %.2g apart are joined", hair(j));
}

static bool is_opencascade(int dimension, int tag) {
    double mass = 0;
    int ierr = 0;
    gmshModelOccGetMass(dimension, tag, &mass, &ierr);
    return !ierr && mass != 0;
}

static void add_origin(job *j, origin item) {
    j->origins = ta_grow(&j->pool, j->origins, j->origin_count, j->origin_count + 1, &j->origin_capacity, sizeof item);
    check_pool(j);
    j->origins[j->origin_count++] = item;
}

/* A loose face, such as a disc drawn on a wall, takes its piece away from that wall. */
static void prefer_loose_faces(job *j) {
    for (const origin *a = j->origins; a < j->origins + j->origin_count; a++)
        for (origin *b = j->origins; a->is_loose && b < j->origins + j->origin_count; b++)
            if (!b->is_loose && b->dimension == a->dimension && b->piece == a->piece) b->dimension = -1;
}

/* Removes those of the entities that are not pieces themselves. */
static void remove_wholes(const job *j, int *pairs, size_t count) {
    int ierr = 0;
    for (int *pair = pairs; pair < pairs + 2 * count; pair += 2) {
        bool is_piece = false;
        for (const origin *o = j->origins; o < j->origins + j->origin_count; o++)
            is_piece |= o->dimension == pair[0] && o->piece == pair[1];
        if (!is_piece) gmshModelOccRemove(pair, 2, 0, &ierr);
        check(j, ierr);
    }
    gmshModelOccSynchronize(&ierr);
    check(j, ierr);
}

void join_script(job *j) {
    const tags air = air_entities(j), faces = entities_of(j, j->dimension - 1);
    int *pairs = TA_NEW(&j->pool, int, 2 * (air.count + faces.count)), ierr = 0;
    bool *loose = TA_NEW(&j->pool, bool, air.count + faces.count);
    check_pool(j);
    size_t count = 0;
    for (size_t i = 0; i < air.count + faces.count; i++) {
        const int dimension = j->dimension - (i >= air.count),
                  tag = i < air.count ? air.values[i] : faces.values[i - air.count];
        if (!is_opencascade(dimension, tag)) return;
        loose[count] = i >= air.count && !cells_at(j, tag).count;
        pairs[2 * count] = dimension, pairs[2 * count + 1] = tag;
        count++;
    }
    tags all = {0};
    int **pieces = NULL;
    size_t *lengths = NULL, mapped = 0;
    const double tolerance = hair(j);
    set_option(j, "Geometry.ToleranceBoolean", tolerance);
    /* Where Gmsh removes the wholes itself, it mixes up the faces in its map. */
    gmshModelOccFragment(pairs, 2 * air.count, pairs + 2 * air.count, 2 * faces.count, &all.values, &all.count, &pieces,
                         &lengths, &mapped, -1, 0, 0, &ierr);
    check(j, ierr);
    for (size_t i = 0; i < mapped && i < count; i++)
        for (size_t k = 1; k < lengths[i]; k += 2)
            add_origin(j, (origin){pairs[2 * i], pieces[i][k], pairs[2 * i + 1], loose[i]});
    remove_wholes(j, pairs, count);
    prefer_loose_faces(j);
    say_text(TA_SAY_NOTE, "shapes that overlap, touch or lie less than %.2g apart are joined", tolerance);
}
