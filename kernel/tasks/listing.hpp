// The sink that keeps its leaves, as explicit cones.
#pragma once

#include <vector>

#include "cones/sink.hpp"

namespace pdbarv {

class Listing final : public Sink {
  public:
    struct Leaf {
        int sign;
        Vector vertex;
        Matrix edges, normals;  // normals[i].edges[j] is the index if i = j, and else 0
        Vector point;           // if the index is 1, the lattice point of the parallelepiped
    };
    std::vector<Leaf> leaves;

    void begin(const Vector& apex, Word /*multiple*/) override { vertex = apex; }
    [[nodiscard]] bool wants_exact() const override { return true; }
    [[nodiscard]] bool full() const override { return leaves.size() >= batch; }

    // The point is sum_j ceil(n_j.v) g_j.
    void take(const Simplicial& cone) override {
        if (cone.side == Side::dual && cone.index != 1) return take(cone.switched());
        Vector point;
        if (cone.index == 1) {
            point.resize(cone.edges().size());
            for (Size j = 0; j < point.size(); ++j) {
                const Integer height = dot(cone.normals()[j], std::span(vertex).subspan(1));
                eliminate(1, point, -ceiling(height, vertex[0]), cone.edges()[j], 1);
            }
        }
        leaves.push_back({cone.sign, vertex, cone.edges(), cone.normals(), std::move(point)});
    }

  private:
    static constexpr Size batch = 1024;
    Vector vertex;
};

}  // namespace pdbarv
