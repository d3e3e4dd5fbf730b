// How one kind of database computes with values so that it gets the answers of XSD and SPARQL.
//
// SQL is given as a pattern, with `{0}`, `{1}` and `{2}` for the operands. An empty pattern means
// that the database has no exact way. The base class knows none, which leaves all work to us.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "database/schema.hpp"
#include "kb/datatype.hpp"

namespace rifd2rme {

/// The values of a column whose natural literals have one datatype.
struct TypedValues {
  Datatype type = Datatype::string;
  std::string value;  ///< Such a value, in a form that SQL compares as XSD does.
  std::string test;   ///< True for just these values. Empty if the column has no others.
  bool is_nan = false;
  bool is_null_otherwise = false;      ///< Whether `value` is NULL wherever the test fails.
  bool may_be_doubles = false;         ///< Some may be doubles instead, and compare as those.
  bool are_stored_as_doubles = false;  ///< Each is the shortest decimal that gives its double.
  std::vector<std::string> parts;      ///< Of a moment: its year, month, day, hour and minute.
};

/// What SQL's `=` between two columns tells of their lexical forms.
enum class FormEquality : std::uint8_t {
  exact,       ///< It holds just if they are the same.
  necessary,   ///< It holds if they are the same, and for others, as under a collation.
  incomplete,  ///< It may fail for two spellings of one form.
  none,        ///< The two cannot be compared.
};

struct SqlSpellings {
  // Constants, from a parameter.
  std::string_view text;
  std::string_view decimal;
  std::string_view date;
  std::string_view date_time;

  // Numbers.
  std::string_view as_double;
  std::string_view as_64_bits;
  std::string_view as_any_size;  ///< Empty if integers that overflow become doubles.

  // Text.
  std::string_view position;  ///< Of `{1}` in `{0}`, from 1. It is 0 if it is not there.
  std::string_view ends_with;
  std::string_view length;
  std::string_view is_ascii;
  std::string_view iri_safe;

  /// An integer as text, and `{1}` for any other value. Empty unless that saves time.
  std::string_view digits_or_else;

  /// Whether moments are text that starts with their day, and that only `value` makes comparable.
  bool are_moments_text = false;

  // What follows a key of ORDER BY that may be NULL, so that NULL is the least value.
  std::string_view ascending_with_nulls = "{0}";
  std::string_view descending_with_nulls = "{0} DESC";
};

/// What a database does well, or at all.
struct SqlAbilities {
  bool has_subqueries = false;   ///< With LIMIT, and with WITH RECURSIVE.
  bool hashes_any_join = false;  ///< Whether a join on computed values takes linear time.
  /// Whether it plans a join and its subqueries as one. Else a subquery is computed whole, or for
  /// each row, just as it is written.
  bool plans_subqueries = false;
  std::uint64_t max_sorted_length = UINT64_MAX;  ///< It sorts and groups longer text by its start.
  bool is_embedded = false;                      ///< Rows then cost less to read than to group.
};

class ValueDialect {
 public:
  ValueDialect() = default;
  ValueDialect(const ValueDialect&) = delete;
  ValueDialect& operator=(const ValueDialect&) = delete;
  virtual ~ValueDialect() = default;

  SqlSpellings spellings;
  SqlAbilities abilities;

  /// Each value of the column is in just one of these, and those of its own type come first.
  /// Empty if nothing is known.
  [[nodiscard]] virtual std::vector<TypedValues> typed_values(const Column& /*column*/) const {
    return {};
  }

  /// All values that the mapper can convert to this datatype, where they are more than the column's
  /// own of that type. Else `value` is empty.
  [[nodiscard]] virtual TypedValues declared_values(const Column& /*column*/,
                                                    Datatype /*declared*/) const {
    return {};
  }

  /// The lexical form, as text that compares by code points.
  [[nodiscard]] virtual std::string lexical_form(const Column& /*column*/) const { return ""; }

  [[nodiscard]] virtual FormEquality form_equality(const Column& a, const Column& b) const {
    const bool are_integers = a.kind == SqlKind::integer && b.kind == SqlKind::integer;
    return are_integers ? FormEquality::exact : FormEquality::none;
  }

  /// What tells apart the values that `=` takes for the same.
  [[nodiscard]] virtual std::string distinguishing_key(const Column& column) const {
    return lexical_form(column);
  }

  /// A key by which the column's natural literals sort as in SPARQL, and that an index can serve.
  [[nodiscard]] virtual std::string sort_key(const Column& /*column*/) const { return ""; }
};

}  // namespace rifd2rme
