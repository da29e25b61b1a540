// The sink that answers a question: it follows a descent with the values of the forms alone.
#pragma once

#include <deque>
#include <vector>

#include "valuation/apex.hpp"
#include "valuation/characters.hpp"
#include "valuation/points.hpp"
#include "valuation/question.hpp"

namespace pdbarv {

// A track is one form modulo one vector of primes. For each node it holds the values on the edges
// G_j and at the origin of valuation/apex.hpp. To avoid divisions they are those of a multiple of
// the form, `scale`, which is held too; for the same reason sums are kept as fractions.
template <class Simd> class Valuation final : public Sink {
  public:
    Valuation(const Question& asked, Sums& totals)
        : question(asked),
          sums(totals),
          d(question.dimension()),
          order(d + question.degree()),
          apex(d),
          walk(d),
          points(d, order, walk),
          characters(d, order, walk),
          support(d),
          leaf_series{question.kind == Kind::sum ? d : 0, std::vector<Lanes>(order + 1)} {
        for (Size first = 0; first < question.primes.size(); first += Simd::width) {
            Series<Simd>& f = fields.emplace_back(std::span(question.primes).subspan(first), order);
            for (Size k = 0; k < question.forms.size(); ++k) {
                Track track{.field = &f, .form = {}, .coefficients = {}, .total = leaf_series};
                for (const Integer& x : question.forms[k]) track.form.push_back(f.residue(x));
                for (const Integer& x : question.coefficients[k])
                    track.coefficients.push_back(f.residue(x));
                tracks.push_back(std::move(track));
            }
        }
    }

    // A sum needs the form at the origin itself. The other kinds need it relative to the vertex,
    // and multiply by exp(n t l(v)) at the end.
    void begin(const Vector& point, const Vector& vertex, Word multiple) override {
        slot = {1, 0};
        if (question.kind == Kind::ehrhart) slot = {vertex[0].word(), multiple};
        denominator = point[0];
        Vector whole{multiple};
        fraction.clear();
        for (Size j = 1; j <= d; ++j) {
            whole.push_back(point[j] / denominator);
            fraction.push_back(point[j] - whole[j] * denominator);
        }
        for (Track& track : tracks) {
            const Field<Simd>& f = *track.field;
            std::ranges::fill(track.total.numerators, Lanes{});
            track.total.denominator = f.constant(1);
            track.origin = value(track, whole);
            if (question.kind == Kind::sum) continue;
            // A prime that divides the vertex's denominator is spoiled.
            const Lanes q = track.total.denominator = f.residue(vertex[0]);
            track.at_vertex = f.mul(value(track, vertex), vertex[0] == 1 ? q : f.inverse(q));
            track.origin = f.reduce(track.origin - f.mul(track.at_vertex, f.residue(multiple)));
        }
    }

    [[nodiscard]] bool rounds_apex() const override { return true; }

    void root(const Simplicial& cone) override {
        load_edges(cone);
        Vector shift(d);
        Word* a = apex.at(0);
        for (Size j = 0; j < d; ++j) {
            const Integer height =
                denominator == 1 ? 0 : ceiling(dot(cone.normals()[j], fraction), denominator);
            shift[j] = height / cone.index;
            a[j] = height % cone.index.word();
        }
        for (Size t = 0; t < tracks.size(); ++t) {
            const Field<Simd>& f = *tracks[t].field;
            Lanes* w = values(0, t);
            w[d] = f.reduce(tracks[t].origin +
                            f.dot(d, [&](Size j) { return std::pair(w[j], f.residue(shift[j])); }));
            w[d + 1] = f.constant(1);
        }
    }

    // On the primal side gamma is a new edge. On the dual side the edges are coordinates, and
    // change as the columns of the basis do. All is multiplied by D.
    void branched(Size depth, const Node& parent, const Branch<double>& branch) override {
        apex.branch(depth, parent, branch);
        const Size i = branch.i;
        const auto index = static_cast<double>(parent.index);
        for (Size t = 0; t < tracks.size(); ++t) {
            const Field<Simd> f = *tracks[t].field;
            Lanes* child = values(depth + 1, t);
            const Lanes* w = values(depth, t);
            const auto times = [&](double a, Lanes x) { return f.mul(f.constant(a), x); };
            if (parent.side == Side::primal) {
                for (Size j = 0; j < d; ++j)
                    child[j] = times(branch.negates(j) ? -index : index, w[j]);
                child[i] = f.dot(d, [&](Size j) {
                    return std::pair(w[j], f.constant(branch.orientation() * branch.m[j]));
                });
            } else {
                const double turn = branch.turn(i);
                for (Size j = 0; j < d; ++j)
                    child[j] =
                        f.reduce(times(turn * branch.m[i], w[j]) - times(turn * branch.m[j], w[i]));
                child[i] = times(turn * index, w[i]);
            }
            move_origin(f, w, index, child);
        }
    }

    // A new edge is h_j / D times the old one on the primal side, and D* / h_j times on the dual.
    void switched(Size depth, const Node& node, Word old_index,
                  const std::vector<Word>& heights) override {
        apex.switch_side(depth, node, old_index, heights);
        for (Size t = 0; t < tracks.size(); ++t) {
            const Field<Simd> f = *tracks[t].field;
            Lanes* w = values(depth, t);
            for (Size j = 0; j < d; ++j) {
                const Integer factor = node.side == Side::primal
                                           ? Integer(heights[j])
                                           : Integer(old_index / heights[j]) * node.index;
                w[j] = f.mul(w[j], f.residue(factor));
            }
            move_origin(f, w, static_cast<double>(old_index), w);
        }
    }

    void leaf(Size depth, const Node& node) override {
        if (node.index > 1) walk.prepare(node);
        for (Size t = 0; t < tracks.size(); ++t) {
            Series<Simd>& f = *tracks[t].field;
            const Lanes* w = values(depth, t);
            if (node.side == Side::primal || node.index == 1) {
                points.evaluate(f, w, w[d], apex.at(depth), node.index, leaf_series);
            } else {
                characters.evaluate(f, w, w[d], apex.at(depth), node.index, leaf_series);
            }
            if (leaf_series.first < order)
                unscale(f, f.mul(w[d + 1], f.constant(static_cast<double>(node.index))));
            accumulate(tracks[t], node.sign, order);
        }
    }

    // The integral of e^(t l) over a cone at 0 is |det G| / prod_j (-t l(G_j)).
    void take(const Simplicial& cone) override {
        load_edges(cone);
        for (Size t = 0; t < tracks.size(); ++t) {
            const Field<Simd>& f = *tracks[t].field;
            const Lanes* w = values(0, t);
            leaf_series.numerators[0] = f.power(
                f.residue(cone.index), cone.side == Side::primal ? 1 : static_cast<Word>(d) - 1);
            leaf_series.denominator = f.product(d, [&](Size j) { return -w[j]; });
            accumulate(tracks[t], cone.sign, 0);
        }
    }

    void finish() override {
        const Size count = question.primes.size();
        const Size powers = question.kind == Kind::ehrhart ? order + 1 : 1;
        std::vector<Word>& residues = sums[slot];
        residues.resize(powers * count);
        for (Size t = 0; t < tracks.size(); ++t) {
            const Field<Simd>& f = *tracks[t].field;
            const std::vector<Lanes> result = weigh(tracks[t]);
            const Size first = t / question.forms.size() * Simd::width;
            for (Size l = 0; l < Simd::width && first + l < count; ++l) {
                const bool vanished = f.canonical(tracks[t].total.denominator, l) == 0;
                for (Size k = 0; k < result.size(); ++k) {
                    Word& residue = residues[std::min(k, powers - 1) * count + first + l];
                    residue = add_residues(residue, vanished ? spoiled : f.canonical(result[k], l),
                                           f.prime(l));
                }
            }
        }
    }

  private:
    using Lanes = typename Simd::Lanes;
    struct Track {
        Series<Simd>* field;
        std::vector<Lanes> form, coefficients;
        Laurent<Simd> total;  // of the cones since begin()
        Lanes origin{}, at_vertex{};
    };

    const Question& question;
    Sums& sums;
    Size d, order;
    std::deque<Series<Simd>> fields;
    std::vector<Track> tracks;
    std::vector<std::vector<Lanes>> values_at;  // by depth
    std::pair<Word, Word> slot;
    Vector fraction;  // the apex less its floor, times the denominator
    Integer denominator;
    Apex apex;
    Walk<Simd> walk;
    PointLeaf<Simd> points;
    CharacterLeaf<Simd> characters;
    std::vector<Size> support;
    Laurent<Simd> leaf_series;

    // The d edges, the origin and the scale.
    Lanes* values(Size depth, Size track) {
        while (values_at.size() <= depth) values_at.emplace_back(tracks.size() * (d + 2));
        return &values_at[depth][track * (d + 2)];
    }

    static Lanes value(const Track& track, const Vector& x) {
        const Field<Simd>& f = *track.field;
        return f.dot(x.size(), [&](Size j) { return std::pair(track.form[j], f.residue(x[j])); });
    }

    // The edges of tables and flows are mostly zeros.
    void load_edges(const Simplicial& cone) {
        for (Size j = 0; j < d; ++j) {
            const Integer* edge = cone.edges()[j].data();
            Size count = 0;
            for (Size k = 0; k < d; ++k) {
                support[count] = k;
                count += edge[k] ? 1 : 0;
            }
            for (Size t = 0; t < tracks.size(); ++t) {
                const Field<Simd>& f = *tracks[t].field;
                const Lanes* form = &tracks[t].form[1];
                values(0, t)[j] = f.dot(count, [&](Size i) {
                    return std::pair(form[support[i]], f.residue(edge[support[i]]));
                });
            }
        }
    }

    // Completes `next`, whose edges are set and scaled by `factor`.
    void move_origin(const Field<Simd>& f, const Lanes* w, double factor, Lanes* next) const {
        const Lanes moved = f.dot(d, [&](Size j) {
            return std::pair(next[j], f.constant(static_cast<double>(apex.shift[j])));
        });
        next[d] = f.reduce(moved + f.mul(w[d], f.constant(factor)));
        next[d + 1] = f.mul(w[d + 1], f.constant(factor));
    }

    // The coefficient of t^(k-d) is too large by scale^(k-d).
    void unscale(const Field<Simd>& f, Lanes scale) {
        Lanes power = f.constant(1);
        for (Size k = order; k-- > leaf_series.first;) {
            power = f.mul(power, scale);
            leaf_series.numerators[k] = f.mul(leaf_series.numerators[k], power);
            if (k == d) leaf_series.denominator = f.mul(leaf_series.denominator, power);
        }
    }

    void accumulate(Track& track, int sign, Size last) const {
        const Field<Simd> f = *track.field;
        Laurent<Simd>& total = track.total;
        const Lanes signed_denominator = sign < 0 ? -total.denominator : total.denominator;
        for (Size k = total.first; k <= last; ++k) {
            total.numerators[k] = f.reduce(f.mul(total.numerators[k], leaf_series.denominator) +
                                           f.mul(leaf_series.numerators[k], signed_denominator));
        }
        total.denominator = f.mul(total.denominator, leaf_series.denominator);
    }

    // Entry k is the weighted sum of the coefficients of n^k t^m in exp(n t l(v)) times the total.
    [[nodiscard]] std::vector<Lanes> weigh(const Track& track) const {
        const Series<Simd>& f = *track.field;
        std::vector<Lanes> result(question.kind == Kind::sum ? 1 : order + 1);
        Lanes factor = f.inverse(track.total.denominator);
        for (Size k = 0; k < result.size(); ++k, factor = f.mul(factor, track.at_vertex)) {
            const Size least = std::max(k, d) - d;
            const Lanes sum = f.dot(track.coefficients.size() - least, [&](Size m) {
                return std::pair(track.coefficients[least + m],
                                 track.total.numerators[d + least + m - k]);
            });
            result[k] = f.mul(sum, f.mul(factor, f.inverse_factorials[k]));
        }
        return result;
    }
};

}  // namespace pdbarv
