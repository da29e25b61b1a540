#include "tasks/cone_task.hpp"

#include <algorithm>
#include <stdexcept>

namespace pdbarv {
namespace {

// The directions from a vertex to the other vertices, and the rays.
Matrix chords(const Hull& hull, const Vector& vertex, bool negated) {
    Matrix rows;
    for (const Vector& other : hull.rays) {
        if (&other == &vertex) continue;
        Vector chord = other;
        eliminate(vertex[0], chord, other[0], vertex, 1);
        chord.erase(chord.begin());
        make_primitive(chord);
        if (negated) negate(chord);
        rows.push_back(std::move(chord));
    }
    return rows;
}

}  // namespace

std::vector<ConeTask> vertex_cones(const Hull& hull, bool interior, bool all_residues,
                                   const Poll& poll) {
    const Size d = hull.width - 1;
    auto normals = std::make_shared<Matrix>();
    for (const Vector& facet : hull.facets) {
        Vector& normal = normals->emplace_back(facet.begin() + 1, facet.end());
        make_primitive(normal);
        if (interior) negate(normal);
    }
    std::vector<ConeTask> tasks;
    tasks.reserve(hull.rays.size());
    for (Size v = 0; v < hull.rays.size(); ++v) {
        poll();
        const Vector& vertex = hull.rays[v];
        if (!vertex[0]) continue;
        ConeTask& task = tasks.emplace_back();
        task.sign = interior && d % 2 == 1 ? -1 : 1;
        task.vertex = vertex;
        if (all_residues) {
            if (!vertex[0].small()) throw std::invalid_argument("too many residues");
            task.first = 0;
            task.last = vertex[0].word();
        }
        // Either description gives the other; the shorter is the safer start.
        if (cardinality(hull.incidence[v]) < hull.rays.size()) {
            task.side = Side::dual;
            task.pool = normals;
            task.members.reserve(cardinality(hull.incidence[v]));
            for_each_member(hull.incidence[v], [&](Size f) { task.members.push_back(f); });
        } else {
            task.set_generators(chords(hull, vertex, interior));
        }
        task.weight = triangulation_weight(task.members.size(), d) *
                      static_cast<double>(task.last - task.first);
    }
    return tasks;
}

std::vector<ConeTask> pyramids(const Hull& hull, const Poll& poll) {
    Size tip = 0;
    for (Size v = 0; v < hull.rays.size(); ++v) {
        if (cardinality(hull.incidence[v]) > cardinality(hull.incidence[tip])) tip = v;
    }
    const Sets bases = hull.incidence.transposed();
    std::vector<std::vector<Size>> parts;
    for (Size f = 0; f < bases.size(); ++f) {
        if (contains(bases[f], tip)) continue;
        parts.emplace_back(1, tip);
        for_each_member(bases[f], [&](Size v) { parts.back().push_back(v); });
    }
    std::ranges::sort(parts);  // so that neighbours in the list share most vertices

    ConeTask task;
    task.pool = std::make_shared<const Matrix>(hull.rays);
    task.vertex = identity(hull.width + 1)[0];
    std::vector<ConeTask> tasks;
    for (std::vector<Size>& members : parts) {
        poll();
        task.weight = triangulation_weight(members.size(), hull.width);
        tasks.emplace_back(task).members = std::move(members);
    }
    return tasks;
}

}  // namespace pdbarv
