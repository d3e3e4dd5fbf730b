#include "api/pipeline.hpp"

#include <fmt/core.h>

#include <utility>

#include "database/open.hpp"
#include "engine/reasoner/firing_log.hpp"
#include "extractor/catalog.hpp"
#include "extractor/schema_extractor.hpp"
#include "kb/iri.hpp"
#include "mapper/loading/idle_rules.hpp"
#include "mapper/lowering/deferred_joins.hpp"
#include "mapper/lowering/direct_iris.hpp"
#include "mapper/lowering/lower_rules.hpp"
#include "mapper/lowering/reflection.hpp"

namespace rifd2rme {
namespace {

/// What the program and its libraries take before any work.
constexpr std::size_t fixed_memory = std::size_t{32} << 20U;

std::optional<Default> given_or(const std::optional<std::string>& given,
                                const std::optional<Default>& own) {
  return given ? Default{*given, {}} : own;
}

}  // namespace

Pipeline::Pipeline(const std::vector<std::string>& names, SessionOptions options,
                   Diagnostics& diagnostics)
    : options_(std::move(options)),
      diagnostics_(&diagnostics),
      mapping_(load_mapping(names, options_.imports, diagnostics, options_.drafts,
                            options_.inference, options_.limits)),
      source_(given_or(options_.source, mapping_.database)) {
  // An error may be all that hides a document's own database.
  if (!source_ && diagnostics.errors() == 0) source_ = given_or(options_.fallback_source, {});
  const Default base =
      given_or(options_.base, mapping_.base).value_or(Default{std::string(default_base), {}});
  if (!is_absolute_iri(base.value))
    throw Error(base.position, "the base " + quote(base.value) + " is not a valid absolute IRI");
  base_ = base.value;
  options_.memory -= std::min(fixed_memory, options_.memory / 2);
}

std::vector<std::string> Pipeline::inputs() const {
  std::vector<std::string> files;
  files.reserve(mapping_.sources.size() + 1);
  for (const Source& source : mapping_.sources) files.push_back(source->name());
  if (source_) files.push_back(source_->value);
  return files;
}

std::unique_ptr<Database> Pipeline::open(std::size_t readers) const {
  if (!source_) {
    throw UsageError(
        "no database is named",
        "give --db SOURCE, set RIFD2RME_DB, or add rm:database to the document's meta frame");
  }
  DatabaseOptions options = options_.database;
  options.readers = readers;
  if (const auto draft = options_.drafts.find(source_->value); draft != options_.drafts.end())
    options.script = draft->second;
  try {
    return open_database(source_->value, options);
  } catch (const Error& error) {
    throw error.at(source_->position);
  }
}

Database& Pipeline::connect(std::size_t readers) {
  database_.reset();
  database_ = open(readers);
  return *database_;
}

UnfoldedPlan Pipeline::prepare(std::size_t readers, FiringLog* log) {
  diagnostics_->stop_on_errors();
  try {
    return retry_on_conflict([&] {
      if (log != nullptr) *log = FiringLog();
      reason(extract(readers), log);
      RulePlan rules = lower();
      diagnostics_->stop_on_errors();
      UnfoldedPlan plan = unfold(std::move(rules));
      hold_tables(plan);
      return plan;
    });
  } catch (const DatabaseError& error) {
    if (error.cause != DatabaseError::Cause::conflict) throw;
    throw Error(fmt::format("for a minute, other sessions kept locking or altering the tables: {}",
                            error.what()),
                "run again when they have finished");
  }
}

void Pipeline::hold_tables(const UnfoldedPlan& plan) const {
  std::vector<const Table*> tables = tables_of(plan.constructs);
  for (const auto& [view, definition] : plan.views) tables.push_back(view);
  if (!database_->hold(tables, *diagnostics_)) return;
  const Schema now = read_schema(*database_);
  const auto is_unchanged = [&](const Table& table) {
    if (table.kind == Table::Kind::query)
      return database_->describe_query(table.name).columns == table.columns;
    const auto view =
        std::ranges::find(plan.views, &table, &std::pair<const Table*, std::string>::first);
    if (view != plan.views.end() && database_->view_definition(table) != view->second) return false;
    const Table* found = now.find(table.name, true);
    return found != nullptr && found->is_defined_as(*schema_.find(table.name, true));
  };
  for (const Table* table : tables) {
    if (!is_unchanged(*table))
      throw DatabaseError(DatabaseError::Cause::conflict, table->describe() + " was altered");
  }
}

std::vector<Fact> Pipeline::extract(std::size_t readers) {
  schema_ = read_schema(connect(readers));
  views_ = std::make_unique<Views>(*database_, schema_);
  if (schema_.tables().empty()) diagnostics_->warn({}, "there is no table to map");
  return extract_facts(schema_);
}

// Rules that reason about the mapping need a first round, of which they are told the outcome.
const Derivation& Pipeline::reason(std::vector<Fact> a_priori, FiringLog* log) {
  if (database_ && reflects(mapping_.program)) {
    Diagnostics repeated_later;
    const Derivation first = derive(mapping_.program, a_priori, options_.limits, nullptr,
                                    repeated_later, mapping_.graph);
    std::ranges::move(reflect(lower(first, repeated_later)), std::back_inserter(a_priori));
  }
  derivation_ = std::make_unique<Derivation>(derive(mapping_.program, a_priori, options_.limits,
                                                    options_.print, *diagnostics_, mapping_.graph,
                                                    log, mapping_.ontology.stated));
  if (database_) {
    Diagnostics repeated_later;
    NameResolver names(schema_, *views_, options_.database.strict, repeated_later);
    refuse_deferred_joins(mapping_.program, derivation_->facts, base_, names, *diagnostics_);
  }
  return *derivation_;
}

RulePlan Pipeline::lower(const Derivation& derivation, Diagnostics& diagnostics) const {
  return lower_rules(mapping_, derivation, schema_, *views_, {base_, options_.database.strict},
                     diagnostics);
}

RulePlan Pipeline::lower_again() const {
  Diagnostics given_before;
  return lower(*derivation_, given_before);
}

UnfoldedPlan Pipeline::unfold(RulePlan plan) const {
  UnfoldedPlan unfolded = rifd2rme::unfold(std::move(plan), *views_);
  warn_of_caveats(tables_of(unfolded.constructs), *diagnostics_);
  return unfolded;
}

MappedPlan Pipeline::simplify_mapping(UnfoldedPlan plan) const {
  options_.rewrites.apply(plan, base_);
  MappedPlan mapped = rifd2rme::simplify(std::move(plan));
  warn_of_idle_data_rules(mapping_, mapped, *diagnostics_);
  return mapped;
}

SimplifiedPlan Pipeline::apply_data_rules(MappedPlan plan) const {
  if (!plan.program.rules.empty() ||
      !std::ranges::all_of(plan.constructs, [](const Construct& one) {
        return one.statements.front().relation.empty();
      }))
    return rifd2rme::apply_data_rules(plan, *database_, {}, *diagnostics_);
  return {std::move(plan.constructs)};
}

// A quarter of the memory is for sets of keys, and for finding facts.
ScanPlan Pipeline::optimise(SimplifiedPlan plan, DataFacts::Effort effort) const {
  return rifd2rme::optimise(std::move(plan), *database_,
                            {options_.memory / 4, options_.shard, effort});
}

std::size_t Pipeline::memory_for_duplicates() const {
  return options_.memory - (options_.memory / 4);
}

}  // namespace rifd2rme
