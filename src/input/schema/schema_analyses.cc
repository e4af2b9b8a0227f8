#include "lenz/model/case.h"
#include "schema_builders.h"

#include <fmt/format.h>

namespace lenz::input::declare {
namespace {

Keys port_keys() {
  return {point("at", "The point. Not needed on a body known by measured modes alone."),
          plain(Kind::direction, "direction", "Along which it acts or measures."),
          plain(Kind::text, "part", "What the point belongs to. Default: the nearest part."),
          body_key("Default: that of the part, or of the first measured mode.")};
}

/// A force at the entry's own point, and a response there or elsewhere.
Keys transfer_keys() {
  static const Section response{"response", "Where the displacement is taken.", port_keys()};
  return Keys{plain(Kind::text, "name", "Labels the results. Default: its number, from 1.")} +
         port_keys() +
         Keys{nested(Kind::table, "response", response, "Default: at the force, along it.")};
}

const Section& statics() {
  static const Section force{"[[static.force]]",
                             "A steady force.",
                             {point("at", "Where it acts."),
                              measured(Kind::vector, "force", units::force, "Its vector."),
                              plain(Kind::text, "part", "Default: the nearest part.")}};
  static const Section section{
      "[static]",
      "The deflection under steady loads.",
      {nested(Kind::tables, "force", force),
       measured(Kind::vector, "gravity", units::acceleration, "Acts on all mass.", "[0, 0, 0]"),
       measured(Kind::vectors, "points", units::length,
                "Where the deflection is reported. Default: at the forces.")}};
  return section;
}

} // namespace

Keys analysis_keys() {
  static const Section field{"[field]",
                             "The steady flux density at some points.",
                             {measured(Kind::vectors, "points", units::length, "Where.")}};
  static const Section modes{
      "[modes]",
      "Natural frequencies, and damping ratios with and without dampers.",
      {plain(Kind::integer, "count",
             "How many modes of the parts all analyses use. If it is left out, a cut takes as many "
             "more as it needs.",
             fmt::to_string(model::Case().mode_count)),
       number("spindle_speed", units::spindle_speed,
              "Of a bar that `rotates`, if no `[cut]` gives one. Default: at rest.")}};
  static const Section damping{
      "[damping]",
      "The eddy damping matrix, of the rigid coordinates or of the modes.",
      {measured(Kind::series, "frequencies", units::frequency,
                "Where damping and stiffness are wanted, besides zero.", "[]")}};
  static const Section frf{
      "[[frf]]", "A frequency response: displacement per force.",
      transfer_keys() +
          Keys{measured(Kind::series, "frequencies", units::frequency,
                        "Default: 2000 of them, to a quarter above the highest mode.")}};
  static const Section tap{"[[tap]]", "The decay after a hammer blow.",
                           transfer_keys() +
                               Keys{number("impulse", units::impulse, "Of the blow.", "0.01"),
                                    number("duration", units::time,
                                           "Default: until the strongest mode without dampers has "
                                           "fallen to 1%, within 10 to 200 periods.")}};
  static const Section transient{
      "[transient]",
      "The cut in time: forces, vibration and a chatter verdict. Needs `[tool]` and `[cut]`.",
      {plain(Kind::integer, "revolutions", "How long. Default with a `path`: to its end."),
       plain(Kind::integer, "steps_per_revolution",
             "Default: 24 to a period of the highest mode and to the arc of cut, and at least 360. "
             "It is raised to a multiple of the teeth, and up to threefold to fit an uneven "
             "pitch.")}};
  static const Section induced{
      "[induced]",
      "The currents, forces and motion that varying coils and fields cause. Rigid parts are held "
      "still unless the case asks for some motion.",
      {number("duration", units::time,
              "Of a history from rest. Alternating sources get their steady state without one."),
       measured(Kind::vectors, "points", units::length, "Where the displacement is reported.")}};
  static const Section output{
      "[output]",
      "What is written for ParaView.",
      {plain(Kind::flag, "vtk", "Whether anything is.", fmt::to_string(model::OutputRequest().vtk)),
       plain(Kind::integer, "coordinates", "How many motions get their eddy currents written.",
             fmt::to_string(model::OutputRequest().coordinates)),
       plain(Kind::integer, "frames", "Of an animated pass.",
             fmt::to_string(model::OutputRequest().frames)),
       measured(Kind::series, "frequencies", units::frequency,
                "At which the eddy currents' amplitude and phase are written.", "[]")}};
  return {nested(Kind::table, "field", field),
          nested(Kind::table, "modes", modes),
          nested(Kind::table, "damping", damping),
          nested(Kind::table, "static", statics()),
          nested(Kind::tables, "frf", frf),
          nested(Kind::tables, "tap", tap),
          nested(Kind::table, "transient", transient),
          nested(Kind::table, "induced", induced),
          nested(Kind::table, "output", output)};
}

} // namespace lenz::input::declare
