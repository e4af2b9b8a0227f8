#include "exports.h"

#include <fmt/format.h>

namespace lenz::output {
namespace {

/// A DASHPOTA to a fixed node, which CalculiX has too. `scale` is the cards' lengths per metre.
std::string dashpot_to_fixed_node(const model::DashpotRequest& request, double scale,
                                  double damping) {
  // So far away, the other end hardly turns the dashpot if the node is a little off the point.
  const Vec3 ground = scale * (request.at.position + request.direction);
  return fmt::format(
      "*NODE\n{0}, {1:.8E}\n*ELEMENT, TYPE=DASHPOTA, ELSET=LENZ_DASHPOT\n{0}, {2}, {0}\n"
      "*DASHPOT, ELSET=LENZ_DASHPOT\n\n{3:.6E}\n*BOUNDARY\n{0}, 1, 3\n",
      request.spare_number, fmt::join(ground, ", "), request.node.value_or(0), damping);
}

/// An assembly takes no *BOUNDARY, so this is a DASHPOT1, which acts against the ground along the
/// first axis of its orientation.
std::string dashpot_in_assembly(const model::DashpotRequest& request, double damping) {
  const bool quoted = request.instance.find(' ') != std::string::npos;
  const Vec3 across = request.direction.unitOrthogonal();
  return fmt::format("*ORIENTATION, NAME=LENZ_DASHPOT\n{0:.8E}, {1:.8E}\n"
                     "*ELEMENT, TYPE=DASHPOT1, ELSET=LENZ_DASHPOT\n{2}, {3}{4}{3}.{5}\n"
                     "*DASHPOT, ELSET=LENZ_DASHPOT, ORIENTATION=LENZ_DASHPOT\n1\n{6:.6E}\n",
                     fmt::join(request.direction, ", "), fmt::join(across, ", "),
                     request.spare_number, quoted ? "\"" : "", request.instance,
                     request.node.value_or(0), damping);
}

} // namespace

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
  const bool assembled = !request.instance.empty();
  return fmt::format("** From lenz. Include this {0}. Units: N, {1}, s; axes: those of the case.\n"
                     "** One dashpot that damps {2} as the eddy currents do at {3:.6g} Hz.\n"
                     "** Node {4}{5} must lie at {6:.6g}.\n"
                     "** The currents' stiffness, {7:.4g} N/{1}, is left out.\n{8}",
                     assembled ? "just before *END ASSEMBLY" : "in the model's data", unit,
                     equivalent.mode ? fmt::format("mode {}", *equivalent.mode + 1) : "a shift",
                     row.frequency, assembled ? request.instance + "." : "",
                     request.node.value_or(0), fmt::join(Vec3(scale * request.at.position), ", "),
                     row.stiffness / scale,
                     assembled ? dashpot_in_assembly(request, row.damping / scale)
                               : dashpot_to_fixed_node(request, scale, row.damping / scale));
}

} // namespace lenz::output
