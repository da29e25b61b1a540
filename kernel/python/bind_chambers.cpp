#include "chambers/walk.hpp"
#include "python/convert.hpp"

namespace pdbarv {
namespace {

// A set of numbers as the bits of an integer.
Integer to_bits(const ChamberWalk::Numbers& numbers) {
    std::vector<std::uint8_t> bytes(numbers.empty() ? 1 : numbers.back() / 8 + 1);
    for (const Size k : numbers) bytes[k / 8] |= static_cast<std::uint8_t>(1U << (k % 8));
    return Integer::from_magnitude(bytes);
}

nb::tuple walk_chambers(const Hull& hull, Size width, bool split, nb::handle heartbeat) {
    require(0 < width && width <= hull.width && hull.equations.empty(), "the hull does not fit");
    const ChamberWalk walk = without_gil(
        heartbeat, [&](const Poll& poll) { return ChamberWalk(hull, width, split, poll); });
    nb::list vertices;
    for (const ChamberWalk::Vertex& vertex : walk.vertices) {
        const nb::object edges = vertex.edges ? nb::object(to_rows(*vertex.edges)) : nb::none();
        vertices.append(nb::make_tuple(vertex.factor, to_rows(vertex.normals),
                                       to_rows(vertex.columns), vertex.denominator, edges));
    }
    nb::list chambers;
    for (const ChamberWalk::Chamber& chamber : walk.chambers) {
        chambers.append(nb::make_tuple(to_bits(chamber.vertices), to_rows(chamber.rows),
                                       chamber.is_cone, chamber.neighbours));
    }
    return nb::make_tuple(vertices, chambers);
}

}  // namespace

void bind_chambers(nb::module_& module) {
    module.def("walk_chambers", walk_chambers, nb::arg("hull"), nb::arg("width"), nb::arg("split"),
               nb::arg("heartbeat") = nb::none());
}

}  // namespace pdbarv
