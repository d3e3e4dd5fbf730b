// The use cases of a session that tell about its mapping.
#include <algorithm>

#include "algebra/execution/refusals.hpp"
#include "algebra/functions/names.hpp"
#include "algebra/printing.hpp"
#include "api/session.hpp"
#include "database/files/file_database.hpp"
#include "engine/compiler/warnings.hpp"
#include "engine/explanation/trace.hpp"
#include "mapper/explain/explainer.hpp"
#include "mapper/explain/summary.hpp"
#include "mapper/loading/idle_rules.hpp"
#include "mapper/loading/schema_warnings.hpp"
#include "mapper/lowering/named_sources.hpp"
#include "mapper/r2rml/translation.hpp"
#include "mapper/r2rml/writer.hpp"
#include "mapper/selection/draft.hpp"
#include "mapper/vocabulary/mapping_vocabulary.hpp"

namespace rifd2rme {
namespace {

template <typename Item>
std::string one_a_line(const std::vector<Item>& items) {
  std::string text;
  for (const Item& item : items) text += paper_notation(item) + '\n';
  return text;
}

std::vector<Fact> derived_facts(const Derivation& derivation, std::vector<Fact> given,
                                const Program& program) {
  std::ranges::copy(program.facts(), std::back_inserter(given));
  std::ranges::sort(given);
  std::vector<Fact> derived = derivation.facts.facts();
  std::erase_if(derived, [&](const Fact& fact) { return std::ranges::binary_search(given, fact); });
  return derived;
}

std::string write_plans(const RulePlan& rules, const ScanPlan& plan) {
  Constructs written;
  Constructs inputs;
  for (const Scan& scan : plan.scans)
    (scan.feeds_fixpoint ? inputs : written).push_back(scan.construct);
  std::string text = "-- before the passes\n" + write_constructs(rules.constructs);
  if (!rules.program.rules.empty()) text += "rules\n" + write_data_rules(rules.program.rules);
  text += "\n-- after the passes\n" + write_constructs(written);
  if (!plan.fixpoint.empty()) text += "fixpoint\n" + write_data_rules(plan.fixpoint.rules);
  for (const Construct& input : inputs) text += write_construct(input, 1);
  return text;
}

}  // namespace

Stage stage_named(const std::string& name, const std::string& notation) {
  const std::map<std::string, Stage> stages{
      {"facts", Stage::facts},      {"firings", Stage::firings}, {"derived", Stage::derived},
      {"rules", Stage::rules},      {"plan", Stage::plan},       {"sql", Stage::sql},
      {"coverage", Stage::coverage}};
  require_choice("stage", name, "facts|firings|derived|rules|plan|sql|coverage");
  require_choice("notation", notation, "paper|readable");
  if (notation == "paper") return stages.at(name);
  if (name != "rules") throw UsageError("--notation readable is for show rules");
  return Stage::readable_rules;
}

void Session::check() {
  const CancellationScope scope = cancellable();
  const Program& program = mapping().program;
  warn_of_likely_mistakes(program, mapping_vocabulary(), *diagnostics_);
  // What needs no database is checked even where one is missing.
  if (source() ||
      (pipeline_->has_sources() && !NamedSources::of(pipeline_->reason({})).reads_own_database)) {
    const std::vector<Fact> a_priori = pipeline_->extract();
    check_names_in_conditions(program, a_priori, *diagnostics_);
    FiringLog log;
    pipeline_->reason(a_priori, &log);
    // What has been said of a place in the rules is most likely the reason.
    if (diagnostics_->errors() == 0 &&
        std::ranges::none_of(diagnostics_->all(),
                             [](const Diagnostic& said) { return said.position.file != nullptr; }))
      explain_idle_rules(mapping(), pipeline_->derivation(), log, *diagnostics_);
    report_refusals(pipeline_->simplify(pipeline_->unfold(pipeline_->lower())),
                    pipeline_->database(), *diagnostics_);
    if (auto* files = dynamic_cast<FileDatabase*>(&pipeline_->database()))
      files->confirm_rows(*diagnostics_);
  } else if (!mapping().graph.empty()) {
    pipeline_->reason({});
  }
  diagnostics_->stop_on_errors();
}

void Session::show(Stage stage, const Sink& write) {
  const CancellationScope scope = cancellable();
  diagnostics_->stop_on_errors();
  if (stage == Stage::coverage) {
    write(write_coverage(coverage()));
    return;
  }
  if (stage == Stage::facts) {
    write(one_a_line(pipeline_->extract_all()) + one_a_line(mapping().program.facts()));
    return;
  }
  const std::vector<Fact> a_priori = pipeline_->extract();
  // A rule that loops has more cycles than memory can hold, so each is written as it comes.
  FiringLog log;
  trace_cycles(log, mapping().program, write);
  const Derivation& derivation =
      pipeline_->reason(a_priori, stage == Stage::firings ? &log : nullptr);
  diagnostics_->stop_on_errors();
  if (stage == Stage::derived)
    write(one_a_line(derived_facts(derivation, a_priori, mapping().program)));
  if (stage == Stage::rules) write(one_a_line(derivation.rules));
  if (stage != Stage::readable_rules && stage != Stage::plan && stage != Stage::sql) return;
  const RulePlan rules = pipeline_->lower();
  diagnostics_->stop_on_errors();
  if (stage == Stage::readable_rules) {
    const ReadableRules readable(rules, short_names());
    for (const ExecutableRule& rule : derivation.rules) {
      if (rule.action->iri != vocabulary::check) write(readable.text_of(rule) + '\n');
    }
    return;
  }
  const ScanPlan plan = pipeline_->optimise(pipeline_->simplify(pipeline_->unfold(rules)));
  write(stage == Stage::sql ? write_script(plan, pipeline_->database().dialect())
                            : write_plans(rules, plan));
}

std::vector<Coverage> Session::coverage() {
  const CancellationScope scope = cancellable();
  const UnfoldedPlan plan = pipeline_->prepare();
  if (!NamedSources::of(pipeline_->derivation()).files.empty() &&
      pipeline_->schema().tables().empty())
    throw Error(
        "coverage is of a database's schema, and this mapping reads only files that it names",
        "give CSV files as --db, and name them as tables");
  return coverage_of(pipeline_->schema(), pipeline_->lower_again(), plan);
}

const Schema& Session::schema() {
  const CancellationScope scope = cancellable();
  pipeline_->extract();
  return pipeline_->schema();
}

FirstRows Session::first_rows(const std::string& table, std::uint64_t rows) {
  const CancellationScope scope = cancellable();
  const Table* found = schema().find(table);
  if (found == nullptr)
    throw Error("unknown table " + quote(table), suggest(table, pipeline_->schema().table_names()));
  return rifd2rme::first_rows(*found, pipeline_->database(), rows);
}

Preview Session::preview(std::uint64_t rows) {
  const CancellationScope scope = cancellable();
  SimplifiedPlan plan = pipeline_->simplify(pipeline_->prepare());
  return rifd2rme::preview(std::move(plan), pipeline_->database(), rows, run_options(),
                           *diagnostics_);
}

void Session::inspect(Inspection& inspection, std::uint64_t preview_rows) {
  const CancellationScope scope = cancellable();
  diagnostics_->stop_on_errors();
  warn_of_likely_mistakes(mapping().program, mapping_vocabulary(), *diagnostics_);
  const std::vector<Fact> a_priori = pipeline_->extract_all();
  check_names_in_conditions(mapping().program, a_priori, *diagnostics_);
  inspection.on_facts(pipeline_->schema(), a_priori);
  const Derivation& derivation = pipeline_->reason(a_priori, &inspection.log);
  inspection.on_rules(derivation, derived_facts(derivation, a_priori, mapping().program));
  RulePlan rules = pipeline_->lower();
  diagnostics_->stop_on_errors();
  inspection.on_readable_rules(ReadableRules(rules, short_names()));
  const SimplifiedPlan plan = pipeline_->simplify(pipeline_->unfold(std::move(rules)));
  inspection.on_preview(
      rifd2rme::preview(plan, pipeline_->database(), preview_rows, run_options(), *diagnostics_));
  // It is to be quick, however large the tables are.
  inspection.on_sql(pipeline_->optimise(plan, DataFacts::Effort::ranges),
                    pipeline_->database().dialect());
}

Explanation Session::explain(const std::function<Explanation(const Explainer&)>& ask) {
  const CancellationScope scope = cancellable();
  FiringLog log;
  const MappedPlan plan = pipeline_->simplify_mapping(pipeline_->prepare(1, &log));
  const ShortNames names = short_names();
  const ReadableRules readable(pipeline_->lower_again(), names);
  Explanation tree = ask(Explainer({&mapping(), &pipeline_->derivation(), &log,
                                    &pipeline_->database(), base(), run_options(), &readable},
                                   plan));
  shorten_names(tree, names);
  return tree;
}

Explanation Session::explain_triple(const Source& statement) {
  return explain([&](const Explainer& explainer) {
    return explainer.triple(explainer.read_statement(statement));
  });
}

Explanation Session::explain_rule(const std::string& rule) {
  return explain([&](const Explainer& explainer) { return explainer.why_not(rule); });
}

std::string Session::to_r2rml() {
  const CancellationScope scope = cancellable();
  if (mapping().is_translated && options_.inference.ontologies.empty() &&
      options_.inference.rule_files.empty()) {
    diagnostics_->stop_on_errors();
    const Derivation& derivation = pipeline_->reason({});
    diagnostics_->stop_on_errors();
    return write_translation(derivation.facts, mapping().prefixes);
  }
  pipeline_->prepare();
  if (!NamedSources::of(pipeline_->derivation()).files.empty())
    throw Error("R2RML cannot express a mapping that reads files by their paths");
  std::string text = write_r2rml(pipeline_->lower_again(), pipeline_->database(),
                                 mapping().prefixes, *diagnostics_);
  diagnostics_->stop_on_errors();
  return text;
}

std::string Session::draft_selection(const std::string& source) {
  const CancellationScope scope = cancellable();
  pipeline_->extract();
  if (pipeline_->schema().tables().empty()) throw Error("there is no table to select");
  return rifd2rme::draft_selection(pipeline_->schema(), source, base());
}

}  // namespace rifd2rme
