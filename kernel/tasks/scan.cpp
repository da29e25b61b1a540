#include "tasks/scan.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace pdbarv {
namespace {

constexpr Word exact_limit = Word{1} << 52;

// The floor of the least of limit and the slacks[i] / steep[i]. A quotient of integers below 2^52
// is rounded too little to reach an integer that it is not.
Word least_quotient(const double* slacks, const double* steep, Size count, Word limit) {
    using Pair = double __attribute__((vector_size(16)));
    Pair least = static_cast<double>(limit) - Pair{};
    for (Size i = 0; i + 1 < count; i += 2) {
        const Pair quotient = Pair{slacks[i], slacks[i + 1]} / Pair{steep[i], steep[i + 1]};
        least = quotient < least ? quotient : least;
    }
    const double last = count % 2 == 1 ? slacks[count - 1] / steep[count - 1] : least[0];
    return static_cast<Word>(std::floor(std::min({least[0], least[1], last})));
}

bool stays_exact(const Vector& row, const std::vector<Word>& reach) {
    Integer largest = abs(row[0]) + 1;
    for (Size j = 1; j < row.size(); ++j) largest = largest + abs(row[j]) * (reach[j - 1] + 1);
    return largest < exact_limit;
}

}  // namespace

Ladder::Ladder(const std::vector<Matrix>& projections, std::vector<Word> bounds, bool interior)
    : rungs(bounds.size()), reach(std::move(bounds)) {
    for (Size k = 0; k < rungs.size(); ++k) {
        Rung& rung = rungs[k];
        rung.columns.resize(k + 1);
        for (const int direction : {1, -1}) {
            for (const Vector& row : projections[k + 1]) {
                // A facet without x_k is one of the next projection too.
                if (sign(row.back()) != direction) continue;
                if (!stays_exact(row, reach)) continue;
                rung.steep.push_back(static_cast<double>(abs(row.back()).word()));
                for (Size j = 0; j <= k; ++j)
                    rung.columns[j].push_back(static_cast<double>(row[j].word()));
                if (interior) rung.columns[0].back() -= 1;
            }
            if (direction == 1) rung.lower = rung.steep.size();
        }
    }
    if (!std::ranges::all_of(projections.back(),
                             [&](const Vector& row) { return stays_exact(row, reach); })) {
        throw std::overflow_error("the polytope is too large to scan");
    }
}

ScanWorker::ScanWorker(const Ladder& shared)
    : ladder(shared), d(ladder.rungs.size()), x(d), fresh(d + 1) {
    for (const Ladder::Rung& rung : ladder.rungs) slacks.push_back(rung.columns);
}

void ScanWorker::run(const Task& task, Pace& pace, std::vector<Task>& rest) {
    const auto [low, high] = range_after(task.prefix);
    lift(task.prefix.size(), std::max(low, task.low), std::min(high, task.high), pace, rest);
}

// Single random paths mostly die early and miss the bulk of the tree. So a whole population goes
// down a level at a time, and is drawn afresh, evenly, from the children of the survivors.
double ScanWorker::estimate(const std::vector<Task>& tasks, Size samples, const Poll& poll) {
    const auto mass = [](const Task& task) {
        return task.weight * static_cast<double>(task.high - task.low + 1);
    };
    std::minstd_rand random;
    std::uniform_real_distribution<double> uniform;
    std::vector<Task> level;  // each stands for `weight` like it
    double nanoseconds = 0;
    for (Size k = 0; k + 1 < d; ++k) {
        for (const Task& task : tasks) {
            if (task.prefix.size() == k && task.low <= task.high)
                level.emplace_back(task).weight = 1;
        }
        double nodes = 0;
        for (const Task& task : level) nodes += mass(task);
        nanoseconds += nodes * step_cost(k);
        const double share = std::max(1.0, nodes / static_cast<double>(samples));
        std::vector<Task> next;
        double ahead = share * uniform(random);
        for (const Task& task : level) {
            poll();
            while (ahead < mass(task)) {
                std::vector<Word> prefix = task.prefix;
                prefix.push_back(task.low + static_cast<Word>(ahead / task.weight));
                const auto [low, high] = range_after(prefix);
                if (low <= high)
                    next.push_back(
                        {.prefix = std::move(prefix), .low = low, .high = high, .weight = share});
                ahead += share;
            }
            ahead -= mass(task);
        }
        level = std::move(next);
    }
    return nanoseconds * 1e-9;
}

// In nanoseconds, of trying one value of x_k.
double ScanWorker::step_cost(Size k) const {
    return 30 + 2 * static_cast<double>(ladder.rungs[k + 1].steep.size());
}

std::pair<Word, Word> ScanWorker::range_after(const std::vector<Word>& prefix) {
    std::ranges::fill(fresh, 0);
    for (Size k = 0; k < prefix.size(); ++k) {
        const auto [low, high] = range(k);
        x[k] = prefix[k];
        if (x[k] < low || high < x[k]) return {1, 0};
    }
    return range(prefix.size());
}

void ScanWorker::lift(Size k, Word low, Word high, Pace& pace, std::vector<Task>& rest) {
    if (k + 1 == d) {
        if (low <= high) points = points + (high - low + 1);
        return;
    }
    const double cost = step_cost(k);
    for (x[k] = low; x[k] <= high;) {
        const auto [next_low, next_high] = range(k + 1);
        lift(k + 1, next_low, next_high, pace, rest);
        ++x[k];
        if (pace.pause_after(cost)) break;
    }
    // What is left goes back in two halves.
    const Word middle = x[k] + (high - x[k]) / 2;
    for (const auto& [from, to] : {std::pair(x[k], middle), std::pair(middle + 1, high)}) {
        if (x[k] > high || from > to) continue;
        rest.push_back({.prefix = {x.data(), x.data() + k}, .low = from, .high = to});
    }
}

// The range of x_k. Since the last call for k, x_(k-1) has changed, and the earlier coordinates
// that the call for k - 1 found changed.
std::pair<Word, Word> ScanWorker::range(Size k) {
    const Ladder::Rung& rung = ladder.rungs[k];
    const Size count = rung.steep.size();
    for (Size j = fresh[k]; j < k; ++j) {
        const auto coordinate = static_cast<double>(x[j]);
        const double* __restrict before = slacks[k][j].data();
        const double* __restrict column = rung.columns[j + 1].data();
        double* __restrict after = slacks[k][j + 1].data();
        for (Size i = 0; i < count; ++i) after[i] = before[i] + coordinate * column[i];
    }
    fresh[k + 1] = std::min(fresh[k + 1], fresh[k]);
    fresh[k] = std::max<Size>(k, 1) - 1;
    const double* slack = slacks[k][k].data();
    const double* steep = rung.steep.data();
    return {-least_quotient(slack, steep, rung.lower, ladder.reach[k]),
            least_quotient(slack + rung.lower, steep + rung.lower, count - rung.lower,
                           ladder.reach[k])};
}

}  // namespace pdbarv
