#include "cutting_tables.h"

#include "lenz/core/units.h"
#include "output/summary/sections.h"

namespace lenz::output {
namespace {

/// A limit below any practical depth is no figure to act on.
std::string limit_text(const std::optional<machining::Limit>& limit,
                       const model::StabilityRequest& request) {
  if (!limit)
    return fmt::format("above {:.3g}", 1000 * request.max_depth);
  return fmt::format("{}{:.3g} ({:.4g} Hz)",
                     limit->depth < request.limits.min_depth ? "below " : "",
                     1000 * std::max(limit->depth, request.limits.min_depth), limit->frequency);
}

void add_stability(Comparison& table, const model::StabilityRequest& request,
                   const model::Cut& cut) {
  const std::vector<double>& speeds = request.spindle_speeds;
  const std::vector<int> reported = machining::reported_speeds(speeds, cut.spindle_speed);
  table.heading("Chatter-free depth [mm]");
  for (const int k : reported)
    table.add(fmt::format("at {:.6g} rpm", speeds[k] / units::rpm), [&](const Response& r) {
      return limit_text(r.lobes.value().weakest[k].limit, request);
    });
  if (cut.boring || reported.size() < speeds.size())
    table.add(cut.boring ? "at any speed" : "at all listed speeds",
              [&](const Response& r) { return limit_text(r.lobes.value().lowest(), request); });
}

void add_advice(Comparison& table, const model::Case& model) {
  using machining::Recommendation;
  const auto add = [&](const char* label,
                       const std::function<std::string(const Recommendation&)>& cell) {
    table.add(label, [&](const Response& r) {
      const auto& best = r.advice.value().cut;
      return best ? cell(*best) : "-";
    });
  };
  const auto add_motion = [&](const char* label,
                              const std::function<double(const machining::CutMotion&)>& figure) {
    add(label, [&](const Recommendation& best) {
      return best.motion ? fmt::format("{:.3g}", figure(*best.motion)) : "needs a feed";
    });
  };
  table.heading("Recommended cut");
  table.add("depth [mm]", [](const Response& r) {
    const auto& best = r.advice.value().cut;
    return best ? fmt::format("{:.3g}", 1000 * best->depth) : "none";
  });
  const std::vector<Response>& responses = table.responses();
  const auto has_cut = [](const Response& r) { return r.advice.value().cut.has_value(); };
  if (std::any_of(responses.begin(), responses.end(), has_cut)) {
    add("speed [rpm]",
        [](const auto& best) { return fmt::format("{:.6g}", best.spindle_speed / units::rpm); });
    if (!model.cut.value().boring)
      add("feed [mm/min]",
          [](const auto& best) { return fmt::format("{:.0f}", 60'000 * best.feed_rate); });
    add_motion("vibration, rms, up to [um]", [](const auto& m) { return 1e6 * m.vibration; });
    add_motion("form error, up to [um]", [](const auto& m) { return 1e6 * m.form_error(); });
    add("stable in a transient of", [](const auto& best) {
      return best.motion ? fmt::format("{:.0f}% of the cut", 100 * best.simulated_share) : "-";
    });
  }
  table.add("limited by", [](const Response& r) { return bound_name(r.advice.value().bound); });
  if (const machining::Advice& advice = responses.front().advice.value(); !advice.cut)
    table.remark(why_no_cut(model.stability.value(), advice.bound));
}

void add_surfaces(Comparison& table) {
  for (const auto& surface : {std::pair{"floor", &analysis::Transient::floor},
                              std::pair{"wall", &analysis::Transient::wall}})
    if (table.responses().front().transient.value().*surface.second)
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

} // namespace

void add_cutting(Comparison& table, const model::Case& model) {
  if (model.stability)
    add_stability(table, *model.stability, model.cut.value());
  if (table.responses().front().advice)
    add_advice(table, model);
  if (model.transient) {
    add_cut(table, model.cut.value());
    add_surfaces(table);
  }
}

} // namespace lenz::output
