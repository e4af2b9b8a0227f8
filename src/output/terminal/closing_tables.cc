#include "cutting_tables.h"
#include "layout.h"
#include "lenz/output/write_results.h"
#include "output/summary/sections.h"

#include <fmt/format.h>

namespace lenz::output {
namespace {

void add_modes(Comparison& table, const analysis::Vibration& vibration) {
  constexpr int n_shown = 12;
  const std::vector<int> modes = vibration.system.real_modes();
  table.heading("Modes: frequency, damping ratio");
  // Absorbers add modes, so beside them each column lists its own in turn.
  const int n_added = vibration.system.absorbers.size();
  const auto n_rigid = static_cast<int>((vibration.system.omega.array() == 0).count());
  for (int k = 0; k < std::min(n_shown, count(modes) + n_added); ++k)
    table.add(std::to_string(k + 1), [&](const Response& response) -> std::string {
      const std::vector<dynamics::CoupledMode>& all = response.modes;
      const int c = n_added > 0 ? k - n_rigid : response.tracked_modes[k].value_or(-1);
      if (c < 0 || c >= count(all))
        return k < n_rigid ? "rigid motion" : k < count(modes) ? "does not oscillate" : "-";
      return fmt::format("{:.5g} Hz {:7.3f}%", all[c].omega / (2 * pi), 100 * all[c].damping_ratio);
    });
}

void add_bar_tips(Comparison& table, const model::Case& model, const Response& first) {
  const std::vector<model::FrfRequest> tips = model.bar_tips();
  for (int k = 0; k < count(tips); ++k) {
    if (first.bar_tips[k].frequencies.size() == 0)
      continue;
    const auto add = [&](const char* label, const auto& cell) {
      table.add(label, [&](const Response& r) { return cell(r.bar_tips[k]); });
    };
    table.heading("Tip of " + tips[k].name);
    add("static stiffness [N/mm]",
        [](const auto& H) { return fmt::format("{:.4g}", 1e-3 / H.static_compliance); });
    add("dynamic stiffness [N/mm]", [](const auto& H) {
      return fmt::format("{:.4g} at {:.4g} Hz", 1e-3 / H.peak_compliance, H.peak_frequency);
    });
    add("Q", [](const auto& H) {
      return fmt::format("{:.3g}", H.peak_compliance / H.static_compliance);
    });
    add("most negative real part [um/N]", [](const auto& H) {
      return fmt::format("{:.4g} at {:.4g} Hz", 1e6 * H.lowest_real, H.lowest_real_frequency);
    });
  }
}

void add_transfers(Comparison& table, const model::Case& model) {
  for (int k = 0; k < count(model.frfs); ++k) {
    table.heading("FRF " + model.frfs[k].name);
    table.add("static compliance [um/N]", [&](const Response& r) {
      return fmt::format("{:.4g}", 1e6 * r.frfs[k].static_compliance);
    });
    table.add("peak compliance [um/N]", [&](const Response& r) {
      return fmt::format("{:.4g} at {:.4g} Hz", 1e6 * r.frfs[k].peak_compliance,
                         r.frfs[k].peak_frequency);
    });
  }
  for (int k = 0; k < count(model.taps); ++k) {
    table.heading("Tap " + model.taps[k].name);
    table.add("logarithmic decrement", [&](const Response& r) {
      const auto& decrement = r.taps[k].logarithmic_decrement;
      return decrement ? fmt::format("{:.4f} at {:.4g} Hz", *decrement, r.taps[k].frequency)
                       : "does not ring";
    });
  }
}

/// At zero frequency and at the highest one asked for.
std::string rigid_damping(const analysis::Damping& damping, const std::vector<double>& sweep) {
  std::vector<double> frequencies{0};
  if (!sweep.empty())
    frequencies.push_back(*std::max_element(sweep.begin(), sweep.end()));
  std::vector<std::string> cells(frequencies.size());
  for (int f = 0; f < count(frequencies); ++f)
    cells[f] = fmt::format("at {:.5g} Hz", frequencies[f]);
  std::string text = "\n" + row("Eddy damping", cells);
  for (int k = 0; k < count(damping.names); ++k) {
    for (int f = 0; f < count(frequencies); ++f)
      cells[f] = fmt::format("{:.4g}", damping.reported().damping(2 * pi * frequencies[f])(k, k));
    text +=
        row(fmt::format("  {} [{}]", damping.names[k], k % 6 < 3 ? "N s/m" : "N m s/rad"), cells);
  }
  return text;
}

std::string point_table(const char* title, const Points& values, double scale) {
  constexpr int n_shown = 10;
  if (flattened(values).isZero(0))
    return "";
  std::string text = fmt::format("\n{}\n", title);
  for (int p = 0; p < std::min(n_shown, count(values)); ++p)
    text += row(fmt::format("  point {}", p + 1), {three_digits(scale * values[p])});
  return text;
}

/// Components that are only the mesh's noise are shown as 0.
std::string force_table(const std::vector<magnetics::StaticForce>& forces) {
  constexpr int n_shown = 10;
  constexpr double noise = 3e-3;
  std::string text;
  for (int k = 0; k < std::min(n_shown, count(forces)); ++k)
    if (const Vec3& force = forces[k].force; !force.isZero(0))
      text += row("  " + forces[k].name,
                  {three_digits((force.array().abs() > noise * force.norm()).select(force, 0))});
  return text.empty() ? "" : "\nStatic force x, y, z [N]\n" + text;
}

std::string accuracy(const model::Case& model, const analysis::Results& results) {
  const analysis::Accuracy& known = results.accuracy;
  std::vector<std::string> parts;
  const auto add = [&](const std::string& what, std::optional<double> error) {
    if (error && *error > 0)
      parts.push_back(fmt::format("{} {:.2g}%", what, 100 * *error));
  };
  add("frequencies", known.frequencies);
  if (results.damping && (model.damping || !known.most_damped))
    add("eddy damping", results.damping->error_estimate);
  if (known.most_damped)
    add(fmt::format("damping added to mode {}", *known.most_damped + 1),
        results.error_of_largest_gain());
  if (!results.damping)
    add("field", results.fields.error_estimate);
  if (!parts.empty())
    add("chatter-free depth", known.depth);
  std::string text;
  if (!parts.empty())
    text = fmt::format("Estimated mesh error: {}.\n", fmt::join(parts, ", "));
  if (!known.without_estimate.empty())
    text += fmt::format("No estimate for: {}.\n", fmt::join(known.without_estimate, "; "));
  return text.empty() ? "" : "\n" + text;
}

} // namespace

std::string closing_tables(const model::Case& model, const analysis::Results& results) {
  std::string text = (model.measurements.empty() ? "" : "\n") + describe_measurements(model) +
                     point_table("Flux density x, y, z [T]", results.flux_density, 1) +
                     force_table(results.static_forces) +
                     point_table("Static deflection x, y, z [um]", results.static_deflections, 1e6);
  if (results.damping && !results.damping->names.empty() && model.structure.all_rigid())
    text += rigid_damping(*results.damping, model.sweep_frequencies());
  if (results.vibration) {
    Comparison table(results.responses);
    if (results.vibration->system.size() > 0)
      add_modes(table, *results.vibration);
    add_bar_tips(table, model, results.responses.front());
    add_transfers(table, model);
    add_cutting(table, model);
    text += table.text();
  }
  for (const auto& rows :
       {damper_rows(model, results),
        results.induced ? induced_rows(*results.induced) : decltype(damper_rows(model, results))()})
    for (const auto& [label, value] : rows)
      text += value.empty() ? "\n" + label + "\n" : row("  " + label, {value});
  return text + accuracy(model, results);
}

} // namespace lenz::output
