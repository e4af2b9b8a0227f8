#include "lenz/model/dampers.h"

#include <Eigen/QR>

namespace lenz::model {

std::vector<MeasuredMode> MrSupply::modes_at(double at, std::vector<MeasuredMode> modes) const {
  for (const auto& table : tables) {
    const auto value = [&](double ModeAtCurrent::*member) {
      Polyline line;
      for (const ModeAtCurrent& row : table.second)
        line.push_back({row.current, row.*member});
      return value_at(line, at);
    };
    MeasuredMode& mode = modes[table.first];
    mode.omega = value(&ModeAtCurrent::omega);
    mode.damping_ratio = value(&ModeAtCurrent::damping_ratio);
    mode.mass = value(&ModeAtCurrent::stiffness) / square(mode.omega);
  }
  return modes;
}

// Least squares on Im K = η Re K, where |K| grows as ω^α. Terms that come out negative are dropped.
Relaxation::Relaxation(double loss_factor) {
  if (loss_factor == 0)
    return;
  constexpr int n_samples = 24;
  const double alpha = 2 * std::atan(loss_factor) / pi;
  const double slowest = std::max(0.5, 0.8 * loss_factor);
  rates = Vector::NullaryExpr(4, [&](Index j) { return slowest * std::pow(4.5, j); });
  while (true) {
    const auto terms = [&](double omega) {
      Eigen::RowVectorXcd row = Eigen::RowVectorXcd::Ones(rates.size() + 1);
      row.tail(rates.size()) = Complex(0, omega) / (Complex(0, omega) + rates.array());
      return row;
    };
    Matrix rows(n_samples + 2, rates.size() + 1);
    for (int k = 0; k < n_samples; ++k) {
      const double omega = 0.7 * std::pow(20 / 0.7, k / (n_samples - 1.0));
      rows.row(k) =
          (terms(omega).imag() - loss_factor * terms(omega).real()) / std::pow(omega, alpha);
    }
    Vector targets = Vector::Zero(n_samples + 2);
    rows.bottomRows(2) << 1e5 * terms(1).real(), 1e5 * terms(1).imag();
    targets.tail(2) << 1e5, 1e5 * loss_factor;
    const Vector solution = rows.colPivHouseholderQr().solve(targets);
    at_rest = solution[0];
    weights = solution.tail(rates.size());
    Index lowest = 0;
    if (weights.minCoeff(&lowest) > 0)
      return;
    rates[lowest] = rates[rates.size() - 1];
    rates.conservativeResize(rates.size() - 1);
  }
}

} // namespace lenz::model
