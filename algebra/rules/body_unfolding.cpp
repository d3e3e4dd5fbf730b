#include "algebra/rules/body_unfolding.hpp"

#include <algorithm>

#include "algebra/properties.hpp"
#include "algebra/splitter/filter_sql.hpp"
#include "algebra/splitter/sql_translation.hpp"
#include "kb/namespaces.hpp"

namespace rifd2rme {
namespace {

// Beyond these, reading each table once and joining in memory is quicker.
constexpr std::size_t max_joined_branches = 64;
constexpr std::size_t max_branch_tables = 10;
constexpr std::size_t max_joins_tried = 200'000;

bool has_list_choice(TermRef term) { return contains(*term->expression, Operator::each); }

/// Adds one producer to one branch.
class ProducerJoin {
 public:
  ProducerJoin(BodyBranch branch, TermPool& pool, Database& database)
      : branch_(std::move(branch)), pool_(&pool), database_(&database) {}

  /// Nothing if no rows can give both.
  std::optional<BodyBranch> join(const Atom& atom, const Producer& producer) && {
    take_rows(producer);
    for (std::size_t position = 0; position < atom.terms.size(); ++position) {
      const Expression& term = atom.terms[position];
      const TermRef own = terms_[position];
      if (term.variable() != nullptr && branch_.bindings[term.variable()->number] == nullptr) {
        branch_.bindings[term.variable()->number] = own;
      } else if (!equate(term.is_constant() ? (*pool_)(term)
                                            : branch_.bindings[term.variable()->number],
                         own)) {
        return std::nullopt;
      }
    }
    if (joined_) finish_join();
    for (const auto& [known, own] : open_equations_) {
      if (known != own)
        branch_.tests.push_back(
            (*pool_)({Operator::equal, {*known->expression, *own->expression}}));
    }
    for (const DataRule* rule : producer.rules) {
      if (std::ranges::count(branch_.rules, rule) == 0) branch_.rules.push_back(rule);
    }
    return std::move(branch_);
  }

 private:
  void take_rows(const Producer& producer) {
    terms_ = producer.terms;
    TermRefs tests = producer.tests;
    tests.insert(tests.end(), producer.guards.begin(), producer.guards.end());
    first_own_ = branch_.tables->steps.size();
    // Equal choices from a list go in step, which those of two premises must not.
    if (std::ranges::any_of(tests, has_list_choice) &&
        std::ranges::any_of(branch_.tests, has_list_choice))
      throw UnfoldingObstacle("it joins the items of two lists");
    if (first_own_ == 0) {
      branch_.tables = producer.tables;
    } else if (!producer.tables->steps.empty()) {
      const Renaming shifted = [this](std::size_t alias) { return alias + first_own_; };
      JoinChain own{producer.tables->steps, producer.tables->conditions};
      own.rename(shifted);
      joined_ = {branch_.tables->steps, branch_.tables->conditions, branch_.tables->pivot};
      std::ranges::move(own.steps, std::back_inserter(joined_->steps));
      added_conditions_ = std::move(own.filter);
      for (TermRefs* refs : {&terms_, &tests}) {
        for (TermRef& ref : *refs) ref = pool_->renamed(ref, shifted);
      }
    }
    branch_.tests.insert(branch_.tests.end(), tests.begin(), tests.end());
  }

  /// False if they cannot be equal.
  bool equate(TermRef known, TermRef own) {
    if (known == own) return true;
    if (!may_have_one_value(known, own)) return false;
    if (known->shape.constant() && own->shape.constant()) return true;
    const Expressions& items = known->expression->arguments;
    if (known->expression->is_call_of(ns::func("make-list")) &&
        own->expression->is_call_of(ns::func("make-list"))) {
      return std::ranges::equal(items, own->expression->arguments,
                                [&](const Expression& a, const Expression& b) {
                                  return equate((*pool_)(a), (*pool_)(b));
                                });
    }
    if (!joined_ || !equate_cells(*known, *own)) open_equations_.emplace_back(known, own);
    return true;
  }

  /// Adds the conditions that SQL can join on. True if they are all that the equation asks.
  bool equate_cells(const PooledTerm& known, const PooledTerm& own) {
    const auto pairs = known.shape.cells_to_equate(own.shape);
    if (!pairs) return false;
    const TermTemplate& form = known.shape.form().value();
    const TermTemplate& own_form = own.shape.form().value();
    bool is_exact = form.shape == own_form.shape && form.is_natural == own_form.is_natural;
    for (const auto& [a, b] : *pairs) {
      const Column& first = a.description();
      const Column& second = b.description();
      if (!joins_lexical_forms(a, b, *database_)) return false;
      is_exact = is_exact && ((&first == &second && first.is_hidden) ||
                              (!first.exact_as.empty() && first.exact_as == second.exact_as));
      // Of other literals, two lexical forms may have one value.
      const bool are_strings =
          first.kind == SqlKind::character && form.shape.is_string() && own_form.shape.is_string();
      if (form.shape.is_literal() && first.kind != SqlKind::integer && !are_strings) return false;
    }
    if (form.shape.is_literal() && !is_exact) return false;
    for (const auto& [a, b] : *pairs) added_conditions_.push_back({SqlEquality{}, {a, b}});
    return is_exact;
  }

  /// The earlier table whose row a key proves to be that of this one.
  [[nodiscard]] std::optional<std::size_t> same_row(std::size_t alias) const {
    const std::vector<JoinStep>& steps = joined_.value().steps;
    if (steps[alias].is_optional()) return std::nullopt;
    std::map<std::size_t, Key> shared;
    for (const Expression& condition : added_conditions_) {
      if (condition.equality() == nullptr) continue;
      const ColumnRef* a = condition.arguments[0].column();
      const ColumnRef* b = condition.arguments[1].column();
      if (a == nullptr || b == nullptr || a->table != b->table || a->number != b->number) continue;
      const auto [earlier, later] = std::minmax(a->alias, b->alias);
      const Column& column = a->description();
      if (later == alias && earlier != alias && !steps[earlier].is_optional() &&
          (column.is_hidden || compare_as_keys(column, column)))
        shared[earlier].push_back(a->number);
    }
    for (const auto& [earlier, key] : shared) {
      if (steps[alias].table().table->is_unique(key)) return earlier;
    }
    return std::nullopt;
  }

  void merge_rows(std::size_t kept, std::size_t gone) {
    const Renaming renaming = [=](std::size_t alias) {
      return alias == gone ? kept : (alias > gone ? alias - 1 : alias);
    };
    std::vector<JoinStep>& steps = joined_.value().steps;
    steps.erase(steps.begin() + static_cast<std::ptrdiff_t>(gone));
    JoinChain chain{std::move(steps), std::move(added_conditions_)};
    chain.rename(renaming);
    steps = std::move(chain.steps);
    added_conditions_ = std::move(chain.filter);
    const auto rename = [&](TermRef& term) {
      if (term != nullptr) term = pool_->renamed(term, renaming);
    };
    std::ranges::for_each(branch_.bindings, rename);
    std::ranges::for_each(branch_.tests, rename);
    for (auto& [known, own] : open_equations_) {
      rename(known);
      rename(own);
    }
  }

  void finish_join() {
    JoinedTables& tables = joined_.value();
    for (std::size_t alias = first_own_; alias < tables.steps.size();) {
      const std::optional<std::size_t> same = same_row(alias);
      if (same) merge_rows(*same, alias);
      alias = same ? first_own_ : alias + 1;
    }
    for (const Expression& condition : added_conditions_) {
      const Expressions& sides = condition.arguments;
      if (condition.equality() == nullptr || sides[0] != sides[1]) {
        add_once(tables.conditions, condition);
      } else if (!sides[0].description().not_null && !sides[0].description().is_hidden) {
        branch_.tests.push_back((*pool_)({Operator::has_value, {sides[0]}}));
      }
    }
    if (tables.steps.size() > max_branch_tables)
      throw UnfoldingObstacle("it would join too many tables");
    if (!tables.is_connected())
      throw UnfoldingObstacle("SQL cannot join on the terms that its patterns share");
    const bool is_unchanged = tables.steps.size() == first_own_ &&
                              tables.conditions.size() == branch_.tables->conditions.size();
    if (!is_unchanged) branch_.tables = std::make_shared<const JoinedTables>(std::move(tables));
  }

  BodyBranch branch_;
  TermPool* pool_;
  Database* database_;
  TermRefs terms_;                      ///< The producer's, under their aliases here.
  std::size_t first_own_ = 0;           ///< The alias of its first table.
  std::optional<JoinedTables> joined_;  ///< Set if both have tables.
  Expressions added_conditions_;
  std::vector<std::pair<TermRef, TermRef>> open_equations_;  ///< Those that SQL does not decide.
};

class BodyUnfolder {
 public:
  BodyUnfolder(Producers& producers, Database& database)
      : producers_(&producers), database_(&database) {}

  /// `first_new` may be used if the body has one atom.
  std::vector<BodyBranch> unfold(const Body& body, BodyBranch start, std::size_t first_new = 0) {
    std::vector<std::vector<const Producer*>> choices;
    for (const Atom& atom : body.atoms) {
      if (choices.emplace_back(producers_->matching(atom)).empty()) return {};
    }
    if (choices.size() == 1)
      std::erase_if(choices[0], [&](const Producer* one) { return one->number < first_new; });
    std::vector<BodyBranch> branches{std::move(start)};
    std::vector<bool> is_done(choices.size());
    for (std::size_t count = 0; count < choices.size() && !branches.empty(); ++count) {
      const std::size_t next = next_atom(body, is_done, branches.front());
      is_done[next] = true;
      branches = joined(branches, body.atoms[next], choices[next]);
    }
    std::erase_if(branches, [&](BodyBranch& branch) {
      return !add_tests(body.tests, branch) ||
             !std::ranges::all_of(body.negations,
                                  [&](const Body& denied) { return add_negation(denied, branch); });
    });
    return branches;
  }

 private:
  /// A variable is spelt as in the first atom that has it, so an atom may come early only if the
  /// atoms that it passes share no variable with it that could be a literal.
  static std::size_t next_atom(const Body& body, const std::vector<bool>& is_done,
                               const BodyBranch& branch) {
    const auto is_bound = [&](const Expression& term) {
      return term.variable() != nullptr && branch.bindings[term.variable()->number] != nullptr;
    };
    std::vector<std::size_t> passed;
    for (std::size_t number = 0; number < is_done.size(); ++number) {
      if (is_done[number]) continue;
      const Expressions& terms = body.atoms[number].terms;
      const auto takes_spelling = [&](std::size_t earlier) {
        const Atom& other = body.atoms[earlier];
        return std::ranges::any_of(
            std::span(other.terms).subspan(other.relation.empty() ? 1 : 0),
            [&](const Expression& term) {
              return term.variable() != nullptr && !is_bound(term) &&
                     std::ranges::count(terms, term) != 0 &&
                     !(body.atoms[number].relation.empty() && terms.front() == term);
            });
      };
      if (std::ranges::any_of(terms, is_bound) && std::ranges::none_of(passed, takes_spelling))
        return number;
      passed.push_back(number);
    }
    return passed.front();
  }

  std::vector<BodyBranch> joined(const std::vector<BodyBranch>& branches, const Atom& atom,
                                 const std::vector<const Producer*>& choices) {
    std::vector<BodyBranch> result;
    std::size_t joins = 0;
    std::map<TermRefs, std::vector<const Producer*>> fitting;
    for (const BodyBranch& branch : branches) {
      TermRefs known;
      for (const Expression& term : atom.terms)
        known.push_back(term.variable() == nullptr ? nullptr
                                                   : branch.bindings[term.variable()->number]);
      const auto [entry, is_new] = fitting.try_emplace(known);
      if (is_new) entry->second = those_that_fit(known, choices);
      for (const Producer* producer : entry->second) {
        auto grown = ProducerJoin(branch, producers_->pool, *database_).join(atom, *producer);
        const bool is_first =
            std::ranges::count(branch.bindings, nullptr) == std::ssize(branch.bindings);
        if (!is_first && grown && !grown->tables->steps.empty()) ++joins;
        if (joins > max_joined_branches || (!is_first && ++joins_tried_ > max_joins_tried))
          throw UnfoldingObstacle("too many of the mapping's rules match its patterns");
        if (grown) result.push_back(std::move(*grown));
      }
    }
    return result;
  }

  static std::vector<const Producer*> those_that_fit(const TermRefs& known,
                                                     std::vector<const Producer*> choices) {
    std::erase_if(choices, [&](const Producer* producer) {
      for (std::size_t position = 0; position < known.size(); ++position) {
        if (known[position] != nullptr &&
            !may_have_one_value(known[position], producer->terms[position]))
          return true;
      }
      return false;
    });
    return choices;
  }

  /// False if they cannot hold.
  bool add_tests(const Expressions& tests, BodyBranch& branch) {
    for (const Expression& written : tests) {
      Expression test = branch.filled(written);
      if (contains(written, Operator::each) && std::ranges::any_of(branch.tests, has_list_choice))
        throw UnfoldingObstacle("it joins the items of two lists");
      const std::optional<bool> answer = fold_test(test);
      if (answer == false) return false;
      if (!answer) branch.tests.push_back(producers_->pool(test));
    }
    return true;
  }

  /// False if the denied body holds wherever the branch does.
  bool add_negation(const Body& denied, BodyBranch& branch) {
    const BodyBranch outer = branch;
    for (const BodyBranch& inner : unfold(denied, outer)) {
      const std::vector<JoinStep>& steps = inner.tables->steps;
      const std::size_t known = outer.tables->steps.size();
      if (steps.size() > known + 1 ||
          (steps.size() > known && (known == 0 || steps.back().is_optional())))
        throw UnfoldingObstacle("what it negates needs a join of its own");
      Expressions parts(inner.tables->conditions.begin() + std::ssize(outer.tables->conditions),
                        inner.tables->conditions.end());
      for (const TermRef test : inner.tests) {
        if (std::ranges::count(outer.tests, test) != 0) continue;
        if (has_list_choice(test)) throw UnfoldingObstacle("it negates the items of a list");
        add_once(parts, *test->expression);
      }
      if (steps.size() > known) add_left_join(steps.back(), parts, branch);
      if (parts.empty()) return false;
      branch.tests.push_back(
          producers_->pool({Operator::negation, {{Operator::all, std::move(parts)}}}));
    }
    return true;
  }

  /// Moves the parts that read the table into a left join, and leaves a test for its row.
  void add_left_join(JoinStep step, Expressions& parts, BodyBranch& branch) const {
    const std::size_t alias = step.table().alias;
    step.join.kind = Join::Kind::left;
    for (Expression& part : std::exchange(parts, {}))
      (aliases_of(part).contains(alias) ? step.join.conditions : parts).push_back(std::move(part));
    const std::vector<JoinKey> keys = join_keys_of(step);
    std::erase_if(step.join.conditions, [&](const Expression& condition) {
      return condition.is(Operator::has_value) &&
             std::ranges::any_of(keys, [&](const JoinKey& key) {
               return Expression::of(key.own) == condition.arguments[0];
             });
    });
    const Dialect& dialect = database_->dialect();
    if (keys.empty() ||
        !std::ranges::all_of(step.join.conditions, [&](const Expression& condition) {
          return filter_as_sql(condition, dialect,
                               [&](const Expression& cell) { return cell_in_sql(cell, dialect); })
              .has_value();
        }))
      throw UnfoldingObstacle("SQL cannot decide what it negates");
    JoinedTables tables{branch.tables->steps, branch.tables->conditions, branch.tables->pivot};
    if (tables.steps.size() >= max_branch_tables)
      throw UnfoldingObstacle("it would join too many tables");
    const Renaming to_last = [&](std::size_t own) {
      return own == alias ? tables.steps.size() : own;
    };
    JoinChain added{{std::move(step)}, {{Operator::has_value, {Expression::of(keys.front().own)}}}};
    added.rename(to_last);
    parts.push_back(std::move(added.filter.front()));
    tables.steps.push_back(std::move(added.steps.front()));
    branch.tables = std::make_shared<const JoinedTables>(std::move(tables));
  }

  Producers* producers_;
  Database* database_;
  std::size_t joins_tried_ = 0;
};

}  // namespace

Expression BodyBranch::filled(Expression expression) const {
  substitute_variables(expression,
                       [&](std::size_t variable) { return bindings[variable]->expression; });
  return expression;
}

std::vector<BodyBranch> unfold_body(const DataRule& rule, Producers& producers, Database& database,
                                    std::size_t first_new) {
  return BodyUnfolder(producers, database)
      .unfold(rule.body, {producers.no_tables(), TermRefs(rule.variables)}, first_new);
}

}  // namespace rifd2rme
