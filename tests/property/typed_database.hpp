// A database with a column of each type, full of values on which SQL and SPARQL disagree, and a
// mapping that declares datatypes for them.
#pragma once

#include "tests/property/generated_updates.hpp"

namespace rifd2rme::test {

/// With `has_strays`, some values are not of their column's type, as far as the product allows.
std::string typed_tables(Product product, Random& random, bool has_strays);

/// R2RML.
std::string typed_mapping(Random& random);

}  // namespace rifd2rme::test
