#include "exports.h"

#include <fmt/format.h>

namespace lenz::output {
namespace {

/// Five integers, the name, and the values column by column.
std::string variable(const std::string& name, const Matrix& values, bool text = false) {
  const std::array<std::int32_t, 5> header{
      (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? 0 : 1000) + (text ? 1 : 0),
      static_cast<std::int32_t>(values.rows()), static_cast<std::int32_t>(values.cols()), 0,
      count(name) + 1};
  return std::string(reinterpret_cast<const char*>(header.data()), sizeof header) + name + '\0' +
         std::string(reinterpret_cast<const char*>(values.data()), sizeof(double) * values.size());
}

std::string text_variable(const std::string& name, const std::vector<std::string>& lines) {
  int width = 0;
  for (const std::string& line : lines)
    width = std::max(width, count(line));
  Matrix codes = Matrix::Constant(count(lines), width, ' ');
  for (int row = 0; row < count(lines); ++row)
    for (int k = 0; k < count(lines[row]); ++k)
      codes(row, k) = static_cast<unsigned char>(lines[row][k]) < 128 ? lines[row][k] : '?';
  return variable(name, codes, true);
}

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
    B.col(k).segment(n, n) = response.frfs[k].input;
    C.row(k).head(n) = response.frfs[k].output.cwiseQuotient(system.scales());
    inputs.row(k) = place_of(model.frfs[k].input);
    outputs.row(k) = place_of(model.frfs[k].output);
    names.push_back(model.frfs[k].name);
  }
  return variable("format", Matrix::Ones(1, 1)) + variable("A", system.state_matrix()) +
         variable("B", B) + variable("C", C) + variable("D", Matrix::Zero(n_ports, n_ports)) +
         variable("inputs", inputs) + variable("outputs", outputs) +
         variable("w", system.scales()) + text_variable("names", names) +
         text_variable(
             "description",
             {"dx/dt = A x + B u, y = C x + D u. u: forces [N], y: displacements [m], t [s].",
              "Row k of inputs and outputs: the point x, y, z [m] and the direction of u(k) and "
              "y(k), in the case's axes.",
              fmt::format("x = (w.*q, dq/dt, states of the dampers), for {} coordinates q of unit "
                          "modal mass.",
                          n)});
}

} // namespace lenz::output
