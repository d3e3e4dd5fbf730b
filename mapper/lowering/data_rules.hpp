// From the executable rules that match the data, or aggregate it, to rules of the algebra.
//
// What such a rule reads of rows becomes a predicate of its own, so that the rest has only
// variables:
//
//     triple(row <is> <idle>) where not(triple(?i <customer> row))
//
//     rows1(<customer/{t0.id}>)                                a construct on the table
//     ?row1 <is> <idle> if rows1(?row1), not(?i <customer> ?row1)
//
// An aggregate ranges over all firings of its rule. So each firing concludes its solutions as facts
// of one more predicate, and a rule of its own groups those.
#pragma once

#include <deque>
#include <functional>
#include <set>

#include "algebra/rules/data_rule.hpp"
#include "mapper/lowering/lowering.hpp"

namespace rifd2rme {

class DataRuleLowering {
 public:
  /// Lowers and keeps a rule that matches no data. Its statements are to have `origin`.
  using RowRuleTaker =
      std::function<void(const ExecutableRule& rule, const ExecutableRule& origin)>;

  DataRuleLowering(const Program& program, Lowering& lowering, NameResolver& names,
                   RowRuleTaker take_row_rule);

  /// Whether it has a pattern over the data.
  [[nodiscard]] bool matches_data(const ExecutableRule& rule) const;
  static bool aggregates(const ExecutableRule& rule);

  void add(const ExecutableRule& rule) { add(rule, rule); }
  /// All firings of one action that aggregates.
  void add_aggregate(const std::vector<const ExecutableRule*>& firings);

  std::vector<DataRule> rules;

 private:
  /// What one alternative of a rule reads of rows.
  struct RowPart {
    std::vector<Value> terms;
    std::vector<Value> filters;
    bool is_closed = false;  ///< A negation can only use what is there.
  };

  void add(const ExecutableRule& rule, const ExecutableRule& origin);
  [[nodiscard]] bool is_atom(const Value& value) const;
  [[nodiscard]] bool has_atom(const Value& value) const;

  /// With a variable in the place of each part that reads only rows.
  Value without_rows(const Value& value, RowPart& rows) const;
  Body body_of(const Value& conjunction, RowPart& rows);
  Atom atom_of(const std::string& relation, const std::vector<Value>& terms, Expressions& tests);
  Statement head_of(ExecutableRule rule, const ExecutableRule& origin);
  const Builtin& new_predicate(std::string_view kind);

  std::set<std::string> predicates_;
  Lowering* lowering_;
  NameResolver* names_;
  RowRuleTaker take_row_rule_;
  std::deque<Builtin> own_predicates_;
  std::size_t computed_terms_ = 0;
};

}  // namespace rifd2rme
