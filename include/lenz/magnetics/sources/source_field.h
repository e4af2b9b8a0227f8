#pragma once

#include "lenz/magnetics/sources/magnetisation.h"
#include "lenz/model/sources.h"

namespace lenz::magnetics {

/// The field of the magnets' remanence and of the coils, in closed form, and of what they induce in
/// permeable bodies.
class SourceField : public Field {
public:
  /// `strengths` has a factor for each coil.
  SourceField(model::Sources sources, std::vector<double> strengths, Magnetisation induced = {})
      : sources_(std::move(sources)), strengths_(std::move(strengths)),
        induced_(std::move(induced)) {}

  Points flux_density(const Points& points) const override;
  std::vector<geometry::Block> features() const override { return sources_.blocks(); }

  /// The share of some of `Sources::bodies`: their remanence, and what is induced in them.
  Points of_bodies(const std::vector<int>& bodies, const Points& points) const;
  /// The share of one magnet's remanence.
  FieldTerm remanence(int magnet) const;
  /// The coils' share, in free space.
  Points of_coils(Quantity quantity, const Points& points) const;
  /// A [T m] without the share of the magnets' remanence.
  Points vector_potential(const Points& points) const;

  const model::Sources& sources() const { return sources_; }
  const Magnetisation& induced() const { return induced_; }

private:
  model::Sources sources_;
  std::vector<double> strengths_;
  Magnetisation induced_;
};

} // namespace lenz::magnetics
