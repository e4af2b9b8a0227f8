#include "schema_builders.h"

namespace lenz::input::declare {

Keys measurement_keys() {
  static const Section frf{
      "[[measured_frf]]",
      "A tap test at the cut. Modes are fitted to it, and each counts as a `[[mode]]`.",
      {plain(Kind::text, "name", "Default: `frf1`, `frf2`, …"),
       plain(Kind::files, "file",
             "An FRF or raw taps, as UFF 58 or 58b or in columns. Raw taps may be in several."),
       plain(Kind::integer, "function",
             "UFF: the FRF or the response, from 1. Default: the only one, or that of the driving "
             "point along `direction`."),
       plain(Kind::integer, "column",
             "Raw taps in columns: the response, from 1. Default: the same."),
       plain(Kind::text, "unit",
             "Of the file's numbers, response per force: such as `\"m/N\"`, `\"(mm/s)/N\"` or "
             "`\"g/N\"`. Default: the file's."),
       body_key("What was tapped.", "\"tool\""),
       plain(Kind::direction, "direction", "Of the hammer and the sensor."),
       plain(Kind::flag, "reversed", "Whether the sensor faced the other way.", "false"),
       number("from", units::frequency,
              "The start of the band. Default: after the noisy first bins."),
       number("to", units::frequency,
              "Its end. Default: the file's, or where the hammer's force has fallen by 20 dB."),
       plain(Kind::integer, "max_modes", "Fewer are fitted if the rest is noise.", "20")}};
  static const Section tap{
      "[[measured_tap]]",
      "The ringing after a blow. Its logarithmic decrement is reported.",
      {plain(Kind::text, "name", "Default: `tap1`, `tap2`, …"),
       plain(Kind::text, "file", "A time record, as UFF 58 or 58b or in columns."),
       plain(Kind::integer, "column", "The sensor's, from 1. Default: the last that is no force."),
       plain(Kind::integer, "function", "UFF: the same."),
       number("frequency", units::frequency,
              "Of the mode, within a tenth. Default: the strongest.")}};
  return {nested(Kind::tables, "measured_frf", frf), nested(Kind::tables, "measured_tap", tap)};
}

} // namespace lenz::input::declare
