// Any quads as rows of a table, with a mapping that gives them back.
#pragma once

#include <vector>

#include "kb/rdf/turtle_reader.hpp"
#include "tests/support/workspace.hpp"

namespace rifd2rme::test {

/// Writes `triples.sql` and `triples.ttl`. Terms are templates and typed columns wherever they can
/// be, so that the database does as much of a query as it would for a mapping by hand.
void write_mapped_triples(const std::vector<Quad>& quads, const Workspace& workspace);

}  // namespace rifd2rme::test
