#include "schema_builders.h"

namespace lenz::input::declare {
namespace {

Key milling_direction(const char* fallback = "") {
  return choice("direction", {"up", "down"},
                "Up-milling enters at 0°; down-milling leaves at 180°.", fallback);
}

Keys coefficient_keys() {
  static const Section fit{
      "[tool.fit]",
      "Takes the shear and edge coefficients from mean forces, measured with this cutter feeding "
      "along +x.",
      {plain(Kind::text, "file",
             "Columns of feed per tooth, Fx, Fy and Fz, with units in their headers."),
       choice("measured_on", {"tool", "workpiece"}, "What the forces act on.", "\"tool\""),
       length("axial_depth", "Of those cuts."), length("radial_depth", "Default: a slot."),
       milling_direction("\"down\"")}};
  const auto shear = [](const char* name, const char* meaning, const char* fallback) {
    return measured(Kind::profile, name, units::pressure, meaning, fallback);
  };
  const auto edge = [](const char* name, const char* meaning) {
    return measured(Kind::profile, name, units::force_per_length, meaning, "0");
  };
  return {
      shear("tangential_coefficient", "Force per chip area, against the speed.", ""),
      shear("radial_coefficient", "The same, along the edge's inward normal.", ""),
      shear("axial_coefficient", "The same, up along the edge.", "0"),
      edge("tangential_edge_coefficient", "Force per chip width, whatever its thickness."),
      edge("radial_edge_coefficient", "The same."),
      edge("axial_edge_coefficient", "The same."),
      choice("chip_width", {"edge", "height"},
             "Whether the coefficients count the width along the edge or along the axis.",
             "\"edge\""),
      number("process_damping", units::force_per_length,
             "Normal force per chip width, times the cutting speed over the speed of vibration.",
             "0"),
      nested(Kind::table, "fit", fit)};
}

const Section& tool_section() {
  static const Section section{
      "[tool]",
      "The milling cutter. Its axis is +z and it turns clockwise seen from +z. Boring needs only "
      "`radial_coefficient`, and may have `tangential_coefficient`.",
      Keys{choice("type", {"flat", "bull_nose", "ball", "face_mill"},
                  "Default: what the other keys imply."),
           length("diameter", "Over the teeth; for a face mill, at the floor."),
           plain(Kind::integer, "teeth", "Their number."),
           number("helix_angle", units::angle,
                  "Positive when the tip leads; an insert's axial rake.", "\"0 deg\""),
           length("corner_radius", "Bull nose or face mill: of the edge at the tip."),
           number("lead_angle", units::angle, "Face mill: of the main edge, from the floor."),
           number("minor_edge_angle", units::angle, "Of the edge that leaves the floor's finish.",
                  "\"3 deg\""),
           measured(Kind::series, "pitch", units::angle,
                    "From each tooth to the one that follows it. Default: even."),
           measured(Kind::series, "runout", units::length,
                    "How far each tooth stands out from the axis."),
           measured(Kind::series, "axial_runout", units::length,
                    "How far each stands out below the tip."),
           point("tip",
                 "Where the tip is on the parts with `body = \"tool\"`. Default: the middle of "
                 "their lowest face.")} +
          coefficient_keys()};
  return section;
}

const Section& cut_section() {
  static const Section variation{
      "speed_variation",
      "A sine wave on the spindle speed, in a transient. The feed per tooth stays constant.",
      {number("amplitude", units::ratio, "Relative to the speed."),
       plain(Kind::integer, "revolutions", "In one cycle.")}};
  static const Section section{
      "[cut]",
      "The cutting conditions. Lobes need no `spindle_speed`, and `axial_depth` only with a "
      "`path`.",
      {choice("process", {"milling", "boring", "turning"}, "Boring and turning are the same model.",
              "\"milling\""),
       milling_direction(),
       length("radial_depth", "The width of the cut; the diameter for a slot."),
       length("axial_depth", "The depth of the cut; in boring, the chip's width."),
       length("feed_per_tooth",
              "The mean advance from one tooth to the next; in boring, the chip's thickness."),
       number("spindle_speed", units::spindle_speed,
              "Of a transient, and of a bar that `rotates`."),
       nested(Kind::table, "speed_variation", variation),
       measured(Kind::vectors, "path", units::length,
                "The level corners that the middle of the tip passes. Given as [x, y], they lie "
                "`axial_depth` below the workpiece's top. Teeth cut only where they meet a part."),
       point("at", "Without a `path`: where on the workpiece the tip stays, feeding along +x. "
                   "Default: `axial_depth` below the middle of its top. Boring: the edge."),
       plain(Kind::direction, "normal",
             "Boring: of the cut surface, from the tool into the material."),
       plain(
           Kind::direction, "speed_direction",
           "Boring with a tangential coefficient: in which the edge moves through the material.")}};
  return section;
}

} // namespace

Keys cutting_keys() {
  static const Section stability{
      "[stability]",
      "The lowest depth that chatters, against spindle speed. Needs `[tool]` and `[cut]`.",
      {measured(Kind::series, "spindle_speeds", units::spindle_speed, "Boring may do without."),
       length("max_depth",
              "Where the search ends. Default: the cutter's diameter, or 100 mm for boring."),
       choice("method", {"floquet", "zero_order"},
              "For milling. The second averages the force over a period.", "\"floquet\""),
       plain(Kind::integer, "positions",
             "With a `path`: at how many evenly spaced places the lobes are listed. The weakest "
             "places are searched for besides.",
             "5"),
       added_later(plain(Kind::flag, "recommend", "Whether a cut is recommended.", "true")),
       number("depth_margin", units::ratio, "How far the recommended depth stays below the limit.",
              "0.2"),
       number("speed_margin", units::ratio, "It does so at all speeds this close to its own.",
              "0.02"),
       added_later(length("min_depth", "The least practical depth, about a cutting edge's radius.",
                          "\"0.02 mm\"")),
       added_later(length("max_vibration", "Of the recommended cut, rms.", "\"0.05 mm\"")),
       added_later(length("max_form_error", "By how much its surface may miss the ideal one.",
                          "\"0.1 mm\"")),
       added_later(number("max_gap_closure", units::ratio,
                          "The share of a gap to a magnet, or of a film, that it may close.",
                          "0.1"))}};
  return {nested(Kind::table, "tool", tool_section()), nested(Kind::table, "cut", cut_section()),
          nested(Kind::table, "stability", stability)};
}

} // namespace lenz::input::declare
