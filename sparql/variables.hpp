// Which variables a pattern binds, and which it reads.
#pragma once

#include "sparql/query.hpp"

namespace rifd2rme::sparql {

Variables variables_of(const QuadPattern& quad);
Variables variables_of(const std::vector<QuadPattern>& quads);
Variables variables_of(const Expression& expression);

/// Those that a solution may bind (section 18.2.1).
Variables scope_of(const Pattern& pattern);

/// Those that every solution binds.
Variables certain_in(const Pattern& pattern);

/// Those that the operator itself reads of its inputs' solutions, other than by joining them.
Variables read_by(const Pattern& pattern);

/// Those that are bound or read anywhere in it.
Variables mentioned_in(const Pattern& pattern);

/// Those that its inputs must bind, if `needed` are wanted of it.
Variables needed_of_inputs(const Pattern& pattern, Variables needed);

Variables common(const Variables& some, const Variables& others);
bool includes(const Variables& all, const Variables& some);

}  // namespace rifd2rme::sparql
