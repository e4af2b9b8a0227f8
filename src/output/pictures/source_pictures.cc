#include "output/writers.h"
#include "solid_pictures.h"

namespace lenz::output {
namespace {

Piece magnets(const model::Sources& sources, const Communicator& comm) {
  Piece piece;
  Points remanence;
  for (const model::Magnet& magnet : sources.magnets) {
    const int added = add_block(piece, magnet.block, magnet.block.lengths().maxCoeff() / 2, comm);
    remanence.insert(remanence.end(), added, magnet.remanence);
  }
  piece.add_vectors("remanence", remanence);
  return piece;
}

Piece coils(const model::Sources& sources, const Communicator& comm) {
  Piece piece;
  Points J;
  for (const model::Coil& coil : sources.coils)
    for (const geometry::Block& block : coil.winding) {
      add_block(piece, block, block.lengths().maxCoeff() / 2, comm);
      while (J.size() < piece.points.size())
        J.emplace_back(
            coil.current_density *
            block.chart.directions(block.chart.coordinates(piece.points[J.size()])).col(1));
    }
  piece.add_vectors("J", J);
  return piece;
}

Piece iron(const std::vector<magnetics::IronCell>& cells) {
  Piece piece;
  Points B;
  for (const magnetics::IronCell& cell : cells) {
    const int first = count(piece.points);
    piece.tetrahedra.push_back({first, first + 1, first + 2, first + 3});
    for (int corner = 0; corner < 4; ++corner) {
      piece.points.emplace_back(cell.corners.col(corner));
      B.emplace_back(cell.flux_density.col(corner));
    }
  }
  piece.add_vectors("B", B);
  return piece;
}

/// A box of air that reaches half the largest source's size beyond the sources.
Piece surroundings(const model::Sources& sources, const magnetics::Fields& fields,
                   const Communicator& comm) {
  geometry::Box box;
  double margin = 0;
  for (const geometry::Block& block : sources.blocks()) {
    box.extend(block.bounds());
    margin = std::max(margin, block.bounds().sizes().maxCoeff() / 2);
  }
  // An odd margin keeps the samples off the sources' edges, where B is unbounded.
  const Vec3 sizes = box.sizes().array() + 2.0137 * margin;
  Piece piece;
  add_block(piece, geometry::cuboid(box.center(), Mat3::Identity(), sizes),
            std::cbrt(sizes.prod()) / 32, comm);
  piece.add_vectors("B", fields.steady->flux_density(piece.points));
  const std::vector<int> varying = sources.varying();
  for (int k = 0; k < count(varying); ++k)
    piece.add_vectors("B_" + sources.coils[varying[k]].name,
                      fields.varying[k].flux_density(piece.points));
  return piece;
}

} // namespace

void write_source_pictures(const ResultFolder& folder, const model::Sources& sources,
                           const magnetics::Fields& fields) {
  if (!sources.magnets.empty())
    write_pieces(folder, "magnets", magnets(sources, folder.comm()));
  if (!sources.iron.empty() && fields.steady)
    write_pieces(folder, "iron", iron(fields.iron));
  if (!sources.coils.empty() && !sources.coils.front().winding.empty())
    write_pieces(folder, "coils", coils(sources, folder.comm()));
  if (fields.steady)
    write_pieces(folder, "field", surroundings(sources, fields, folder.comm()));
}

} // namespace lenz::output
