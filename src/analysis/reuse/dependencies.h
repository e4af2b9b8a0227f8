#pragma once

#include "lenz/model/case.h"

/// All that each costly result depends on, as text. Saved reduced models hold these texts, so a
/// change to them needs a new format.
namespace lenz::analysis {

/// Of the natural modes. The residual modes depend on the loads too.
std::string structure_key(const model::Case& model);
std::string loads_key(const std::vector<model::PartPoint>& loads);
std::string sources_key(const model::Case& model);
/// Of the field's mesh, which follows the points where it must be accurate.
std::string field_key(const model::Case& model);
/// Of the coordinates beyond the computed modes.
std::string coordinates_key(const model::Case& model);
/// Beside the parts, of their conductivity and of how thin a skin their currents have.
std::string conduction_key(const model::Case& model);
/// Of the frequencies at which the eddy currents must be accurate.
std::string frequencies_key(const model::Case& model);
/// Of the stock that is gone some way along the path.
std::string stock_key(const model::Case& model, double distance);

/// A measured mode moves its whole body along one direction, so what was solved for one serves any
/// other of that body and direction. This gives the amplitudes of the measured modes in a saved
/// `coordinates_key` for those of a case whose FRFs have been fitted anew; none if it cannot.
std::optional<Matrix> refitted_modes(const std::string& saved, const model::Case& model);

} // namespace lenz::analysis
