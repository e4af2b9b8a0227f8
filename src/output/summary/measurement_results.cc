#include "sections.h"

#include "lenz/output/csv.h"

#include <fmt/format.h>

namespace lenz::output {
namespace {

Vec3 at_tip(const std::array<Polyline, 3>& coefficients) {
  return {value_at(coefficients[0], 0), value_at(coefficients[1], 0), value_at(coefficients[2], 0)};
}

Json fitted_modes_json(const std::vector<model::FittedMode>& modes) {
  Json list = Json::array();
  for (const model::FittedMode& mode : modes)
    list.push_back({{"frequency", mode.omega / (2 * pi)},
                    {"damping_ratio", mode.damping_ratio},
                    {"mass", 1 / mode.constant},
                    {"stiffness", square(mode.omega) / mode.constant},
                    {"phase", mode.phase()},
                    {"used", mode.used}});
  return list;
}

Json residuals_json(const std::vector<model::FittedMode>& residuals) {
  Json list = Json::array();
  for (const model::FittedMode& mode : residuals)
    list.push_back({{"frequency", mode.omega / (2 * pi)},
                    {"damping_ratio", mode.damping_ratio},
                    {"compliance", mode.constant / square(mode.omega)},
                    {"phase", mode.phase()}});
  return list;
}

std::string describe_fit(const model::MeasuredFrf& frf) {
  std::string text = fmt::format(
      "FRF \"{}\": {}from {:.4g} to {:.4g} Hz, fitted within {:.2g}%\n", frf.name,
      frf.n_hits > 0 ? fmt::format("{} hit{}, ", frf.n_hits, frf.n_hits > 1 ? "s" : "") : "",
      frf.receptance.omega.minCoeff() / (2 * pi), frf.receptance.omega.maxCoeff() / (2 * pi),
      100 * frf.fit.misfit);
  for (const model::FittedMode& mode : frf.fit.modes)
    text += fmt::format(
        "  {:.5g} Hz, {:.4g} N/mm, damping ratio {:.3g}{}\n", mode.omega / (2 * pi),
        square(mode.omega) / mode.constant / 1000, mode.damping_ratio,
        mode.quadrature != 0 ? fmt::format(", phase {:.1f} deg", mode.phase() * 180 / pi) : "");
  double compliance = 0;
  for (const model::FittedMode& mode : frf.fit.residuals)
    compliance += mode.at(0).real();
  if (compliance > 1e-3 * frf.fit.at(0).real())
    text += fmt::format("  outside the band: {:.4g} N/mm\n", 1e-3 / compliance);
  return text;
}

} // namespace

Json measurements_json(const model::Case& model) {
  Json json = Json::object();
  for (const model::MeasuredFrf& frf : model.measurements.frfs) {
    Json entry{{"name", frf.name},
               {"from", frf.receptance.omega.minCoeff() / (2 * pi)},
               {"to", frf.receptance.omega.maxCoeff() / (2 * pi)},
               {"misfit", frf.fit.misfit},
               {"limit_error", frf.limit_error},
               {"modes", fitted_modes_json(frf.fit.modes)},
               {"residuals", residuals_json(frf.fit.residuals)}};
    if (frf.n_hits > 0)
      entry["hits"] = frf.n_hits;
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
  const ComplexVector fitted = omega.unaryExpr([&](double w) { return frf.fit.whole_at(w); });
  Csv csv;
  csv.add("frequency", "Hz", omega / (2 * pi));
  csv.add("real", "m/N", measured.real());
  csv.add("imaginary", "m/N", measured.imag());
  csv.add("real_fitted", "m/N", fitted.real());
  csv.add("imaginary_fitted", "m/N", fitted.imag());
  if (frf.coherence.size() > 0)
    csv.add("coherence", "1", frf.coherence);
  return csv.text();
}

std::string describe_measurements(const model::Case& model) {
  std::string text;
  for (const model::MeasuredFrf& frf : model.measurements.frfs)
    text += describe_fit(frf);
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
