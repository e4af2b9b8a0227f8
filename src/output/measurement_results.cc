#include "measurement_results.h"

#include "lenz/output/csv.h"

#include <fmt/format.h>

namespace lenz::output {
namespace {

Vec3 at_tip(const std::array<Polyline, 3>& coefficients) {
  return {value_at(coefficients[0], 0), value_at(coefficients[1], 0), value_at(coefficients[2], 0)};
}

} // namespace

Json measurements_json(const model::Case& model) {
  Json json = Json::object();
  for (const model::MeasuredFrf& frf : model.measurements.frfs) {
    Json entry{{"name", frf.name},
               {"from", frf.receptance.omega.minCoeff() / (2 * pi)},
               {"to", frf.receptance.omega.maxCoeff() / (2 * pi)},
               {"misfit", frf.misfit}};
    for (const model::FittedMode& mode : frf.modes)
      entry["modes"].push_back({{"frequency", mode.omega / (2 * pi)},
                                {"damping_ratio", mode.damping_ratio},
                                {"mass", 1 / mode.constant},
                                {"stiffness", square(mode.omega) / mode.constant}});
    json["frf"].push_back(entry);
  }
  for (const model::MeasuredDecay& decay : model.measurements.decays)
    json["tap"].push_back({{"name", decay.name},
                           {"frequency", decay.frequency},
                           {"logarithmic_decrement", decay.logarithmic_decrement},
                           {"damping_ratio", decay.damping_ratio()}});
  if (const auto& misfit = model.measurements.force_misfit)
    json["coefficients"] = {{"shear", json_list(at_tip(model.tool.value().shear_coefficients))},
                            {"edge", json_list(at_tip(model.tool.value().edge_coefficients))},
                            {"misfit", *misfit}};
  return json;
}

std::string fit_table(const model::MeasuredFrf& frf) {
  const auto& [omega, measured] = frf.receptance;
  ComplexVector fitted = ComplexVector::Zero(omega.size());
  for (const model::FittedMode& mode : frf.modes)
    fitted += omega.unaryExpr([&](double w) { return mode.at(w); });
  Csv csv;
  csv.add("frequency", "Hz", omega / (2 * pi));
  csv.add("real", "m/N", measured.real());
  csv.add("imaginary", "m/N", measured.imag());
  csv.add("real_fitted", "m/N", fitted.real());
  csv.add("imaginary_fitted", "m/N", fitted.imag());
  return csv.text();
}

std::string describe_measurements(const model::Case& model) {
  std::string text;
  for (const model::MeasuredFrf& frf : model.measurements.frfs) {
    text += fmt::format("FRF \"{}\": from {:.4g} to {:.4g} Hz, fitted within {:.2g}%\n", frf.name,
                        frf.receptance.omega.minCoeff() / (2 * pi),
                        frf.receptance.omega.maxCoeff() / (2 * pi), 100 * frf.misfit);
    for (const model::FittedMode& mode : frf.modes)
      text += fmt::format("  {:.5g} Hz, {:.4g} N/mm, damping ratio {:.3g}\n", mode.omega / (2 * pi),
                          square(mode.omega) / mode.constant / 1000, mode.damping_ratio);
  }
  for (const model::MeasuredDecay& decay : model.measurements.decays)
    text += fmt::format(
        "tap \"{}\": {:.5g} Hz, logarithmic decrement {:.3g}, damping ratio {:.3g}\n", decay.name,
        decay.frequency, decay.logarithmic_decrement, decay.damping_ratio());
  if (const auto& misfit = model.measurements.force_misfit) {
    const Vec3 shear = at_tip(model.tool.value().shear_coefficients) / 1e6;
    const Vec3 edge = at_tip(model.tool.value().edge_coefficients) / 1e3;
    text += fmt::format("tangential, radial and axial coefficients, fitted within {:.2g}%\n"
                        "  shear: {:.4g} N/mm^2\n  edge: {:.4g} N/mm\n",
                        100 * *misfit, fmt::join(shear, ", "), fmt::join(edge, ", "));
  }
  return text;
}

} // namespace lenz::output
