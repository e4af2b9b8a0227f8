#pragma once

#include "lenz/core/algebra.h"

#include <gmsh.h>

/// A STEP file as Gmsh's current model.
namespace lenz::input {

/// Those of the model, or of all dimensions for -1.
gmsh::vectorpair entities(int dimension);
/// Of the model's bounding box.
Vec3 model_sizes();

/// In millimetres, with solids or faces that touch merged. Then each entity of the file is a
/// physical group of its number. Returns a size of cell that suits the walls.
double import_step(const std::string& file, int cells_per_turn, std::vector<std::string>& warnings);

} // namespace lenz::input
