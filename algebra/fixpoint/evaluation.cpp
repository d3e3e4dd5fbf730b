#include "algebra/fixpoint/evaluation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "algebra/fixpoint/grouping.hpp"
#include "kb/support/cancellation.hpp"
#include "kb/support/worker_pool.hpp"

namespace rifd2rme::fixpoint {
namespace {

/// A round with less work than this is over before another thread has started.
constexpr std::size_t work_for_threads = 8192;
constexpr std::size_t bytes_a_new_fact = 256;

/// The plan that makes an aggregating rule's conclusion of a group.
MatchPlan plan_conclusion(const DataRule& rule, TupleStore& store) {
  static const Body nothing;
  std::vector<std::size_t> all(rule.variables);
  std::iota(all.begin(), all.end(), 0);
  return plan_match({&nothing, rule.variables, rule.head.terms, std::move(all)}, store);
}

/// A rule, to be run with one atom on some rows of one table.
struct Trigger {
  const DataRule* rule = nullptr;
  std::optional<std::pair<std::size_t, TupleTable*>> changed;
  std::optional<MatchPlan> plan;
  const TableFamily* family = nullptr;
  TupleTable* target = nullptr;  ///< Null if each conclusion has to find its own.
};

struct Task {
  const Trigger* trigger = nullptr;
  RowRange rows;
};

void merge(RuleFault fault, RuleFault& into) {
  const std::uint64_t count = into.count + fault.count;
  if (into.count == 0 || std::tie(fault.round, fault.message) < std::tie(into.round, into.message))
    into = std::move(fault);
  into.count = count;
}

/// What one thread has to itself.
class Worker {
 public:
  Worker(TupleStore& store, std::function<void()> poll)
      : store_(&store), matcher_(store.terms(), std::move(poll)), inserter_(store) {
    matcher_.on_fault = [this](const Error& error) { note_fault(error.what()); };
  }

  void run(const Task& task) {
    trigger_ = task.trigger;
    const MatchPlan& plan = trigger_->plan.value();
    if (!trigger_->rule->aggregations.empty()) {
      for_each_group(*trigger_->rule, *store_, matcher_, plan, [&] { matcher_.run(conclude_); });
      return;
    }
    matcher_.start(plan);
    matcher_.task = task.rows;
    matcher_.run(conclude_);
  }

  void end_round() { inserter_.flush(); }

  std::size_t matches = 0;
  std::map<const DataRule*, RuleFault> faults;
  std::set<const DataRule*> beyond_rdf;

 private:
  bool conclude() {
    ++matches;
    const std::vector<Register>& places = trigger_->plan->terms;
    const auto term = [&](std::size_t position) { return matcher_.registers[places[position]]; };
    if (trigger_->family == nullptr) {
      std::string message;
      for (std::size_t part = 0; part < places.size(); ++part)
        message += store_->terms().value(term(part)).text();
      note_fault(std::move(message));
      return true;
    }
    TupleTable* table = trigger_->target;
    if (table == nullptr) {
      terms_.clear();
      for (const Register place : places) terms_.push_back(matcher_.registers[place]);
      table = trigger_->family->table_of(terms_.data());
    }
    if (table->is_of_triples() &&
        Dictionary::is_literal_or_list(term(Statement::subject) | term(Statement::predicate)))
      beyond_rdf.insert(trigger_->rule);
    inserter_.add(*table, term);
    return true;
  }

  void note_fault(std::string message) {
    RuleFault fault{trigger_->rule, 1, std::move(message), matcher_.matched_rows()};
    for (const MatchedRow premise : fault.premises) {
      if (premise.table != nullptr)
        fault.round = std::max(fault.round, premise.table->round_of(premise.row));
    }
    merge(std::move(fault), faults[trigger_->rule]);
  }

  TupleStore* store_;
  BodyMatcher matcher_;
  Inserter inserter_;
  const Trigger* trigger_ = nullptr;
  std::vector<TermId> terms_;
  std::function<bool()> conclude_ = [this] { return conclude(); };
};

class Evaluation {
 public:
  Evaluation(const Fixpoint& plan, TupleStore& store, const EvaluationOptions& options)
      : plan_(&plan), store_(&store), options_(&options) {
    while (workers_.size() < options.threads) workers_.emplace_back(store, [this] { poll(); });
  }

  EvaluationOutcome run() && {
    store_->commit();
    add_background();
    for (const TupleTable& table : store_->tables()) given_facts_ += table.rows().size();
    std::map<std::size_t, std::vector<const DataRule*>> strata;
    for (const DataRule& rule : plan_->rules)
      strata[rule.head.is_error ? SIZE_MAX : rule.stratum].push_back(&rule);
    for (const auto& [number, rules] : strata) {
      if (!has_failed()) run_stratum(rules);
    }
    return outcome();
  }

 private:
  void poll() const {
    pool_.stop_if_failed();
    stop_if_cancelled();
    if (options_->watch) options_->watch(store_->bytes());
  }

  [[nodiscard]] bool has_failed() const {
    return !options_->skips_errors &&
           std::ranges::any_of(workers_, [](const Worker& one) { return !one.faults.empty(); });
  }

  void add_background() {
    Inserter inserter(*store_);
    for (const Fact* fact : plan_->background) {
      const std::vector<TermId> terms = store_->terms().intern_all(fact->arguments);
      inserter.add(store_->family(relation_of(*fact), terms.size()), terms);
    }
    inserter.flush();
    store_->commit();
  }

  void run_stratum(const std::vector<const DataRule*>& rules) {
    for (TupleTable& table : store_->tables()) table.old_rows = table.rows().size();
    std::deque<Trigger> starts;
    std::vector<std::vector<Trigger>> triggers(store_->tables().size());
    for (const DataRule* rule : rules) {
      add_first_tasks(*rule, starts);
      for (std::size_t atom = 0; atom < rule->body.atoms.size(); ++atom) {
        for (TupleTable* table : store_->tables_for(rule->body.atoms[atom]))
          triggers[table->number()].push_back({rule, std::pair(atom, table)});
      }
    }
    const TermLimit limit = term_limit_of(rules);
    while (!tasks_.empty() && !has_failed()) {
      run_tasks();
      for (TupleTable* table : store_->commit()) {
        for (Trigger& trigger : triggers[table->number()])
          add_tasks(trigger, {table->old_rows, table->rows().size()});
      }
      require_within(limit);
    }
    tasks_.clear();
  }

  /// All rows are old, so any atom can come first. It is the one that has the fewest.
  void add_first_tasks(const DataRule& rule, std::deque<Trigger>& starts) {
    if (rule.body.atoms.empty() || !rule.aggregations.empty()) {
      add_tasks(starts.emplace_back(Trigger{&rule}), {0, 1});
      return;
    }
    std::vector<std::size_t> sizes;
    for (const Atom& atom : rule.body.atoms) {
      sizes.push_back(0);
      for (const TupleTable* table : store_->tables_for(atom)) sizes.back() += table->rows().size();
    }
    const auto first = static_cast<std::size_t>(std::ranges::min_element(sizes) - sizes.begin());
    for (TupleTable* table : store_->tables_for(rule.body.atoms[first]))
      add_tasks(starts.emplace_back(Trigger{&rule, std::pair(first, table)}),
                {0, table->rows().size()});
  }

  void add_tasks(Trigger& trigger, RowRange rows) {
    if (rows.first == rows.end) return;
    const DataRule& rule = *trigger.rule;
    if (!trigger.plan) {
      trigger.plan =
          rule.aggregations.empty()
              ? plan_match({&rule.body, rule.variables, rule.head.terms, {}, trigger.changed},
                           *store_)
              : plan_conclusion(rule, *store_);
      if (!rule.head.is_error) {
        trigger.family = &store_->family(rule.head.relation, rule.head.terms.size());
        trigger.target = trigger.family->table_of(store_->constants_of(rule.head.terms).data());
      }
    }
    if (!trigger.plan->may_match()) return;
    trigger.plan->prepare(store_->terms());
    const std::size_t count = rows.end - rows.first;
    work_ += count;
    const auto step = static_cast<RowNumber>(
        options_->threads == 1 ? count
                               : std::max<std::size_t>(count / (8 * options_->threads), 16));
    for (RowNumber first = rows.first; first < rows.end; first += std::min(step, rows.end - first))
      tasks_.push_back({&trigger, {first, first + std::min(step, rows.end - first)}});
  }

  void run_tasks() {
    // Grouping makes indexes, which no other thread may be reading meanwhile.
    std::erase_if(tasks_, [&](const Task& task) {
      const bool groups = !task.trigger->rule->aggregations.empty();
      if (groups) workers_.front().run(task);
      return groups;
    });
    std::atomic<std::size_t> next_task = 0;
    std::atomic<std::size_t> next_worker = 0;
    const auto work = [&] {
      Worker& worker = workers_[next_worker++];
      for (std::size_t task = 0; (task = next_task++) < tasks_.size();) worker.run(tasks_[task]);
      worker.end_round();
    };
    const bool is_large = std::exchange(work_, 0) >= work_for_threads;
    pool_.run([&] {
      if (is_large && tasks_.size() > 1)
        pool_.add(std::min(workers_.size(), tasks_.size()) - 1, work);
      work();
    });
    tasks_.clear();
    for (Worker& worker : workers_) work_ += std::exchange(worker.matches, 0);
    if (store_->rounds() % 256 == 0) poll();
  }

  /// The recursive rules that make terms, each with the tables that it may fill.
  struct TermLimit {
    std::vector<std::pair<const DataRule*, std::vector<TupleTable*>>> rules;
    std::size_t first_bytes = 0;
  };

  [[nodiscard]] TermLimit term_limit_of(const std::vector<const DataRule*>& rules) const {
    TermLimit limit{.first_bytes = store_->terms().bytes()};
    for (const DataRule* rule : rules) {
      if (rule->is_recursive && rule->makes_terms())
        limit.rules.emplace_back(rule, store_->tables_for({rule->head.relation, rule->head.terms}));
    }
    return limit;
  }

  void require_within(const TermLimit& limit) const {
    const std::uint64_t max_facts =
        std::min<std::uint64_t>(options_->max_facts, UINT32_MAX) + (4 * given_facts_);
    const bool is_too_large =
        (store_->terms().bytes() - limit.first_bytes) / bytes_a_new_fact > max_facts + 100'000;
    for (const auto& [rule, tables] : limit.rules) {
      std::uint64_t facts = 0;
      bool has_grown = false;
      for (const TupleTable* table : tables) {
        facts += table->rows().size();
        has_grown = has_grown || table->old_rows != table->rows().size();
      }
      if (!has_grown || (facts <= max_facts && !is_too_large)) continue;
      const ExecutableRule& origin = *rule->head.origin;
      throw Error(
          origin.position,
          fmt::format("{} keeps making new terms from its own conclusions, and reached the "
                      "limit {}",
                      origin.rule->describe(),
                      is_too_large ? "on their size" : fmt::format("of {} facts", max_facts)),
          "bound it with a test; if it does end, raise the limit with --max-facts");
    }
  }

  EvaluationOutcome outcome() {
    EvaluationOutcome result;
    for (const DataRule& rule : plan_->rules) {
      RuleFault all;
      for (Worker& worker : workers_) {
        const auto own = worker.faults.find(&rule);
        if (own != worker.faults.end()) merge(own->second, all);
      }
      const auto later = std::ranges::upper_bound(result.faults, all.round, {}, &RuleFault::round);
      if (all.count != 0) result.faults.insert(later, std::move(all));
      if (std::ranges::any_of(workers_,
                              [&](const Worker& one) { return one.beyond_rdf.contains(&rule); }))
        result.beyond_rdf.push_back(&rule);
    }
    return result;
  }

  const Fixpoint* plan_;
  TupleStore* store_;
  const EvaluationOptions* options_;
  WorkerPool pool_;
  std::deque<Worker> workers_;
  std::vector<Task> tasks_;
  std::size_t work_ = 0;  ///< The rows of the tasks, and the matches of the round before.
  std::uint64_t given_facts_ = 0;
};

}  // namespace

EvaluationOutcome evaluate(const Fixpoint& plan, TupleStore& store,
                           const EvaluationOptions& options) {
  return Evaluation(plan, store, options).run();
}

void for_each_conclusion(const DataRule& rule, TupleStore& store,
                         const std::function<void(const std::vector<TermId>&)>& visit) {
  MatchPlan plan = rule.aggregations.empty()
                       ? plan_match({&rule.body, rule.variables, rule.head.terms}, store)
                       : plan_conclusion(rule, store);
  plan.prepare(store.terms());
  BodyMatcher matcher(store.terms(), stop_if_cancelled);
  std::vector<TermId> terms(plan.terms.size());
  const auto conclude = [&] {
    matcher.run([&] {
      for (std::size_t i = 0; i < terms.size(); ++i) terms[i] = matcher.registers[plan.terms[i]];
      visit(terms);
      return true;
    });
  };
  matcher.start(plan);
  if (rule.aggregations.empty()) {
    conclude();
  } else {
    for_each_group(rule, store, matcher, plan, conclude);
  }
}

}  // namespace rifd2rme::fixpoint
