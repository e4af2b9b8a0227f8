#include "schema_builders.h"

namespace lenz::input::declare {

namespace {

Keys vary_keys() {
  return {plain(Kind::text, "key", "Its path, as for `--set`."),
          plain(Kind::names, "also", "More paths that get the same value."),
          plain(Kind::values, "values", "As that key takes them.")};
}

Key ranks_key() {
  return plain(Kind::integer, "ranks_per_design", "How many MPI ranks work on one design.", "1");
}

Key placement_key() {
  static const Section map{
      "[placement_map]",
      "The damping that one magnet adds to each mode, wherever it is put over a part.",
      {plain(Kind::text, "magnet", "Its name. Not needed if there is only one."),
       plain(Kind::text, "part", "Default: the one nearest to the magnet."),
       length("spacing", "Between positions. Default: half the magnet's width, or more on a part "
                         "that would have over some 300."),
       ranks_key()}};
  return nested(Kind::table, "placement_map", map);
}

Key optimise_key() {
  static const Section vary{
      "[[optimise.vary]]", "A key that the search may change.",
      vary_keys() +
          Keys{plain(Kind::values, "range", "[lowest, highest], in place of `values`."),
               plain(Kind::values, "plus_minus",
                     "Changes, such as a gap's tolerance, to try either side of the optimum.")}};
  static const Section keep_out{"[[optimise.keep_out]]",
                                "A box that no magnet, iron or coil may enter.",
                                {point("size", "Its lengths along x, y and z."),
                                 point("center", "Its middle.", "[0, 0, 0]")}};
  static const Section optimise{
      "[optimise]",
      "Searches for the design with the best value of one output.",
      {plain(Kind::text, "maximise",
             "A path in the summary, such as `\"stability.chatter_free_depth\"`."),
       plain(Kind::text, "minimise", "The same, in place of `maximise`."),
       nested(Kind::tables, "vary", vary),
       measured(Kind::series, "max_magnet_mass", units::mass, "There is a search for each."),
       length("clearance", "The least gap from any magnet, iron or coil to any part.", "0"),
       nested(Kind::tables, "keep_out", keep_out),
       plain(Kind::integer, "evaluations",
             "The most designs for each mass and each combination of `values`.", "200"),
       plain(Kind::integer, "seed", "Of the first samples.", "1")}};
  return nested(Kind::table, "optimise", optimise);
}

} // namespace

Keys study_keys() {
  static const Section vary{
      "[[study.vary]]", "A key that changes from design to design.",
      vary_keys() + Keys{plain(Kind::values, "range",
                               "Latin hypercube: [lowest, highest], in place of `values`.")}};
  static const Section study{
      "[study]",
      "Runs many designs, and writes a row of results for each.",
      {plain(Kind::names, "outputs", "Paths in the summary, such as `\"damping.matrix.2.2\"`."),
       nested(Kind::tables, "vary", vary),
       choice("method", {"grid", "list", "latin_hypercube"},
              "Every combination; the first values, then the second, and so on; or a sample.",
              "\"grid\""),
       plain(Kind::integer, "samples", "Latin hypercube: how many designs."),
       plain(Kind::integer, "seed", "Latin hypercube: of its random numbers.", "1"), ranks_key()}};
  static const Section dashpot{
      "dashpot",
      "Where one dashpot stands for the eddy currents.",
      {point("at", "The point."), plain(Kind::direction, "direction", "Along which it acts."),
       plain(Kind::text, "part", "Default: the nearest part."),
       plain(Kind::integer, "mode",
             "Which of `modes` it matches, from 1. Default: the one that is most compliant there."),
       plain(Kind::integer, "node",
             "The number of that point in an Abaqus or CalculiX model; asks for its cards."),
       plain(Kind::text, "instance",
             "The Abaqus instance that has that node, or `\"\"` in a model without an assembly. "
             "Default: as in the part's `.inp` file."),
       plain(Kind::integer, "spare_number", "Of the node and the element that these cards add.",
             "999999"),
       choice("units", {"m", "mm"}, "Of the cards: m, kg, s or mm, t, s.", "\"m\"")}};
  static const Section exports{
      "[export]",
      "Writes the damping and the dynamics for other programs.",
      {nested(Kind::table, "dashpot", dashpot),
       plain(Kind::flag, "reduced_model",
             "Whether one is saved, for the top-level key of this name.", "false")}};
  return {plain(Kind::text, "reduced_model",
                "A file that `[export]` saved. It takes the place of every finite-element solve."),
          nested(Kind::table, "export", exports), nested(Kind::table, "study", study),
          placement_key(), optimise_key()};
}

} // namespace lenz::input::declare
