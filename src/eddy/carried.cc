#include "lenz/eddy/carried.h"

namespace lenz::eddy {

void subtract_carried(const std::vector<Carried>& carried, const Points& points, Matrix& E) {
  for (const Carried& body : carried) {
    const Points B = body.flux_density(points);
    Eigen::Matrix<double, 3, 6> field;
    for (int q = 0; q < count(points); ++q) {
      field << cross_matrix(B[q]), -cross_matrix(B[q]) * cross_matrix(points[q] - body.center);
      E.block(3 * q, 0, 3, body.motion.cols()) += field.lazyProduct(body.motion);
    }
  }
}

} // namespace lenz::eddy
