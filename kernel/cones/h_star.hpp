// The h*-vector of a lattice polytope of small volume, straight from a triangulation. In high
// dimension that beats the vertex cones, whose decomposition gains little there.
#pragma once

#include <optional>
#include <vector>

#include "polytope/hull.hpp"

namespace pdbarv {

// The polytope is a translate of `dilation` times the one with this h*-vector.
struct HStar {
    Integer dilation;
    std::vector<Word> vector;
};

// The hull is of the cone over a full-dimensional lattice polytope. Nothing is returned if the work
// is expected to take longer than allowed.
std::optional<HStar> h_star(const Hull& hull, double seconds, const Poll& poll);

}  // namespace pdbarv
