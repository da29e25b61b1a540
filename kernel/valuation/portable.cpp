// The valuation for any processor. It has a fused multiply-add where that is always present.
#include <cmath>

#include "valuation/valuation.hpp"

namespace pdbarv {
namespace {

struct Portable {
    static constexpr Size width = 2;
    static constexpr Size coordinates = 4;
#ifdef __aarch64__
    static constexpr bool fused = true;
#else
    static constexpr bool fused = false;
#endif
    using Lanes = double __attribute__((vector_size(16)));
    using Ints = std::int32_t __attribute__((vector_size(16)));

    [[maybe_unused]] static Lanes fma(Lanes a, Lanes b, Lanes c) {
        return Lanes{std::fma(a[0], b[0], c[0]), std::fma(a[1], b[1], c[1])};
    }
    static unsigned signs(Ints mask) {
        const Ints bits = mask & Ints{1, 2, 4, 8};
        return static_cast<unsigned>(bits[0] + bits[1] + bits[2] + bits[3]);
    }
};

}  // namespace

std::unique_ptr<Sink> portable_valuation(const Question& question, Sums& sums) {
    return make_valuation<Portable>(question, sums);
}

}  // namespace pdbarv
