// Generates rules over the rows of a generated database.
#pragma once

#include <string>

#include "tests/property/generated_database.hpp"
#include "tests/property/generated_query.hpp"

namespace rifd2rme::test {

/// A document in presentation syntax. Its few predicates and templates often make rules overlap.
std::string generate_mapping(const GeneratedDatabase& database, Random& random,
                             Queries queries = Queries::transparent);

}  // namespace rifd2rme::test
