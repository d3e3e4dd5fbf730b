#include "web/studio/stages.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "algebra/functions/names.hpp"
#include "api/reports.hpp"
#include "engine/explanation/trace.hpp"
#include "kb/support/text.hpp"
#include "mapper/explain/row_nodes.hpp"
#include "mapper/vocabulary/mapping_vocabulary.hpp"

namespace rifd2rme {
namespace {

constexpr std::size_t max_cycles_shown = 1000;
constexpr std::size_t max_solutions_shown = 500;

Json written_rules(const Program& program, const FiringLog& log) {
  std::map<const RuleSource*, std::size_t> firings;
  for (std::size_t number = 1; number <= log.firings(); ++number)
    ++firings[log.firing(number).rule->source.get()];
  Json rules = Json::array();
  const RuleSource* last = nullptr;
  for (const Rule& rule : program.rules) {
    if (std::exchange(last, rule.source.get()) == rule.source.get()) continue;
    Json entry{{"name", last->name}, {"firings", firings[last]}};
    add_position(last->position, entry);
    rules.push_back(std::move(entry));
  }
  return rules;
}

/// The IRIs that an editor may complete.
Json vocabulary_of(const Program& program) {
  std::set<std::string> names;
  for (const auto& [iri, builtin] : mapping_vocabulary().library->all()) names.insert(iri);
  for (const auto* predicates : {&mapping_vocabulary().given, &program.predicates}) {
    for (const Predicate& predicate : *predicates) {
      if (predicate.name.is_iri()) names.insert(predicate.name.text());
    }
  }
  return names;
}

/// The executable rules that the page lists. It knows them by their numbers.
class ListedRules {
 public:
  void list(const Derivation& derivation) {
    for (const ExecutableRule& rule : derivation.rules) {
      if (rule.action->iri == vocabulary::check) continue;
      numbers_[&rule] = rules_.size();
      rules_.push_back(&rule);
    }
  }

  [[nodiscard]] Json nodes(const ReadableRules* readable) const {
    Json all = Json::array();
    for (const ExecutableRule* rule : rules_) {
      Explanation node =
          readable == nullptr ? executable_node(*rule) : executable_node(*rule, *readable);
      node.firing = rule->firing;
      all.push_back(json_of(node));
    }
    return all;
  }

  [[nodiscard]] Json numbers_of(const std::set<const ExecutableRule*>& rules) const {
    Json numbers = Json::array();
    for (const ExecutableRule* rule : rules) {
      if (const auto number = numbers_.find(rule); number != numbers_.end())
        numbers.push_back(number->second);
    }
    return numbers;
  }

 private:
  std::vector<const ExecutableRule*> rules_;
  std::map<const ExecutableRule*, std::size_t> numbers_;
};

Json queries_of(const ScanPlan& plan, const Dialect& dialect, const ListedRules& listed) {
  Json queries = Json::array();
  std::set<const ExecutableRule*> origins;
  for (const Scan& scan : plan.scans) {
    for (const Statement& statement : scan.construct.statements) origins.insert(statement.origin);
    queries.push_back({{"text", write_script(scan, dialect)},
                       {"rules", listed.numbers_of(std::exchange(origins, {}))}});
  }
  for (const DataRule& rule : plan.fixpoint.rules) origins.insert(rule.head.origin);
  if (!origins.empty())
    queries.push_back(
        {{"text", "-- then " + count_of(plan.fixpoint.rules.size(), "rule") + " in memory"},
         {"rules", listed.numbers_of(origins)}});
  return queries;
}

}  // namespace

void add_preview(const Preview& preview, Json& answer) {
  answer["preview"] = {{"triples", preview.lines}, {"cut", preview.cut}};
}

void add_stages(Session& session, std::uint64_t preview_rows, Json& answer) {
  const Program& program = session.mapping().program;
  Inspection inspection;
  const FiringLog& log = inspection.log;
  inspection.on_facts = [&](const Schema& schema, const std::vector<Fact>& a_priori) {
    answer["schema"] = json_of(schema);
    answer["facts"] = answer["cycles"] = Json::array();
    answer["firings"] = 0;
    for (const std::vector<Fact>& facts : {a_priori, program.facts()}) {
      for (const Fact& fact : facts) answer["facts"].push_back(paper_notation(fact));
    }
  };
  inspection.log.on_cycle = [&](const Cycle& cycle, const TermTable& terms) {
    answer["firings"] = cycle.number;
    if (cycle.number <= max_cycles_shown)
      answer["cycles"].push_back(json_of(explain_cycle(cycle, program, log, terms)));
  };
  ListedRules listed;
  inspection.on_rules = [&](const Derivation& derivation, const std::vector<Fact>& derived) {
    listed.list(derivation);
    answer["rules"] = listed.nodes(nullptr);
    answer["written"] = written_rules(program, log);
    answer["derived"] = Json::array();
    for (const Fact& fact : derived) answer["derived"].push_back(paper_notation(fact));
  };
  inspection.on_readable_rules = [&](const ReadableRules& readable) {
    answer["rules"] = listed.nodes(&readable);
  };
  inspection.on_preview = [&](const Preview& preview) {
    add_preview(preview, answer);
    Json& origins = answer["preview"]["origins"] = Json::array();
    for (const std::set<const ExecutableRule*>& rules : preview.origins)
      origins.push_back(listed.numbers_of(rules));
  };
  inspection.on_sql = [&](const ScanPlan& plan, const Dialect& dialect) {
    answer["queries"] = queries_of(plan, dialect, listed);
  };
  answer["vocabulary"] = vocabulary_of(program);
  session.inspect(inspection, preview_rows);
}

void add_solutions(Session& session, const std::string& query, Json& answer) {
  struct Enough : std::exception {};
  Json solutions{{"rows", Json::array()}, {"sql", Json::array()}, {"hasMore", false}};
  QueryOptions options;
  options.trace = [&](const Query& select) {
    solutions["sql"].push_back(select.sql + describe(select.parameters));
  };
  options.open_answer = [&](const sparql::Query& parsed) -> sparql::RowSink {
    solutions["columns"] = sparql::columns_of(parsed);
    solutions["isAsk"] = parsed.form == sparql::Query::Form::ask;
    return [&](sparql::Row row) {
      if (solutions["rows"].size() == max_solutions_shown) throw Enough();
      Json& terms = solutions["rows"].emplace_back(Json::array());
      for (const Value* term : row) terms.push_back(term == nullptr ? "" : write_term(*term, {}));
    };
  };
  try {
    session.query(std::make_shared<const SourceFile>("query", query), options);
  } catch (const Enough&) {
    solutions["hasMore"] = true;
  }
  answer["solutions"] = std::move(solutions);
}

}  // namespace rifd2rme
