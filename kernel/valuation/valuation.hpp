// The sink that answers a question with one set of vector instructions.
#pragma once

#include "valuation/integration.hpp"
#include "valuation/summation.hpp"

namespace pdbarv {

template <class Simd> std::unique_ptr<Sink> make_valuation(const Question& question, Sums& sums) {
    if (question.integrates()) return std::make_unique<Integration<Simd>>(question, sums);
    return std::make_unique<Summation<Simd>>(question, sums);
}

}  // namespace pdbarv
