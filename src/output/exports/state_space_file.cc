#include "exports.h"

#include <fmt/format.h>

namespace lenz::output {
namespace {

Eigen::Matrix<double, 1, 6> place_of(const model::Port& port) {
  Eigen::Matrix<double, 1, 6> row;
  row << (port.point ? port.point->position : Vec3::Zero()).transpose(), port.direction.transpose();
  return row;
}

} // namespace

std::string state_space_file(const model::Case& model, const analysis::Response& response) {
  const dynamics::System& system = response.system;
  const int n_ports = count(model.frfs);
  const Index n = system.size();
  Matrix B = Matrix::Zero(system.n_states(), n_ports);
  Matrix C = Matrix::Zero(n_ports, system.n_states());
  Matrix inputs(n_ports, 6);
  Matrix outputs(n_ports, 6);
  std::vector<std::string> names;
  for (int k = 0; k < n_ports; ++k) {
    B.col(k) = system.input_matrix() * response.frfs[k].input;
    C.row(k).head(n) = response.frfs[k].output.cwiseQuotient(system.scales());
    inputs.row(k) = place_of(model.frfs[k].input);
    outputs.row(k) = place_of(model.frfs[k].output);
    for (char& letter : names.emplace_back(model.frfs[k].name))
      letter = static_cast<unsigned char>(letter) < 128 ? letter : '?';
  }
  Archive archive;
  archive.put("format", Matrix::Ones(1, 1));
  archive.put("A", system.state_matrix());
  archive.put("B", B);
  archive.put("C", C);
  archive.put("D", Matrix::Zero(n_ports, n_ports));
  archive.put("inputs", inputs);
  archive.put("outputs", outputs);
  archive.put("w", system.scales());
  archive.put_text("names", names);
  archive.put_text(
      "description",
      {"dx/dt = A x + B u, y = C x + D u. u: forces [N], y: displacements [m], t [s].",
       "Row k of inputs and outputs: the point x, y, z [m] and the direction of u(k) and y(k), in "
       "the case's axes.",
       fmt::format(
           "x = (w.*q, dq/dt, states of the dampers), for {} coordinates q of unit modal mass.",
           n)});
  return archive.bytes();
}

} // namespace lenz::output
