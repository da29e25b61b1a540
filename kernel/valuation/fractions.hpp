// Sums of fractions modulo primes, without a division for each.
#pragma once

#include <vector>

#include "valuation/field.hpp"

namespace pdbarv {

template <class Simd> struct Fraction {
    using Lanes = typename Simd::Lanes;

    Lanes numerator{};
    Lanes denominator = Field<Simd>::constant(1);

    void add(const Field<Simd>& f, Lanes top, Lanes bottom) {
        numerator = f.reduce(f.mul(numerator, bottom) + f.mul(top, denominator));
        denominator = f.mul(denominator, bottom);
    }
};

// A long integer in base 2^40, with its sign in each digit. Its residue is one dot product.
template <class Simd> class Digits {
  public:
    using Lanes = typename Simd::Lanes;

    explicit Digits(const Integer& x) {
        const std::vector<std::uint8_t> bytes = x.magnitude();
        digits.resize((bytes.size() + 4) / 5);
        for (Size k = bytes.size(); k-- > 0;)
            digits[k / 5] = 256 * digits[k / 5] + sign(x) * bytes[k];
    }

    // `powers` keeps those of the base modulo these primes.
    [[nodiscard]] Lanes residue(const Field<Simd>& f, std::vector<Lanes>& powers) const {
        while (powers.size() < digits.size()) {
            powers.push_back(powers.empty() ? f.constant(1)
                                            : f.mul(powers.back(), f.constant(0x1p40)));
        }
        return f.dot(digits.size(),
                     [&](Size k) { return std::pair(powers[k], f.constant(digits[k])); });
    }

  private:
    std::vector<double> digits;
};

}  // namespace pdbarv
