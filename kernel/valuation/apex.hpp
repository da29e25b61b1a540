// The apex of each node of a descent, in the node's own coordinates.
#pragma once

#include <vector>

#include "cones/node.hpp"

namespace pdbarv {

// With G_j the generators of a primal node, or the columns of D N^-1 for a dual one, the apex is
// origin + sum_j a_j G_j / D for a lattice point `origin`. Lattice points have integer coordinates
// of this kind, so each a_j may be rounded up. Moving the origin by sum_j shift_j G_j then brings
// it into [0, D).
class Apex {
  public:
    std::vector<Word> shift;  // of the last change; each entry is below 2^42 in absolute value

    explicit Apex(Size dimension) : shift(dimension), d(dimension) {}

    Word* at(Size depth) {
        if (coordinates.size() < (depth + 1) * d) coordinates.resize((depth + 1) * d);
        return &coordinates[depth * d];
    }

    void branch(Size depth, const Node& parent, const Branch<double>& branch) {
        Word* child = at(depth + 1);
        const Word* a = at(depth);
        const Size i = branch.i;
        const auto m = [&](Size j) { return DoubleWord{static_cast<Word>(branch.m[j])}; };
        if (parent.side == Side::primal) {
            for (Size j = 0; j < d; ++j) {
                child[j] = j == i ? a[i]
                                  : ceil_quotient(branch.turn(j) * (m(i) * a[j] - m(j) * a[i]),
                                                  parent.index);
            }
        } else {
            DoubleWord height = 0;
            for (Size j = 0; j < d; ++j) height += m(j) * (child[j] = a[j]);
            child[i] = ceil_quotient(height, parent.index);
        }
        for (Size j = 0; j < d; ++j)
            place(child, j, child[j], static_cast<Word>(std::abs(branch.m[i])));
    }

    // A generator has the value h_j at its primitive normal.
    void switch_side(Size depth, const Node& node, Word old_index,
                     const std::vector<Word>& heights) {
        Word* a = at(depth);
        for (Size j = 0; j < d; ++j) {
            const Word rounded = node.side == Side::dual
                                     ? ceil_quotient(DoubleWord{a[j]} * heights[j], old_index)
                                     : ceil_quotient(DoubleWord{a[j]} * node.index, heights[j]);
            place(a, j, rounded, node.index);
        }
    }

  private:
    Size d;
    std::vector<Word> coordinates;

    void place(Word* a, Size j, Word value, Word index) {
        shift[j] = index == 1 ? value : floor_quotient(value, index);
        a[j] = value - shift[j] * index;
    }
};

}  // namespace pdbarv
