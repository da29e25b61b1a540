// The primes that valuations are computed modulo.
#pragma once

#include <vector>

#include "arithmetic/words.hpp"

namespace pdbarv {

// Every prime lies strictly between these; the bounds of valuation/field.hpp rest on it.
constexpr Word least_prime = Word{1} << 46;
constexpr Word greatest_prime = Word{1} << 47;

// Modulo a prime that is 1 modulo this number there is a root of unity of every order up to 28,
// and of half the orders up to 200.
constexpr Word smooth_order = Word{32} * 27 * 25 * 7 * 11 * 13 * 17 * 19 * 23;

bool is_prime(Word n);

// Distinct primes, after leaving out the first `skip`. The first few dozen are 1 mod smooth_order.
std::vector<Word> primes(Size count, Size skip);

// An element of order smooth_order modulo such a prime.
Word smooth_root(Word prime);

}  // namespace pdbarv
