// Both descriptions of a polyhedral cone, by the double description method.
#pragma once

#include "arithmetic/matrix.hpp"
#include "polytope/sets.hpp"

namespace pdbarv {

// The cone {x : facets.x >= 0, equations.x = 0} = cone(rays) + span(lines). Facets and rays are
// primitive and irredundant; the equations may be dependent.
struct Hull {
    Size width = 0;  // the dimension of the space
    Matrix facets, equations, rays, lines;
    Sets incidence;  // for each ray, the facets that it lies on

    // The cone {x : rows.x >= 0}.
    static Hull from_inequalities(Size width, Matrix rows, const Poll& poll);

    // The dual cone, whose facets are the rays of this one.
    [[nodiscard]] Hull dual() const;
};

// For the cone over a full-dimensional polytope, entry k holds the facets of its projection on the
// first k + 1 coordinates. Where those grow too many, it holds weaker inequalities.
std::vector<Matrix> projections(const Hull& hull, const Poll& poll);

}  // namespace pdbarv
