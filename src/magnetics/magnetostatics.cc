#include "lenz/magnetics/magnetostatics.h"

#include "lenz/magnetics/sources/coil_field.h"

#include <fmt/format.h>

namespace lenz::magnetics {
namespace {

/// A step along which a convex energy has nearly levelled out, given its slope at any step.
double line_search(const std::function<double(double)>& slope, double first_slope) {
  double low = 0;
  double high = std::numeric_limits<double>::infinity();
  double step = 1;
  for (int trial = 0; trial < 30; ++trial) {
    const double found = slope(step);
    if (std::abs(found) < 0.3 * std::abs(first_slope))
      break;
    (found < 0 ? low : high) = step;
    step = std::isinf(high) ? 2 * step : (low + high) / 2;
  }
  return step;
}

} // namespace

Magnetostatics::Magnetostatics(const model::Sources& sources, const FieldMesh& mesh)
    : media_(media_of(sources)), space_(sources.bodies(), mesh),
      remanence_(space_.volumes().size()), coil_potentials_(space_.layout().n_owned_rows(), 0) {
  const Points& points = space_.points();
  for (int q = 0; q < count(points); ++q)
    remanence_.segment<3>(3 * q) = media_[space_.body_at(q)].remanence;
  if (sources.coils.empty())
    return;

  Matrix applied(remanence_.size(), count(sources.coils));
  for (int c = 0; c < applied.cols(); ++c) {
    Points B(points.size(), Vec3::Zero());
    add_coil(sources.coils[c], 1, Quantity::flux_density, points, B);
    applied.col(c) = flattened(B);
  }
  coil_potentials_ = linalg::Solver(space_.body_laplacian(), {"the coils' field", "coil_"},
                                    linalg::Multigrid{space_.from_linear(), 1e-6})
                         .solve(space_.loads(applied));
  const auto norms = [&](const Matrix& fields) -> Eigen::ArrayXd {
    return space_.layout().comm.sum(fields.cwiseAbs2().transpose() * space_.volumes()).cwiseSqrt();
  };
  misfits_ = norms(applied - space_.gradients(coil_potentials_)) / norms(applied).max(1e-300);
}

bool Magnetostatics::weak() const {
  return std::all_of(media_.begin(), media_.end(), [](const Medium& medium) {
    return medium.curve.empty() && medium.susceptibility < 0.1001;
  });
}

Vector Magnetostatics::induced(const Vector& h) const {
  Vector polarisation(h.size());
  for (int q = 0; 3 * q < h.size(); ++q)
    polarisation.segment<3>(3 * q) = media_[space_.body_at(q)].induced(h.segment<3>(3 * q));
  return polarisation;
}

linalg::SymmetricMatrix Magnetostatics::tangent(const Vector& h) const {
  std::vector<Mat3> slopes(h.size() / 3);
  for (int q = 0; q < count(slopes); ++q)
    slopes[q] = media_[space_.body_at(q)].slope(h.segment<3>(3 * q));
  return space_.stiffness(slopes);
}

Vector Magnetostatics::residual(const Vector& u, const Vector& psi) const {
  return space_.laplacian() * (u + psi) - space_.loads(remanence_ + induced(-space_.gradients(u)));
}

Vector Magnetostatics::solve(const std::vector<double>& strengths) const {
  constexpr int max_iterations = 50;
  const Communicator& comm = space_.layout().comm;
  const bool linear = std::all_of(media_.begin(), media_.end(),
                                  [](const Medium& medium) { return medium.curve.empty(); });
  Vector psi = Vector::Zero(coil_potentials_.rows());
  for (int c = 0; c < count(strengths); ++c)
    psi += strengths[c] * coil_potentials_.col(c);

  // Each step is measured by the energy that it promises to release.
  Vector u = Vector::Zero(psi.size());
  double first_gain = 0;
  double gain = 0;
  for (int iteration = 0; iteration < max_iterations; ++iteration) {
    const Vector r = residual(u, psi);
    const Vector step =
        -linalg::Solver(tangent(-space_.gradients(u)), {"the field", "field_"},
                        linalg::Multigrid{space_.from_linear(), linear ? 1e-7 : 1e-2})
             .solve(r);
    gain = -comm.sum(step.dot(r));
    first_gain = std::max(first_gain, gain);
    if (linear || gain <= 1e-9 * first_gain)
      return -space_.gradients(u + step);
    u += step *
         line_search(
             [&](double length) { return comm.sum(step.dot(residual(u + length * step, psi))); },
             -gain);
  }
  throw RunError(fmt::format(
      "Newton's method for the saturating iron stalled: after {} steps the field is still {:.2g}% "
      "off.\nSmooth any sharp kinks in the B-H curves, and check any PETSc options after \"--\".",
      max_iterations, 100 * std::sqrt(gain / first_gain)));
}

} // namespace lenz::magnetics
