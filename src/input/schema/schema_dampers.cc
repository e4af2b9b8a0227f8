#include "schema_builders.h"

namespace lenz::input::declare {
namespace {

Keys place_keys() {
  return {plain(Kind::text, "name", "Default: the section's name and a number."),
          point("at", "Where it acts. Not needed on a body known by measured modes alone."),
          plain(Kind::text, "part", "What it acts on. Default: the nearest part."),
          body_key("Default: that of the part, or of the first measured mode."),
          plain(Kind::direction, "direction",
                "Along which it acts. Default: both ways across a bar, across a wall, or along the "
                "body's first measured mode.")};
}

/// Of what acts between two things.
Keys link_keys() {
  return place_keys() +
         Keys{plain(Kind::text, "against", "A part or an absorber. Default: the ground.")};
}

Key spread() {
  return length("length", "On a bar: it is spread evenly over this much, centred on `at`.");
}

Keys film_keys() {
  return link_keys() + Keys{length("length", "Along the bar, centred on `at`."),
                            length("diameter", "Default: the bar's at `at`."),
                            length("clearance", "Radial, h."),
                            number("viscosity", units::viscosity, "Of the fluid, μ.")};
}

Key matched_frequency(const char* meaning) {
  return number("frequency", units::frequency, meaning);
}

Keys passive_keys() {
  static const Section absorber{
      "[[absorber]]", "A mass on a spring and a dashpot. It may carry magnets and iron.",
      place_keys() + Keys{number("mass", units::mass, "With all that it carries."),
                          number("stiffness", units::stiffness, "In each direction."),
                          number("damping", units::damping, "The same.", "0")}};
  static const Section dashpot{
      "[[dashpot]]", "A viscous damper.",
      link_keys() + Keys{spread(), number("damping", units::damping, "In each direction.")}};
  static const Section spring{
      "[[spring]]", "A spring.",
      link_keys() + Keys{spread(), number("stiffness", units::stiffness, "In each direction.")}};
  static const Section film{
      "[[squeeze_film]]", "A film around a bar, with closed ends: c = 6πμR³L/h³.",
      film_keys() +
          Keys{choice("film", {"half", "full"},
                      "A full film does not cavitate, and damps twice as much.", "\"half\"")}};
  static const Section bearing{
      "[[hydrostatic_bearing]]", "A bearing around a bar: k = pDL/(2h) and c = πμRL³/h³.",
      film_keys() + Keys{number("pressure", units::pressure, "Of the supply, p.")}};
  static const Section layer{
      "[[viscoelastic_layer]]", "A ring around a bar, or a pad: k = (EA/t)(1 + iη).",
      link_keys() +
          Keys{spread(),
               number("area", units::area, "A. Default on a bar: its diameter times `length`."),
               length("thickness", "t."),
               number("modulus", units::pressure, "The storage modulus E."),
               number("loss_factor", units::ratio, "η."),
               number("preload_factor", units::ratio, "Multiplies E and divides t.", "1"),
               matched_frequency(
                   "Where E and η hold. Default: that of the mode that strains it most.")}};
  return {nested(Kind::tables, "absorber", absorber),
          nested(Kind::tables, "dashpot", dashpot),
          nested(Kind::tables, "spring", spring),
          nested(Kind::tables, "squeeze_film", film),
          nested(Kind::tables, "hydrostatic_bearing", bearing),
          nested(Kind::tables, "viscoelastic_layer", layer)};
}

Keys mr_keys() {
  static const Section damper{
      "[[mr_damper]]", "A magnetorheological damper: dry friction beside a dashpot (Bingham).",
      link_keys() +
          Keys{number("damping", units::damping, "Once it slips.", "0"),
               pairs("yield_force", units::current, units::force,
                     "[current, force]; or give the next two."),
               pairs("yield_stress", units::flux_density, units::pressure,
                     "[B, stress] of the fluid, for the computed field."),
               number("area", units::area, "That is sheared."),
               point("field_at", "Where the fluid's B is taken. Default: `at`."),
               matched_frequency(
                   "At which it is linearised. Default: that of the mode that strains it most.")}};
  static const Section supply{
      "[mr]",
      "The supply of all `[[mr_damper]]`s, and of modes with `at_current`.",
      {number("current", units::current, "In all analyses.", "0"),
       plain(Kind::text, "coil",
             "The `[[coil]]` that carries the current. Its own `current` then counts."),
       length("amplitude",
              "Of the motion at which yield forces are linearised, for all but a transient."),
       number("max_current", units::current,
              "Asks for the least current, up to this, at which the `[cut]` is stable. Needs "
              "`[stability]`.")}};
  return {nested(Kind::tables, "mr_damper", damper), nested(Kind::table, "mr", supply)};
}

} // namespace

Keys damper_keys() {
  static const Section tuning{
      "[tuning]",
      "Tunes absorbers for the greatest chatter-free depth, and runs all other analyses with the "
      "result. Needs `[stability]`.",
      {plain(Kind::names, "absorbers", "Default: all."),
       measured(Kind::series, "stiffness", units::stiffness,
                "[lowest, highest]. Default: it stays as it is."),
       measured(Kind::series, "damping", units::damping, "The same."),
       measured(Kind::series, "stiffness_factors", units::ratio,
                "Of the map of detuning, on the tuned value.",
                "{ from = 0.5, to = 1.5, count = 11 }"),
       measured(Kind::series, "damping_factors", units::ratio, "The same.", "[0.25, 0.5, 1, 2]")}};
  return passive_keys() + mr_keys() + Keys{nested(Kind::table, "tuning", tuning)};
}

} // namespace lenz::input::declare
