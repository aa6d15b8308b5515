#include "shape/delaunay/segments.h"

/* Of the detail: the shortest segment that is split, and how near a vertex must lie to stand in for a new one. */
static const double SHORTEST = 0.5, SNAP = 0.08;

static const double LONGEST_PER_SIZE = 1.15, MOST_SAG = 0.15;

static double detail_at(const ta_complex *c, const double x[3]) {
    return c->order->factor * fmin(ta_field_at(&c->sizes->detail, x), ta_field_at(&c->sizes->size, x));
}

/* About the middle of the curve, and not of the chord. Otherwise a side beside a round crease could have its Voronoi
 * edge between the two, and stand for the wrong face. */
static double ball_of(const ta_complex *c, const ta_segment *s, double centre[3]) {
    ta_curve_point(c->curves, s->curve, (s->from + s->to) / 2, centre);
    return fmin(ta_distance3(c->vertices.items[s->ends[0]].x, centre),
                ta_distance3(c->vertices.items[s->ends[1]].x, centre));
}

static void enqueue(ta_chains *chains, int segment) {
    ta_segment *s = &chains->c->segments.items[segment];
    if (!s->is_queued) TA_PUSH(chains->c->host, chains->queue, segment);
    s->is_queued = true;
}

static int vertex_on(ta_complex *c, int curve, double along) {
    ta_vertex vertex = {.kind = TA_ON_A_CURVE};
    double distance = 0;
    vertex.stop = ta_curve_point(c->curves, curve, along, vertex.x);
    const int nearest = ta_complex_nearest(c, vertex.x, &distance);
    return distance < fmax(SNAP * detail_at(c, vertex.x), c->order->hair) ? nearest : ta_complex_insert(c, vertex);
}

/* How many elements the sizes ask for along the segment; *middle parts it into whole numbers of them. */
static double count_elements(const ta_complex *c, const ta_segment *s, double *middle) {
    double total = 0, x[3];
    for (int pass = 0; pass < 2 && (!pass || total > LONGEST_PER_SIZE); pass++) {
        const double whole = ceil(total / LONGEST_PER_SIZE),
                     wanted = pass ? total * floor(whole / 2) / whole : INFINITY;
        double count = 0, size = (s->to - s->from) / 2;
        for (double along = s->from; along < s->to;) {
            const double step = fmin(s->to - along, fmin(size, (s->to - s->from) / 2));
            ta_curve_point(c->curves, s->curve, along + step / 2, x);
            size = c->order->factor * ta_field_at(&c->sizes->size, x);
            if (step > 1.5 * size) continue;
            if (count + step / size > wanted) {
                *middle = along + (wanted - count) * size;
                return total;
            }
            count += step / size, along = step < s->to - along ? along + step : s->to;
        }
        total = count;
    }
    return total;
}

/* Abreast of a vertex nearby, which then crowds neither half. Creases that run side by side, as along the edge of a
 * thin wall, so get their vertices in pairs, and need no more of them than a lone one. */
static bool find_place_abreast(const ta_complex *c, const ta_segment *s, int vertex, double margin, double *along) {
    const ta_vertex *v = &c->vertices.items[vertex];
    if (vertex == s->ends[0] || vertex == s->ends[1] || v->kind != TA_ON_A_CURVE) return false;
    double x[3];
    const double place = ta_curve_nearest(c->curves, s->curve, s->from, s->to, v->x);
    ta_curve_point(c->curves, s->curve, place, x);
    if (place - s->from < margin || s->to - place < margin) return false;
    if (ta_distance3(x, v->x) > c->order->factor * ta_field_at(&c->sizes->size, x)) return false;
    *along = place;
    return true;
}

static bool find_split(ta_complex *c, const ta_segment *s, double *along) {
    const double length = s->to - s->from;
    double chord[3] = {0}, middle[3], distance = 0;
    for (int end = 0; end < 2; end++) ta_add3(chord, 0.5, c->vertices.items[s->ends[end]].x);
    *along = s->from + length / 2;
    const double radius = ball_of(c, s, middle), detail = detail_at(c, middle);
    if (length < fmax(SHORTEST * detail, 4 * c->order->hair)) return false;
    if (count_elements(c, s, along) > LONGEST_PER_SIZE || ta_distance3(middle, chord) > MOST_SAG * length) {
        find_place_abreast(c, s, ta_complex_nearest(c, middle, &distance), length / 5, along);
        return true;
    }
    const int nearest = ta_complex_nearest(c, middle, &distance);
    if (distance > 0.995 * radius) return s->is_in_the_way;
    find_place_abreast(c, s, nearest, 2 * SNAP * detail, along);
    return true;
}

static bool split_queued(ta_chains *chains) {
    ta_complex *c = chains->c;
    bool any = false;
    while (chains->queue.count) {
        const int index = chains->queue.items[--chains->queue.count];
        ta_segment *s = &c->segments.items[index];
        double along = 0;
        const bool splits = find_split(c, s, &along);
        s->is_queued = s->is_in_the_way = false;
        if (!splits) continue;
        const ta_segment second = {s->curve, {vertex_on(c, s->curve, along), s->ends[1]}, along, .to = s->to};
        s->to = along, s->ends[1] = second.ends[0];
        enqueue(chains, TA_PUSH(c->host, c->segments, second));
        enqueue(chains, index);
        any = true;
    }
    return any;
}

typedef struct search {
    ta_chains *chains;
    const double *x;
    bool queues; /* All that it finds. */
    int found;
} search;

static double try_ball(void *context, int segment) {
    search *s = context;
    double centre[3];
    const double radius = ball_of(s->chains->c, &s->chains->c->segments.items[segment], centre);
    if (ta_distance3(centre, s->x) >= 0.995 * radius) return 0;
    s->found = segment;
    if (s->queues) enqueue(s->chains, segment);
    return s->queues ? 0 : -1;
}

static void index_balls(ta_chains *chains) {
    const ta_complex *c = chains->c;
    ta_pool_clear(&chains->scratch);
    ta_box *boxes = TA_NEW(&chains->scratch, ta_box, c->segments.count);
    ta_host_check(c->host, ta_pool_check(&chains->scratch, NULL));
    for (int i = 0; i < c->segments.count; i++) {
        double centre[3];
        const double radius = ball_of(c, &c->segments.items[i], centre);
        for (int d = 0; d < 3; d++) boxes[i].low[d] = centre[d] - radius, boxes[i].high[d] = centre[d] + radius;
    }
    ta_host_check(c->host, ta_tree_build(&chains->scratch, boxes, c->segments.count, &chains->tree, NULL));
}

bool ta_chains_settle(ta_chains *chains) {
    const ta_complex *c = chains->c;
    bool any = false;
    for (int seen = c->vertices.count; split_queued(chains); any = true) {
        index_balls(chains);
        for (; seen < c->vertices.count; seen++)
            ta_tree_search(&chains->tree, c->vertices.items[seen].x, 0, try_ball,
                           &(search){chains, c->vertices.items[seen].x, true, -1});
    }
    return any;
}

void ta_chains_start(ta_chains *chains) {
    ta_complex *c = chains->c;
    for (int i = 0; i < c->curves->curves.count; i++) {
        const double length = c->curves->curves.items[i].length;
        const int first = vertex_on(c, i, 0), last = vertex_on(c, i, length);
        TA_PUSH(c->host, c->segments, (ta_segment){i, {first, last}, .to = length});
    }
    for (int i = c->segments.count - 1; i >= 0; i--) enqueue(chains, i);
    index_balls(chains);
    ta_chains_settle(chains);
}

int ta_chains_in_the_way(ta_chains *chains, const double x[3]) {
    search s = {chains, x, false, -1};
    ta_tree_search(&chains->tree, x, 0, try_ball, &s);
    return s.found;
}

bool ta_chains_make_way(ta_chains *chains, int segment) {
    ta_complex *c = chains->c;
    ta_segment *s = &c->segments.items[segment];
    double middle[3];
    ball_of(c, s, middle);
    if (s->to - s->from < 1.01 * fmax(SHORTEST * detail_at(c, middle), 4 * c->order->hair)) return false;
    s->is_in_the_way = true;
    enqueue(chains, segment);
    return true;
}

void ta_chains_finish(ta_chains *chains) {
    ta_complex *c = chains->c;
    ta_host_check(c->host, ta_table_reserve(c->host->pool, &c->segment_ends, c->segments.count + 1, NULL));
    for (int i = 0; i < c->segments.count; i++)
        ta_table_enter(&c->segment_ends, ta_key_of_vertices(c->segments.items[i].ends, 2), i);
    ta_pool_clear(&chains->scratch);
}
