/* The least cut of a graph whose nodes have four neighbours each, by Goldberg and Tarjan's push and relabel. */
#ifndef TA_DELAUNAY_MIN_CUT_H
#define TA_DELAUNAY_MIN_CUT_H

#include "shape/delaunay/host.h"

typedef struct ta_flow_node {
    int across[4];  /* Or -1. */
    double room[4]; /* What may still flow to each neighbour. */
    double excess;  /* What has flowed in, and not yet on. */
    bool is_sink;
    bool is_cut_off; /* The result: nothing more can flow from here to a sink. */
} ta_flow_node;

/* May be called again after more excess has been added. */
void ta_find_min_cut(const ta_host *host, ta_flow_node *nodes, int count);

#endif
