#pragma once

#include "lenz/structure/attachments.h"

namespace lenz::structure {

/// The distributed cells of a shell or of a solid.
struct DistributedPatch {
  int part;
  fem::Mesh mesh;
  fem::Space space;
  int triples_per_node;
  /// By the number of the first node that each rank owns, the first of its triples in the system.
  std::map<int, int> starts;

  int triple_of(int node) const;
  /// In the system, for an owned cell.
  linalg::Clique triples(int cell) const;
};

/// Partitions each shell and each solid, and numbers its nodes. Collective.
std::vector<DistributedPatch> distribute_patches(const StructureMesh& mesh,
                                                 const Communicator& comm);

/// The triples of a structure's distributed system. Each rank owns its nodes of one patch after the
/// other, and the last rank those of beams, rigid bodies and washers too.
class Unknowns {
public:
  /// Gives the patches their `starts`. The sheets of a shell are tied where they meet, and so are
  /// the `attachments`' ties, which become springs where that fails. Collective.
  Unknowns(const StructureMesh& mesh, std::vector<DistributedPatch>& patches,
           Attachments& attachments, const Communicator& comm);

  const linalg::Layout& layout() const { return constraints_.layout(); }
  const fem::Constraints& constraints() const { return constraints_; }

  /// The place in the system of a triple as the mesh numbers it.
  int operator[](int triple) const { return (*places_)[triple]; }
  linalg::Clique operator[](std::vector<int> triples) const;

private:
  void place_triples(const StructureMesh& mesh, const std::vector<DistributedPatch>& patches);
  /// Whether constraints hold all of it.
  bool constrain(const StructureMesh& mesh, const Attachment& tie);

  fem::Constraints constraints_;
  std::shared_ptr<const std::vector<int>> places_;
};

} // namespace lenz::structure
