#include "physics/sheets/modes.h"

#include <string.h>

#include "numerics/linalg/dense.h"
#include "numerics/linalg/eigenmodes.h"
#include "numerics/linalg/processes.h"
#include "physics/sheets/resolution.h"
#include "physics/sheets/shell.h"

/* An even pressure, the coil's force and the electrode's pull. */
enum { LOADS = 3 };

typedef struct finder {
    ta_pool *pool, *scratch;
    const ta_sheet_job *job;
    ta_log *log;
    ta_sheet_modes *sheet;
    size_t n;
    ta_shell shell;
    ta_pencil pencil;
    ta_electrode electrode;
    double *work;
} finder;

#define REFUSE(f, err, format, ...)                                                                                    \
    TA_FAIL(err, TA_BAD_INPUT, "%s:%d: " format, (f)->job->spec->path, (f)->job->patch->boundary->faces.line,          \
            __VA_ARGS__)

static const char *name_of(const finder *f) { return f->job->patch->boundary->faces.name; }
static double hz_of(double square) { return sqrt(square) / (2 * M_PI); }

double ta_inward_motion(const ta_sheet_modes *sheet, const ta_sheet_point *point, const double *x) {
    double u[3];
    ta_displacement_at(&sheet->freedoms, point, x, u);
    return -ta_dot3(u, point->normal);
}

/* Weyl's law may count too few, so the search widens until it has passed the top. */
static ta_status find_true_modes(const finder *f, const ta_mode_plan *plan, ta_error *err) {
    ta_sheet_modes *s = f->sheet;
    const int most = (int)fmin(TA_MAX_MODES, floor((double)f->n / 2) - 1);
    int count = (int)fmin(s->outline.is_flat ? plan->expected + 1 : fmax(plan->fewest, plan->expected / 2.0), most);
    for (;; count = (int)fmin(2 * count, most)) {
        s->vectors = TA_NEW(f->scratch, double, f->n *(count + LOADS));
        s->squares = TA_NEW(f->pool, double, (size_t)count + LOADS);
        TA_TRY(ta_pool_check(f->scratch, err));
        TA_TRY(ta_pool_check(f->pool, err));
        TA_TRY(ta_progress(f->log, 0, err));
        TA_TRY(ta_pencil_modes(&f->pencil, count, s->squares, s->vectors, err));
        if (count == most || hz_of(s->squares[count - 1]) > 0.75 * plan->top_hz) break;
    }
    /* Equal modes may come out in any mixture, and processes that share a mesh must have the same. */
    if (f->job->is_shared) ta_processes_broadcast(TA_ALL, s->vectors, f->n * count * sizeof(double));
    while (count > plan->fewest && hz_of(s->squares[count - 1]) > plan->top_hz) count--;
    s->count = s->true_count = count;
    s->vacuum_hz = TA_NEW(f->pool, double, count);
    TA_TRY(ta_pool_check(f->pool, err));
    for (int k = 0; k < count; k++) s->vacuum_hz[k] = hz_of(s->squares[k]);
    const double limit_hz = count == most
                                ? fmin(s->vacuum_hz[count - 1] / 1.2, plan->coarse_hz > 0 ? plan->coarse_hz : INFINITY)
                                : plan->coarse_hz;
    if (limit_hz > 0 && limit_hz < f->job->spec->settings.high_hz)
        ta_warn(f->log,
                "%s:%d: \"%s\" has more modes than can be followed, so its motion is in doubt above %.0f Hz; end the "
                "band there, or mesh it as a sector or about its axis",
                f->job->spec->path, f->job->patch->boundary->faces.line, name_of(f), limit_hz);
    return TA_OK;
}

static void add_pressure(const ta_sheet_modes *s, const ta_sheet_point *p, double force, double *load) {
    for (int k = 0; k < p->node_count; k++) {
        const ta_node_ways *node = &s->freedoms.nodes[p->nodes[k]];
        for (const ta_way *way = node->ways; way < node->ways + node->count && !way->is_turn; way++)
            load[way->unknown] -= force * p->N[k] * ta_dot3(way->vector, p->normal);
    }
}

static void multiply(const ta_matrix *A, const double *x, double *y) {
    memset(y, 0, A->count * sizeof *y);
    ta_matrix_apply(A, 1, x, y);
}

/* Takes the modes' own shares out of the load first. What they leave of the deflection may be a millionth of it. */
static ta_status add_static_shape(const finder *f, double *load, ta_error *err) {
    ta_sheet_modes *s = f->sheet;
    double *shape = s->vectors + f->n * s->count, *shares = f->work + f->n, energy = 0;
    memset(shape, 0, f->n * sizeof *shape);
    ta_dense_multiply(s->count, 1, (int)f->n, s->vectors, false, load, false, shares);
    for (int k = 0; k < s->true_count; k++) energy += shares[k] * shares[k] / s->squares[k];
    ta_dense_multiply((int)f->n, 1, s->true_count, s->vectors, true, shares, false, f->work);
    ta_matrix_apply(&f->shell.M, 1, f->work, shape);
    for (size_t i = 0; i < f->n; i++) shape[i] = load[i] - shape[i];
    TA_TRY(ta_solver_solve(f->pencil.inverse, 1, shape, err));
    if (!(creal(ta_dot(f->n, 1, shape, load)) > 1e-9 * energy)) return TA_OK;
    double squares[2];
    for (int pass = 0; pass < 2; pass++) {
        multiply(&f->shell.M, shape, f->work);
        squares[pass] = creal(ta_dot(f->n, 1, shape, f->work));
        for (int k = 0; k < s->count; k++)
            ta_axpy(f->n, 1, -ta_dot(f->n, 1, ta_mode_of(s, k), f->work), ta_mode_of(s, k), shape);
    }
    if (!(squares[1] > 1e-8 * squares[0])) return TA_OK;
    for (size_t i = 0; i < f->n; i++) shape[i] /= sqrt(squares[1]);
    s->count++;
    return TA_OK;
}

static ta_status add_static_shapes(const finder *f, ta_error *err) {
    const ta_sheet_modes *s = f->sheet;
    const ta_lattice *l = &s->lattice;
    double *loads = TA_NEW(f->scratch, double, LOADS * f->n);
    TA_TRY(ta_pool_check(f->scratch, err));
    ta_sheet_point p;
    for (const ta_cell *cell = l->cells; cell < l->cells + l->cell_count; cell++)
        for (int q = 0; q < ta_cell_point_count(l) && s->outline.faces[cell->face].is_front; q++)
            ta_cell_point(l, cell, q, &p), add_pressure(s, &p, p.area_m2, loads);
    if (s->freedoms.coil >= 0) loads[f->n + s->freedoms.coil] = 1;
    for (int i = 0; i < f->electrode.count; i++) {
        ta_cell_point(l, &l->cells[f->electrode.places[i][0]], f->electrode.places[i][1], &p);
        add_pressure(s, &p, p.area_m2 * pow(f->electrode.least_gap_m / f->electrode.gaps_m[i], 2), loads + 2 * f->n);
    }
    for (size_t k = 0; k < LOADS; k++) TA_TRY(add_static_shape(f, loads + f->n * k, err));
    return TA_OK;
}

/* The block of V^T A V from this mode on. */
static void project(const finder *f, const ta_matrix *A, int first, double *out) {
    const size_t count = f->sheet->count - first;
    for (size_t k = 0; k < count; k++) {
        multiply(A, ta_mode_of(f->sheet, first + (int)k), f->work);
        ta_dense_multiply((int)count, 1, (int)f->n, ta_mode_of(f->sheet, first), false, f->work, false,
                          out + count * k);
    }
}

/* Replaces the modes from `first` on by the eigenvectors of their stiffness, which it overwrites by the rows of that
 * turn. */
static ta_status diagonalize(const finder *f, int first, double *stiffness, ta_error *err) {
    ta_sheet_modes *s = f->sheet;
    const int count = s->count - first;
    double *vectors = s->vectors + f->n * first,
           *before = ta_pool_copy(f->scratch, vectors, f->n * count, sizeof *vectors);
    TA_TRY(ta_pool_check(f->scratch, err));
    TA_TRY(ta_dense_eigen(count, stiffness, NULL, s->squares + first, err));
    ta_dense_multiply(count, (int)f->n, count, stiffness, false, before, false, vectors);
    return TA_OK;
}

static ta_status apply_bias(finder *f, ta_error *err) {
    ta_sheet_modes *s = f->sheet;
    ta_electrode *e = &f->electrode;
    const size_t m = e->mode_count = s->count;
    e->modes = TA_NEW(f->scratch, double, m * e->count);
    s->slopes_f = TA_NEW(f->pool, double, m), s->deflection = TA_NEW(f->pool, double, f->n);
    TA_TRY(ta_pool_check(f->scratch, err));
    TA_TRY(ta_pool_check(f->pool, err));
    for (size_t i = 0; i < (size_t)e->count; i++) {
        ta_sheet_point p;
        ta_cell_point(&s->lattice, &s->lattice.cells[e->places[i][0]], e->places[i][1], &p);
        for (size_t k = 0; k < m; k++) e->modes[m * i + k] = ta_inward_motion(s, &p, ta_mode_of(s, (int)k));
    }
    ta_bias_point rest;
    TA_TRY(ta_electrode_settle(f->scratch, e, s->squares, s->outline.spec->bias_v, &rest, err));
    if (rest.collapse_v > 0)
        return REFUSE(f, err,
                      "a bias of %g V pulls \"%s\" onto its backplate: it collapses at %.4g V; use a lower one, or a "
                      "stiffer sheet",
                      s->outline.spec->bias_v, name_of(f), rest.collapse_v);
    s->capacitance_f = rest.capacitance_f, s->closure = rest.closure, s->least_gap_m = e->least_gap_m;
    ta_dense_multiply((int)f->n, 1, (int)m, s->vectors, true, rest.deflections, false, s->deflection);
    TA_TRY(diagonalize(f, 0, rest.stiffness, err));
    ta_dense_multiply((int)m, 1, (int)m, rest.stiffness, false, rest.slopes_f, false, s->slopes_f);
    return TA_OK;
}

static ta_status assemble(finder *f, ta_mode_plan *plan, ta_error *err) {
    const ta_sheet_job *job = f->job;
    const ta_boundary *boundary = job->patch->boundary;
    ta_sheet_modes *s = f->sheet;
    TA_TRY(
        ta_outline_create(f->pool, job->device, job->patch, job->slip, job->spec->settings.sector, &s->outline, err));
    if (job->parts > 1 && !s->outline.mirrors && job->device->dimension == 3)
        return REFUSE(f, err,
                      "the mesh holds a sector of \"%s\", whose cuts would be taken for its rim; mark them as symmetry",
                      name_of(f));
    TA_TRY(ta_sheet_plan(f->pool, &s->outline, job->spec->settings.high_hz, plan, &s->lattice, err));
    TA_TRY(ta_freedoms_create(f->pool, job->spec, boundary, &s->lattice, f->log, &s->freedoms, err));
    f->n = s->freedoms.count;
    if (f->n < 8) return REFUSE(f, err, "\"%s\" is held nearly everywhere; mesh it with more faces", name_of(f));
    const double spring_n_per_m = s->freedoms.coil < 0 ? 0 : 1 / boundary->motor.Cms_m_per_n;
    TA_TRY(ta_shell_assemble(f->scratch, &s->lattice, &s->freedoms, boundary->motor.Mmd_kg / job->parts,
                             spring_n_per_m / job->parts, &f->shell, err));
    const ta_status status = ta_pencil_factor(f->scratch, &f->shell.K, &f->shell.M, &f->pencil, err);
    if (status != TA_FAILED) return status;
    return REFUSE(f, err,
                  "\"%s\" can move without any force, as about a single pinned edge; clamp it, and check its stiffness",
                  name_of(f));
}

static ta_status find(finder *f, ta_error *err) {
    ta_sheet_modes *s = f->sheet;
    ta_mode_plan plan;
    TA_TRY(assemble(f, &plan, err));
    const ta_sheet_spec *spec = s->outline.spec;
    if (spec->backplate >= 0)
        TA_TRY(ta_electrode_find(f->scratch, &s->lattice, &f->job->device->backplates[spec->backplate].faces,
                                 &f->electrode, err));
    if (spec->backplate >= 0 && f->electrode.count == 0)
        return REFUSE(f, err,
                      "no part of \"%s\" faces its electrode across the air; name the backplate's face under it",
                      name_of(f));
    f->work = TA_NEW(f->scratch, double, f->n + TA_MAX_MODES + LOADS);
    TA_TRY(find_true_modes(f, &plan, err));
    if (!(s->squares[0] > 1e-13 * s->squares[s->count - 1]))
        return REFUSE(f, err, "\"%s\" can move without any force, as about a single pinned edge; clamp it", name_of(f));
    TA_TRY(add_static_shapes(f, err));
    double block[LOADS * LOADS];
    project(f, &f->shell.K, s->true_count, block);
    TA_TRY(diagonalize(f, s->true_count, block, err));
    if (spec->backplate >= 0) TA_TRY(apply_bias(f, err));
    for (int k = 0; k < spec->material_count; k++) {
        if (spec->materials[k].loss_factor == 0) continue;
        s->stiffnesses[k] = TA_NEW(f->pool, double, ((size_t)s->count * s->count));
        TA_TRY(ta_pool_check(f->pool, err));
        project(f, &f->shell.parts[k], 0, s->stiffnesses[k]);
    }
    s->vectors = ta_pool_copy(f->pool, s->vectors, f->n * s->count, sizeof(double));
    return ta_pool_check(f->pool, err);
}

ta_status ta_sheet_modes_find(ta_pool *pool, const ta_sheet_job *job, ta_log *log, ta_sheet_modes *out, ta_error *err) {
    ta_pool scratch = {0};
    *out = (ta_sheet_modes){0};
    return ta_pool_finish(
        &scratch, find(&(finder){.pool = pool, .scratch = &scratch, .job = job, .log = log, .sheet = out}, err));
}
