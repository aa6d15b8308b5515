#include "shape/delaunay/min_cut.h"

#include <math.h>

typedef struct solver {
    ta_flow_node *nodes;
    int count;
    int *heights, *queue; /* A height of `count` means that the node is cut off. */
} solver;

static double *room_back(const solver *s, int node, int side) {
    ta_flow_node *other = &s->nodes[s->nodes[node].across[side]];
    int k = 0;
    while (k < 3 && other->across[k] != node) k++;
    return &other->room[k];
}

/* Makes each height the distance to a sink. Leaves in the queue the nodes that have one, the nearest first. */
static int measure_heights(const solver *s) {
    int end = 0;
    for (int i = 0; i < s->count; i++) {
        s->heights[i] = s->nodes[i].is_sink ? 0 : s->count;
        if (s->nodes[i].is_sink) s->queue[end++] = i;
    }
    for (int next = 0; next < end; next++)
        for (int side = 0, node = s->queue[next]; side < 4; side++) {
            const int other = s->nodes[node].across[side];
            if (other < 0 || s->heights[other] < s->count || !(*room_back(s, node, side) > 0)) continue;
            s->heights[s->queue[end++] = other] = s->heights[node] + 1;
        }
    return end;
}

/* Pushes what it can downhill, and raises the node if some is left. */
static void discharge(const solver *s, int node) {
    ta_flow_node *own = &s->nodes[node];
    int lowest = s->count - 1;
    for (int side = 0; side < 4 && own->excess > 0; side++) {
        const int other = own->across[side];
        if (other < 0 || !(own->room[side] > 0)) continue;
        if (s->heights[other] >= s->heights[node]) {
            lowest = s->heights[other] < lowest ? s->heights[other] : lowest;
            continue;
        }
        const double flow = fmin(own->excess, own->room[side]);
        own->excess -= flow, own->room[side] -= flow;
        s->nodes[other].excess += flow, *room_back(s, node, side) += flow;
    }
    if (own->excess > 0) s->heights[node] = lowest + 1;
}

void ta_find_min_cut(const ta_host *host, ta_flow_node *nodes, int count) {
    enum { SWEEPS_PER_MEASURING = 12 };
    const solver s = {nodes, count, TA_MAKE(host, int, count), TA_MAKE(host, int, count)};
    for (bool any = true; any;) {
        const int end = measure_heights(&s);
        any = false;
        for (int sweep = 0; sweep < SWEEPS_PER_MEASURING && (any || !sweep); sweep++)
            for (int i = end - 1; i >= 0; i--) {
                const int node = s.queue[i];
                if (!(nodes[node].excess > 0) || nodes[node].is_sink || s.heights[node] >= count) continue;
                discharge(&s, node);
                any = true;
            }
    }
    for (int i = 0; i < count; i++) nodes[i].is_cut_off = s.heights[i] >= count;
}
