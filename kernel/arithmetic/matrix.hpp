// Vectors and matrices of exact integers.
#pragma once

#include <span>
#include <vector>

#include "arithmetic/integer.hpp"

namespace pdbarv {

using Vector = std::vector<Integer>;
using Matrix = std::vector<Vector>;  // its rows

// The matrix times a column vector.
inline Vector product(const Matrix& matrix, const Vector& column) {
    Vector result;
    result.reserve(matrix.size());
    for (const Vector& row : matrix) result.push_back(dot(row, column));
    return result;
}

// x becomes (a x - b y) / d.
inline void eliminate(const Integer& a, Vector& x, const Integer& b, const Vector& y,
                      const Integer& d) {
    if (!b && a == d) return;
    const bool rescales = a != d;
    for (Size k = 0; k < x.size(); ++k) {
        if (y[k] || (rescales && x[k])) x[k] = cross(a, x[k], b, y[k], d);
    }
}

inline void negate(Vector& x) {
    for (Integer& entry : x) entry = -entry;
}

// Divides x by the gcd of its entries, which it returns.
inline Integer make_primitive(Vector& x) {
    Integer content;
    for (const Integer& entry : x) {
        content = gcd(content, entry);
        if (content == 1) return content;
    }
    if (content) {
        for (Integer& entry : x) entry = entry / content;
    }
    return content;
}

inline Matrix identity(Size n) {
    Matrix result(n, Vector(n));
    for (Size i = 0; i < n; ++i) result[i][i] = 1;
    return result;
}

inline Matrix transposed(const Matrix& matrix) {
    Matrix result(matrix.empty() ? 0 : matrix[0].size(), Vector(matrix.size()));
    for (Size i = 0; i < matrix.size(); ++i) {
        for (Size j = 0; j < result.size(); ++j) result[j][i] = matrix[i][j];
    }
    return result;
}

}  // namespace pdbarv
