#include "batch.h"
#include "lenz/output/csv.h"
#include "lenz/output/vtk.h"
#include "lenz/output/write_results.h"

#include <fmt/format.h>

namespace lenz::study {
namespace {

using model::PlacementRequest;

struct PlacementMap {
  std::vector<double> frequencies; ///< of each mode
  std::vector<int> possible;       ///< the places where the magnet fits
  Matrix added;                    ///< a row for each mode, and a column for each of those places

  PlacementMap(const PlacementRequest& request, const std::map<int, Row>& rows,
               Progress& progress) {
    const int n_places = count(request.places);
    std::string refusal;
    std::string warning;
    int n_warned = 0;
    for (const auto& [place, row] : rows) {
      if (row.error.empty() && place < n_places)
        possible.push_back(place);
      if (!row.error.empty() && (refusal.empty() || place == n_places))
        refusal = row.error;
      if (!row.warnings.empty() && n_warned++ == 0)
        warning = fmt::to_string(fmt::join(row.warnings, " "));
    }
    if (n_warned > 0)
      progress.warn(fmt::format("{} positions have warnings. The first: {}", n_warned, warning));
    if (possible.empty() || (request.without && !rows.at(n_places).error.empty()))
      throw InputError(request.where, "the map cannot be made.\n" + refusal);
    if (count(possible) < n_places)
      progress.warn(fmt::format("{} of {} positions are left out of the map. The first: {}",
                                n_places - count(possible), n_places, refusal));
    const std::vector<Json>& first = rows.at(possible.front()).outputs;
    for (int k = 0; k < count(first) && first[k].is_number(); k += 2)
      frequencies.push_back(first[k]);
    const auto ratio = [&](int place, Index mode) {
      const Json& value = rows.at(place).outputs[2 * mode + 1];
      return value.is_number() ? value.get<double>() : 0;
    };
    added = Matrix::NullaryExpr(count(frequencies), count(possible), [&](Index mode, Index k) {
      return ratio(possible[k], mode) - (request.without ? ratio(n_places, mode) : 0);
    });
  }
};

/// Cells with a corner where the magnet does not fit are left out.
output::Piece map_picture(const PlacementRequest& request, const PlacementMap& map) {
  output::Piece piece;
  Points centers;
  Eigen::VectorXi numbers = Eigen::VectorXi::Constant(count(request.places), -1);
  for (const int place : map.possible) {
    numbers[place] = count(piece.points);
    piece.points.push_back(request.places[place].on_part);
    centers.push_back(request.places[place].center);
  }
  piece.set_surface(numbers.reshaped(request.n_columns, Eigen::AutoSize));
  piece.add_vectors("magnet_center", centers);
  for (Index mode = 0; mode < map.added.rows(); ++mode)
    piece.arrays.emplace_back(fmt::format("added_damping_ratio_mode{}", mode + 1),
                              map.added.row(mode));
  return piece;
}

std::string map_table(const output::Piece& picture) {
  output::Csv csv;
  csv.add_xyz("magnet_center", "m", picture.arrays.front().second.transpose());
  for (int k = 1; k < count(picture.arrays); ++k)
    csv.add(picture.arrays[k].first, "1", picture.arrays[k].second.transpose());
  return csv.text();
}

/// Returns the closing lines.
std::string add_best_places(const PlacementRequest& request, const PlacementMap& map, Json& json) {
  std::string text = "\nMode            adds at most    with its centre at [mm]\n";
  for (Index mode = 0; mode < map.added.rows(); ++mode) {
    int best = 0;
    const double ratio = map.added.row(mode).maxCoeff(&best);
    const Vec3& center = request.places[map.possible[best]].center;
    json["best"].push_back({{"frequency", map.frequencies[mode]},
                            {"added_damping_ratio", ratio},
                            {"center", {center.x(), center.y(), center.z()}}});
    text +=
        fmt::format("{:>3} {:>8.5g} Hz {:>11.3f}%    {:g}\n", mode + 1, map.frequencies[mode],
                    100 * ratio, fmt::join(Vec3((1e5 * center).array().round() / 100 + 0.0), ", "));
  }
  return text;
}

} // namespace

std::string run_placement(const CaseFile& file, const RunOptions& options, const Communicator& comm,
                          output::Terminal& terminal) {
  const PlacementRequest& request = file.loaded.model.placement.value();
  const int n_places = count(request.places);
  const auto settings = [&](int design) {
    return design < n_places ? request.places[design].settings
                             : std::vector{request.without.value()};
  };
  model::StudyRequest rows = request.rows;
  const int n_modes =
      file.loaded.model.mode_count + model::count_resonances(file.loaded.model.measured_modes);
  for (int k = 0; k < n_modes; ++k)
    for (const char* value : {"frequency", "eddy_damping_ratio"})
      rows.outputs.push_back(fmt::format("modes.{}.{}", k, value));
  terminal.stage("placement map");
  Journal journal(file, options, comm);
  const BatchRows found = run_batch(file, rows, n_places + (request.without ? 1 : 0), settings,
                                    journal, comm, terminal);

  terminal.stage("output");
  const output::ResultFolder results(options.folder, comm);
  Json json{{"positions", n_places}, {"resumed", found.n_resumed}};
  std::string closing;
  comm.on_root([&] {
    const PlacementMap map(request, found.rows, terminal);
    const output::Piece picture = map_picture(request, map);
    output::write_whole(results, "placement_map", picture);
    results.write("placement_map.csv", map_table(picture));
    json["left_out"] = n_places - count(map.possible);
    closing = add_best_places(request, map, json);
  });
  output::write_summary(results, file.loaded.model, file.loaded.resolved, {{"placement_map", json}},
                        terminal);
  comm.on_root([&] { journal.remove(); });
  return closing;
}

} // namespace lenz::study
