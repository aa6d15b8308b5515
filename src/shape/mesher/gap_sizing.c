/* A first, coarse mesh of the faces shows how far each lies from the one across the air, and where the rims of holes
 * are. The size of the final elements grows away from each such place. */
#include "shape/mesher/size_field.h"
#include "shape/mesher/trial_facets.h"

/* That the rims of one face may take. Those of a round hole need as many, and a long slit's rim matters less. */
static const double MAX_EDGES_PER_RIM = 110;

/* A rim is fine if its size is under this share of the largest. */
static const double FINE_RIM_SHARE = 0.15;

/* A script's facets are too coarse for its curves if this share of their area bends by more than Gmsh lets a circle. */
static const double COARSE_SHARE = 0.05, COARSE_BEND_RAD = 1.2;

/* Along a straight duct of a plane figure the flow hardly changes, so a wall that would take over
 * DUCT_CELLS gets longer ones, up to DUCT_STRETCH times. */
static const double DUCT_CELLS = 100, DUCT_STRETCH = 4, PARALLEL_COSINE = 0.9999;

typedef struct query {
    const trial *t;
    const facet *from;
    double x[3], hair;
    double best, width; /* To a wall that faces it; and to any wall across the air. */
    bool is_in_duct;    /* The first is flat and parallel to it. */
} query;

/* A curved wall's facets could also pass through those on the other side of a thin solid. Another piece of air that
 * touches or overlaps this one is yet to be joined to it, and makes no gap. */
static double try_gap(void *context, int item) {
    query *q = context;
    const facet *f = &q->t->facets[item];
    double distance = f == q->from ? NAN : line_hit(q->x, q->from->normal, f);
    if (f->piece != q->from->piece && distance > -q->hair) distance = NAN;
    const double cosine = fabs(ta_dot3(f->normal, q->from->normal));
    const bool facing = cosine >= TA_FACING_COSINE;
    if (facing && (distance > 0 || (distance < 0 && q->from->is_curved)) && fabs(distance) < q->best)
        q->best = fabs(distance), q->is_in_duct = cosine > PARALLEL_COSINE && !f->is_curved && !q->from->is_curved;
    if (distance > 0 && (facing || q->from->is_curved)) q->width = fmin(q->width, distance);
    return fmax(q->best, q->width);
}

/* The least size at which the narrow places take no more than their share of facets. */
static double affordable_size(const trial *t, const double *gaps, double largest) {
    for (int halvings = 0; halvings < 80; halvings++) {
        const double floor_size = largest * pow(0.5, 20 - halvings / 4.0);
        double count = 0;
        for (int i = 0; i < t->count; i++)
            if (TA_SIZE_PER_GAP * gaps[i] < 0.99 * largest)
                count += TA_FACETS_PER_SQUARE * t->facets[i].measure /
                         pow(fmax(TA_SIZE_PER_GAP * gaps[i], floor_size), t->dimension - 1);
        if (count <= TA_MAX_GAP_FACETS) return floor_size;
    }
    return largest;
}

/* Whether the side is a crease that juts into the air. */
static bool is_rim(const trial *t, const facet *f, int side) {
    if (f->neighbours[side] < 0) return false;
    const facet *other = &t->facets[f->neighbours[side]];
    double beyond[3];
    centre_of_facet(t, other, beyond);
    ta_subtract3(beyond, f->corners[side], beyond);
    return other->face != f->face && ta_dot3(f->normal, other->normal) < cos(TA_RIM_BEND_RAD) &&
           ta_dot3(beyond, f->normal) < 0;
}

/* The rims where the air's width is from `least` to `most`. */
static void add_rims(job *j, const trial *t, const double *widths, double least, double most, double floor_size,
                     size_field *s) {
    double *edge_counts = TA_NEW(&j->pool, double, t->face_count), total = 0;
    check_pool(j);
    for (int pass = 0; pass < 2; pass++) {
        for (int i = 0; i < t->dimension * t->count; i++) {
            const facet *f = &t->facets[i / t->dimension];
            const int side = i % t->dimension;
            const double width = widths[i / t->dimension], *end = f->corners[t->dimension == 3 ? (side + 1) % 3 : side];
            if (width < least || width >= most || !is_rim(t, f, side)) continue;
            ta_box box = ta_box_empty();
            ta_box_include(&box, f->corners[side]);
            ta_box_include(&box, end);
            if (!pass) edge_counts[f->face] += ta_distance3(f->corners[side], end) / ta_rim_size(width, 0);
            const double coarsening = fmax(1, edge_counts[f->face] / MAX_EDGES_PER_RIM);
            if (pass) add_place(s, box, fmax(floor_size, coarsening * ta_rim_size(width, total)));
        }
        for (int face = 0; face < t->face_count; face++) total += fmin(edge_counts[face], MAX_EDGES_PER_RIM);
    }
}

/* Cells keep their size where such a duct ends or changes its width. */
static void add_duct(const trial *t, const double *gaps, const bool *in_duct, int i, double size, double length,
                     size_field *s) {
    const facet *f = &t->facets[i];
    add_place(s, t->boxes[i], fmax(size, fmin(length / DUCT_CELLS, DUCT_STRETCH * TA_SIZE_PER_GAP * gaps[i])));
    for (int side = 0; side < 2; side++) {
        const int next = f->neighbours[side];
        if (next >= 0 && t->facets[next].face == f->face && in_duct[next] && fabs(gaps[next] - gaps[i]) < 0.1 * gaps[i])
            continue;
        ta_box end = ta_box_empty();
        ta_box_include(&end, f->corners[side]);
        add_place(s, end, size);
    }
}

static void find_places(job *j, const trial *t, size_field *s) {
    double *gaps = TA_NEW(&j->pool, double, t->count), *widths = TA_NEW(&j->pool, double, t->count);
    double *lengths = TA_NEW(&j->pool, double, t->face_count); /* Of the part of each face that lines a duct. */
    bool *in_duct = TA_NEW(&j->pool, bool, t->count);
    const double narrow = s->largest / TA_SIZE_PER_GAP, widest = TA_WIDEST_RIM_PER_SIZE * s->largest;
    const double touching = hair(j);
    check_pool(j);
    for (int i = 0; i < t->count; i++) {
        query q = {t, &t->facets[i], .hair = touching, .best = narrow, .width = narrow};
        for (int side = 0; side < t->dimension; side++)
            if (is_rim(t, q.from, side)) q.width = widest;
        centre_of_facet(t, q.from, q.x);
        ta_tree_search(&t->tree, q.x, q.width, try_gap, &q);
        gaps[i] = q.best, widths[i] = q.width, in_duct[i] = q.is_in_duct && t->dimension == 2;
        if (in_duct[i]) lengths[q.from->face] += q.from->measure;
    }
    const double floor_size = affordable_size(t, gaps, s->largest);
    for (int i = 0; i < t->count; i++) {
        const double size = fmax(TA_SIZE_PER_GAP * gaps[i], floor_size);
        if (in_duct[i])
            add_duct(t, gaps, in_duct, i, size, lengths[t->facets[i].face], s);
        else
            add_place(s, t->boxes[i], size);
    }
    add_rims(j, t, widths, 0, narrow, floor_size, s);
    add_rims(j, t, widths, narrow, widest, floor_size, s);
}

/* Gmsh carries the sizes on a face's curves across the face. Between the rims of several holes, all of it would be as
 * fine as they are. Such a face takes its sizes from the field alone. */
static void free_perforated_faces(job *j, const trial *t, const size_field *s) {
    const tags faces = outer_faces(j);
    double *edge_counts = TA_NEW(&j->pool, double, t->face_count);
    check_pool(j);
    for (const facet *f = t->facets; f < t->facets + t->count; f++)
        for (int side = 0; side < 3; side++) {
            const double size = is_rim(t, f, side) ? s->limit.at(s, f->corners[side]) : s->largest;
            if (size < FINE_RIM_SHARE * s->largest)
                edge_counts[f->face] += ta_distance3(f->corners[side], f->corners[(side + 1) % 3]) / size;
        }
    for (int face = 0, ierr = 0; face < t->face_count; face++) {
        if (edge_counts[face] > 1.2 * MAX_EDGES_PER_RIM)
            gmshModelMeshSetSizeFromBoundary(2, faces.values[face], 0, &ierr);
        check(j, ierr);
    }
}

static void mesh_trial(job *j, trial *t) {
    check_budget(j);
    set_option(j, "Mesh.ElementOrder", 1);
    generate(j, j->dimension - 1);
    collect_facets(j, t);
}

static void clear_mesh(const job *j) {
    int ierr = 0;
    gmshModelMeshClear(NULL, 0, &ierr);
    check(j, ierr);
}

void choose_sizes(job *j) {
    const ta_box box = box_of(-1, -1);
    const double for_band = ta_size_for_band(j->request.largest_size / j->scale, measure_air(j), j->dimension);
    const double largest = fmin(for_band, ta_box_size(&box) / TA_ELEMENTS_PER_MODEL);
    set_option(j, "Mesh.MeshSizeMax", largest);
    if (get_option(j, "Mesh.MeshSizeMin") == 0) set_option(j, "Mesh.MeshSizeMin", 1e-5 * largest);
    if (get_option(j, "Mesh.MeshSizeFromCurvature") == 0)
        set_option(j, "Mesh.MeshSizeFromCurvature", TA_ELEMENTS_PER_TURN);
    trial t;
    mesh_trial(j, &t);
    orient_facets(&t);
    size_field *s = new_size_field(j, 5 * (size_t)t.count, largest);
    find_places(j, &t, s);
    clear_mesh(j);
    apply_size_field(j, s);
    if (j->dimension == 3 && s->count) free_perforated_faces(j, &t, s);
}

void follow_curves(job *j) {
    if (j->dimension < 3 || get_option(j, "Mesh.MeshSizeFromCurvature") != 0) return;
    trial t;
    mesh_trial(j, &t);
    double area = 0, coarse_area = 0;
    for (const facet *f = t.facets; f < t.facets + t.count; f++) {
        bool coarse = false;
        for (int k = 0; k < 3; k++) {
            const facet *other = f->neighbours[k] < 0 ? f : &t.facets[f->neighbours[k]];
            coarse |= other->face == f->face && ta_dot3(f->normal, other->normal) < cos(COARSE_BEND_RAD);
        }
        area += f->measure, coarse_area += coarse ? f->measure : 0;
    }
    const bool follows = coarse_area <= COARSE_SHARE * area;
    const bool serves = follows && !j->request.refine && get_option(j, "Mesh.SubdivisionAlgorithm") == 0;
    if (!serves) clear_mesh(j); /* Otherwise Gmsh goes on from these faces. */
    if (follows) return;
    set_option(j, "Mesh.MeshSizeFromCurvature", TA_ELEMENTS_PER_TURN);
    say_text(TA_SAY_NOTE, "its sizes are too large for its curved faces, which get %g elements to a turn",
             TA_ELEMENTS_PER_TURN);
}
