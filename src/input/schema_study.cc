#include "schema_builders.h"

namespace lenz::input::declare {

Keys study_keys() {
  static const Section vary{
      "[[study.vary]]",
      "A key that changes from design to design.",
      {plain(Kind::text, "key", "Its path, as for `--set`."),
       plain(Kind::names, "also", "More paths that get the same value."),
       plain(Kind::values, "values", "As that key takes them."),
       plain(Kind::values, "range", "Latin hypercube: [lowest, highest], in place of `values`.")}};
  static const Section study{
      "[study]",
      "Runs many designs, and writes a row of results for each.",
      {plain(Kind::names, "outputs", "Paths in the summary, such as `\"damping.matrix.2.2\"`."),
       nested(Kind::tables, "vary", vary),
       choice("method", {"grid", "list", "latin_hypercube"},
              "Every combination; the first values, then the second, and so on; or a sample.",
              "\"grid\""),
       plain(Kind::integer, "samples", "Latin hypercube: how many designs."),
       plain(Kind::integer, "seed", "Latin hypercube: of its random numbers.", "1"),
       plain(Kind::integer, "ranks_per_design", "How many MPI ranks work on one design.", "1")}};
  static const Section dashpot{
      "dashpot",
      "Where one dashpot stands for the eddy currents.",
      {point("at", "The point."), plain(Kind::direction, "direction", "Along which it acts."),
       plain(Kind::text, "part", "Default: the nearest part."),
       plain(Kind::integer, "mode",
             "Which of `modes` it matches, from 1. Default: the one that is most compliant there."),
       plain(Kind::integer, "node",
             "The number of that point in an Abaqus or CalculiX model; asks for its cards."),
       plain(Kind::integer, "spare_number", "Of the node and the element that these cards add.",
             "999999"),
       choice("units", {"m", "mm"}, "Of the cards: m, kg, s or mm, t, s.", "\"m\"")}};
  static const Section exports{"[export]",
                               "Writes the damping and the dynamics for other programs.",
                               {nested(Kind::table, "dashpot", dashpot)}};
  return {nested(Kind::table, "export", exports), nested(Kind::table, "study", study)};
}

} // namespace lenz::input::declare
