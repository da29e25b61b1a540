// LLL on the basis of a node, guided by floating point.
#pragma once

#include <vector>

#include "cones/node.hpp"

namespace pdbarv {

// Only the choice of row operations is approximate. Each is exact, or is not made, so rounding can
// cost cones but cannot change an answer.
class Reduction {
  public:
    explicit Reduction(Size d);
    void reduce(Node& node);

  private:
    std::vector<double> orthogonal, mu, norms, bounds;
};

}  // namespace pdbarv
