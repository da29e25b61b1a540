// A signed simplicial cone in exact integers: the paper's Gamma(A).
#pragma once

#include "arithmetic/matrix.hpp"
#include "cones/branch.hpp"

namespace pdbarv {

struct Simplicial {
    int sign = 1;
    Side side = Side::primal;
    Matrix generators;
    Matrix adjugate;  // up to sign: adjugate[i].generators[j] is the index if i = j, and else 0
    Integer index = 1;

    // The positive orthant.
    explicit Simplicial(Size d = 0) : generators(identity(d)), adjugate(generators) {}

    // Multiples of the edges and of the facet normals of the cone on the primal side.
    [[nodiscard]] const Matrix& edges() const {
        return side == Side::primal ? generators : adjugate;
    }
    [[nodiscard]] const Matrix& normals() const {
        return side == Side::primal ? adjugate : generators;
    }

    // Puts gamma, with m = adjugate gamma, in place of generator i.
    void exchange(Size i, const Vector& gamma, const Vector& m);
    void negate_generator(Size i);

    // The same cone, described from the other side.
    [[nodiscard]] Simplicial switched() const;

    // Whether the direction, plus a small multiple of (e, e^2, ..), leaves through facet j.
    [[nodiscard]] bool is_open(Size j, const Vector& direction) const;

    // The apex (q, q v), with each normals()[j].v rounded up: the cone keeps its lattice points.
    [[nodiscard]] Vector rounded(const Vector& apex) const;

    // sum m_j g_j / index.
    [[nodiscard]] Vector combination(const Vector& m) const;
    [[nodiscard]] Simplicial child(const Branch<Integer>& branch) const;
};

// Builds simplicial cones on rows of one matrix. It keeps the last cone, and pivots in only the
// rows that differ: neighbours in a triangulation differ in few.
class Frame {
  public:
    Frame(const Matrix& pool, Size d)
        : rows(pool),
          cone(d),
          held(d, pool.size()),
          wanted_in(pool.size() + 1),
          held_in(wanted_in),
          m(d) {}

    // The generators are the rows with these numbers, in this order.
    const Simplicial& span(const std::vector<Size>& members, int sign, Side side);

  private:
    const Matrix& rows;
    Simplicial cone;
    std::vector<Size> held;  // the row that each generator is; at first, one past the last
    std::vector<Size> wanted_in, held_in;  // for each row, the last call that it was so in
    Size call = 0;
    Vector m;

    void find_coordinates(const Vector& row);
};

}  // namespace pdbarv
