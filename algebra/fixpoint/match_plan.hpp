// The steps by which a body is matched against the tables of a fixpoint.
#pragma once

#include <variant>

#include "algebra/fixpoint/tuple_store.hpp"

namespace rifd2rme::fixpoint {

/// A place for a term while a body is matched. Each variable has the one of its number, and each
/// constant has one after those.
using Register = std::uint32_t;

/// One table that an atom may match.
struct Probe {
  using Link = std::pair<std::uint32_t, Register>;

  TupleTable* table = nullptr;
  std::vector<Link> fixed_checks;  ///< A term that all its facts have, and where it must be.
  std::vector<Link> fixed_binds;
  Columns key_columns;
  std::vector<Register> key;
  std::vector<Link> binds;            ///< A column, and where its term goes.
  std::vector<Link> checks;           ///< For a variable that comes twice.
  const TupleIndex* index = nullptr;  ///< Without one, all rows are tried.
};

struct AtomStep {
  enum class Rows : std::uint8_t {
    all,
    old,      ///< Not those of the last round.
    of_task,  ///< A range that the caller gives. Only a first step has this.
    earlier,  ///< Those of the rounds before one that the caller gives.
  };

  std::size_t atom = 0;  ///< Its number in the body.
  Rows rows = Rows::all;
  std::vector<Probe> probes;
};

/// A test, with what needs no value worked out on the numbers of terms.
struct TestStep {
  enum class Kind : std::uint8_t { same_value, is_literal, negation, all, any, expression };

  Kind kind = Kind::expression;
  std::vector<Register> operands;
  std::vector<TestStep> parts;
  Expression expression;
};

struct BindStep {
  enum class Kind : std::uint8_t {
    value,       ///< There is no match where it has none.
    each_item,   ///< Of a list.
    conclusion,  ///< It is a data error where it has no value.
  };

  Kind kind = Kind::value;
  Register target = 0;
  Expression expression;
  std::optional<Register> source;  ///< If the expression is only that.
};

struct Step;
struct NegationStep {
  std::vector<Step> steps;
};
struct Step {
  std::variant<AtomStep, TestStep, BindStep, NegationStep> operation;
};

struct MatchPlan {
  std::vector<Step> steps;
  std::vector<TermId> registers;  ///< The constants in their places.
  std::vector<Register> terms;    ///< Where the terms that were asked for are after a match.

  /// Whether each atom has a row to match.
  [[nodiscard]] bool may_match() const;
  /// Brings its indexes up to date. No other thread may use the store meanwhile.
  void prepare(const Dictionary& dictionary);
};

struct MatchRequest {
  const Body* body = nullptr;
  std::size_t variables = 0;
  std::span<const Expression> terms;  ///< To be made for each match.
  std::vector<std::size_t> given;     ///< The variables whose values the caller will give.
  /// For semi-naive evaluation: this atom comes first, and takes its rows of this table from the
  /// task. The atoms before it in the body then see only old rows.
  std::optional<std::pair<std::size_t, TupleTable*>> changed;
  bool sees_only_earlier_rounds = false;
};

MatchPlan plan_match(const MatchRequest& request, TupleStore& store);

}  // namespace rifd2rme::fixpoint
