#pragma once

#include "lenz/dynamics/system.h"
#include "lenz/output/json.h"

namespace lenz::output {

inline Json json_list(const Vector& values) {
  return std::vector<double>(values.begin(), values.end());
}

inline Json json_rows(const Matrix& matrix) {
  Json all = Json::array();
  for (Index r = 0; r < matrix.rows(); ++r)
    all.push_back(json_list(matrix.row(r)));
  return all;
}

inline Json sweep_point_json(const model::Impedance& Z, double frequency) {
  return {{"frequency", frequency},
          {"damping", json_rows(Z.damping(2 * pi * frequency))},
          {"stiffness", json_rows(Z.stiffness(2 * pi * frequency))}};
}

inline Json coupled_modes_json(const std::vector<dynamics::CoupledMode>& modes) {
  Json all = Json::array();
  for (const dynamics::CoupledMode& mode : modes)
    all.push_back({{"frequency", mode.omega / (2 * pi)},
                   {"damped_frequency", mode.damped_omega() / (2 * pi)},
                   {"damping_ratio", mode.damping_ratio}});
  return all;
}

} // namespace lenz::output
