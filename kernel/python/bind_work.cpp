#include <map>

#include "arithmetic/primes.hpp"
#include "python/convert.hpp"
#include "tasks/cone_work.hpp"
#include "tasks/scan.hpp"

namespace pdbarv {
namespace {

using ConeTuple = std::tuple<int, std::string, Matrix, Vector, Word, Word, Vector, Vector>;
using ScanTuple = std::tuple<std::vector<Word>, Word, Word>;

template <class Enum>
Enum named(const std::string& name, std::initializer_list<const char*> names) {
    const auto* const found = std::ranges::find(names, name);
    require(found != names.end(), "unknown name");
    return static_cast<Enum>(found - names.begin());
}

Method method_named(const std::string& name) {
    return named<Method>(name, {"pd", "primal", "dual"});
}

// Equal rows are stored once.
void add_cones(ConeWork& work, const nb::iterable& tuples) {
    auto pool = std::make_shared<Matrix>();
    std::map<Vector, Size> places;
    for (const nb::handle tuple : tuples) {
        auto [sign, side, generators, vertex, first, last, direction, apex] =
            nb::cast<ConeTuple>(tuple);
        ConeTask task;
        task.side = named<Side>(side, {"primal", "dual"});
        require_width(generators, work.d);
        require(
            sign * sign == 1 && generators.size() >= work.d && vertex.size() == work.d + 1 &&
                vertex[0] > 0 && 0 <= first && first < last &&
                (apex.empty() || (apex.size() == work.d + 1 && apex[0] > 0 && last - first == 1)) &&
                (direction.empty() || (direction.size() == work.d && task.side == Side::primal)),
            "a cone is malformed");
        for (Vector& row : generators) {
            const auto [place, is_new] = places.try_emplace(row, pool->size());
            if (is_new) pool->push_back(std::move(row));
            task.members.push_back(place->second);
        }
        task.sign = sign;
        task.pool = pool;
        task.vertex = std::move(vertex);
        task.apex = std::move(apex);
        task.first = first;
        task.last = last;
        task.direction = std::move(direction);
        task.weight =
            triangulation_weight(task.members.size(), work.d) * static_cast<double>(last - first);
        work.pool.pending.push_back(std::move(task));
    }
}

// Rows that tasks share become one Python object.
nb::list cone_tuples(std::span<const ConeTask> tasks) {
    nb::list result;
    std::map<const Vector*, nb::object> rows;
    for (const ConeTask& task : tasks) {
        nb::list generators;
        for (const Size i : task.members) {
            nb::object& row = rows[&(*task.pool)[i]];
            if (!row.is_valid()) row = to_row((*task.pool)[i]);
            generators.append(row);
        }
        result.append(nb::make_tuple(task.sign, task.side == Side::primal ? "primal" : "dual",
                                     nb::tuple(generators), to_row(task.vertex), task.first,
                                     task.last, to_row(task.direction), to_row(task.apex)));
    }
    return result;
}

struct ScanWork {
    Ladder ladder;
    Pool<ScanWorker> pool;

    Estimate estimate(double seconds, const Poll& poll) {
        const auto samples = static_cast<Size>(std::clamp(3e4 * seconds, 60.0, 1e4));
        return {.seconds = ScanWorker(ladder).estimate(pool.pending, samples, poll), .leaves = 0};
    }

    explicit ScanWork(Ladder built)
        : ladder(std::move(built)), pool([this] { return std::make_unique<ScanWorker>(ladder); }) {}
};

nb::list scan_tuples(std::span<const ScanTask> tasks) {
    nb::list result;
    for (const ScanTask& task : tasks)
        result.append(nb::make_tuple(nb::tuple(nb::cast(task.prefix)), task.low, task.high));
    return result;
}

// What all kinds of work have in common.
template <class Work, class Tuples>
nb::class_<Work> bind_pool(nb::module_& module, const char* name, Tuples tuples) {
    return nb::class_<Work>(module, name)
        .def("__len__", [](const Work& work) { return work.pool.pending.size(); })
        .def("tasks", [tuples](const Work& work) { return tuples(work.pool.pending); })
        .def("take_tasks",
             [tuples](Work& work, Size most) {
                 auto& pending = work.pool.pending;
                 const Size kept = pending.size() - std::min(most, pending.size());
                 nb::list taken = tuples(std::span(pending).subspan(kept));
                 pending.resize(kept);
                 return taken;
             })
        .def(
            "advance",
            [](Work& work, double seconds, Size threads, nb::handle heartbeat) {
                require(threads > 0, "there must be a thread");
                without_gil(heartbeat,
                            [&](const Poll& poll) { work.pool.advance(seconds, threads, poll); });
            },
            nb::arg("seconds"), nb::arg("threads"), nb::arg("heartbeat") = nb::none())
        .def(
            "estimate",
            [](Work& work, double seconds, nb::handle heartbeat) {
                const Estimate estimate = without_gil(
                    heartbeat, [&](const Poll& poll) { return work.estimate(seconds, poll); });
                return std::pair(estimate.seconds, estimate.leaves);
            },
            nb::arg("seconds"), nb::arg("heartbeat") = nb::none());
}

void bind_cone_work(nb::module_& module) {
    bind_pool<ConeWork>(module, "ConeWork", cone_tuples)
        .def_static(
            "decomposition",
            [](Size d, const std::string& method, const std::string& rule,
               const std::optional<Integer>& max_index, bool listed) {
                require(d > 0 && max_index.value_or(1) > 0,
                        "the dimension and the index must be positive");
                const Strategy strategy{.method = method_named(method),
                                        .rule = named<Rule>(rule, {"l1", "linf", "lookahead"}),
                                        .stop = max_index ? Stop::at_index : Stop::at_once,
                                        .max_index = max_index.value_or(1)};
                return new ConeWork(d, strategy, listed);
            },
            nb::arg("dimension"), nb::arg("method"), nb::arg("vector"), nb::arg("max_index").none(),
            nb::arg("listed"))
        .def_static(
            "valuation",
            [](const std::string& kind, std::vector<Word> primes, Matrix forms, Matrix coefficients,
               const std::string& method, const std::string& instruction_set) {
                require(!primes.empty() && !forms.empty() && forms.size() == coefficients.size() &&
                            forms[0].size() > 1 && !coefficients[0].empty(),
                        "the question is malformed");
                require_width(forms, forms[0].size());
                require_width(coefficients, coefficients[0].size());
                for (const Word p : primes)
                    require(least_prime < p && p < greatest_prime && is_prime(p),
                            "a prime is unfit");
                Question question{
                    .kind = named<Kind>(kind, {"sum", "ehrhart", "integral", "simplices"}),
                    .primes = std::move(primes),
                    .forms = std::move(forms),
                    .coefficients = std::move(coefficients)};
                return new ConeWork(std::move(question), method_named(method), instruction_set);
            })
        .def("add_tasks", add_cones)
        .def(
            "add_vertex_cones",
            [](ConeWork& work, const Hull& hull, bool interior, bool all_residues,
               nb::handle heartbeat) {
                require(hull.width == work.d + 1 && hull.lines.empty() && hull.equations.empty(),
                        "the hull does not fit");
                without_gil(heartbeat, [&](const Poll& poll) {
                    work.add(vertex_cones(hull, interior, all_residues, poll));
                });
            },
            nb::arg("hull"), nb::arg("interior"), nb::arg("all_residues"),
            nb::arg("heartbeat") = nb::none())
        .def(
            "add_pyramids",
            [](ConeWork& work, const Hull& hull, nb::handle heartbeat) {
                require(hull.width == work.d && hull.lines.empty() && hull.equations.empty(),
                        "the hull does not fit");
                without_gil(heartbeat, [&](const Poll& poll) { work.add(pyramids(hull, poll)); });
            },
            nb::arg("hull"), nb::arg("heartbeat") = nb::none())
        .def_prop_ro("instruction_set", &ConeWork::instruction_set)
        .def("take_leaves", &ConeWork::take_leaves)
        .def("take_sums", &ConeWork::take_sums)
        .def("take_listed", [](ConeWork& work) {
            nb::list result;
            for (const Listing::Leaf& leaf : work.take_listed()) {
                result.append(nb::make_tuple(leaf.sign, to_row(leaf.vertex), to_rows(leaf.edges),
                                             to_rows(leaf.normals), to_row(leaf.point)));
            }
            return result;
        });
}

void bind_scan_work(nb::module_& module) {
    bind_pool<ScanWork>(module, "ScanWork", scan_tuples)
        .def_static(
            "of",
            [](const Hull& hull, std::vector<Word> reach, bool interior, nb::handle heartbeat) {
                require(hull.width == reach.size() + 1 && !reach.empty() && hull.lines.empty() &&
                            hull.equations.empty(),
                        "the hull does not fit");
                return without_gil(heartbeat, [&](const Poll& poll) {
                    return new ScanWork(
                        Ladder(projections(hull, poll), std::move(reach), interior));
                });
            },
            nb::arg("hull"), nb::arg("reach"), nb::arg("interior"),
            nb::arg("heartbeat") = nb::none())
        .def_static("of_rungs",
                    [](std::vector<Matrix> rungs, std::vector<Word> reach) {
                        require(!reach.empty() && rungs.size() == reach.size(),
                                "a rung is missing");
                        rungs.insert(rungs.begin(), Matrix());
                        for (Size k = 0; k < rungs.size(); ++k) require_width(rungs[k], k + 1);
                        return new ScanWork(Ladder(rungs, std::move(reach), false));
                    })
        .def("add_tasks",
             [](ScanWork& work, std::vector<ScanTuple> tuples) {
                 for (auto& [prefix, low, high] : tuples) {
                     require(prefix.size() < work.ladder.rungs.size(), "a prefix is too long");
                     const Word reach = work.ladder.reach[prefix.size()];
                     low = std::max(low, -reach);
                     high = std::min(high, reach);
                     work.pool.pending.push_back(
                         {.prefix = std::move(prefix), .low = low, .high = high});
                 }
             })
        .def("take_points", [](ScanWork& work) {
            Integer total;
            for (const auto& worker : work.pool.workers)
                total = total + std::exchange(worker->points, 0);
            return total;
        });
}

}  // namespace

void bind_work(nb::module_& module) {
    bind_cone_work(module);
    bind_scan_work(module);
}

}  // namespace pdbarv
