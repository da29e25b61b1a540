#include "cones/h_star.hpp"

#include <array>
#include <cmath>
#include <cstring>
#include <numeric>

#include "cones/group.hpp"
#include "cones/simplicial.hpp"
#include "polytope/triangulation.hpp"

namespace pdbarv {
namespace {

// Counts the points of a fundamental parallelepiped by height. A point has the coordinates x_j / D
// in generators of height 1, so the height of a sum of two is the sum of their heights, less one
// for each coordinate that passes D. A block of points is added to one point at a time.
class Heights {
  public:
    static constexpr Word index_limit = Word{1} << 31;

    explicit Heights(Size width) : n(width), group(n), offsets(n * block), tallies(4 * (n + 1)) {}

    void add(const Simplicial& cone, const Vector& direction, const Poll& poll) {
        index = cone.index.word();
        // Behind an open facet the coordinate is in (0, D], and x_j is one less.
        std::vector<Word> start(n);
        open = 0;
        for (Size j = 0; j < n; ++j) {
            if (!cone.is_open(j, direction)) continue;
            start[j] = index - 1;
            ++open;
        }
        if (index == 1) {
            ++tallies[4 * static_cast<Size>(open)];
            return;
        }
        group.generate(index, [&](Size k, Size j) { return cone.adjugate[j][k] % index; });
        fill_block();
        cover(0, start, poll);
    }

    [[nodiscard]] std::vector<Word> totals() const {
        std::vector<Word> result(n);
        for (Size k = 0; k < 4 * n; ++k) result[k / 4] += tallies[k];
        return result;
    }

  private:
    using Ints = std::int32_t __attribute__((vector_size(16)));
    static constexpr Size block = 512;

    Size n;
    Group group;
    Word index = 1, open = 0;
    Size split = 0;                    // the generator of which the block holds only some multiples
    Word subgroup = 1, multiples = 1;  // the order of the later ones; how many multiples
    std::vector<std::int32_t> offsets;  // of the block, by coordinate
    std::array<std::int32_t, block> heights{};
    std::vector<Word>
        tallies;  // four for each height, so that increments do not wait for each other

    void move(std::vector<Word>& x, Size t, Word times) const {
        for (Size j = 0; j < n; ++j) x[j] = (x[j] + times * group.generator(t)[j]) % index;
    }

    void fill_block() {
        subgroup = 1;
        for (split = group.rank() - 1; split > 0 && subgroup * group.order(split) <= Word{block};) {
            subgroup *= group.order(split--);
        }
        multiples = std::min(Word{block} / subgroup, group.order(split));
        std::vector<Word> x(n);
        for (Size i = 0; i < static_cast<Size>(subgroup * multiples); ++i) {
            for (Size j = 0; j < n; ++j) offsets[j * block + i] = static_cast<std::int32_t>(x[j]);
            heights[i] = static_cast<std::int32_t>(std::reduce(x.begin(), x.end()) / index);
            move(x, group.step(), 1);
        }
    }

    // Counts the coset of x under the generators from t on.
    void cover(Size t, std::vector<Word> x, const Poll& poll) {
        const Word stride = t < split ? 1 : multiples;
        for (Word done = 0; done < group.order(t); done += stride, move(x, t, stride)) {
            if (t < split) {
                cover(t + 1, x, poll);
            } else {
                poll();
                count_block(x,
                            static_cast<Size>(subgroup * std::min(stride, group.order(t) - done)));
            }
        }
    }

    void count_block(const std::vector<Word>& x, Size length) {
        const auto load = [](const std::int32_t* from) {
            Ints value;
            std::memcpy(&value, from, sizeof value);
            return value;
        };
        Word* tally = tallies.data();
        const auto base =
            static_cast<std::int32_t>((std::reduce(x.begin(), x.end()) + open) / index);
        for (Size i = 0; i < length; i += 32) {
            std::array<Ints, 8> height{};
            for (Size k = 0; k < 8; ++k) height[k] = load(&heights[i + 4 * k]) + base;
            for (Size j = 0; j < n; ++j) {
                const Ints room = Ints{} + static_cast<std::int32_t>(index - 1 - x[j]);
                for (Size k = 0; k < 8; ++k)
                    height[k] += load(&offsets[j * block + i + 4 * k]) > room;
            }
            std::array<std::uint32_t, 32> found{};
            std::memcpy(found.data(), height.data(), sizeof found);
            for (Size k = 0, end = std::min<Size>(32, length - i); k < end; ++k)
                ++tally[4 * found[k] + k % 4];
        }
    }
};

// The vertices less the first, over the gcd of all those differences, which is returned.
Integer shrink(Matrix& vertices) {
    const Vector first = vertices[0];
    Integer content;
    for (Vector& vertex : vertices) {
        for (Size j = 1; j < vertex.size(); ++j)
            content = gcd(content, vertex[j] = vertex[j] - first[j]);
    }
    for (Vector& vertex : vertices) {
        for (Size j = 1; j < vertex.size(); ++j) vertex[j] = vertex[j] / content;
    }
    return content;
}

}  // namespace

// Made half-open, the cones over the simplices part the cone over the polytope. So h*_k counts the
// points of height k in their parallelepipeds.
std::optional<HStar> h_star(const Hull& hull, double seconds, const Poll& poll) {
    const Size n = hull.width;
    Matrix vertices = hull.rays;
    const Integer dilation = shrink(vertices);
    Triangulation triangulation(n, hull.incidence.transposed());
    Frame frame(vertices, n);
    const auto seconds_for = [n](const Simplicial& cone) {
        const auto size = static_cast<double>(n);
        return 1e-9 * (20 * size * size +
                       (0.6 + size / 10) * std::exp2(std::min(cone.index.log2(), 200.0)));
    };

    constexpr int samples = 8;
    std::minstd_rand random;
    double expected = 0;
    for (int s = 0; s < samples && expected <= seconds; ++s) {
        const auto [members, weight] = triangulation.sample(random);
        expected += weight * seconds_for(frame.span(members, 1, Side::primal)) / samples;
    }
    if (expected > seconds) return std::nullopt;

    Vector direction(n);
    for (const Vector& vertex : vertices) eliminate(1, direction, -1, vertex, 1);
    Heights heights(n);
    double left = 3 * seconds;
    const auto take = [&](const std::vector<Size>& members) {
        if (left < 0) return;
        poll();
        const Simplicial& cone = frame.span(members, 1, Side::primal);
        left = cone.index.below(Heights::index_limit) ? left - seconds_for(cone) : -1;
        if (left >= 0) heights.add(cone, direction, poll);
    };
    triangulation.walk(take, [&] { return left < 0; });
    if (left < 0) return std::nullopt;
    return HStar{.dilation = dilation, .vector = heights.totals()};
}

}  // namespace pdbarv
