#pragma once

#include "lenz/core/progress.h"
#include "lenz/model/case.h"
#include "mesh_import.h"

/// Each reader turns some sections of a case into the plain model, and checks them.
namespace lenz::input {

/// A solid, and the turn that its `rotation` gave it.
struct PlacedSolid {
  geometry::Block block;
  Mat3 turn;
};
/// `shape` is "plate", "cuboid", "cylinder", "ring" or "tube"; "sphere" gives the cylinder around
/// it.
PlacedSolid read_solid(const Table& entry, const std::string& shape);
/// The same for the entry's own `shape`, which may be "mesh" too. Warns of an unlikely size.
PlacedSolid read_solid(const Table& entry, bool part, MeshImport& meshes, Progress& progress);

/// The properties that a material must have.
struct MaterialNeeds {
  bool conductivity = false;
  bool density = false;
  bool elasticity = false;
};
/// Where the properties of materials are given [K].
constexpr double room_temperature = units::ice_point + 20;
double read_temperature(const Table& entry, double otherwise = room_temperature);
model::Material read_material(const Table& entry, const MaterialNeeds& needs,
                              double temperature = room_temperature);
model::Material library_material(const std::string& name);

model::Body read_body(const Table& entry);
/// The point at `key` on the entry's `part`, by default the nearest. `reach` is how far off that
/// part it may lie, in units of the part's size.
model::PartPoint read_part_point(const Table& entry, const std::string& key,
                                 const model::Structure& structure, double reach = 0.05);
/// The same for a position that is already known.
model::PartPoint attach(const Table& entry, const std::string& key, const Vec3& position,
                        const model::Structure& structure, double reach = 0.05);

model::Sources read_sources(const Table& top, const std::vector<model::Part>& parts,
                            MeshImport& meshes, Progress& progress);
std::vector<model::Iron> read_iron(const Table& top, MeshImport& meshes, Progress& progress);
/// Coils and uniform fields.
std::vector<model::Coil> read_coils(const Table& top);

/// The magnets that an entry's `array` and `pair_across` make of one.
std::vector<model::Magnet> read_copies(const Table& entry, const model::Magnet& magnet,
                                       const Mat3& turn, const std::vector<model::Part>& parts);
/// What the analyses ask of the parts.
struct PartNeeds {
  bool eddy_currents = false;
  bool modes = false;
  bool modes_if_flexible = false;
};
/// Parts and joints.
std::vector<model::Part> read_parts(const Table& top, const PartNeeds& needs, MeshImport& meshes,
                                    Progress& progress);
std::vector<model::Support> read_supports(const Table& top, const std::vector<model::Part>& parts,
                                          const MeshImport& meshes);
std::vector<model::MeasuredMode> read_measured_modes(const Table& top);
/// Adds the fitted modes to the measured ones.
void read_measurements(const Table& top, model::Case& model, Progress& progress);
void read_milling_tool(const Table& table, model::Case& model, Progress& progress);
model::Tool read_boring_tool(const Table& table);
/// The tool, the cut, and its stability.
void read_cutting(const Table& top, model::Case& model, Progress& progress);
void read_analyses(const Table& top, model::Case& model);

/// Refuses solids that overlap.
void check_clearances(const model::Case& model);

} // namespace lenz::input
