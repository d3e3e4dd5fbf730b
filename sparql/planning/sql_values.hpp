// The value of an expression as SQL can compute it.
//
// SQL has one type for an expression, and SPARQL one for each solution. So a value is a list of
// cases, each with its type and the test that tells when it applies. Where none does, the
// expression is an error. In SQLite, an INTEGER column has these:
//
//     an integer or a double   t0.n    where t0.n < ''
//     a string                 +t0.n   where typeof(t0.n) = 'text'
//     xsd:hexBinary                    where t0.n >= x''
//
// A case need have no SQL for its value. Then a test of it can only narrow the rows.
#pragma once

#include "sparql/planning/plan.hpp"
#include "sparql/planning/sql_expressions.hpp"

namespace rifd2rme::sparql {

struct SqlValue {
  Value term;  ///< The constant, or else an outline as `outline_of` gives it.
  bool is_constant = false;
  std::optional<Expression> sql;

  Expression test = always();
  Expression presence = always();  ///< The rest of the test. Where it fails, `sql` is NULL.

  std::optional<Expression> cell;  ///< The one whose own value this is.
  bool is_stray = false;           ///< It is of another type than its column is meant for.
  bool is_canonical = false;       ///< Each value has only its canonical lexical form.

  // As in `TypedValues`.
  bool may_be_double = false;
  bool is_stored_as_double = false;
  std::vector<std::string> parts;

  unsigned bits = 0;            ///< An integer has at most so many, but for its sign. 0 if unknown.
  bool may_be_rounded = false;  ///< It has become a double if it overflowed.
  std::string start;            ///< Its text starts with this.

  [[nodiscard]] Expression applies() const { return all_hold({test, presence}); }
  [[nodiscard]] bool is_text() const {
    return term.is_string() || term.type() == Datatype::lang_string;
  }

  /// False if we cannot tell how values of its type compare.
  [[nodiscard]] bool has_known_type() const;
};

using SqlValues = std::vector<SqlValue>;

/// The cases of a term that a rule makes. Nothing if not even its kind is known.
std::optional<SqlValues> values_of_term(const Expression& term, const Planning& planning);

/// The text of such a term, as a string.
SqlValue text_of_term(const Expression& term, const Planning& planning);

/// That such a term has no data error.
Narrowing is_valid(const Expression& term, const Planning& planning);

/// The SQL of `value`, to be compared or computed with that of `other`. Nothing if SQL would then
/// get another answer than SPARQL.
std::optional<Expression> operand_of(const SqlValue& value, const SqlValue& other,
                                     const Planning& planning);

/// `sign` is one of `+ - *`. Both are numbers.
SqlValue arithmetic_of(char sign, const SqlValue& a, const SqlValue& b, const Planning& planning);

}  // namespace rifd2rme::sparql
