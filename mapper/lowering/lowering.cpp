#include "mapper/lowering/lowering.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "algebra/functions/names.hpp"
#include "algebra/functions/row_functions.hpp"
#include "engine/reasoner/evaluator.hpp"
#include "kb/support/hash.hpp"
#include "mapper/lowering/direct_iris.hpp"
#include "mapper/lowering/reflection.hpp"
#include "mapper/lowering/rich_values.hpp"
#include "mapper/vocabulary/mapping_vocabulary.hpp"
#include "mapper/vocabulary/string_template.hpp"

namespace rifd2rme {
namespace {

constexpr std::array<std::pair<std::string_view, Operator>, 7> special_forms{{
    {filter::all, Operator::all},
    {filter::any, Operator::any},
    {filter::negation, Operator::negation},
    {filter::equal, Operator::equal},
    {vocabulary::has_value, Operator::has_value},
    {vocabulary::coalesce, Operator::coalesce},
    {vocabulary::each, Operator::each},
}};

Expression text_constant(std::string text) {
  return Expression::of(Value::string(std::move(text)));
}

/// The arguments of a func:concat, with those of the concats among them.
void add_concatenated(const Value& value, std::vector<Value>& parts) {
  if (!value.is_call_of(ns::func("concat"))) {
    parts.push_back(value);
    return;
  }
  for (const Value& argument : value.items()) add_concatenated(argument, parts);
}

/// An IRI, or a string such as "xsd:date" that stands for one.
std::optional<Value> as_datatype(const Value& value) {
  if (!value.is_iri() && !value.is_string()) return std::nullopt;
  const std::string& text = value.text();
  if (text.starts_with("xsd:") || text.starts_with("xs:"))
    return Value::iri(ns::xs(text.substr(text.find(':') + 1)));
  return is_absolute_iri(text) ? std::optional(Value::iri(text)) : std::nullopt;
}

}  // namespace

Construct Lowering::lower(const ExecutableRule& rule, RowPaths paths) {
  paths_ = &paths;
  joined_.clear();
  join_filters_.clear();
  Statement statement{.origin = &rule};
  if (rule.action->is_data_predicate) statement.relation = rule.action->iri;
  statement.is_error = rule.action->iri != vocabulary::triple && statement.relation.empty();
  in_filter_ = false;
  for (const Value& value : rule.arguments) {
    const std::size_t position =
        statement.is_triple() ? statement.terms.size() : Statement::subject;
    in_object_ = position == Statement::object;
    // The paper's idioms are for rules. In R2RML, <rdf:type> is just that IRI.
    if (rule.is_cited) {
      statement.terms.push_back(term(value));
    } else if (position == Statement::predicate && !value.is_deferred() &&
               value.text() == "rdf:type") {
      statement.terms.push_back(Expression::of(Value::iri(ns::rdf("type"))));
    } else {
      statement.terms.push_back(in_object_ ? object(value) : term(value));
    }
    if (in_object_ && names_->database().options().rich_values)
      statement.terms.back() = rich_literal(std::move(statement.terms.back()));
  }
  in_object_ = false;
  in_filter_ = true;
  if (rule.filter) statement.filter = term(*rule.filter);
  for (Expression& condition : std::exchange(join_filters_, {}))
    statement.require(std::move(condition));
  paths_ = nullptr;
  return {paths.tree(),
          {std::move(statement)},
          paths.steps.empty() ? nullptr : paths.steps.front().table};
}

Expression Lowering::lower_term(const Value& value) {
  in_object_ = in_filter_ = false;
  return term(value);
}

Expression Lowering::lower_test(const Value& value) {
  in_object_ = false;
  in_filter_ = true;
  return term(value);
}

// The paper makes a literal as `concat(value "^^" datatype)`. Only the rule's constants count, so
// no text in a row can turn into a datatype.
Expression Lowering::object(const Value& value) {
  std::vector<Value> parts;
  add_concatenated(value, parts);
  if (parts.size() < 3 || parts[parts.size() - 2] != Value::string("^^")) return term(value);
  const std::optional<Value> datatype = as_datatype(parts.back());
  if (!datatype) return term(value);
  parts.resize(parts.size() - 2);
  return literal(parts.size() == 1 ? term(parts.front()) : call(ns::func("concat"), terms(parts)),
                 Expression::of(*datatype));
}

Expression Lowering::term(const Value& value) {
  if (!value.is_deferred()) return Expression::of(in_output(value));
  if (value.is_variable()) {
    const std::string& name = value.items().front().text();
    return {RuleVariable{variables_.try_emplace(name, variables_.size()).first->second, name}};
  }
  const std::string& name = value.text();
  const std::span<const Value> given = value.items();
  if (name == vocabulary::data) return data(given);
  if (name == vocabulary::row_iri) return row_iri(given);
  if (name == vocabulary::table_iri || name == vocabulary::column_iri) {
    const std::string& table = names_->known_text(given[0], "a table's name");
    return iri(text_constant(given.size() == 1
                                 ? table_iri(base_, table)
                                 : column_iri(base_, table, names_->names_in(given[1]))));
  }
  if (name == vocabulary::row_blank_node) return row_blank_node(given[0]);
  if (name == vocabulary::iri_template) return iri(filled(given, true));
  if (name == vocabulary::format) return filled(given, false);
  if (name == vocabulary::row_id) return row_id(given[0]);
  if (name == vocabulary::iri)
    return given.size() == 1 ? iri(term(given[0])) : call(name, terms(given));
  if (name == vocabulary::literal) return literal(term(given[0]), term(given[1]));
  if (name == vocabulary::blank_node) return blank_node(given);
  if (name == vocabulary::spelled) return term(given[0]);
  if (name == vocabulary::has_value && is_row(given[0])) return row_is_there(given[0]);
  if (std::optional<Expression> chosen = chosen_term(value)) return std::move(*chosen);
  if (row_functions().find(name) == nullptr) {
    throw names_->error(fmt::format("{} is no value of a row", paper_notation(value)),
                        "read a row's cells with ex:data");
  }
  return call(name, terms(given));
}

// A guard is a list of one item or none. The arguments after a NULL are not computed, so what rm:if
// does not choose cannot fail.
std::optional<Expression> Lowering::chosen_term(const Value& value) {
  const std::span<const Value> given = value.items();
  const auto or_false = [](Expression test) {
    return Expression{Operator::coalesce, {std::move(test), Expression::of(Value::boolean(false))}};
  };
  if (value.text() == vocabulary::split)
    return Expression{Operator::each, {call(vocabulary::split, terms(given))}};
  if (value.text() == vocabulary::holds) return or_false(call(vocabulary::holds, terms(given)));
  if (value.text() == vocabulary::json || value.text() == vocabulary::json_list) {
    if (given[1].is_string()) call(vocabulary::json_list, {text_constant("null"), term(given[1])});
    Expression list = call(vocabulary::json_list, terms(given));
    return value.text() == vocabulary::json ? Expression{Operator::each, {std::move(list)}} : list;
  }
  if (value.text() == vocabulary::if_then) {
    const Expression test = or_false(term(given[0]));
    const auto branch = [&](bool truth, const Value& result) {
      return call(vocabulary::last,
                  {{Operator::each,
                    {call(vocabulary::guard, {test, Expression::of(Value::boolean(truth))})}},
                   term(result)});
    };
    return given.size() == 2
               ? branch(true, given[1])
               : Expression{Operator::coalesce, {branch(true, given[1]), branch(false, given[2])}};
  }
  for (const auto& [form, kind] : special_forms) {
    if (value.text() == form) return Expression{kind, terms(given)};
  }
  return std::nullopt;
}

std::vector<Expression> Lowering::terms(std::span<const Value> values) {
  std::vector<Expression> result;
  result.reserve(values.size());
  for (const Value& value : values) result.push_back(term(value));
  return result;
}

// The scope of a local constant is a file's path, which stays out of the output.
Value Lowering::in_output(const Value& value) {
  if (value.is_list()) {
    std::vector<Value> items;
    for (const Value& item : value.items())
      items.push_back(item.is_deferred() ? item : in_output(item));
    return Value::list(std::move(items));
  }
  if (!value.is_local()) return value;
  if (is_shape(value)) {
    throw names_->error(
        "a shape from rm:produces or rm:onlyIf only describes terms, and cannot stand in a triple",
        "take the term from the fact that its rule uses, such as rm:node(?t ?node)");
  }
  const std::size_t scope = scopes_.try_emplace(value.scope(), scopes_.size()).first->second;
  return Value::local(value.text(), fmt::format("c{}", scope));
}

/// Computes the call now if it needs no row.
Expression Lowering::call(std::string_view function, std::vector<Expression> arguments) {
  Expression result = Expression::call(function, std::move(arguments));
  if (names_->is_strict() && result.is_lenient_literal())
    result.head = strict_row_functions().find(function);
  if (in_filter_ || !result.function()->compute ||
      !std::ranges::all_of(result.arguments, &Expression::is_constant))
    return result;
  std::vector<const Value*> values;
  values.reserve(result.arguments.size());
  for (const Expression& argument : result.arguments) values.push_back(&argument.constant());
  try {
    if (Result value = result.function()->compute(Arguments(values)))
      return Expression::of(std::move(*value));
  } catch (const Error& failure) {
    throw names_->error(failure.what(), failure.diagnostic().hint, values.front()->text());
  }
  throw names_->error(result.function()->describe_failure(Arguments(values)));
}

Expression Lowering::iri(Expression text) {
  return call(vocabulary::iri, {std::move(text), text_constant(base_)});
}

Expression Lowering::row_iri(std::span<const Value> given) {
  const std::vector<std::string> columns = names_->names_in(given[1]);
  Expression key = term(given[2]);
  std::vector<Expression> values;
  if (key.is_call_of(ns::func("make-list"))) {
    values = std::move(key.arguments);
  } else if (key.constant().is_list()) {
    for (const Value& item : key.constant().items()) values.push_back(Expression::of(item));
  } else {
    values.push_back(std::move(key));
  }
  if (values.size() != columns.size()) {
    throw names_->error(fmt::format("fc:generateRowURI is given {} but {}",
                                    count_of(columns.size(), "column"),
                                    count_of(values.size(), "value")));
  }
  std::vector<Expression> parts;
  std::string before = table_iri(base_, names_->known_text(given[0], "a table's name")) + '/';
  for (std::size_t i = 0; i < columns.size(); ++i) {
    parts.push_back(text_constant(std::exchange(before, ";") + iri_safe(columns[i]) + '='));
    parts.push_back(call(vocabulary::iri_safe, {std::move(values[i])}));
  }
  return iri(call(vocabulary::text, std::move(parts)));
}

// No IRI has a space in it, so the graph and the value can be told apart.
Expression Lowering::blank_node(std::span<const Value> given) {
  if (given.size() == 1) return call(vocabulary::blank_node, {term(given[0]), text_constant("v")});
  return call(vocabulary::blank_node,
              {call(vocabulary::text, {term(given[1]), text_constant(" "), term(given[0])}),
               text_constant("g")});
}

Expression Lowering::row_blank_node(const Value& row_term) {
  const std::size_t alias = row(row_term);
  const Table& table = *paths_->steps[alias].table;
  std::string scope = 'r' + table.name;
  if (table.kind == Table::Kind::query) scope = 'q' + text_hash(table.name).substr(0, 16);
  return call(vocabulary::blank_node, {row_id(row_term), text_constant(std::move(scope))});
}

Expression Lowering::filled(std::span<const Value> given, bool as_iri) {
  const std::string& text = names_->known_text(given[0], "a template");
  std::vector<std::string> pieces;
  try {
    pieces = split_template(text);
  } catch (const Error& failure) {
    throw names_->error(failure.what(), failure.diagnostic().hint, text);
  }
  const std::size_t alias = row(given[1]);
  std::vector<Expression> parts;
  for (const std::string& piece : pieces) {
    if (parts.size() % 2 == 0) {
      parts.push_back(text_constant(piece));
      continue;
    }
    const Table& table = *paths_->steps[alias].table;
    const DocumentReference* reference =
        names_->reference(table, Value::string(piece), DocumentReference::Reading::text);
    Expression cell = reference != nullptr ? referenced_value(alias, *reference, {})
                                           : column_value(alias, names_->column(table, piece));
    parts.push_back(as_iri ? call(vocabulary::iri_safe, {std::move(cell)}) : std::move(cell));
  }
  return call(vocabulary::text, std::move(parts));
}

// A cell that is given its column's own datatype is its natural literal. So a value that does not
// fit the column keeps the type that it really has.
Expression Lowering::literal(Expression value, Expression datatype) {
  if (value.is_cell() && datatype.is_constant()) {
    const SqlKind kind = value.description().kind;
    if (datatype.constant().text() == natural_datatype_iri(kind)) return value;
  }
  return call(vocabulary::literal, {std::move(value), std::move(datatype)});
}

}  // namespace rifd2rme
