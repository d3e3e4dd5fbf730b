// What an output's name says of its format, and the check that it is no input.
#pragma once

#include "changes/changesets/delivery.hpp"
#include "kb/rdf/format.hpp"

namespace rifd2rme {

/// `nt` for `Graph.NT.gz`
std::string extension_of(const std::string& path);
/// The one that is named, else by the path's extension, else N-Quads.
Format format_for(const std::optional<std::string>& name, const std::string& path);
/// The same, and else RDF Patch.
PatchFormat patch_format_for(const std::optional<std::string>& name, const std::string& path);

void require_no_input(const std::string& output, const std::vector<std::string>& inputs);
/// N-Quads can hold only a changeset that `only_adds`.
void require_fitting_format(const Destination& destination, bool only_adds);

}  // namespace rifd2rme
