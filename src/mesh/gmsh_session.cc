#include "lenz/mesh/gmsh_session.h"

#include "lenz/core/error.h"

#include <gmsh.h>

namespace lenz::mesh {
namespace {

struct Session {
  Session() {
    gmsh::initialize(0, nullptr, false);
    gmsh::option::setNumber("General.Terminal", 0);
    gmsh::option::setNumber("General.NumThreads", 1);
    gmsh::option::setNumber("General.AbortOnError", 2);
  }
  ~Session() { gmsh::finalize(); }
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
};

} // namespace

std::optional<std::string> with_gmsh(const std::function<void()>& work) {
  try {
    const Session session;
    work();
  } catch (const InputError&) {
    throw;
  } catch (const std::runtime_error& error) {
    return error.what();
  } catch (const std::string& error) {
    return error;
  }
  return std::nullopt;
}

} // namespace lenz::mesh
