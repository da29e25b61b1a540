// Counting by enumeration, which wins where the points are few and the dimension is high.
#pragma once

#include <vector>

#include "arithmetic/matrix.hpp"
#include "tasks/pool.hpp"

namespace pdbarv {

// The lattice points that start with the prefix, and whose next coordinate is in [low, high].
struct ScanTask {
    std::vector<Word> prefix;
    Word low = 0, high = 0;
    double weight = 1;  // in an estimate, how many like it this one stands for
};

// Project and lift: the facets of the projection on x_0 .. x_k bound x_k, given the earlier ones.
// They are held in doubles, where every value that can arise is an integer below 2^52.
struct Ladder {
    struct Rung {
        Size lower = 0;             // the first rows bound x_k below, the others above
        std::vector<double> steep;  // |a_k| of each row
        std::vector<std::vector<double>> columns;  // c, a_0, .., a_(k-1) of the rows c + a.x >= 0
    };
    std::vector<Rung> rungs;
    std::vector<Word> reach;  // |x_k| <= reach[k] on the polytope

    // Takes the projections of the cone over the polytope. It drops rows that are too large, which
    // only widens the search, but throws std::overflow_error for a facet of the polytope itself.
    Ladder(const std::vector<Matrix>& projections, std::vector<Word> bounds, bool interior);
};

class ScanWorker {
  public:
    using Task = ScanTask;

    explicit ScanWorker(const Ladder& shared);

    void run(const Task& task, Pace& pace, std::vector<Task>& rest);
    [[nodiscard]] static bool full() { return false; }

    // The seconds that these tasks are expected to take, from this many samples at each depth.
    double estimate(const std::vector<Task>& tasks, Size samples, const Poll& poll);

    Integer points;

  private:
    const Ladder& ladder;
    Size d;
    std::vector<Word> x;
    // slacks[k][j] holds c + a_0 x_0 + .. + a_(j-1) x_(j-1) for the rows of rung k, if j <=
    // fresh[k].
    std::vector<std::vector<std::vector<double>>> slacks;
    std::vector<Size> fresh;

    void lift(Size k, Word low, Word high, Pace& pace, std::vector<Task>& rest);
    std::pair<Word, Word> range(Size k);
    std::pair<Word, Word> range_after(const std::vector<Word>& prefix);
    [[nodiscard]] double step_cost(Size k) const;
};

}  // namespace pdbarv
