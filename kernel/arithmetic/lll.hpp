// Lattice basis reduction in exact integers.
#pragma once

#include "arithmetic/matrix.hpp"

namespace pdbarv {

// LLL-reduces the rows as measured by their first `measured` entries, on which they must be
// independent. The other entries follow the row operations, and so can record them.
void reduce_exactly(Matrix& basis, Size measured, const Poll& poll);

}  // namespace pdbarv
