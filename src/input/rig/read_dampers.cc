#include "input/case/readers.h"
#include "lenz/core/limits.h"
#include "lenz/core/quadrature.h"

#include <fmt/format.h>

#include <set>

namespace lenz::input {
namespace {

using model::Damper;

/// Dampers may sit on an arm or a bracket.
constexpr double damper_reach = 0.5;

const model::Beam* beam_at(const model::Anchor& anchor, const model::Case& model) {
  if (!anchor.point)
    return nullptr;
  const std::optional<model::Beam>& beam = model.structure.parts[anchor.point->part].beam;
  return beam ? &*beam : nullptr;
}

Eigen::Matrix3Xd read_directions(const Table& entry, const model::Anchor& anchor,
                                 const model::Case& model) {
  if (entry.has("direction"))
    return entry.direction("direction");
  if (!anchor.point)
    return first_measured(model, anchor.body).value().direction;
  const model::Part& part = model.structure.parts[anchor.point->part];
  const geometry::Chart& chart = part.block.chart;
  const Vec3& position = anchor.point->position;
  if (part.beam ||
      (chart.cylindrical && chart.coordinates(position)[0] < geometry::resolution(part.block)))
    return chart.axes.leftCols<2>();
  const auto [near, far] = part.block.wall_at(position, part.across());
  return (far - near).normalized();
}

/// Gauss points along a bar.
std::vector<Damper::Link> spread_links(const Table& entry, const model::Anchor& middle,
                                       const model::Case& model) {
  const model::Beam* beam = beam_at(middle, model);
  if (beam == nullptr)
    entry.fail("length", "a damper with a \"length\" must be on a bar that bends.");
  const double length = entry.number("length", Bounds::positive());
  const std::vector<model::Part>& parts = model.structure.parts;
  const model::PartPoint center = middle.point.value();
  const double way =
      parts[model::sections_of(parts, center.part).begin].beam.value().way(center.position);
  if (const double over = length / 2 - std::min(way, beam->bar_length - way);
      over > 1e-4 * beam->bar_length)
    entry.fail(
        "length",
        fmt::format(
            "this reaches {} past an end of bar \"{}\".\n\"at\" is the middle of its length.",
            units::millimetres(over), parts[center.part].name));
  const Quadrature rule =
      gauss_rule(std::clamp(static_cast<int>(3 + 16 * length / beam->bar_length), 4, 12));
  std::vector<Damper::Link> links;
  for (Index q = 0; q < rule.points.size(); ++q)
    links.push_back(
        {{middle.body, on_part(parts, center.part,
                               center.position + (rule.points[q] - 0.5) * length * beam->axis)},
         std::nullopt,
         rule.weights[q]});
  return links;
}

void read_against(const Table& entry, const model::Case& model, Damper& damper) {
  const auto [part, absorber] = find_host(entry, "against", model);
  damper.against_absorber = absorber;
  const std::vector<model::Part>& parts = model.structure.parts;
  for (Damper::Link& link : damper.links) {
    if (!part)
      return;
    if (!link.at.point)
      entry.fail("against",
                 "to act against a part, a damper needs its point \"at\" on another part.");
    link.against = on_part(parts, *part, link.at.point->position);
    if (parts[*part].name == parts[link.at.point->part].name)
      entry.fail(
          "against",
          fmt::format("part \"{}\" cannot act against itself.\nName the other one in \"part\".",
                      parts[*part].name));
    require_near(entry, "at", parts, *link.against, parts[*part].beam ? 1e-3 : 1);
  }
}

/// The bar's diameter in the middle of a damper.
double bar_diameter(const Table& entry, const Damper& damper, const model::Case& model) {
  const model::Anchor& anchor = damper.links.front().at;
  if (beam_at(anchor, model) == nullptr || !entry.has("length"))
    entry.fail("", fmt::format("this needs a bar that bends, and a \"length\" along it{}.",
                               damper.kind == "viscoelastic_layer" ? "; or an \"area\"" : ""));
  const model::PartPoint middle =
      on_part(model.structure.parts, anchor.point.value().part, entry.vector("at"));
  const model::Beam& beam = model.structure.parts[middle.part].beam.value();
  return beam.outer_at(beam.way(middle.position));
}

void read_film(const Table& entry, const model::Case& model, Damper& damper) {
  const double R =
      entry.number_or("diameter", bar_diameter(entry, damper, model), Bounds::positive()) / 2;
  const double L = entry.number("length");
  const double h = damper.clearance = entry.number("clearance", Bounds::positive(R / 5));
  const double flow = pi * entry.number("viscosity", Bounds::positive()) * R * L / (h * h * h);
  if (damper.kind == "squeeze_film") {
    damper.damping = (entry.text("film") == "full" ? 12 : 6) * flow * R * R;
  } else {
    damper.damping = flow * L * L;
    damper.stiffness = entry.number("pressure", Bounds::positive()) * R * L / h;
  }
}

void read_layer(const Table& entry, const model::Case& model, Damper& damper) {
  const double area = entry.has("area")
                          ? entry.number("area", Bounds::positive())
                          : bar_diameter(entry, damper, model) * entry.number("length");
  damper.stiffness = square(entry.number("preload_factor", Bounds::positive())) *
                     entry.number("modulus", Bounds::positive()) * area /
                     entry.number("thickness", Bounds::positive());
  damper.loss_factor = entry.number("loss_factor", Bounds::non_negative(2));
}

Damper read_damper(const Table& entry, const std::string& kind, const model::Case& model) {
  const model::Anchor anchor = read_anchor(entry, model, damper_reach);
  Damper damper{"", kind, {{anchor}}, std::nullopt, read_directions(entry, anchor, model)};
  if (entry.has("length"))
    damper.links = spread_links(entry, anchor, model);
  if (entry.has("against"))
    read_against(entry, model, damper);
  if (entry.has("frequency"))
    damper.omega = 2 * pi * entry.number("frequency", Bounds::positive());
  if (kind == "spring")
    damper.stiffness = entry.number("stiffness", Bounds::positive());
  else if (kind == "viscoelastic_layer")
    read_layer(entry, model, damper);
  else if (kind == "dashpot" || kind == "mr_damper")
    damper.damping = entry.number("damping", Bounds::non_negative());
  else
    read_film(entry, model, damper);
  if (kind == "mr_damper")
    damper.yield = read_yield(entry, model);
  return damper;
}

/// A measured mode or an absorber moves the parts too, but the finite elements know of neither.
void add_springs(Damper& damper, model::Case& model) {
  const model::Damper::Link& first = damper.links.front();
  damper.in_modes =
      !damper.against_absorber && !first_measured(model, first.at.body) &&
      !(first.against && first_measured(model, model.structure.parts[first.against->part].body));
  if (!damper.in_modes || damper.stiffness == 0)
    return;
  const Mat3 stiffness = model::Relaxation(damper.loss_factor).at_rest * damper.stiffness *
                         damper.directions * damper.directions.transpose();
  for (const Damper::Link& link : damper.links)
    model.structure.springs.push_back(
        {link.at.point.value(), link.against, link.share * stiffness});
}

} // namespace

Host find_host(const Table& entry, const std::string& key, const model::Case& model) {
  struct Named {
    std::string name;
  };
  std::vector<Named> all;
  for (const auto& names : {names_of(model.absorbers), names_of(model.structure.parts)})
    for (const std::string& name : names)
      all.push_back({name});
  const int index = entry.index_of(key, entry.text(key), all, "part or absorber");
  return index < count(model.absorbers) ? Host{std::nullopt, index}
                                        : Host{index - count(model.absorbers), std::nullopt};
}

std::vector<model::Absorber> read_absorbers(const Table& top, const model::Case& model) {
  std::vector<model::Absorber> absorbers;
  const std::vector<std::string> parts = names_of(model.structure.parts);
  for (const Table& entry : top.tables("absorber")) {
    model::Absorber absorber{unique_name(entry, "absorber", names_of(absorbers)),
                             read_anchor(entry, model, damper_reach)};
    if (std::find(parts.begin(), parts.end(), absorber.name) != parts.end())
      entry.fail("name", fmt::format("a part has the name \"{}\" too.", absorber.name));
    absorber.directions = read_directions(entry, absorber.at, model);
    absorber.mass = entry.number("mass", Bounds::positive());
    absorber.stiffness = entry.number("stiffness", Bounds::positive());
    absorber.damping = entry.number("damping", Bounds::non_negative());
    absorbers.push_back(absorber);
  }
  return absorbers;
}

void read_dampers(const Table& top, model::Case& model) {
  for (const char* kind : {"dashpot", "spring", "squeeze_film", "hydrostatic_bearing",
                           "viscoelastic_layer", "mr_damper"}) {
    std::vector<std::string> names;
    for (const Table& entry : top.tables(kind)) {
      Damper damper = read_damper(entry, kind, model);
      damper.name = names.emplace_back(unique_name(entry, kind, names));
      add_springs(damper, model);
      model.dampers.push_back(std::move(damper));
    }
  }
}

void read_tuning(const Table& table, model::Case& model) {
  if (model.absorbers.empty() || !model.stability)
    table.fail("",
               "[tuning] needs an [[absorber]], and [stability] for the depth that it maximises.");
  model::TuningRequest& request = model.tuning.emplace();
  request.where = table.where();
  std::set<int> chosen;
  for (const std::string& name : table.has("absorbers")
                                     ? table.non_empty("absorbers", table.names("absorbers"))
                                     : names_of(model.absorbers))
    chosen.insert(table.index_of("absorbers", name, model.absorbers, "absorber"));
  request.absorbers.assign(chosen.begin(), chosen.end());
  const auto range = [&](const char* key) -> std::optional<std::array<double, 2>> {
    if (!table.has(key))
      return std::nullopt;
    const std::vector<double> ends = table.series(key, Bounds::positive());
    if (ends.size() != 2 || ends[0] >= ends[1])
      table.fail(key, fmt::format("\"{}\" must be [lowest, highest].", key));
    return std::array{ends[0], ends[1]};
  };
  request.stiffness = range("stiffness");
  request.damping = range("damping");
  request.stiffness_factors = table.series("stiffness_factors", Bounds::positive());
  request.damping_factors = table.series("damping_factors", Bounds::non_negative());
  if (request.stiffness_factors.size() * request.damping_factors.size() > limits::series)
    table.fail("stiffness_factors",
               fmt::format("the map is above the limit of {} points.", limits::series));
}

} // namespace lenz::input
