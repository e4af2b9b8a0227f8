#include "lenz/structure/patch.h"

namespace lenz::structure {

double share_left(geometry::CellKind kind, const Eigen::Matrix3Xd& nodes,
                  const Thinning& thinning) {
  if (!thinning)
    return 1;
  const bool solid = geometry::reference_cell(kind).dimension == 3;
  const int n = solid ? 5 : 6;
  double sum = 0;
  int n_inside = 0;
  for (int k = 0; k < n * n * (solid ? n : 1); ++k) {
    const Eigen::Array3i index(k % n, k / n % n, k / (n * n));
    if (const Vec3 at = (index.cast<double>() + 0.5) / n; geometry::excess(kind, at) < 1e-9) {
      sum += thinning(nodes.lazyProduct(geometry::shape_functions(kind, at).col(0)));
      ++n_inside;
    }
  }
  return sum / n_inside;
}

} // namespace lenz::structure
