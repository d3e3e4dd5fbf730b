// Reduces the deferred terms of an executable rule to expressions over cells.
#pragma once

#include <map>
#include <string>

#include "mapper/lowering/row_paths.hpp"

namespace rifd2rme {

class Lowering {
 public:
  Lowering(std::string base, NameResolver& names) : base_(std::move(base)), names_(&names) {}

  /// A construct whose one statement is the rule.
  Construct lower(const ExecutableRule& rule, RowPaths paths);

  // For rules over the data, whose terms have variables and read no row.

  Expression lower_term(const Value& value);
  Expression lower_test(const Value& value);
  /// Gives the number of variables so far, and starts to count anew.
  std::size_t take_variables() { return std::exchange(variables_, {}).size(); }
  /// A local constant becomes a blank node.
  Value in_output(const Value& value);

 private:
  Expression term(const Value& value);

  Expression call(std::string_view function, std::vector<Expression> arguments);
  std::vector<Expression> terms(std::span<const Value> values);
  std::size_t row(const Value& value);

  std::size_t join_on(std::span<const Value> given);
  void add_join_conditions(std::size_t alias, const Expressions& children,
                           const Expressions& parents);
  Expression data(std::span<const Value> given);
  Expression referenced_value(std::size_t alias, const DocumentReference& reference,
                              const Value& name);
  Expression column_value(std::size_t alias, std::size_t column);
  Expression row_id(const Value& row_term);
  std::optional<Expression> chosen_term(const Value& value);
  Expression row_iri(std::span<const Value> given);
  Expression blank_node(std::span<const Value> given);
  Expression row_blank_node(const Value& row_term);
  Expression row_is_there(const Value& row_term);
  Expression filled(std::span<const Value> given, bool as_iri);
  Expression iri(Expression text);
  Expression literal(Expression value, Expression datatype);
  Expression object(const Value& value);

  std::string base_;
  NameResolver* names_;
  RowPaths* paths_ = nullptr;
  std::map<Value, std::size_t> joined_;  ///< The alias of each rm:joinOn.
  Expressions join_filters_;             ///< Their conditions that SQL cannot test.
  bool in_object_ = false;
  bool in_filter_ = false;
  std::map<std::string, std::size_t> scopes_;
  std::map<std::string, std::size_t> variables_;
};

}  // namespace rifd2rme
