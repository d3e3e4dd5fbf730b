#include "mapper/coverage/coverage.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "algebra/passes/passes.hpp"
#include "algebra/revelation.hpp"
#include "database/sql/tokens.hpp"
#include "kb/support/text.hpp"
#include "mapper/rival_rules.hpp"

namespace rifd2rme {
namespace {

using Recovery = Coverage::Recovery;

struct Verdict {
  Recovery recovery = Recovery::whole;
  std::string reason;
};

std::string name_of_rule(const ExecutableRule& rule) {
  const RuleSource& source = *rule.rule;
  return source.name.empty()
             ? fmt::format("{}:{}", source.position.file->name(), source.position.line())
             : source.name;
}

/// Judges what one rule keeps of the rows that it reads.
class RuleJudge {
 public:
  RuleJudge(const Construct& construct, const RivalRules& rivals)
      : statement_(&construct.statements.front()), chain_(JoinChain::of(construct.input)) {
    if (!statement_->is_triple()) return;
    for (const Expression& term : statement_->terms) revealed_.merge(revealed_columns(term));
    revealed_ = with_equal_columns(std::move(revealed_), chain_);
    rival_ = rivals.rival_of(*statement_, {Statement::subject, Statement::object});
  }

  [[nodiscard]] const JoinChain& chain() const { return chain_; }

  /// Whether each row of the table shows in the graph, if its `given` columns are not NULL.
  [[nodiscard]] Verdict of_rows(const AliasedTable& table, const Key& given = {}) const {
    if (!statement_->is_triple()) return {Recovery::none, "only rules over the data read it"};
    if (!identify_row(revealed_, table))
      return {Recovery::none, "the triples do not tell the rows apart"};
    if (rival_ != nullptr)
      return {Recovery::none,
              fmt::format("another triple of {} may look the same", name_of_rule(*rival_->origin))};
    if (!chain_.filter.empty() || has_real_filter())
      return {Recovery::partial, "only where a filter holds"};
    ColumnRefs present;
    for (const std::size_t number : given) present.insert({table.alias, table.table, number});
    present = with_equal_columns(std::move(present), chain_);
    std::vector<const Expression*> needed = statement_->needed_cells();
    for (const JoinStep& step : std::span(chain_.steps).subspan(1)) {
      if (!leads_away_from(table.alias, step))
        return {Recovery::partial, "only where a join finds a row"};
      for (const Expression& condition : step.join.conditions) add_needed_cells(condition, needed);
    }
    for (const Expression* cell : needed) {
      const ColumnRef* column = cell->column();
      if (column == nullptr) return {Recovery::partial, "only where an SQL expression is not NULL"};
      if (!present.contains(*column) && may_be_null(*column))
        return {Recovery::partial, fmt::format("only where {}.{} is not NULL", column->table->name,
                                               column->description().name)};
    }
    return {};
  }

  [[nodiscard]] Verdict of_column(const ColumnRef& column) const {
    if (statement_->is_triple() && !revealed_.contains(column))
      return {Recovery::none, "no term shows its value"};
    return of_rows({column.alias, column.table}, {column.number});
  }

  [[nodiscard]] Verdict of_link(const FollowedKey& link) const {
    if (statement_->is_triple() && !identify_row(revealed_, link.to))
      return {Recovery::none, "the triples do not tell which row it refers to"};
    return of_rows(link.from, link.key->columns);
  }

 private:
  /// A test that a cell has a value is among the needed cells.
  [[nodiscard]] bool has_real_filter() const {
    return statement_->filter &&
           !std::ranges::all_of(conjuncts_of(*statement_->filter), [](const Expression& test) {
             return test.is(Operator::has_value) && test.arguments[0].is_cell();
           });
  }

  /// The key that a foreign key refers to is there if the foreign key is.
  [[nodiscard]] bool may_be_null(const ColumnRef& column) const {
    if (column.description().not_null || column.description().is_hidden) return false;
    return std::ranges::none_of(chain_.steps, [&](const JoinStep& step) {
      const std::optional<FollowedKey> link = followed_key(step);
      return link && link->to.alias == column.alias &&
             std::ranges::count(link->key->target_columns, column.number) != 0;
    });
  }

  /// Whether the join follows a foreign key away from the row, and so finds a row.
  [[nodiscard]] bool leads_away_from(std::size_t alias, const JoinStep& step) const {
    Aliases reached{alias};
    for (std::size_t round = 0; round < chain_.steps.size(); ++round) {
      for (const JoinStep& other : chain_.steps) {
        if (const auto link = followed_key(other); link && reached.contains(link->from.alias))
          reached.insert(link->to.alias);
      }
    }
    const std::optional<FollowedKey> link = followed_key(step);
    return link && reached.contains(link->from.alias);
  }

  const Statement* statement_;
  JoinChain chain_;
  ColumnRefs revealed_;
  const Statement* rival_ = nullptr;
};

class CoverageBuilder {
 public:
  explicit CoverageBuilder(const Schema& schema) : schema_(&schema) {
    for (const Table& table : schema.tables()) {
      if (!table.has_facts) continue;
      add_entry(&table, Coverage::Kind::table, table.name);
      for (const std::size_t number : table.visible_columns())
        add_entry(&table.columns[number], Coverage::Kind::column, name_of(table, {number}));
      for (const ForeignKey& key : table.foreign_keys)
        add_entry(&key, Coverage::Kind::foreign_key,
                  fmt::format("{} -> {}", name_of(table, key.columns),
                              name_of(*key.target, key.target_columns)));
    }
  }

  /// It notes only what the constructs read of views, or else only the rest.
  void add(const Constructs& constructs, bool of_views) {
    of_views_ = of_views;
    RivalRules rivals;
    for (const Construct& construct : constructs) rivals.add(construct.statements.front());
    for (const Construct& construct : constructs) {
      if (!construct.statements.front().is_error) add(construct, RuleJudge(construct, rivals));
    }
  }

  /// A foreign key and its columns say the same, so either gives the other.
  std::vector<Coverage> finish() && {
    for (bool has_grown = true; std::exchange(has_grown, false);) {
      for (const Table& table : schema_->tables()) {
        for (const ForeignKey& key : table.foreign_keys)
          has_grown = complete(table, key) || has_grown;
      }
    }
    return std::move(entries_);
  }

 private:
  static std::string name_of(const Table& table, const Key& key) {
    const std::string columns = join(table.names_of(key), ", ");
    return key.size() == 1 ? fmt::format("{}.{}", table.name, columns)
                           : fmt::format("{}.({})", table.name, columns);
  }

  void add_entry(const void* subject, Coverage::Kind kind, std::string name) {
    numbers_[subject] = entries_.size();
    entries_.push_back({kind, std::move(name)});
  }

  Coverage* entry_of(const void* subject) {
    const auto number = numbers_.find(subject);
    return number == numbers_.end() ? nullptr : &entries_[number->second];
  }

  void note(const void* subject, const std::string& rule, Verdict verdict) {
    Coverage* entry = entry_of(subject);
    if (entry == nullptr) return;
    if (std::ranges::count(entry->rules, rule) == 0) entry->rules.push_back(rule);
    // An opaque query may keep more than the other rules are known to.
    const bool is_doubt =
        verdict.recovery == Recovery::unknown && entry->recovery == Recovery::none;
    const bool stays_in_doubt =
        entry->recovery == Recovery::unknown && verdict.recovery == Recovery::none;
    if (!is_doubt && (verdict.recovery <= entry->recovery || stays_in_doubt)) return;
    entry->recovery = verdict.recovery;
    entry->reason = std::move(verdict.reason);
  }

  /// R2RML reads a parent in PostgreSQL with its child tables, as another table of the same name.
  [[nodiscard]] const Table& listed(const Table& table) const {
    const Table* found =
        table.kind == Table::Kind::table ? schema_->find(table.name, true) : nullptr;
    return found != nullptr && found->with_child_tables.get() == &table ? *found : table;
  }

  void add(const Construct& construct, const RuleJudge& judge) {
    const std::string rule = name_of_rule(*construct.statements.front().origin);
    const auto is_wanted = [&](const Table& table) {
      return (table.kind == Table::Kind::view) == of_views_;
    };
    for (const JoinStep& step : judge.chain().steps) {
      const Table& table = *step.table().table;
      if (is_wanted(table)) note(&listed(table), rule, judge.of_rows(step.table()));
      if (!of_views_ && table.kind == Table::Kind::query && table.label.empty())
        add_opaque(table.name, rule);
      if (const auto link = followed_key(step); link && !of_views_)
        note(link->key, rule, judge.of_link(*link));
    }
    const auto add_columns = [&](const Expression& expression) {
      for_each_column(expression, [&](const ColumnRef& column) {
        if (is_wanted(*column.table))
          note(&listed(*column.table).columns[column.number], rule, judge.of_column(column));
      });
    };
    for_each_expression(construct.statements.front(), add_columns);
    for_each_node(construct.input,
                  [&](const Node& node) { for_each_own_expression(node, add_columns); });
  }

  /// Of a query that is not seen through, only the names in its text are known.
  void add_opaque(const std::string& sql, const std::string& rule) {
    const Verdict doubt{Recovery::unknown, "an opaque query names it"};
    const std::vector<SqlToken> tokens = sql_tokens(sql);
    for (const SqlToken& word : tokens) {
      const Table* table =
          word.kind == SqlToken::Kind::string ? nullptr : schema_->find(word.unquoted());
      if (table == nullptr) continue;
      note(table, rule, doubt);
      for (std::size_t at = 1; at < tokens.size(); ++at) {
        const bool is_all =
            tokens[at].is("*") && (tokens[at - 1].is("SELECT") || tokens[at - 1].is("DISTINCT") ||
                                   tokens[at - 1].is(",") || tokens[at - 1].is("."));
        const std::optional<std::size_t> named = table->find_column(tokens[at].unquoted());
        for (const std::size_t number :
             is_all ? table->visible_columns() : (named ? Key{*named} : Key()))
          note(&table->columns[number], rule, doubt);
      }
    }
  }

  bool are_whole(const Table& table, const Key& key) {
    return std::ranges::all_of(key, [&](std::size_t number) {
      const Coverage* entry = entry_of(&table.columns[number]);
      return entry != nullptr && entry->recovery == Recovery::whole;
    });
  }

  bool complete(const Table& table, const ForeignKey& key) {
    Coverage* link = entry_of(&key);
    if (link == nullptr) return false;
    const bool has_columns = are_whole(table, key.columns);
    if (has_columns == (link->recovery == Recovery::whole) ||
        !are_whole(*key.target, key.target_columns))
      return false;
    if (has_columns) {
      for (const std::string& rule : entry_of(&table.columns[key.columns.front()])->rules)
        note(&key, rule, {});
      return true;
    }
    // A NULL in one column of several leaves no link, and so loses the others.
    if (key.columns.size() > 1 && !std::ranges::all_of(key.columns, [&](std::size_t number) {
          return table.columns[number].not_null;
        }))
      return false;
    for (const std::size_t number : key.columns)
      note(&table.columns[number], link->rules.front(), {});
    return are_whole(table, key.columns);
  }

  const Schema* schema_;
  std::vector<Coverage> entries_;
  std::map<const void*, std::size_t> numbers_;
  bool of_views_ = false;
};

}  // namespace

std::vector<Coverage> coverage_of(const Schema& schema, const RulePlan& rules,
                                  const UnfoldedPlan& unfolded) {
  CoverageBuilder builder(schema);
  for (auto [constructs, of_views] :
       {std::pair{rules.constructs, true}, {unfolded.constructs, false}}) {
    settle_filters(constructs);
    builder.add(constructs, of_views);
  }
  return std::move(builder).finish();
}

}  // namespace rifd2rme
