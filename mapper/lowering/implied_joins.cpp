// The joins that a rule implies by naming two tables, or one table on both ends of a link.
#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "algebra/functions/names.hpp"
#include "engine/reasoner/evaluator.hpp"
#include "kb/support/text.hpp"
#include "mapper/lowering/direct_iris.hpp"
#include "mapper/lowering/row_paths.hpp"
#include "mapper/vocabulary/mapping_vocabulary.hpp"

namespace rifd2rme {
namespace {

/// Whether the term is the node of "each row of a table", made from the row's own key.
bool is_row_node(const Value& term) {
  const std::span<const Value> given = term.items();
  if (term.is_call_of(vocabulary::coalesce)) return std::ranges::all_of(given, is_row_node);
  if (term.is_call_of(vocabulary::row_blank_node)) return given[0].is_string();
  return term.is_call_of(vocabulary::row_iri) && given[2].is_call_of(vocabulary::data) &&
         given[2].items()[0].is_string() && given[2].items()[1] == given[1];
}

bool is_written_alike(const Operand& a, const Operand& b) {
  return a.function == b.function && a.slot == b.slot &&
         std::ranges::equal(a.arguments, b.arguments, is_written_alike);
}

/// Whether the author wrote two different terms for the subject and the object.
bool names_two_ends(const ExecutableRule& rule) {
  return std::ranges::any_of(rule.rule->actions, [&](const AtomicAction& action) {
    return action.builtin == rule.action && action.position.offset == rule.position.offset &&
           !is_written_alike(action.operands[Statement::subject],
                             action.operands[Statement::object]);
  });
}

std::string quoted_names(const Table& table, const Key& key) {
  std::vector<std::string> columns = table.names_of(key);
  std::ranges::transform(columns, columns.begin(), quote);
  return join(columns, " ");
}

std::vector<const ForeignKey*> keys_between(const Table& from, const Table& to) {
  std::vector<const ForeignKey*> keys;
  for (const ForeignKey& key : from.foreign_keys) {
    if (key.target == &to) keys.push_back(&key);
  }
  return keys;
}

class JoinFinder {
 public:
  JoinFinder(const ExecutableRule& rule, const std::string& base, NameResolver& names)
      : rule_(&rule), base_(&base), names_(&names) {
    for (const Value& term : rule.arguments) add_tables(term);
    if (rule.filter) add_tables(*rule.filter);
  }

  std::vector<RowPaths> find() {
    if (tables_.empty()) return {RowPaths{}};
    const Table& first = *tables_.front();
    const Table& last = *tables_.back();
    const bool is_triple = rule_->action->iri == vocabulary::triple;
    const bool links = tables_.size() == 2 ? only_names_
                                           : tables_.size() == 1 && is_triple &&
                                                 is_row_node(rule_->arguments[Statement::object]);
    if (links && is_triple) {
      predicate_ = predicate_iri();
      add_named_keys(first, last);
      if (&first != &last) add_named_keys(last, first);
      if (found_.empty()) add_named_relationship(first, last);
    }
    if (found_.empty() && tables_.size() == 1) {
      if (is_triple) warn_of_link_to_itself(first);
      return {starting_at(first)};
    }
    if (found_.empty()) add_only_key(first, last, links);
    for (const RowPaths& paths : found_) refuse_negation_of_referrers(paths);
    return std::move(found_);
  }

 private:
  void add_only_key(const Table& first, const Table& last, bool links) {
    const std::vector<const ForeignKey*> forward = keys_between(first, last);
    const std::vector<const ForeignKey*> backward = keys_between(last, first);
    if (!links || forward.size() + backward.size() != 1) throw no_join(forward, backward);
    add_key(forward.empty() ? last : first, forward.empty() ? *backward.front() : *forward.front());
  }

  // A join starts at the rows that refer, so it never meets a row to which none refers.
  void refuse_negation_of_referrers(const RowPaths& paths) const {
    const Table& referrer = *paths.steps.front().table;
    if (std::ranges::count(tables_, &referrer) == 0 || outside_negations_.contains(&referrer))
      return;
    throw names_->error(
        fmt::format(
            "a negation tests rows of {}, of which there may be many or none for one row of {}",
            referrer.describe(), paths.steps.back().table->describe()),
        fmt::format(
            "for rows with none, write Not(External(rm:hasValue(External(rm:followBack({} {}))))); "
            "for any other test, negate their triples with Not(Exists ?x (ex:triple(...)))",
            quote(paths.steps.back().table->name), quote(referrer.name)));
  }

  void warn_of_link_to_itself(const Table& table) const {
    const Value& subject = rule_->arguments[Statement::subject];
    const Value& object = rule_->arguments[Statement::object];
    const bool is_one_row = subject == object || (is_row_node(subject) && is_row_node(object));
    if (!is_one_row || !subject.is_deferred() || rule_->is_cited || !names_two_ends(*rule_)) return;
    const std::vector<const ForeignKey*> keys = keys_between(table, table);
    names_->warn(
        fmt::format("this links each row of {} to itself, since the rule names no join",
                    table.describe()),
        fmt::format("name the other row: write the object as External(rm:at(OBJECT "
                    "External(rm:follow({} List({})))))",
                    quote(table.name),
                    keys.empty() ? R"("column")" : quoted_names(table, keys.front()->columns)));
  }

  void add_tables(const Value& term, bool is_negated = false) {
    is_negated = is_negated || term.is_call_of(filter::negation);
    const std::optional<std::size_t> place = row_argument_of(term);
    if (!place) {
      for (const Value& argument : term.items()) add_tables(argument, is_negated);
    } else if (const Value& row = term.items()[*place]; is_path_step(row)) {
      add_tables(row, is_negated);
    } else {
      const Table* table = &names_->table(row);
      if (!is_negated) outside_negations_.insert(table);
      only_names_ = only_names_ && row.is_string();
      if (std::ranges::count(tables_, table) == 0) tables_.push_back(table);
    }
  }

  /// The predicate, if it is the same for all rows.
  [[nodiscard]] std::string predicate_iri() const {
    const Value& predicate = rule_->arguments[Statement::predicate];
    if (predicate.is_iri()) return predicate.text();
    const bool of_table = predicate.is_call_of(vocabulary::table_iri);
    if (!of_table && !predicate.is_call_of(vocabulary::column_iri)) return "";
    const std::string& table = names_->known_text(predicate.items()[0], "a table's name");
    return of_table ? table_iri(*base_, table)
                    : column_iri(*base_, table, names_->names_in(predicate.items()[1]));
  }

  static RowPaths starting_at(const Table& table) {
    return {.steps = {{.table = &table}}, .of_table = {{&table, 0}}};
  }

  void add_key(const Table& table, const ForeignKey& key) {
    RowPaths& paths = found_.emplace_back(starting_at(table));
    const std::size_t target = paths.add(referenced_row(paths.table(0), key));
    if (key.target == &table) {
      paths.of_object = target;
    } else {
      paths.of_table[key.target] = target;
    }
  }

  void add_named_keys(const Table& from, const Table& to) {
    for (const bool exactly : {true, false}) {
      if (!exactly && !found_.empty()) return;
      for (const ForeignKey* key : keys_between(from, to)) {
        const std::string iri = column_iri(*base_, from.name, from.names_of(key->columns));
        if (exactly ? iri == predicate_ : fold_case(iri) == fold_case(predicate_))
          add_key(from, *key);
      }
    }
  }

  /// Between a table and itself, the first foreign key is the subject and the second the object.
  void add_named_relationship(const Table& first, const Table& last) {
    if (!predicate_.starts_with(*base_) || predicate_.find('#', base_->size()) != std::string::npos)
      return;
    const Table* link = names_->schema().find(percent_decode(predicate_.substr(base_->size())));
    if (link == nullptr || link == &first || link == &last) return;
    const std::vector<const ForeignKey*> to_first = keys_between(*link, first);
    const std::vector<const ForeignKey*> to_last = keys_between(*link, last);
    const std::size_t expected = &first == &last ? 2 : 1;
    if (to_first.size() != expected || to_last.size() != expected) return;

    RowPaths& paths = found_.emplace_back(starting_at(*link));
    paths.of_table[&first] = paths.add(referenced_row(paths.table(0), *to_first.front()));
    const std::size_t second = paths.add(referenced_row(paths.table(0), *to_last.back()));
    if (&first == &last) {
      paths.of_object = second;
    } else {
      paths.of_table[&last] = second;
    }
  }

  [[nodiscard]] Error no_join(const std::vector<const ForeignKey*>& forward,
                              const std::vector<const ForeignKey*>& backward) const {
    std::vector<std::string> named;
    named.reserve(tables_.size());
    for (const Table* table : tables_) named.push_back(table->describe());
    const bool reversed = forward.empty() && !backward.empty();
    const Table& from = *(reversed ? tables_.back() : tables_.front());
    const Table& to = *(reversed ? tables_.front() : tables_.back());
    const std::vector<const ForeignKey*>& keys = reversed ? backward : forward;

    std::string path =
        fmt::format(R"(rm:join({} "column" {} "column"))", quote(from.name), quote(to.name));
    if (!keys.empty())
      path = fmt::format("rm:follow({} List({}))", quote(from.name),
                         quoted_names(from, keys.front()->columns));
    const char* reason =
        keys.empty() ? "no foreign key links them" : "more than one foreign key links them";
    return names_->error(
        fmt::format("the rule reads {}, but {}", join(named, " and "),
                    tables_.size() == 2 && only_names_ ? reason : "does not say how they join"),
        fmt::format("name the row explicitly: write External({}) in place of {} in ex:data", path,
                    quote(to.name)));
  }

  const ExecutableRule* rule_;
  const std::string* base_;
  NameResolver* names_;
  std::vector<const Table*> tables_;
  std::set<const Table*> outside_negations_;
  bool only_names_ = true;
  std::string predicate_;
  std::vector<RowPaths> found_;
};

}  // namespace

std::vector<RowPaths> imply_joins(const ExecutableRule& rule, const std::string& base,
                                  NameResolver& names) {
  return JoinFinder(rule, base, names).find();
}

}  // namespace rifd2rme
