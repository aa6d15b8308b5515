/* Levenberg and Marquardt's method within bounds. Between new derivatives, Broyden's rule keeps the old ones true. */
#include <string.h>

#include "jobs/tune/tuning.h"
#include "numerics/linalg/bounded_squares.h"

enum { MOST_ROUNDS = 4, MOST_DESIGNS = 60 };

/* A step that takes less than this share off the cost is not worth another. */
static const double least_gain = 0.02;

/* Misses of this share of their scales need no mending: 0.3 cents, or 0.03 dB. */
static const double negligible = 0.03;

typedef struct search {
    ta_tuning *t;
    ta_design now, next;
    double *slopes, *foreseen;
    bool has_true_slopes; /* They were taken at this design. */
    double damping;       /* As a share of the largest square of a column. */
    double reach;         /* The most that a step may change a place by. */
    int small_gains;
} search;

static double *column_of(const search *s, int k) { return s->slopes + (size_t)k * ta_residual_count(s->t); }

static double square_of(const search *s, const double *x) { return creal(ta_dot(ta_residual_count(s->t), 1, x, x)); }

static bool is_on_target(const ta_tuning *t, const ta_design *design, double share) {
    for (int g = 0; g < t->spec.goal_count; g++)
        if (t->spec.goals[g].weight > 0 && fabs(design->misses[g].size) > share * t->scales[g]) return false;
    return true;
}

/* What is to be least has no value to reach, so gains below a twentieth of its first size do not matter. */
static double immaterial_cost(const ta_tuning *t) {
    double cost = 0;
    for (int g = 0; g < t->spec.goal_count; g++)
        if (t->spec.goals[g].kind == TA_GOAL_LEAST)
            cost += t->spec.goals[g].weight * pow(t->before.misses[g].size / t->scales[g] / 20, 2);
    return cost;
}

static ta_status take_slopes(search *s, ta_error *err) {
    ta_tuning *t = s->t;
    TA_TRY(ta_design_differentiate(t, &s->now, s->slopes, err));
    for (int k = 0; k < t->variable_count; k++) t->has_effect[k] |= square_of(s, column_of(s, k)) > 1e-8;
    s->has_true_slopes = t->has_slopes = true;
    return TA_OK;
}

/* Gives the next design its places, and foresees its residuals. */
static ta_status propose(search *s, ta_error *err) {
    const ta_tuning *t = s->t;
    const int rows = ta_residual_count(t);
    double low[TA_MAX_VARIABLES], high[TA_MAX_VARIABLES], step[TA_MAX_VARIABLES], largest = 1e-8;
    for (int k = 0; k < t->variable_count; k++) {
        low[k] = fmax(-s->now.places[k], -s->reach), high[k] = fmin(1 - s->now.places[k], s->reach);
        largest = fmax(largest, square_of(s, column_of(s, k)));
    }
    const ta_bounded_squares problem = {rows, t->variable_count, s->slopes, s->now.residuals, s->damping * largest, low,
                                        high};
    TA_TRY(ta_bounded_squares_solve(&problem, step, err));
    memcpy(s->foreseen, s->now.residuals, rows * sizeof *s->foreseen);
    for (int k = 0; k < t->variable_count; k++) {
        const bool stays = !t->has_effect[k] || fabs(step[k]) < 1e-6;
        s->next.places[k] = stays ? s->now.places[k] : ta_variable_round(&t->variables[k], s->now.places[k] + step[k]);
        ta_axpy(rows, 1, s->next.places[k] - s->now.places[k], column_of(s, k), s->foreseen);
    }
    return TA_OK;
}

static double step_length(const search *s) {
    double length = 0;
    for (int k = 0; k < s->t->variable_count; k++) length = fmax(length, fabs(s->next.places[k] - s->now.places[k]));
    return length;
}

static void update_slopes(search *s) {
    const int rows = ta_residual_count(s->t);
    double square = 0;
    for (int k = 0; k < s->t->variable_count; k++) square += pow(s->next.places[k] - s->now.places[k], 2);
    ta_axpy(rows, 1, -1, s->next.residuals, s->foreseen);
    for (int k = 0; k < s->t->variable_count; k++)
        ta_axpy(rows, 1, (s->now.places[k] - s->next.places[k]) / square, s->foreseen, column_of(s, k));
    s->has_true_slopes = false;
}

static void swap(ta_design *a, ta_design *b) {
    const ta_design kept = *a;
    *a = *b, *b = kept;
}

static ta_status advance(search *s, double foreseen_gain, ta_error *err) {
    ta_tuning *t = s->t;
    const double gain = s->now.cost - s->next.cost, trust = gain / foreseen_gain;
    const bool was_true = s->has_true_slopes;
    s->small_gains = gain < least_gain * s->now.cost ? s->small_gains + was_true : 0;
    if (was_true && gain < fmin(immaterial_cost(t), s->now.cost / 2)) s->small_gains = 2;
    if (trust > 0.7) s->damping /= 10, s->reach = fmin(2 * s->reach, 0.5);
    if (trust < 0.25 && was_true) s->damping *= 4, s->reach = step_length(s) / 2;
    update_slopes(s);
    swap(&s->now, &s->next);
    t->fraction_done = fmax(t->fraction_done, 0.9 * (1 - exp(-t->design_count / 8.0)));
    ta_note(&t->log, "design %d: the weighted miss is %.3g %% of the first", t->design_count,
            100 * sqrt(s->now.cost / t->before.cost));
    TA_TRY(ta_checkpoint_write(t, s->now.places, err));
    const bool is_done = s->small_gains >= 2 || is_on_target(t, &s->now, negligible);
    return !is_done && trust < 0.5 ? take_slopes(s, err) : TA_OK;
}

/* A design that cannot be meshed or solved is stepped back from. */
static ta_status try_step(search *s, double foreseen_gain, ta_error *err) {
    ta_tuning *t = s->t;
    ta_error cause;
    const ta_status status = ta_design_measure(t, false, &s->next, &cause);
    if (status == TA_CANCELLED || status == TA_NO_MEMORY) return TA_FAIL(err, status, "%s", cause.message);
    if (status == TA_OK && s->next.cost < s->now.cost) return advance(s, foreseen_gain, err);
    if (status == TA_OK && !s->has_true_slopes) return take_slopes(s, err);
    if (status != TA_OK) {
        t->failure_count++, t->last_failure = cause;
        ta_note(&t->log, "design %d fails, so the step is shortened: %s", t->design_count, cause.message);
    }
    s->reach = step_length(s) / (status == TA_OK ? 3 : 2);
    s->damping *= status == TA_OK ? 4 : 1;
    return TA_OK;
}

static ta_status descend(search *s, ta_error *err) {
    ta_tuning *t = s->t;
    t->has_settled = true;
    while (!is_on_target(t, &s->now, negligible) && s->small_gains < 2) {
        if (t->design_count >= MOST_DESIGNS + 2 * t->variable_count) return t->has_settled = false, TA_OK;
        if (!t->has_slopes) TA_TRY(take_slopes(s, err));
        TA_TRY(propose(s, err));
        const double gain = s->now.cost - square_of(s, s->foreseen);
        const bool is_idle = gain < 0.1 * least_gain * s->now.cost || step_length(s) == 0;
        if (is_idle && s->has_true_slopes && s->damping < 1e-6) break;
        if (is_idle && s->has_true_slopes)
            s->damping /= 100;
        else
            TA_TRY(is_idle ? take_slopes(s, err) : try_step(s, gain, err));
    }
    return TA_OK;
}

static ta_status copy_design(const ta_tuning *t, const ta_design *from, ta_design *to, ta_error *err) {
    ta_pool *pool = &to->pool;
    ta_pool_clear(pool);
    *to = *from, *pool = (ta_pool){0};
    to->residuals = ta_pool_copy(pool, from->residuals, ta_residual_count(t), sizeof(double));
    for (ta_miss *m = to->misses; m < to->misses + t->spec.goal_count; m++) {
        m->residuals = ta_pool_copy(pool, m->residuals, m->count, sizeof(double));
        if (!m->point_count) continue;
        m->hz = ta_pool_copy(pool, m->hz, m->point_count, sizeof(double));
        m->values = ta_pool_copy(pool, m->values, 2 * (size_t)m->point_count, sizeof(double));
        m->targets = ta_pool_copy(pool, m->targets, 2 * (size_t)m->point_count, sizeof(double));
    }
    return ta_pool_check(pool, err);
}

/* Meshes the design anew. If that fails, it goes back, half of the way at a time, towards the best fresh one. */
static ta_status confirm(search *s, ta_error *err) {
    ta_tuning *t = s->t;
    for (int tries = 0; !s->now.is_fresh; tries++) {
        const ta_status status = ta_design_measure(t, true, &s->now, err);
        if (status == TA_CANCELLED || status == TA_NO_MEMORY) return status;
        s->has_true_slopes = false;
        if (status == TA_OK) break;
        if (err) t->last_failure = *err;
        t->failure_count++, s->now.is_fresh = false;
        if (tries == 4) return copy_design(t, &t->best, &s->now, err);
        for (int k = 0; k < t->variable_count; k++)
            s->now.places[k] = ta_variable_round(&t->variables[k], (s->now.places[k] + t->best.places[k]) / 2);
    }
    return s->now.cost < t->best.cost ? copy_design(t, &s->now, &t->best, err) : TA_OK;
}

/* A round descends on meshes that move. If a new mesh then tells another story, there is a further round. */
static ta_status run(ta_pool *scratch, search *s, ta_error *err) {
    ta_tuning *t = s->t;
    for (int k = 0; k < t->variable_count; k++)
        t->before.places[k] = ta_variable_place(&t->variables[k], t->variables[k].start);
    TA_TRY(ta_design_measure(t, true, &t->before, err));
    TA_TRY(copy_design(t, &t->before, &t->best, err));
    TA_TRY(copy_design(t, &t->before, &s->now, err));
    s->slopes = TA_NEW(scratch, double, (size_t)ta_residual_count(t) * t->variable_count);
    s->foreseen = TA_NEW(scratch, double, ta_residual_count(t));
    TA_TRY(ta_pool_check(scratch, err));
    if (ta_checkpoint_read(t, s->now.places)) {
        ta_note(&t->log, "going on from where the last run in %s stopped", t->folder);
        s->now.is_fresh = false;
        TA_TRY(confirm(s, err));
    }
    for (int round = 0; round < MOST_ROUNDS; round++) {
        s->damping = 1e-4, s->reach = 0.25, s->small_gains = 0;
        TA_TRY(descend(s, err));
        const double promised = s->now.cost;
        TA_TRY(confirm(s, err));
        if (!t->has_settled || s->now.cost <= 1.1 * promised + immaterial_cost(t) ||
            is_on_target(t, &s->now, 2.5 * negligible))
            break;
    }
    return TA_OK;
}

ta_status ta_tuning_search(ta_tuning *t, ta_error *err) {
    ta_pool scratch = {0};
    search *s = TA_NEW(&scratch, search, 1);
    TA_TRY(ta_pool_check(&scratch, err));
    s->t = t;
    const ta_status status = run(&scratch, s, err);
    ta_pool_clear(&s->now.pool);
    ta_pool_clear(&s->next.pool);
    return ta_pool_finish(&scratch, status);
}
