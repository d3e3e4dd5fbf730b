#include "mapper/lowering/row_facts.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "algebra/functions/names.hpp"
#include "algebra/revelation.hpp"
#include "kb/namespaces.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// The row of which the term is made, if that is one.
std::optional<AliasedTable> row_of(const Expression& term) {
  std::optional<AliasedTable> row;
  for_each_column(term, [&](const ColumnRef& column) { row = {column.alias, column.table}; });
  return aliases_of(term).size() == 1 && !contains(term, Operator::each) ? row : std::nullopt;
}

/// Whether the term is only text and cells, so that it has a value where they have.
bool is_total(const Expression& term) {
  if (term.function() != nullptr && !term.is_call_of(vocabulary::iri) &&
      !term.is_call_of(vocabulary::text) && !term.is_call_of(vocabulary::iri_safe) &&
      !term.is_call_of(vocabulary::blank_node) && !term.is_call_of(vocabulary::literal) &&
      !term.is_call_of(vocabulary::lang_literal))
    return false;
  return !term.is_computed() && std::ranges::all_of(term.arguments, is_total);
}

/// "IRI", "blank node", "resource" for either, or nothing.
std::string resource_kind_of(const Expression& term) {
  if (term.constant().is_iri() || term.is_call_of(vocabulary::iri)) return "IRI";
  if (term.constant().is_local() || term.is_call_of(vocabulary::blank_node)) return "blank node";
  const auto is_resource = [](const Expression& part) { return !resource_kind_of(part).empty(); };
  return term.is(Operator::coalesce) && std::ranges::all_of(term.arguments, is_resource)
             ? "resource"
             : "";
}

class RowFacts {
 public:
  RowFacts(const ReflectedRule& rule, std::vector<Fact>& facts)
      : rule_(&rule),
        facts_(&facts),
        subject_(&rule.statement->terms[Statement::subject]),
        object_(&rule.statement->terms[Statement::object]) {}

  void add(const RivalRules& rivals) {
    if (rivals.rival_of(*rule_->statement, {Statement::subject}) == nullptr)
      say("sole", {rule_->number});
    if (const std::string kind = resource_kind_of(*object_); !kind.empty())
      say("resourceKind", {rule_->object, Value::string(kind)});
    const std::optional<AliasedTable> from = row_of(*subject_);
    const std::optional<AliasedTable> to = row_of(*object_);
    if (from && identify_row(revealed_columns(*subject_), *from))
      say("identifies", {rule_->subject, name_of(*from)});
    if (to && identify_row(revealed_columns(*object_), *to))
      say("identifies", {rule_->object, name_of(*to)});
    if (!from || !to) return;
    if (rule_->chain->steps.size() == 1) add_cell(*from);
    if (rule_->chain->steps.size() == 2) add_link(*from, *to);
    if (!has_filter()) add_route(from->alias, to->alias);
  }

 private:
  static Value name_of(const AliasedTable& row) { return Value::string(row.table->name); }

  void say(std::string_view name, std::vector<Value> arguments) {
    facts_->push_back(Fact::atom(ns::rm(name), std::move(arguments)));
  }

  /// That a joined row is there is no filter.
  [[nodiscard]] bool has_filter() const {
    const std::optional<Expression>& filter = rule_->statement->filter;
    return filter && !std::ranges::all_of(conjuncts_of(*filter), [](const Expression& test) {
             const ColumnRef* column =
                 test.is(Operator::has_value) ? test.arguments[0].column() : nullptr;
             return column != nullptr &&
                    (column->description().not_null || column->description().is_hidden);
           });
  }

  void add_cell(const AliasedTable& row) {
    ColumnRefs columns;
    for_each_column(*object_, [&](const ColumnRef& column) { columns.insert(column); });
    if (columns.size() != 1 || revealed_columns(*object_) != columns) return;
    say("givesCell",
        {rule_->number, Value::string(columns.begin()->description().name), name_of(row)});
    if (object_->is_cell()) say("natural", {rule_->object});
    if (!has_filter() && is_total(*object_)) say("unconditional", {rule_->number});
  }

  void add_link(const AliasedTable& from, const AliasedTable& to) {
    const std::optional<FollowedKey> link = followed_key(rule_->chain->steps[1]);
    if (!link || from == to) return;
    const bool is_forward = link->from == from;
    say(is_forward ? "givesLink" : "givesBackLink",
        {rule_->number, Value::list_of_strings(link->from.table->names_of(link->key->columns)),
         name_of(link->from)});
    std::vector<const Expression*> needed;
    add_needed_cells(*object_, needed);
    const bool has_all_cells = std::ranges::all_of(needed, [](const Expression* cell) {
      return cell->description().not_null || cell->description().is_hidden;
    });
    if (is_forward && !has_filter() && is_total(*object_) && has_all_cells)
      say("unconditional", {rule_->number});
  }

  /// The joins as they are seen from one row, in an order that does not depend on the aliases. The
  /// other end is marked.
  [[nodiscard]] std::string joins_from(std::size_t alias, std::size_t end,
                                       std::size_t came_from) const {
    std::map<std::size_t, std::set<std::string>> conditions;
    for (const JoinStep& step : rule_->chain->steps) {
      for (const JoinKey& key : join_keys_of(step)) {
        for (const auto& [near, far] :
             {std::pair{&key.own, key.other.column()}, {key.other.column(), &key.own}}) {
          if (near->alias == alias && far->alias != came_from)
            conditions[far->alias].insert(
                fmt::format("{}={}.{}", near->number, quote(far->table->name), far->number));
        }
      }
    }
    std::multiset<std::string> branches;
    for (const auto& [far, own] : conditions)
      branches.insert(fmt::format("{}({})", fmt::join(own, "&"), joins_from(far, end, alias)));
    return fmt::format("{}{}", alias == end ? "*" : "", fmt::join(branches, ","));
  }

  void add_route(std::size_t from, std::size_t to) {
    const std::span<const JoinStep> joins = std::span(rule_->chain->steps).subspan(1);
    const auto is_plain = [](const JoinStep& step) { return followed_key(step).has_value(); };
    if (!std::ranges::all_of(joins, is_plain) || resource_kind_of(*object_).empty()) return;
    const auto route = [&](const Value& start, std::size_t first, const Value& end,
                           std::size_t last) {
      return Value::local(
          fmt::format("{} {} {}", start.text(), joins_from(first, last, SIZE_MAX), end.text()),
          start.scope());
    };
    say("route", {rule_->number, route(rule_->subject, from, rule_->object, to),
                  route(rule_->object, to, rule_->subject, from)});
  }

  const ReflectedRule* rule_;
  std::vector<Fact>* facts_;
  const Expression* subject_;
  const Expression* object_;
};

}  // namespace

std::vector<Predicate> row_fact_predicates() {
  std::vector<Predicate> all;
  for (const auto& [name, arity] : {std::pair{"sole", 1U},
                                    {"unconditional", 1U},
                                    {"natural", 1U},
                                    {"resourceKind", 2U},
                                    {"identifies", 2U},
                                    {"givesCell", 3U},
                                    {"givesLink", 3U},
                                    {"givesBackLink", 3U},
                                    {"route", 3U}})
    all.push_back({Predicate::Form::atom, Value::iri(ns::rm(name)), arity});
  return all;
}

void add_row_facts(const ReflectedRule& rule, const RivalRules& rivals, std::vector<Fact>& facts) {
  RowFacts(rule, facts).add(rivals);
}

}  // namespace rifd2rme
