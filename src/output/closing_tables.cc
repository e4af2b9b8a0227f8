#include "damper_results.h"
#include "heirs.h"
#include "induced_results.h"
#include "lenz/core/units.h"
#include "lenz/output/write_results.h"
#include "measurement_results.h"
#include "three_digits.h"

#include <fmt/format.h>

#include <functional>

namespace lenz::output {
namespace {

using analysis::Response;

std::string row(const std::string& label, const std::vector<std::string>& cells) {
  return fmt::format("{:<38}{:>24}\n", label, fmt::join(cells, ""));
}

/// A table with a column for the system without dampers and one for it with them.
class Comparison {
public:
  explicit Comparison(const std::vector<Response>& responses) : responses_(responses) {}

  void heading(const std::string& title) {
    using Cells = std::vector<std::string>;
    text_ += "\n" +
             row(title, responses_.size() > 1 ? Cells{"without dampers", "with dampers"} : Cells{});
  }

  void add(const std::string& label, const std::function<std::string(const Response&)>& cell) {
    std::vector<std::string> cells;
    for (auto response = responses_.rbegin(); response != responses_.rend(); ++response)
      cells.push_back(cell(*response));
    text_ += row("  " + label, cells);
  }

  const std::string& text() const { return text_; }

private:
  const std::vector<Response>& responses_;
  std::string text_;
};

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
      const int c = n_added > 0 ? k - n_rigid : heirs(vibration.system, all)[k].value_or(-1);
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

std::string limit_text(const std::optional<machining::Limit>& limit, double max_depth) {
  return limit ? fmt::format("{:.3g} ({:.4g} Hz)", 1000 * limit->depth, limit->frequency)
               : fmt::format("above {:.3g}", 1000 * max_depth);
}

/// All speeds if they are few; else the one nearest to the cut's own, and the worst.
void add_stability(Comparison& table, const model::StabilityRequest& request,
                   const model::Cut& cut) {
  const std::vector<double>& speeds = request.spindle_speeds;
  const auto add = [&](const std::string& label,
                       const std::function<std::string(const machining::Lobes&)>& cell) {
    table.add(label, [&](const Response& r) { return cell(r.lobes.value()); });
  };
  table.heading("Chatter-free depth [mm]");
  const auto nearest = std::min_element(speeds.begin(), speeds.end(), [&](double a, double b) {
    return std::abs(a - cut.spindle_speed) < std::abs(b - cut.spindle_speed);
  });
  for (int k = 0; k < count(speeds); ++k)
    if (count(speeds) <= 8 || (cut.spindle_speed > 0 && speeds.begin() + k == nearest))
      add(fmt::format("at {:.6g} rpm", speeds[k] / units::rpm), [&](const auto& lobes) {
        return limit_text(lobes.weakest(k).limits[k], request.max_depth);
      });
  if (cut.boring || count(speeds) > 8)
    add(cut.boring ? "at any speed" : "at all listed speeds", [&](const machining::Lobes& lobes) {
      return limit_text(lobes.lowest(lobes.at_any_speed), request.max_depth);
    });
  if (!speeds.empty())
    add("recommended", [](const machining::Lobes& lobes) {
      const auto& best = lobes.recommended;
      return best ? fmt::format("{:.3g} at {:.6g} rpm", 1000 * best->depth,
                                best->spindle_speed / units::rpm)
                  : "none";
    });
}

void add_surfaces(Comparison& table, const std::vector<Response>& responses) {
  for (const auto& surface : {std::pair{"floor", &analysis::Transient::floor},
                              std::pair{"wall", &analysis::Transient::wall}})
    if (responses.front().transient.value().*surface.second)
      table.add(fmt::format("{} Ra, Rz, location [um]", surface.first), [&](const Response& r) {
        const auto& found = r.transient.value().*surface.second;
        return found ? three_digits(1e6 * Vec3(found->Ra(), found->Rz(), found->location_error()))
                     : "-";
      });
}

void add_cut(Comparison& table, const model::Cut& cut) {
  const auto add = [&](const char* label,
                       const std::function<std::string(const machining::Verdict&)>& cell) {
    table.add(label,
              [&](const Response& r) { return r.transient ? cell(r.transient->verdict) : ""; });
  };
  table.heading(cut.boring ? "Boring" : "Milling");
  add("verdict", [](const auto& v) {
    return v.chatter ? fmt::format("chatter, {:.0f}% of cut", 100 * v.chatter_fraction) : "stable";
  });
  add("kind of chatter", [](const auto& v) { return v.chatter ? v.type() : "-"; });
  add("chatter frequency [Hz]", [](const auto& v) {
    return v.chatter_frequency ? fmt::format("{:.4g}", *v.chatter_frequency) : "-";
  });
  add("mean force x, y, z [N]", [](const auto& v) { return three_digits(v.mean_force); });
  add("peak force x, y, z [N]", [](const auto& v) { return three_digits(v.peak_force); });
  add("vibration, rms [um]",
      [](const auto& v) { return fmt::format("{:.3g}", 1e6 * v.rms_vibration.norm()); });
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
  std::string text;
  for (int k = 0; k < std::min(n_shown, count(forces)); ++k)
    if (const Vec3& force = forces[k].force; !force.isZero(0))
      text += row("  " + forces[k].name,
                  {three_digits((force.array().abs() > 3e-3 * force.norm()).select(force, 0))});
  return text.empty() ? "" : "\nStatic force x, y, z [N]\n" + text;
}

std::string accuracy(const analysis::Results& results) {
  std::vector<std::string> parts;
  if (results.vibration && results.vibration->modes.error_estimate > 0)
    parts.push_back(fmt::format("frequencies {:.2g}%",
                                100 * results.vibration->modes.error_estimate.value_or(0)));
  if (results.damping)
    parts.push_back(fmt::format("eddy damping {:.2g}%", 100 * results.damping->error_estimate));
  else if (results.fields.error_estimate > 0)
    parts.push_back(fmt::format("field {:.2g}%", 100 * results.fields.error_estimate));
  return parts.empty() ? "" : fmt::format("\nEstimated mesh error: {}.\n", fmt::join(parts, ", "));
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
    if (model.stability)
      add_stability(table, *model.stability, model.cut.value());
    if (model.transient) {
      add_cut(table, model.cut.value());
      add_surfaces(table, results.responses);
    }
    text += table.text();
  }
  for (const auto& rows :
       {damper_rows(model, results),
        results.induced ? induced_rows(*results.induced) : decltype(damper_rows(model, results))()})
    for (const auto& [label, value] : rows)
      text += value.empty() ? "\n" + label + "\n" : row("  " + label, {value});
  return text + accuracy(results);
}

} // namespace lenz::output
