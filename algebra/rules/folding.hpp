// Answers the tests of rules over the data where no row is needed for that.
#pragma once

#include "algebra/term_shape.hpp"

namespace rifd2rme {

enum class TermKind : std::uint8_t { unknown, resource, literal, list };

/// A resource is an IRI or a blank node.
TermKind kind_of(const Expression& term);

/// Whether the two may have one value. Literals that are written differently may.
bool may_have_one_value(TermKind kind, const TermShape& shape, TermKind other_kind,
                        const TermShape& other_shape);

/// The test's answer, if that is the same wherever its terms have values. Else it trims the test.
std::optional<bool> fold_test(Expression& test);

}  // namespace rifd2rme
