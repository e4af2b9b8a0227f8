#include "sections.h"

#include "lenz/output/csv.h"
#include "output/terminal/layout.h"

#include <fmt/format.h>

namespace lenz::output {
namespace {

Json phasor_json(const ComplexVector& values, Index point) {
  return {{"real", json_list(values.segment<3>(3 * point).real())},
          {"imaginary", json_list(values.segment<3>(3 * point).imag())}};
}

Json periodic_json(const dynamics::Periodic& values, Index point) {
  return {{"mean", json_list(values.mean.segment<3>(3 * point))},
          {"first", phasor_json(values.first, point)},
          {"second", phasor_json(values.second, point)}};
}

/// Of each column, the value of largest size, with its sign.
Vector peaks_of(const Matrix& columns) {
  Vector peaks(columns.cols());
  for (Index c = 0; c < columns.cols(); ++c) {
    Index row = 0;
    columns.col(c).cwiseAbs().maxCoeff(&row);
    peaks[c] = columns(row, c);
  }
  return peaks;
}

double joule_heat(const dynamics::DrivenRecord& record) {
  return record.step * record.joule_loss.sum();
}

} // namespace

Json induced_json(const analysis::Induced& induced) {
  Json json{{"harmonics", Json::array()}};
  for (const analysis::Harmonic& harmonic : induced.harmonics) {
    Json entry{{"frequency", harmonic.omega / (2 * pi)},
               {"joule_loss", harmonic.joule_loss},
               {"force", periodic_json(harmonic.net_force, 0)}};
    for (Index p = 0; 3 * p < harmonic.displacements.mean.size(); ++p)
      entry["displacement"].push_back(periodic_json(harmonic.displacements, p));
    for (Index p = 0; 3 * p < harmonic.flux_density.size(); ++p)
      entry["B"].push_back(phasor_json(harmonic.flux_density, p));
    json["harmonics"].push_back(entry);
  }
  if (const auto& record = induced.history) {
    const Vector peaks = peaks_of(record->outputs);
    json["history"] = {
        {"joule_heat", joule_heat(*record)},
        {"peak_force", json_list(peaks_of(record->net_force))},
        {"impulse", json_list(record->step * record->net_force.colwise().sum())},
        {"peak_displacement", json_rows(peaks.reshaped(3, peaks.size() / 3).transpose())}};
  }
  return json;
}

std::string induced_history_table(const model::Sources& sources,
                                  const dynamics::DrivenRecord& record) {
  const Index n = record.joule_loss.size();
  const Vector times = Vector::LinSpaced(n, 0, record.step * static_cast<double>(n - 1));
  Csv csv;
  csv.add("time", "s", times);
  for (const int c : sources.varying())
    csv.add("strength_" + sources.coils[c].name, "1",
            times.unaryExpr([&](double time) { return sources.coils[c].strength.at(time); }));
  csv.add_xyz("force", "N", record.net_force);
  csv.add("joule_loss", "W", record.joule_loss);
  for (Index p = 0; 3 * p < record.outputs.cols(); ++p)
    csv.add_xyz(fmt::format("displacement_{}", p + 1), "m", record.outputs.middleCols(3 * p, 3));
  return csv.text();
}

std::vector<std::pair<std::string, std::string>> induced_rows(const analysis::Induced& induced) {
  constexpr Index n_shown = 10;
  std::vector<std::pair<std::string, std::string>> rows;
  const auto add_points = [&](const char* label, const Vector& values) {
    for (Index p = 0; p < std::min(n_shown, values.size() / 3); ++p)
      rows.emplace_back(fmt::format("point {}: {} x, y, z [um]", p + 1, label),
                        three_digits(1e6 * values.segment<3>(3 * p)));
  };
  const auto swing = [](const dynamics::Periodic& values) -> Vector {
    return values.first.cwiseAbs() + values.second.cwiseAbs();
  };
  for (const analysis::Harmonic& harmonic : induced.harmonics) {
    rows.emplace_back(fmt::format("Induced at {:.5g} Hz", harmonic.omega / (2 * pi)), "");
    rows.emplace_back("Joule loss [W]", fmt::format("{:.4g}", harmonic.joule_loss));
    rows.emplace_back("mean force x, y, z [N]", three_digits(harmonic.net_force.mean));
    rows.emplace_back("force amplitude x, y, z [N]", three_digits(swing(harmonic.net_force)));
    add_points("amplitude", swing(harmonic.displacements));
  }
  if (const auto& record = induced.history) {
    rows.emplace_back("Induced in time", "");
    rows.emplace_back("Joule heat [J]", fmt::format("{:.4g}", joule_heat(*record)));
    rows.emplace_back("peak force x, y, z [N]", three_digits(peaks_of(record->net_force)));
    add_points("peak", peaks_of(record->outputs));
  }
  return rows;
}

} // namespace lenz::output
