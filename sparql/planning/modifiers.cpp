#include "sparql/planning/modifiers.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "sparql/functions/functions.hpp"
#include "sparql/functions/sort_keys.hpp"
#include "sparql/planning/branch_joins.hpp"
#include "sparql/planning/derived_tables.hpp"
#include "sparql/planning/repeats.hpp"
#include "sparql/planning/selections.hpp"
#include "sparql/planning/term_identity.hpp"
#include "sparql/planning/translator.hpp"

namespace rifd2rme::sparql {
namespace {

Expression where(const Expression& condition, Expression value) {
  if (is_always(condition)) return value;
  const Column& description = value.description();
  return sql_value("CASE WHEN {0} THEN {1} END", {condition, std::move(value)}, description);
}

bool is_sorted_whole(const Expression& value, const Planning& planning) {
  constexpr std::uint64_t length_of_a_number = 20;
  std::uint64_t length = 0;
  for_each_part(value, [&](const Expression& part) {
    length += part.column() == nullptr ? part.constant().text().size()
                                       : std::max(part.description().length, length_of_a_number);
  });
  return value.description().kind != SqlKind::character ||
         length <= planning.values->abilities.max_sorted_length;
}

bool are_disjoint(const Branches& branches) {
  constexpr std::size_t max_compared = 200;
  for (auto one = branches.begin(); one != branches.end(); ++one) {
    if (branches.size() > max_compared ||
        std::any_of(std::next(one), branches.end(), [&](const Branch& other) {
          return may_be_compatible(one->bindings, other.bindings);
        }))
      return false;
  }
  return true;
}

/// Values of SQL by which the rows sort as they do by the term. NULL is the least.
std::optional<Expressions> sort_keys_of(const Expression& term, const Branch& branch,
                                        Planning& planning) {
  if (term.is_constant() || is_no_value(term)) return Expressions();
  if (std::optional<Expression> key = sort_key_of_cell(term, planning))
    return Expressions{std::move(*key)};
  std::optional<SqlValues> values = Translator(planning, branch).values_of(term);
  if (!values) return std::nullopt;

  // The cases of one rank share a key. The highest rank's comes first, and is NULL for the others.
  std::map<unsigned, std::optional<Expression>, std::greater<>> by_rank;
  for (const SqlValue& value : *values) {
    const std::optional<Expression> sql =
        value.is_constant ? operand_of(value, {.term = value.term}, planning) : value.sql;
    if (!sql || !is_sorted_whole(*sql, planning) || !value.has_known_type() ||
        value.term.is_local() || value.may_be_rounded ||
        (value.term.type() == Datatype::lang_string && values->size() > 2))
      return std::nullopt;
    const Expression own = where(value.is_constant ? value.applies() : value.test,
                                 sql_value("{0}", {*sql}, computed_column(value.term.type())));
    std::optional<Expression>& key =
        by_rank[value.term.is_iri() ? 0 : sort_rank_of(value.term.type())];
    key = key ? sql_value("COALESCE({0}, {1})", {*key, own}, own.description()) : own;
  }
  Expressions keys;
  for (auto& [rank, key] : by_rank) keys.push_back(std::move(key.value()));
  return keys;
}

struct SqlOrder {
  Expressions keys;  ///< With their directions.
  bool is_whole = true;

  /// The first key, if it is never NULL.
  std::optional<Expression> leading;
  bool is_descending = false;
};

/// For as many of the keys as SQL can sort by.
SqlOrder order_in_sql(const op::Order& order, const Branch& branch, Planning& planning) {
  const SqlSpellings& spellings = planning.values->spellings;
  SqlOrder found;
  for (const auto& [expression, is_descending] : order.keys) {
    const Expression term = folded(branch.with_terms(expression), planning);
    const std::optional<Expressions> keys =
        is_deterministic(term) ? sort_keys_of(term, branch, planning) : std::nullopt;
    if (!keys) {
      found.is_whole = false;
      break;
    }
    const bool is_certain = keys->size() == 1 && expression.variable() != nullptr &&
                            branch.bindings.at(expression.variable()->number).is_certain;
    if (found.keys.empty() && is_certain)
      std::tie(found.leading, found.is_descending) = std::tie(keys->front(), is_descending);
    const std::string_view with_nulls =
        is_descending ? spellings.descending_with_nulls : spellings.ascending_with_nulls;
    for (const Expression& key : *keys)
      found.keys.push_back(sql_value(is_certain ? (is_descending ? "{0} DESC" : "{0}") : with_nulls,
                                     {key}, key.description()));
  }
  return found;
}

/// Joins the branch with the `count`th value of a key, and gives that. It is NULL for no rows, and
/// with `must_be_full` for fewer than so many.
Expression join_last_of_first(Branch& branch, const Expression& key, Expressions more_conditions,
                              const SqlOrder& order, std::uint64_t count, bool must_be_full,
                              Planning& planning) {
  Branch first;
  first.rows = branch.rows;
  first.require(all_hold(std::move(more_conditions)));
  first.tests = {key};
  first.order = {sql_value(order.is_descending ? "{0} DESC" : "{0}", {key}, key.description())};
  first.slice = Slice{.limit = count};
  first = as_subquery(with_new_aliases(std::move(first), planning), planning);
  const std::string extreme = order.is_descending ? "MIN({0})" : "MAX({0})";
  const Expressions last{sql_value(
      must_be_full ? fmt::format("CASE WHEN COUNT(*) = {} THEN {} END", count, extreme) : extreme,
      first.tests, key.description())};
  const AliasedTable table = new_derived_table(last, planning, true);
  std::vector<JoinStep>& steps = branch.rows.steps;
  steps.insert(steps.begin(),
               branch_over(table, {applied_to(first.tree(), Project{last})}).rows.steps.front());
  return table.column(0);
}

/// Where SQL has only the first key, it still leaves out the rows that come after the `count`th.
void cut_off_by_first_key(Branch& branch, const SqlOrder& order, std::uint64_t count,
                          Planning& planning) {
  const Expression& key = order.leading.value();
  const SqlKind kind = key.description().kind;
  if (kind == SqlKind::boolean || (key.column() != nullptr && kind == SqlKind::other)) return;
  const Expression last = join_last_of_first(branch, key, {}, order, count, false, planning);
  branch.require(sql_condition(order.is_descending ? "{0} >= {1}" : "{0} <= {1}", {key, last}));
}

/// SQLite's moments sort by a function, which no index serves. But their text starts with their
/// day, so the index finds the first by text, and then all within two days of those.
void cut_off_by_day(Branch& branch, const op::Order& wanted, const SqlOrder& order,
                    std::uint64_t count, Planning& planning) {
  const std::optional<SqlValues> values =
      Translator(planning, branch).values_of(branch.with_terms(wanted.keys.front().expression));
  if (!planning.values->spellings.are_moments_text || !values || values->empty() ||
      !is_moment_type(values->front().term.type()) || !values->front().cell)
    return;
  const Expression& cell = *values->front().cell;
  if (cell.column() == nullptr ||
      std::ranges::count(cell.column()->table->indexed_columns, cell.column()->number) == 0 ||
      branch.narrowness == Narrowness::by_index)
    return;
  const Expression last =
      join_last_of_first(branch, cell, {values->front().applies()}, order, count, true, planning);
  branch.require(sql_condition(order.is_descending
                                   ? "{0} >= COALESCE(date(substr({1}, 1, 10), '-2 days'), -9e999)"
                                   : "{0} < COALESCE(date(substr({1}, 1, 10), '+3 days'), x'FFFF')",
                               {cell, last}));
}

void keep_first(Branch& branch, const op::Order& wanted, std::uint64_t count, Planning& planning) {
  if (!branch.is_exact() || branch.rows.steps.empty()) return;
  branch = closed(std::move(branch), planning);
  const SqlOrder order = order_in_sql(wanted, branch, planning);
  if (order.is_whole) {
    if (order.leading) cut_off_by_day(branch, wanted, order, count, planning);
    branch.order = order.keys;
    branch.slice = Slice{.limit = count};
  } else if (order.leading) {
    cut_off_by_first_key(branch, order, count, planning);
  }
}

/// Tells the pattern that no more than its first `count` solutions are wanted.
void want_only(Pattern& planned, std::uint64_t count, Planning& planning) {
  const auto* join = planned.as<op::Join>();
  if (const auto* rows = planned.as<op::Rows>();
      rows != nullptr && rows->branch->is_exact() && !rows->branch->rows.steps.empty()) {
    Slice& slice = rows->branch->slice ? *rows->branch->slice : rows->branch->slice.emplace();
    slice.limit = std::min(count, slice.limit.value_or(count));
  } else if (auto* order = planned.as<op::Order>()) {
    order->limit = std::min(count, order->limit.value_or(count));
    for_each_branch(planned.inputs[0],
                    [&](Branch& branch) { keep_first(branch, *order, count, planning); });
  } else if (planned.as<op::Union>() != nullptr || planned.as<op::Project>() != nullptr ||
             planned.as<op::Extend>() != nullptr) {
    for (Pattern& input : planned.inputs) want_only(input, count, planning);
  } else if (join != nullptr &&
             (join->kind == op::Join::Kind::left || join->kind == op::Join::Kind::mark)) {
    want_only(planned.inputs[0], count, planning);
  }
}

}  // namespace

std::optional<Expression> sort_key_of_cell(const Expression& term, const Planning& planning) {
  Expressions presence;
  const Expression& own = without_presence(term, presence);
  const TermTemplate* form = template_of(own);
  if (form == nullptr || !form->shape.is_literal() || form->texts != std::vector<std::string>(2) ||
      form->holes[0].iri_safe)
    return std::nullopt;
  const Expression cell = cells_of(own).front();
  const Datatype natural = natural_datatype(cell.description().kind);
  const Datatype declared = form->shape.type();
  const bool is_text = is_string_type(declared) || declared == Datatype::lang_string;
  const bool is_converted_in_order =
      is_numeric_type(natural) ? is_numeric_type(declared) && declared != Datatype::single_precision
                               : is_moment_type(natural) && is_moment_type(declared) &&
                                     !planning.values->spellings.are_moments_text;
  const std::string key = planning.values->sort_key(cell.description());
  if (key.empty() ||
      !(form->is_natural || (is_text ? natural == Datatype::string : is_converted_in_order)))
    return std::nullopt;
  return where(all_hold(std::move(presence)),
               sql_value(key, {cell},
                         natural == Datatype::string && !cell.description().is_stored
                             ? computed_column(natural)
                             : cell.description()));
}

Expression reduced(const Expression& term, const Branch& branch, Planning& planning) {
  Expressions presence;
  if (without_presence(term, presence).function() == nullptr) return term;
  const std::optional<SqlValues> values = Translator(planning, branch).values_of(term);
  Expression first_there = call_of("COALESCE");
  for (const SqlValue& value : values.value_or(SqlValues())) {
    const Datatype type = value.term.type();
    const bool is_natural =
        type == Datatype::integer || type == Datatype::decimal || type == Datatype::string;
    if (!value.is_constant && (!value.sql || !value.term.is_literal() || !is_natural ||
                               value.may_be_rounded || !is_sorted_whole(*value.sql, planning)))
      return term;
    first_there.arguments.push_back(
        value.is_constant ? only_where(value.applies(), Expression::of(value.term))
                          : natural_term(sql_value("({0})", {where(value.test, *value.sql)},
                                                   computed_column(type))));
  }
  if (!values) return term;
  return first_there.arguments.size() == 1 ? first_there.arguments.front() : first_there;
}

Pattern distinct(Pattern planned, const op::Distinct& wanted, Planning& planning) {
  if (wanted.keeps_order) return pattern_of(wanted, std::move(planned));
  const auto make_distinct = [&](Branch& branch) {
    if (!branch.is_joinable()) return;
    branch = closed(std::move(branch), planning);
    if (has_no_repeats(branch, planning, false)) return;
    Branch own = branch;
    for (auto& [variable, binding] : own.bindings)
      binding.term = reduced(binding.term, branch, planning);
    // A test that is left for us may read cells that differ in every row.
    if (std::optional<Branch> fewer =
            own.tests.empty() ? with_distinct_cells(std::move(own), planning, false) : std::nullopt)
      branch = std::move(*fewer);
  };
  for_each_branch(planned, [&](Branch& branch) { branch.keep(wanted.variables); });
  if (!is_all_sql(planned)) {
    for_each_branch(planned, make_distinct);
    const auto* inner = planned.as<op::Distinct>();
    return pattern_of(wanted, inner == nullptr ? std::move(planned) : std::move(planned.inputs[0]));
  }

  // One row of a branch with no cells is enough, and MariaDB would compute all of a union first.
  for_each_branch(planned, [&](Branch& branch) {
    if (output_cells(branch).empty()) make_distinct(branch);
  });
  Branches branches = with_like_ones_united(branches_of(planned), planning);
  std::ranges::for_each(branches, make_distinct);
  const bool is_done =
      are_disjoint(branches) && std::ranges::all_of(branches, [&](const Branch& branch) {
        return has_no_repeats(branch, planning, false);
      });
  planned = pattern_of(std::move(branches));
  return is_done ? std::move(planned) : pattern_of(wanted, std::move(planned));
}

Pattern sliced(Pattern planned, const op::Slice& slice, Planning& planning) {
  if (slice.limit == 0) return union_of({});
  if (!planning.values->abilities.has_subqueries) {
    if (auto* order = planned.as<op::Order>(); order != nullptr && slice.limit)
      order->limit = slice.offset + std::min(*slice.limit, UINT64_MAX - slice.offset);
    return pattern_of(slice, std::move(planned));
  }
  if (slice.limit)
    want_only(planned, slice.offset + std::min(*slice.limit, UINT64_MAX - slice.offset), planning);
  sort_in_sql(planned, planning);
  const auto* rows = planned.as<op::Rows>();
  if (rows == nullptr || !rows->branch->is_exact() || rows->branch->rows.steps.empty())
    return pattern_of(slice, std::move(planned));
  Slice& own = rows->branch->slice ? *rows->branch->slice : rows->branch->slice.emplace();
  own.offset += std::min(slice.offset, UINT64_MAX - own.offset);
  if (own.limit) *own.limit -= std::min(*own.limit, slice.offset);
  return planned;
}

void sort_in_sql(Pattern& planned, Planning& planning) {
  const auto* order = planned.as<op::Order>();
  const auto* rows = order == nullptr ? nullptr : planned.inputs[0].as<op::Rows>();
  if (rows == nullptr || !rows->branch->other_outputs.empty()) return;
  Branch& branch = *rows->branch;
  const SqlOrder keys = order_in_sql(*order, branch, planning);
  // If it is sliced, then that must be in this order.
  if (!keys.is_whole || (branch.slice && branch.order != keys.keys) ||
      (order->limit && !branch.is_exact()))
    return;
  branch.order = keys.keys;
  planned = Pattern(std::move(planned.inputs[0]));
}

}  // namespace rifd2rme::sparql
