#include "cones/simplicial.hpp"

#include <algorithm>
#include <stdexcept>

namespace pdbarv {

void Simplicial::exchange(Size i, const Vector& gamma, const Vector& m) {
    if (m[i] < 0) negate(adjugate[i]);
    Integer pivot = abs(m[i]);
    for (Size j = 0; j < m.size(); ++j) {
        if (j != i) eliminate(pivot, adjugate[j], m[j], adjugate[i], index);
    }
    generators[i] = gamma;
    index = std::move(pivot);
}

void Simplicial::negate_generator(Size i) {
    negate(generators[i]);
    negate(adjugate[i]);
}

// With h_j = g_j.n_j for the primitive normals n_j, the two indices multiply to the product of the
// h_j.
Simplicial Simplicial::switched() const {
    Simplicial other;
    other.sign = sign;
    other.side = opposite(side);
    other.generators = adjugate;
    other.adjugate = generators;
    Vector heights;
    for (Vector& normal : other.generators) {
        heights.push_back(index / make_primitive(normal));
        other.index = other.index * heights.back();
    }
    other.index = other.index / index;
    for (Size j = 0; j < heights.size(); ++j) {
        for (Integer& x : other.adjugate[j]) x = cross(other.index, x, 0, 0, heights[j]);
    }
    return other;
}

bool Simplicial::is_open(Size j, const Vector& direction) const {
    const Vector& normal = normals()[j];
    if (const Integer slope = dot(normal, direction)) return slope < 0;
    return *std::ranges::find_if(normal, [](const Integer& x) { return x != 0; }) < 0;
}

Vector Simplicial::rounded(const Vector& apex) const {
    Vector point(generators.size());
    for (Size j = 0; j < point.size(); ++j) {
        const Integer height = ceiling(dot(normals()[j], std::span(apex).subspan(1)), apex[0]);
        eliminate(1, point, -height, edges()[j], 1);
    }
    point.insert(point.begin(), index);
    make_primitive(point);
    return point;
}

Vector Simplicial::combination(const Vector& m) const {
    Vector gamma(m.size());
    for (Size j = 0; j < m.size(); ++j) eliminate(1, gamma, -m[j], generators[j], 1);
    for (Integer& x : gamma) x = x / index;
    return gamma;
}

Simplicial Simplicial::child(const Branch<Integer>& branch) const {
    Simplicial result = *this;
    result.exchange(branch.i, combination(branch.m), branch.m);
    if (branch.orientation() < 0) result.negate_generator(branch.i);
    for (Size j = 0; j < branch.i; ++j) {
        if (branch.negates(j)) result.negate_generator(j);
    }
    result.sign *= branch.factor();
    return result;
}

// The adjugate times a row. Most rows that reach a triangulation have few entries.
void Frame::find_coordinates(const Vector& row) {
    std::ranges::fill(m, 0);
    for (Size k = 0; k < row.size(); ++k) {
        if (!row[k]) continue;
        for (Size j = 0; j < m.size(); ++j) {
            if (const Integer& x = cone.adjugate[j][k]) m[j] = m[j] + x * row[k];
        }
    }
}

const Simplicial& Frame::span(const std::vector<Size>& members, int sign, Side side) {
    ++call;
    for (const Size row : members) wanted_in[row] = call;
    for (const Size row : held) held_in[row] = call;
    for (const Size row : members) {
        if (held_in[row] == call) continue;
        find_coordinates(rows[row]);
        Size i = 0;
        while (i < m.size() && (!m[i] || wanted_in[held[i]] == call)) ++i;
        if (i == m.size()) throw std::invalid_argument("the generators of a cone are dependent");
        cone.exchange(i, rows[row], m);
        held[i] = row;
    }
    for (Size i = 0; i < members.size(); ++i) {
        Size j = i;
        while (j < held.size() && held[j] != members[i]) ++j;
        if (j == held.size()) throw std::invalid_argument("a generator of a cone is repeated");
        if (j == i) continue;
        std::swap(held[i], held[j]);
        cone.generators[i].swap(cone.generators[j]);
        cone.adjugate[i].swap(cone.adjugate[j]);
    }
    cone.sign = sign;
    cone.side = side;
    return cone;
}

}  // namespace pdbarv
