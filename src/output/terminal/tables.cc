#include "lenz/output/csv.h"
#include "output/summary/sections.h"
#include "output/writers.h"

#include <fmt/format.h>

namespace lenz::output {
namespace {

using analysis::Response;
using dynamics::CoupledMode;

Matrix as_rows(const Points& points) {
  return flattened(points).reshaped(3, count(points)).transpose();
}

/// 0, step, 2 step, …
Vector ramp(Index n, double step) {
  return Vector::NullaryExpr(n, [step](Index k) { return step * static_cast<double>(k); });
}

std::string field_table(const Points& points, const analysis::Results& results) {
  Csv csv;
  csv.add_xyz("position", "m", as_rows(points));
  csv.add_xyz("B", "T", as_rows(results.flux_density));
  for (int k = 0; results.induced && k < count(results.induced->harmonics); ++k) {
    const analysis::Harmonic& harmonic = results.induced->harmonics[k];
    const ComplexMatrix B = harmonic.flux_density.reshaped(3, count(points)).transpose();
    csv.add_xyz(fmt::format("B_real_{:g}Hz", harmonic.omega / (2 * pi)), "T", B.real());
    csv.add_xyz(fmt::format("B_imaginary_{:g}Hz", harmonic.omega / (2 * pi)), "T", B.imag());
  }
  return csv.text();
}

std::string damping_table(const analysis::Damping& damping, bool rigid) {
  const Matrix C = damping.reported().damping(0);
  std::vector<std::string> labels;
  Csv csv;
  for (int k = 0; k < count(damping.names); ++k) {
    const bool turns = k % 6 >= 3;
    csv.add(damping.names[k], !rigid ? "1/s" : turns ? "per rad/s" : "per m/s", C.col(k));
    labels.push_back(damping.names[k] + (!rigid ? "" : turns ? " [N m]" : " [N]"));
  }
  csv.label_rows("drag on", labels);
  return csv.text();
}

/// The diagonals of damping and stiffness against frequency.
std::string sweep_table(const analysis::Damping& damping, const std::vector<double>& frequencies,
                        bool rigid) {
  const model::Impedance Z = damping.reported();
  Matrix c(count(frequencies), Z.size());
  Matrix k(count(frequencies), Z.size());
  for (int f = 0; f < count(frequencies); ++f) {
    c.row(f) = Z.damping(2 * pi * frequencies[f]).diagonal();
    k.row(f) = Z.stiffness(2 * pi * frequencies[f]).diagonal();
  }
  Csv csv;
  csv.add("frequency", "Hz", Eigen::Map<const Vector>(frequencies.data(), count(frequencies)));
  for (int i = 0; i < Z.size(); ++i) {
    const bool turns = i % 6 >= 3;
    csv.add("damping_" + damping.names[i],
            !rigid  ? "1/s"
            : turns ? "N m s/rad"
                    : "N s/m",
            c.col(i));
    csv.add("stiffness_" + damping.names[i],
            !rigid  ? "1/s^2"
            : turns ? "N m/rad"
                    : "N/m",
            k.col(i));
  }
  return csv.text();
}

std::string modes_table(const std::vector<Response>& responses) {
  Csv csv;
  for (int v = 0; v < count(responses); ++v) {
    const std::vector<CoupledMode>& modes = responses[v].modes;
    csv.add("frequency" + variant_suffix(v), "Hz", column(modes, &CoupledMode::omega) / (2 * pi));
    csv.add("damping_ratio" + variant_suffix(v), "1", column(modes, &CoupledMode::damping_ratio));
  }
  return csv.text();
}

std::string frf_table(const std::vector<Response>& responses, int k) {
  Csv csv;
  csv.add("frequency", "Hz", responses.front().frfs[k].frequencies);
  for (int v = 0; v < count(responses); ++v) {
    csv.add("real" + variant_suffix(v), "m/N", responses[v].frfs[k].receptance.real());
    csv.add("imaginary" + variant_suffix(v), "m/N", responses[v].frfs[k].receptance.imag());
  }
  return csv.text();
}

std::string tap_table(const std::vector<Response>& responses, int k) {
  const dynamics::TapResponse& first = responses.front().taps[k];
  Csv csv;
  csv.add("time", "s", ramp(first.displacement.size(), first.step));
  for (int v = 0; v < count(responses); ++v)
    csv.add("displacement" + variant_suffix(v), "m", responses[v].taps[k].displacement);
  return csv.text();
}

Vector step_times(const machining::MillingRecord& record) {
  return Vector::NullaryExpr(record.force.rows(), [&](Index k) { return record.time(k); });
}

/// Every so many steps, to keep a long pass within what a spreadsheet opens.
std::string history_table(const machining::MillingRecord& record) {
  constexpr Index max_rows = 200'000;
  const Index stride = (record.force.rows() + max_rows - 1) / max_rows;
  const auto rows = Eigen::seq(0, Eigen::last, stride);
  Csv csv;
  csv.add("time", "s", step_times(record)(rows));
  csv.add_xyz("force", "N", record.force(rows, Eigen::all));
  csv.add_xyz("displacement", "m", record.displacement(rows, Eigen::all));
  return csv.text();
}

std::string tooth_table(const machining::MillingRecord& record, double feed_per_tooth) {
  const Index period = record.steps_per_tooth;
  const Index n = record.force.rows() / period;
  Matrix mean(n, 3);
  Matrix peak(n, 3);
  for (Index k = 0; k < n; ++k) {
    mean.row(k) = record.force.middleRows(k * period, period).colwise().mean();
    peak.row(k) = record.force.middleRows(k * period, period).cwiseAbs().colwise().maxCoeff();
  }
  Csv csv;
  csv.add("time", "s", step_times(record)(Eigen::seqN(0, n, period)));
  csv.add("distance", "m", ramp(n, feed_per_tooth));
  csv.add_xyz("displacement", "m", record.displacement(Eigen::seqN(0, n, period), Eigen::all));
  csv.add_xyz("mean_force", "N", mean);
  csv.add_xyz("peak_force", "N", peak);
  return csv.text();
}

/// Once a period, over the revolutions that the statistics cover.
std::string poincare_table(const analysis::Transient& transient) {
  const machining::MillingRecord& record = transient.record;
  const Index period = record.steps_per_period;
  const Index first =
      (transient.verdict.steady.begin * record.steps_per_revolution / period + 1) * period;
  const Index end = std::min<Index>(transient.verdict.steady.end * record.steps_per_revolution,
                                    record.force.rows() - 1);
  const Index n = std::max<Index>(0, (end - first + period - 1) / period);
  const auto rows = [&](int shift) { return Eigen::seqN(first + shift, n, period); };
  const Vector times = step_times(record);
  const Matrix change =
      record.displacement(rows(1), Eigen::all) - record.displacement(rows(-1), Eigen::all);
  Csv csv;
  csv.add("time", "s", times(rows(0)));
  csv.add_xyz("displacement", "m", record.displacement(rows(0), Eigen::all));
  csv.add_xyz("velocity", "m/s",
              (times(rows(1)) - times(rows(-1))).cwiseInverse().asDiagonal() * change);
  return csv.text();
}

std::string roughness_table(const machining::Roughness& roughness) {
  Csv csv;
  int column = 0;
  for (const char* name : {"distance", "Ra", "Rz", "location_error"})
    csv.add(name, "m", roughness.along.col(column++));
  return csv.text();
}

std::string spectrum_table(const Matrix& spectrum) {
  Csv csv;
  csv.add("frequency", "Hz", spectrum.col(0));
  csv.add_xyz("force", "N", spectrum.middleCols(1, 3));
  csv.add_xyz("displacement", "m", spectrum.middleCols(4, 3));
  return csv.text();
}

} // namespace

void write_tables(const ResultFolder& folder, const model::Case& model,
                  const analysis::Results& results) {
  const std::vector<Response>& responses = results.responses;
  if (model.field)
    folder.write("field.csv", field_table(model.field->points, results));
  if (results.induced && results.induced->history)
    folder.write("induced.csv", induced_history_table(model.sources, *results.induced->history));
  if (results.damping && !results.damping->names.empty())
    folder.write("damping.csv", damping_table(*results.damping, model.structure.all_rigid()));
  if (results.damping && !model.sweep_frequencies().empty())
    folder.write("damping_sweep.csv", sweep_table(*results.damping, model.sweep_frequencies(),
                                                  model.structure.all_rigid()));
  if (!responses.empty())
    folder.write("modes.csv", modes_table(responses));
  for (int k = 0; k < count(model.frfs); ++k)
    folder.write(fmt::format("frf_{}.csv", k + 1), frf_table(responses, k));
  for (int k = 0; k < count(model.taps); ++k)
    folder.write(fmt::format("tap_{}.csv", k + 1), tap_table(responses, k));
  for (int k = 0; k < count(model.measurements.frfs); ++k)
    folder.write(fmt::format("measured_frf_{}.csv", k + 1), fit_table(model.measurements.frfs[k]));
  for (int v = 0; v < count(responses); ++v)
    if (const auto& lobes = responses[v].lobes; lobes && !model.stability->spindle_speeds.empty())
      folder.write("lobes" + variant_suffix(v) + ".csv", lobes_table(*model.stability, *lobes));
  for (int v = 0; v < count(responses); ++v)
    if (const auto& transient = responses[v].transient; transient && model.cut) {
      const std::string ending = variant_suffix(v) + ".csv";
      folder.write("history" + ending, history_table(transient->record));
      folder.write("teeth" + ending, tooth_table(transient->record, model.cut->feed_per_tooth));
      folder.write("poincare" + ending, poincare_table(*transient));
      if (transient->floor)
        folder.write("floor_roughness" + ending, roughness_table(*transient->floor));
      if (transient->wall)
        folder.write("wall_roughness" + ending, roughness_table(*transient->wall));
      if (transient->record.spectrum.size() > 0)
        folder.write("spectrum" + ending, spectrum_table(transient->record.spectrum));
    }
}

} // namespace lenz::output
