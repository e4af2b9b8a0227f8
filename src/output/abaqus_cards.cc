#include "exports.h"

#include <fmt/format.h>

namespace lenz::output {

std::string modal_damping_cards(const analysis::Vibration& vibration,
                                const dynamics::System& system) {
  std::string text =
      "** From lenz. Include this in a step of modal dynamics.\n"
      "** The fraction of critical damping of each mode: its own, and that of the eddy\n"
      "** currents at its frequency. It does not depend on units or on the modes' scaling.\n"
      "** Other dampers and the coupling between modes are left out.\n";
  std::string rows = "*MODAL DAMPING\n";
  for (int mode = 0; mode < vibration.modes.n_natural; ++mode) {
    const double omega = system.omega[mode];
    const double eddy = omega > 0 ? system.dampers.damping_ratio(mode, omega) : 0;
    text += fmt::format("** Mode {} is at {:.6g} Hz.\n", mode + 1, omega / (2 * pi));
    rows += fmt::format("{0}, {0}, {1:.6E}\n", mode + 1, system.damping_ratios[mode] + eddy);
  }
  return text + rows;
}

std::string dashpot_cards(const model::DashpotRequest& request,
                          const analysis::Equivalent& equivalent) {
  const double scale = request.in_millimetres ? 1000 : 1;
  const char* unit = request.in_millimetres ? "mm" : "m";
  const analysis::Equivalent::Row& row = equivalent.own_row();
  // So far away, the other end hardly turns the dashpot if the node is a little off the point.
  const Vec3 ground = scale * (request.at.position + request.direction);
  return fmt::format(
      "** From lenz. Include this in the model's data. Units: N, {0}, s; axes: those of the case.\n"
      "** One dashpot that damps {1} as the eddy currents do at {2:.6g} Hz.\n"
      "** Node {3} must lie at {4:.6g}.\n"
      "** The currents' stiffness, {5:.4g} N/{0}, is left out.\n"
      "*NODE\n{6}, {7:.8E}\n*ELEMENT, TYPE=DASHPOTA, ELSET=LENZ_DASHPOT\n{6}, {3}, {6}\n"
      "*DASHPOT, ELSET=LENZ_DASHPOT\n\n{8:.6E}\n*BOUNDARY\n{6}, 1, 3\n",
      unit, equivalent.mode ? fmt::format("mode {}", *equivalent.mode + 1) : "a shift",
      row.frequency, request.node.value_or(0), fmt::join(Vec3(scale * request.at.position), ", "),
      row.stiffness / scale, request.spare_number, fmt::join(ground, ", "), row.damping / scale);
}

} // namespace lenz::output
