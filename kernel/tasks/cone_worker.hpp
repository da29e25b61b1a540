// Works on one cone task at a time: triangulates it from the cheaper side, and decomposes the
// parts.
#pragma once

#include <memory>
#include <optional>

#include "cones/descent.hpp"
#include "polytope/triangulation.hpp"
#include "tasks/cone_task.hpp"
#include "tasks/pool.hpp"

namespace pdbarv {

class ConeWorker : Supervisor {
  public:
    using Task = ConeTask;

    ConeWorker(Size dimension, const Strategy& strategy, const CostModel& cost,
               std::shared_ptr<Sink> sink);

    void run(const Task& task, Pace& pace, std::vector<Task>& rest);
    [[nodiscard]] bool full() const { return sink->full(); }

    // Turns relative weights into times, by planning a sample of the tasks.
    void price(std::vector<Task>& tasks, const Poll& poll);

    // The leaves since the last call.
    Size take_leaves() { return std::exchange(descent.leaves, 0); }

  private:
    // A description of the cone from one side, ready to be triangulated.
    struct Plan {
        Task cone;
        Triangulation triangulation;
        double simplex_cost = 0, total_cost = 0;
    };

    Size d;
    Method method;
    Stop stop;
    const CostModel& cost;
    std::shared_ptr<Sink> sink;
    Descent descent;
    std::shared_ptr<const Matrix> framed;  // the pool that `frame` refers to
    std::optional<Frame> frame;

    // Of the task in hand.
    const Task* current = nullptr;
    Vector apex;
    Pace* pace = nullptr;
    std::vector<Task>* rest = nullptr;

    bool pause_after(double nanoseconds) override;
    void defer(const Simplicial& cone, const Vector& point, Matrix basis) override;

    const Simplicial& span(const Task& cone, const std::vector<Size>& members);
    void decompose(const Simplicial& cone, const Vector& direction);
    void triangulate(const Task& task);
    Plan best_plan(const Task& task, const Poll& poll);
    Plan plan(const Task& task, Side side, const Hull& hull, const Poll& poll);
    [[nodiscard]] double cheaper_side_cost(const Simplicial& cone) const;
    [[nodiscard]] double expected_cost(const Simplicial& cone) const;
};

}  // namespace pdbarv
