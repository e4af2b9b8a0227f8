#pragma once

#include "lenz/core/algebra.h"

#include <functional>
#include <optional>
#include <stdexcept>
#include <string>

namespace lenz::mesh {

/// Starts a silent Gmsh for some work, and stops it again. Returns Gmsh's message if that fails.
std::optional<std::string> with_gmsh(const std::function<void()>& work);

/// A face of Gmsh's current model, with Gmsh's message about it.
struct UnmeshableFace : std::runtime_error {
  UnmeshableFace(int face, const std::string& cause);

  int tag;
  Vec3 center; ///< of its bounding box, in the model's units
};

/// Every call that may mesh, which includes opening a script, goes through this. Gmsh 4.8 meshes in
/// OpenMP loops, where an exception ends the program. So its first error is thrown afterwards, as
/// an UnmeshableFace or else a std::runtime_error.
void run_mesher(const std::function<void()>& step);

} // namespace lenz::mesh
