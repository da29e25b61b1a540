// A scale for tables by index: one place for each small index, then four for each doubling.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "arithmetic/words.hpp"

namespace pdbarv {

constexpr double linear_places = 32;

inline double index_at(Size place) {
    const auto x = static_cast<double>(place);
    return x <= linear_places ? x
                              : std::ldexp(linear_places + 8 * std::fmod(x, 4),
                                           static_cast<int>((x - linear_places) / 4));
}

inline double place_of(double index) {
    if (index <= linear_places) return index;
    int exponent = 0;
    const double fraction = std::frexp(index / linear_places, &exponent);
    return linear_places + 4 * (exponent + 2 * fraction - 2);
}

inline double interpolate(const std::vector<double>& table, double place) {
    const Size below = std::min(static_cast<Size>(place), table.size() - 2);
    return table[below] + (place - static_cast<double>(below)) * (table[below + 1] - table[below]);
}

}  // namespace pdbarv
