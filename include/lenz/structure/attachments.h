#pragma once

#include "lenz/structure/structure_mesh.h"

namespace lenz::structure {

using Mat6 = Eigen::Matrix<double, 6, 6>;

/// A spring or an inertia on the motion of one point, or on the difference of two stencils' motion
/// there. Its matrix acts on displacement and rotation.
struct Attachment {
  int part = 0;
  Vec3 position = Vec3::Zero();
  Mat6 matrix = Mat6::Zero();
  Stencil first;
  Stencil second;

  std::vector<int> triples() const;
  /// The matrix on the unknowns of `triples`.
  Matrix on_triples() const;
};

/// Of some that every rank has.
void append_share(const std::vector<Attachment>& all, const Communicator& comm,
                  std::vector<Attachment>& own);

/// The springs that stand for the supports, and the structure's own. These three are collective,
/// and each rank gets a share.
std::vector<Attachment> support_springs(const StructureMesh& mesh);
/// The springs that bond joined parts.
std::vector<Attachment> joint_springs(const StructureMesh& mesh);
/// Point masses and rigid parts.
std::vector<Attachment> inertias(const StructureMesh& mesh);

/// The stiffness [N/m] of a spring that holds a point of a part as good as still.
double holding_stiffness(const model::Part& part);

} // namespace lenz::structure
