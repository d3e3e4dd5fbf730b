// Reads a published changeset: as much of RDF Patch as is ever written.
#pragma once

#include "changes/changesets/patch_folder.hpp"

namespace rifd2rme {

/// Throws unless the file starts with the headers of a version that is known.
ChangesetId read_headers(const std::string& path);

/// Throws unless the headers are followed by one whole transaction.
void read_changes(const std::string& path,
                  const std::function<void(Change, const TermTexts&)>& visit);

}  // namespace rifd2rme
