#pragma once

#include <functional>
#include <optional>
#include <string>

namespace lenz::mesh {

/// Starts a silent Gmsh for some work, and stops it again. Returns Gmsh's message if that fails.
std::optional<std::string> with_gmsh(const std::function<void()>& work);

} // namespace lenz::mesh
