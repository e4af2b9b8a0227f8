#pragma once

#include "lanes.h"
#include "lenz/kernels/kernels.h"

namespace lenz::kernels {
namespace { // NOLINT(cert-dcl59-cpp)

/// Of the run of points from `first` on that lie in one cell.
inline int end_of_run(const Footprint* footprints, int first, int n) {
  int end = first + 1;
  while (end < n && footprints[end].corner == footprints[first].corner)
    ++end;
  return end;
}

/// Eight lines of a cell's nodes, in two layers, stay in registers while a run of points passes.
/// Calls `visit` with the first node and the component of each such piece of each cell.
template <typename Real, typename Visit>
void for_pieces(const Footprint* footprints, int n, long stride, const Visit& visit) {
  for (int first = 0, end = 0; first < n; first = end) {
    end = end_of_run(footprints, first, n);
    const Footprint& cell = footprints[first];
    for (int d = 0; d < 3; ++d)
      for (int k = 0; k < 4; k += 2)
        for (int i = 0; i < 4; i += width<Real>)
          visit(first, end, d, i, k, [&](int line) {
            return cell.corner + d * stride + i + line % 4 * cell.row + (k + line / 4) * cell.layer;
          });
  }
}

template <typename Real>
[[gnu::flatten]] void deposit(const Footprint* footprints, int n, const double* vectors,
                              double* nodes, long stride) {
  for_pieces<Real>(footprints, n, stride, [&](int first, int end, int d, int i, int k, auto node) {
    std::array<Real, 8> lines;
#pragma GCC unroll 8
    for (int line = 0; line < 8; ++line)
      lines[line] = load<Real>(nodes + node(line));
    for (int p = first; p < end; ++p) {
      const std::array<double, 12>& weights = footprints[p].weights;
      const Real along = load<Real>(&weights[i]) * vectors[3 * p + d];
#pragma GCC unroll 8
      for (int line = 0; line < 8; ++line)
        lines[line] += along * weights[8 + k + line / 4] * weights[4 + line % 4];
    }
#pragma GCC unroll 8
    for (int line = 0; line < 8; ++line)
      store(lines[line], nodes + node(line));
  });
}

/// The nodes of a cell are copied close together, and aligned, for the run of points in it.
template <typename Real>
[[gnu::flatten]] void collect(const Footprint* footprints, int n, double* vectors,
                              const double* nodes, long stride) {
  constexpr int per_line = 4 / width<Real>;
  std::array<std::array<std::array<Real, 16>, per_line>, 3> cell;
  for (int first = 0, end = 0; first < n; first = end) {
    end = end_of_run(footprints, first, n);
    for_pieces<Real>(&footprints[first], 1, stride, [&](int, int, int d, int i, int k, auto node) {
#pragma GCC unroll 8
      for (int line = 0; line < 8; ++line)
        cell[d][i / width<Real>][4 * k + line] = load<Real>(nodes + node(line));
    });
    for (int p = first; p < end; ++p) {
      const std::array<double, 12>& weights = footprints[p].weights;
#pragma GCC unroll 3
      for (int d = 0; d < 3; ++d) {
        Real sum(0);
        for (int i = 0; i < per_line; ++i) {
          Real line(0);
#pragma GCC unroll 4
          for (int k = 0; k < 4; ++k) {
            Real layer = cell[d][i][4 * k] * weights[4];
#pragma GCC unroll 3
            for (int j = 1; j < 4; ++j)
              layer += cell[d][i][4 * k + j] * weights[4 + j];
            line += layer * weights[8 + k];
          }
          sum += line * load<Real>(&weights[i * width<Real>]);
        }
        vectors[3 * p + d] += total(sum);
      }
    }
  }
}

} // namespace
} // namespace lenz::kernels
