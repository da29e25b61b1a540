// The two identities that split a simplicial cone at a vector gamma = sum m_j g_j / D.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "arithmetic/words.hpp"

namespace pdbarv {

// Whether the generators g_j span the cone itself, or its dual and so are its facet normals.
enum class Side : std::uint8_t { primal, dual };

constexpr Side opposite(Side side) { return side == Side::primal ? Side::dual : Side::primal; }

// Child i of a split, for m_i != 0. Its index is |m_i|.
//
// Primal side, the paper's closed form: g_i becomes sgn(m_i) gamma, and each earlier g_j with m_j
// of the sign of m_i is negated, at the price of a factor -1. This holds for any apex.
//
// Dual side: g_i becomes gamma, with the factor sgn(m_i). Some m_j must be positive. What this
// ignores has lower dimension, so its dual holds a line and has the generating function 0.
template <class Number> class Branch {
  public:
    Branch(Side side, const std::vector<Number>& coordinates, Size replaced)
        : m(coordinates), i(replaced), primal(side == Side::primal), direction(sign(m[i])) {}

    // The new generator is orientation() gamma.
    [[nodiscard]] int orientation() const { return primal ? direction : 1; }
    [[nodiscard]] bool negates(Size j) const { return primal && j < i && sign(m[j]) == direction; }
    [[nodiscard]] int factor() const {
        int result = primal ? 1 : direction;
        for (Size j = 0; j < i; ++j) result = negates(j) ? -result : result;
        return result;
    }

    // A point with coordinates x / D in the parent has coordinates x' / |m_i| in the child, where
    // x'_i = turn(i) x_i and x'_j = turn(j) (m_i x_j - m_j x_i) / D: the paper's O(d^2) update.
    [[nodiscard]] int turn(Size j) const {
        if (j == i) return direction * orientation();
        return negates(j) ? -direction : direction;
    }

    const std::vector<Number>& m;
    const Size i;

  private:
    bool primal;
    int direction;
};

// Negates gamma if no coordinate is positive, as the dual side needs.
template <class Number> void orient(std::vector<Number>& m) {
    if (std::ranges::any_of(m, [](const Number& x) { return sign(x) > 0; })) return;
    for (Number& x : m) x = -x;
}

}  // namespace pdbarv
