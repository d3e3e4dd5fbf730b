// Reads a SPARQL query, and translates it to the algebra (section 18.2).
#pragma once

#include "kb/support/source.hpp"
#include "sparql/query.hpp"

namespace rifd2rme::sparql {

/// The query may use `known` prefixes without declaring them.
Query read_query(const Source& source, const std::string& base, const Prefixes& known,
                 bool is_strict);

}  // namespace rifd2rme::sparql
