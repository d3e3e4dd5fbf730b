// When two terms that rules make are the same, told by their cells.
//
// `<book/{t0.id}>` is `<book/{t1.book}>` just if the two cells have one lexical form, and is
// `<book/7>` just if its cell has the form `7`. It is never `<author/{t2.id}>`.
#pragma once

#include <span>

#include "algebra/term_shape.hpp"
#include "sparql/planning/plan.hpp"
#include "sparql/planning/sql_expressions.hpp"

namespace rifd2rme::sparql {

/// The natural literal of a cell that SQL computes, as if a rule had made it.
Expression natural_term(Expression cell);

/// Null unless it is a rule's term with a template.
const TermTemplate* template_of(const Expression& term);

/// Whether it is a column of the store's numbers.
bool is_stored(const Expression& term);

/// A term of the same kind and with the same datatype or language, but with no text. A literal
/// has the datatype `other`, with no IRI, where that is not known. Nothing if nor is its kind.
std::optional<Value> outline_of(const Expression& term);

/// False only if no rows can make them the same term, or with a constant, of one value.
bool may_be_same(const Expression& a, const Expression& b);

/// Conditions that hold just where the two are the same. Nothing where SQL has none.
std::optional<Expressions> same_term_conditions(const Expression& a, const Expression& b,
                                                Planning& planning);

/// That the text of the term is that of one of the constants, whatever its kind or datatype.
Narrowing has_text_of_one(const Expression& term, std::span<const Value> constants,
                          Planning& planning);

/// The cells whose lexical forms can be read back from the term. With `asks`, facts about the rows
/// may reveal more.
Expressions revealed_cells(const Expression& term, Planning& planning, bool asks = false);

/// Whether the term is the same in no two rows of the table that has all its cells.
bool identifies_its_row(const Expression& term, Planning& planning);

/// Whether SQL can take the one column for the other.
bool are_alike(const Column& a, const Column& b);

/// The same for two terms that differ at most in which cells they read, where those are alike.
std::string signature_of(const Expression& term);

}  // namespace rifd2rme::sparql
