// The project's only C++: an adaptor to CGAL, which knows nothing of walls or sizes.
#include "shape/delaunay/triangulation.h"

#include <CGAL/Delaunay_triangulation_3.h>
#include <CGAL/Delaunay_triangulation_cell_base_3.h>
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Triangulation_cell_base_with_info_3.h>
#include <CGAL/Triangulation_vertex_base_with_info_3.h>

#include <iterator>
#include <vector>

namespace {

struct Number {
    int value = -1;
};

using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;
using VertexBase = CGAL::Triangulation_vertex_base_with_info_3<int, Kernel>;
using CellBase =
    CGAL::Triangulation_cell_base_with_info_3<Number, Kernel, CGAL::Delaunay_triangulation_cell_base_3<Kernel>>;
using Delaunay = CGAL::Delaunay_triangulation_3<Kernel, CGAL::Triangulation_data_structure_3<VertexBase, CellBase>>;

Delaunay::Point point_at(const double x[3]) { return {x[0], x[1], x[2]}; }

} // namespace

struct ta_triangulation {
    Delaunay delaunay;
    ta_cell_watcher watcher;
    std::vector<Delaunay::Vertex_handle> vertices;
    std::vector<Delaunay::Cell_handle> cells; // Those of the change under way.
    std::vector<Delaunay::Facet> border;
    std::vector<int> free_numbers;
    int cell_count = 0;

    void add_vertex(Delaunay::Vertex_handle vertex) {
        vertex->info() = static_cast<int>(vertices.size());
        vertices.push_back(vertex);
    }

    void announce_cells() {
        for (const auto &cell : cells) {
            cell->info().value = free_numbers.empty() ? cell_count++ : free_numbers.back();
            if (!free_numbers.empty()) free_numbers.pop_back();
        }
        for (const auto &cell : cells) {
            int corners[4], across[4], mirrors[4];
            for (int k = 0; k < 4; k++) {
                corners[k] = cell->vertex(k)->info();
                across[k] = cell->neighbor(k)->info().value;
                mirrors[k] = cell->neighbor(k)->index(cell);
            }
            watcher.added(watcher.context, cell->info().value, corners, across, mirrors);
        }
        cells.clear();
    }
};

ta_triangulation *ta_triangulation_create(const double corners[8][3], ta_cell_watcher watcher) {
    auto *t = new ta_triangulation;
    t->watcher = watcher;
    for (int i = 0; i < 8; i++) t->add_vertex(t->delaunay.insert(point_at(corners[i])));
    for (const auto cell : t->delaunay.finite_cell_handles()) t->cells.push_back(cell);
    t->announce_cells();
    return t;
}

void ta_triangulation_insert(ta_triangulation *t, const double x[3], int near) {
    const Delaunay::Point point = point_at(x);
    t->border.clear();
    t->delaunay.find_conflicts(point, t->delaunay.locate(point, t->vertices[near]), std::back_inserter(t->border),
                               std::back_inserter(t->cells));
    for (const auto &cell : t->cells) {
        t->free_numbers.push_back(cell->info().value);
        t->watcher.removed(t->watcher.context, cell->info().value);
    }
    t->add_vertex(t->delaunay.insert_in_hole(point, t->cells.begin(), t->cells.end(), t->border.front().first,
                                             t->border.front().second));
    t->cells.clear();
    t->delaunay.incident_cells(t->vertices.back(), std::back_inserter(t->cells));
    t->announce_cells();
}

int ta_triangulation_nearest_vertex(const ta_triangulation *t, const double x[3], int near) {
    return t->delaunay.nearest_vertex(point_at(x), t->vertices[near]->cell())->info();
}

int ta_triangulation_cell_at(const ta_triangulation *t, const double x[3], int near) {
    return t->delaunay.locate(point_at(x), t->vertices[near])->info().value;
}
