// Reads a SPARQL query, and translates it to the algebra (section 18.2).
#pragma once

#include "kb/support/source.hpp"
#include "sparql/algebra.hpp"

namespace rifd2rme::sparql {

/// The query may use `known` prefixes without declaring them.
Query read_query(const Source& source, const std::string& base, const Prefixes& known = {});

}  // namespace rifd2rme::sparql
