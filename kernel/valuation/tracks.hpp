// The forms of a question modulo its primes, and the way from their results to the sums.
#pragma once

#include <deque>
#include <vector>

#include "valuation/question.hpp"
#include "valuation/series.hpp"

namespace pdbarv {

// A track is one form modulo one vector of primes. It carries a State for the sink that uses it.
template <class Simd, class State> class Tracks {
  public:
    using Lanes = typename Simd::Lanes;

    struct Track : State {
        Series<Simd>* field = nullptr;
        Size first_prime = 0;
        std::vector<Lanes> form, coefficients;

        // The form at (q, q x), which is q times its value at x.
        [[nodiscard]] Lanes at(const Vector& point) const {
            return field->dot(point.size(),
                              [&](Size j) { return std::pair(form[j], field->residue(point[j])); });
        }
    };

    Tracks(const Question& question, Sums& totals) : primes(question.primes.size()), sums(totals) {
        for (Size first = 0; first < primes; first += Simd::width) {
            Series<Simd>& f = fields.emplace_back(std::span(question.primes).subspan(first),
                                                  question.dimension() + question.degree());
            for (Size k = 0; k < question.forms.size(); ++k) {
                Track& track = tracks.emplace_back();
                track.field = &f;
                track.first_prime = first;
                for (const Integer& x : question.forms[k]) track.form.push_back(f.residue(x));
                for (const Integer& x : question.coefficients[k])
                    track.coefficients.push_back(f.residue(x));
            }
        }
    }

    [[nodiscard]] Size size() const { return tracks.size(); }
    Track& operator[](Size t) { return tracks[t]; }
    auto begin() { return tracks.begin(); }
    auto end() { return tracks.end(); }

    // The values of all forms on an edge: store(t, value). Edges of tables and flows are mostly
    // zeros.
    template <class Store> void on_edge(const Vector& edge, const Store& store) {
        support.resize(edge.size());
        residues.resize(edge.size());
        Size count = 0;
        for (Size k = 0; k < edge.size(); ++k) {
            support[count] = k;
            count += edge[k] ? 1 : 0;
        }
        for (Size t = 0; t < tracks.size(); ++t) {
            const Field<Simd>& f = *tracks[t].field;
            if (t == 0 || tracks[t].field != tracks[t - 1].field) {
                for (Size i = 0; i < count; ++i) residues[i] = f.residue(edge[support[i]]);
            }
            const Lanes* linear = &tracks[t].form[1];
            store(t,
                  f.dot(count, [&](Size i) { return std::pair(linear[support[i]], residues[i]); }));
        }
    }

    // Adds numerators[k] / denominator to the power k of a slot.
    void deposit(const Track& track, std::pair<Word, Word> slot, std::span<const Lanes> numerators,
                 Lanes denominator) {
        const Field<Simd>& f = *track.field;
        const Lanes inverse = f.inverse(denominator);
        std::vector<Word>& totals = sums[slot];
        totals.resize(numerators.size() * primes);
        for (Size k = 0; k < numerators.size(); ++k) {
            const Lanes value = f.mul(numerators[k], inverse);
            for (Size l = 0; l < Simd::width && track.first_prime + l < primes; ++l) {
                Word& total = totals[k * primes + track.first_prime + l];
                total = add_residues(total,
                                     f.canonical(inverse, l) == 0 ? spoiled : f.canonical(value, l),
                                     f.prime(l));
            }
        }
    }

  private:
    Size primes;
    Sums& sums;
    std::deque<Series<Simd>> fields;
    std::vector<Track> tracks;
    std::vector<Size> support;
    std::vector<Lanes> residues;
};

}  // namespace pdbarv
