#include "arithmetic/primes.hpp"

#include <algorithm>
#include <array>

namespace pdbarv {
namespace {

constexpr std::array<Word, 9> small_primes{2, 3, 5, 7, 11, 13, 17, 19, 23};

Word power(Word base, Word exponent, Word m) {
    Word result = 1;
    for (; exponent > 0; exponent /= 2) {
        if (exponent % 2 == 1) result = modulo(DoubleWord{result} * base, m);
        base = modulo(DoubleWord{base} * base, m);
    }
    return result;
}

bool is_strong_probable_prime(Word n, Word base) {
    Word odd = n - 1;
    while (odd % 2 == 0) odd /= 2;
    Word x = power(base, odd, n);
    if (x == 1) return true;
    for (; odd < n - 1; odd *= 2) {
        if (x == n - 1) return true;
        x = modulo(DoubleWord{x} * x, n);
    }
    return false;
}

}  // namespace

// No composite below 3.8 * 10^18 is a strong probable prime to the first nine prime bases.
bool is_prime(Word n) {
    if (n < 2) return false;
    for (const Word p : small_primes) {
        if (n % p == 0) return n == p;
    }
    return std::ranges::all_of(small_primes,
                               [n](Word p) { return is_strong_probable_prime(n, p); });
}

std::vector<Word> primes(Size count, Size skip) {
    std::vector<Word> found;
    const auto wanted = [&](Word n) { return n > least_prime && found.size() < count + skip; };
    for (Word n = greatest_prime / smooth_order * smooth_order + 1; wanted(n); n -= smooth_order) {
        if (is_prime(n)) found.push_back(n);
    }
    for (Word n = greatest_prime - 1; wanted(n); n -= 2) {
        if (n % smooth_order != 1 && is_prime(n)) found.push_back(n);
    }
    return {found.end() - static_cast<Word>(count), found.end()};
}

Word smooth_root(Word prime) {
    for (Word g = 2;; ++g) {
        const auto is_power = [&](Word p) { return power(g, (prime - 1) / p, prime) == 1; };
        if (std::ranges::none_of(small_primes, is_power)) {
            return power(g, (prime - 1) / smooth_order, prime);
        }
    }
}

}  // namespace pdbarv
