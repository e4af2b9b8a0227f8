#pragma once

#include "lenz/analysis/results.h"
#include "lenz/output/result_folder.h"
#include "output/summary/json_values.h"

/// Files for other programs. Each states its units, axes and scaling.
namespace lenz::output {

/// Writes the folder "export". Rank 0 alone calls it.
void write_exports(const ResultFolder& folder, const model::Case& model,
                   const analysis::Results& results);

Json equivalent_json(const model::DashpotRequest& request, const analysis::Equivalent& equivalent);

/// The system from each FRF's force to its displacement, as a MAT-file of level 4.
std::string state_space_file(const model::Case& model, const analysis::Response& response);
/// Data sets 164 and 58 of the Universal File Format.
std::string universal_file(const model::FrfRequest& request,
                           const dynamics::FrequencyResponse& frf);
/// Columns as CutPro's .frf files have them.
std::string cutpro_file(const dynamics::FrequencyResponse& frf);
/// For Abaqus and CalculiX.
std::string modal_damping_cards(const analysis::Vibration& vibration,
                                const dynamics::System& system);
std::string dashpot_cards(const model::DashpotRequest& request,
                          const analysis::Equivalent& equivalent);

} // namespace lenz::output
