// A primal leaf, by the points of its fundamental parallelepiped.
#pragma once

#include <array>
#include <vector>

#include "valuation/series.hpp"
#include "valuation/walk.hpp"

namespace pdbarv {

// sum_x e^(t l(x)) / prod_j (1 - e^(t w_j)) = E(t) sum_x e^(t (l(x) - sum_j w_j / 2)) / prod_j (-t
// w_j), where the Todd product E is even. The sum over x comes from sums of powers.
template <class Simd> class PointLeaf {
  public:
    using Lanes = typename Simd::Lanes;

    PointLeaf(Size dimension, Size order, Walk<Simd>& shared)
        : d(dimension),
          walk(shared),
          w(d),
          squares(d),
          powers(d),
          step_values(d),
          wraps(walk.parts * Simd::coordinates * 4),
          sums(order + 1),
          logarithm(order + 1),
          todd(order + 1) {}

    // The form is `origin` at a lattice point and edges[j] on generator j; from that point the apex
    // has the coordinates apex[j] / D. The result is for D times the form.
    void evaluate(const Series<Simd>& series, const Lanes* edges, Lanes origin, const Word* apex,
                  Word index, Laurent<Simd>& result) {
        const Field<Simd> f = series;
        const Size order = series.order;
        // Where one coefficient is wanted, only powers of its parity meet the even E.
        const Size stride = result.first == order ? 2 : 1;
        const Lanes scale = f.constant(static_cast<double>(index));
        for (Size j = 0; j < d; ++j) w[j] = index == 1 ? edges[j] : f.mul(edges[j], scale);
        const Lanes half = series.inverses[2];
        const Lanes centre = f.reduce(f.mul(origin, scale) + f.dot(d, [&](Size j) {
            return std::pair(w[j], apex[j] > 0 ? half : -half);
        }));

        std::ranges::fill(sums, Lanes{});
        sums[0] = scale;
        if (index == 1) {
            values[0] = centre;
            add_powers(f, 1, order, stride);
        } else {
            sum_parallelepiped(f, edges, centre, apex, index, order, stride);
        }
        for (Size k = 2; k <= order; ++k) sums[k] = f.mul(sums[k], series.inverse_factorials[k]);

        find_todd(series, half);
        for (Size k = result.first; k <= order; ++k) {
            result.numerators[k] =
                f.dot(k / 2 + 1, [&](Size i) { return std::pair(todd[i], sums[k - 2 * i]); });
        }
        result.denominator = f.product(d, [&](Size j) { return -w[j]; });
    }

  private:
    static constexpr Size chunk = Walk<Simd>::chunk;
    Size d;
    Walk<Simd>& walk;
    std::vector<Lanes> w, squares, powers, step_values, wraps, sums, logarithm, todd;
    std::array<Lanes, chunk> values{}, raised{};

    // E as a series in t^2.
    void find_todd(const Series<Simd>& series, Lanes half) {
        const Field<Simd> f = series;
        for (Size j = 0; j < d; ++j) {
            squares[j] = f.mul(w[j], w[j]);
            powers[j] = half;
        }
        for (Size k = 1; 2 * k <= series.order; ++k) {
            Lanes sum{};
            for (Size j = 0; j < d; ++j) {
                powers[j] = f.mul(powers[j], squares[j]);
                sum = (j % 32 == 31 ? f.reduce(sum) : sum) + powers[j];
            }
            logarithm[k] = f.mul(f.reduce(sum), series.bernoulli[2 * k - 1]);
        }
        series.exponential(logarithm.data(), series.order / 2, todd.data());
    }

    // A step adds the value of a generator of the group, less w_j for each coordinate that wraps.
    // Those are looked up four at a time.
    void sum_parallelepiped(const Field<Simd> f, const Lanes* edges, Lanes value, const Word* apex,
                            Word index, Size order, Size stride) {
        for (Size t = 0; t < walk.group.rank(); ++t) {
            const auto step = walk.group.generator(t);
            step_values[t] = f.dot(d, [&](Size j) {
                return std::pair(edges[j], f.constant(static_cast<double>(step[j])));
            });
        }
        for (Size j = 0; j < d; ++j) {
            Lanes* table = &wraps[j / 4 * 16];
            const Size bit = Size{1} << (j % 4);
            for (Size rest = 0; rest < bit; ++rest)
                table[bit + rest] = f.reduce(table[rest] + w[j]);
        }
        walk.restart([&](Size j) { return apex[j] > 0 ? index - apex[j] : 0; });
        while (const Size length = walk.plan()) {
            const auto lost = [](const Lanes* table, unsigned wrapped) {
                if constexpr (Simd::coordinates == 4) return table[wrapped];
                return table[wrapped % 16] + table[16 + wrapped / 16];
            };
            walk.advance(0, [&, table = wraps.data(), gained = step_values.data()](
                                Size i, auto, unsigned wrapped) {
                values[i] = gained[walk.steps[i]] - lost(table, wrapped);
            });
            for (Size part = 1; part < walk.parts; ++part) {
                walk.advance(part, [&, table = &wraps[part * Simd::coordinates * 4]](
                                       Size i, auto, unsigned wrapped) {
                    values[i] = f.reduce(values[i] - lost(table, wrapped));
                });
            }
            // Each difference is three reduced terms at most, so the running sum stays below 50 p.
            for (Size i = 0; i < length; ++i) values[i] = f.reduce(value += values[i]);
            value = values[length - 1];
            add_powers(f, length, order, stride);
        }
    }

    // Adds the powers order, order - stride, .. of the values to the sums.
    void add_powers(const Field<Simd> f, Size length, Size order, Size stride) {
        Size k = (order - 1) % stride + 1;
        Lanes sum = sums[k];
        for (Size i = 0; i < length; ++i) {
            const Lanes x = values[i];
            if (stride == 2) values[i] = f.mul(x, x);
            sum += raised[i] = k == 1 ? x : values[i];
        }
        sums[k] = f.reduce(sum);
        for (k += stride; k <= order; k += stride) {
            sum = sums[k];
            for (Size i = 0; i < length; ++i) sum += raised[i] = f.mul(raised[i], values[i]);
            sums[k] = f.reduce(sum);
        }
    }
};

}  // namespace pdbarv
