#include "api/pipeline.hpp"

#include <fmt/core.h>

#include <utility>

#include "database/files/file_database.hpp"
#include "database/files/file_locator.hpp"
#include "database/open.hpp"
#include "engine/reasoner/firing_log.hpp"
#include "extractor/catalog.hpp"
#include "extractor/declarations/declared_facts.hpp"
#include "extractor/declarations/reading.hpp"
#include "extractor/schema_extractor.hpp"
#include "kb/iri.hpp"
#include "mapper/loading/idle_rules.hpp"
#include "mapper/lowering/deferred_joins.hpp"
#include "mapper/lowering/direct_iris.hpp"
#include "mapper/lowering/lower_rules.hpp"
#include "mapper/lowering/named_sources.hpp"
#include "mapper/lowering/reflection.hpp"

namespace rifd2rme {
namespace {

/// What the program and its libraries take before any work.
constexpr std::size_t fixed_memory = std::size_t{32} << 20U;

std::optional<Default> given_or(const std::optional<std::string>& given,
                                const std::optional<Default>& own) {
  return given ? Default{*given, {}} : own;
}

UsageError no_database() {
  return UsageError{
      "no database is named",
      "give --db SOURCE, set RIFD2RME_DB, or add rm:database to the document's meta frame"};
}

std::vector<Fact> with_source_names(std::vector<Fact> facts, const FileOptions& options) {
  for (const auto& [name, source] : options.sources)
    facts.push_back(Fact::atom(ns::rm("source"), {Value::string(name)}));
  return facts;
}

}  // namespace

Pipeline::Pipeline(const std::vector<std::string>& names, SessionOptions options,
                   Diagnostics& diagnostics)
    : options_(std::move(options)),
      diagnostics_(&diagnostics),
      mapping_(load_mapping(names, options_.imports, diagnostics, options_.drafts,
                            options_.inference, options_.limits)),
      source_(given_or(options_.source, mapping_.database)),
      may_name_sources_(may_name_sources(mapping_.program)) {
  options_.database.files.threads = options_.threads;
  // An error may be all that hides a document's own database.
  if (!has_sources() && diagnostics.errors() == 0) source_ = given_or(options_.fallback_source, {});
  const Default base =
      given_or(options_.base, mapping_.base)
          .value_or(Default{options_.fallback_base.value_or(std::string(default_base)), {}});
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
  for (const auto& [name, source] : options_.database.files.sources) files.push_back(source);
  return files;
}

std::vector<std::string> Pipeline::all_inputs() const {
  std::vector<std::string> files = inputs();
  Diagnostics ignored;
  ignored.collect([&] {
    FileCatalog catalog(options_.database,
                        source_ && is_file_source(source_->value) ? source_->value : "");
    if (may_name_sources_) {
      const Derivation derivation =
          derive(mapping_.program, with_source_names({}, options_.database.files), options_.limits,
                 nullptr, ignored, mapping_.graph);
      for (const FileDescription& file : NamedSources::of(derivation).files)
        ignored.collect([&] { catalog.open(file); });
    }
    std::ranges::move(catalog.files(), std::back_inserter(files));
  });
  return files;
}

std::unique_ptr<Database> Pipeline::open(const std::optional<Default>& source,
                                         std::size_t readers) const {
  if (!source) throw no_database();
  DatabaseOptions options = options_.database;
  options.readers = readers;
  if (const auto draft = options_.drafts.find(source->value); draft != options_.drafts.end())
    options.script = draft->second;
  try {
    return open_database(source->value, options);
  } catch (const Error& error) {
    throw error.at(source->position);
  }
}

std::unique_ptr<Database> Pipeline::connect_again() const {
  return files_ ? std::make_unique<FileDatabase>(files_) : open(source_, 1);
}

Database& Pipeline::connect(std::size_t readers) {
  database_.reset();
  files_.reset();
  readers_ = readers;
  adopt(!source_ && may_name_sources_
            ? std::make_unique<FileDatabase>(std::make_shared<FileCatalog>(options_.database, ""))
            : open(source_, readers));
  return *database_;
}

void Pipeline::adopt(std::unique_ptr<Database> database) {
  database_ = std::move(database);
  const auto* files = dynamic_cast<FileDatabase*>(database_.get());
  files_ = files == nullptr ? nullptr : files->catalog();
  views_ = std::make_unique<Views>(*database_, schema_);
}

// One database does its own joins. Beside files or another database, its tables are copied.
void Pipeline::attach_sources(const Derivation& derivation) {
  if (!may_name_sources_) return;
  const NamedSources named = NamedSources::of(derivation);
  if (named.reads_own_database && !source_) throw no_database();
  const auto source_named = [&](const std::string& name) {
    const std::map<std::string, std::string>& given = options_.database.files.sources;
    if (!given.contains(name))
      throw UsageError(
          fmt::format("the mapping reads the database {}, which is not named", quote(name)),
          fmt::format("give --source {}=SOURCE", name));
    return Default{given.at(name), {}};
  };
  if (named.files.empty() && named.databases.empty()) return;
  if (named.files.empty() && named.databases.size() == 1 && !named.reads_own_database) {
    source_ = source_named(*named.databases.begin());
    schema_ = read_schema(connect(readers_));
    return;
  }
  if (!files_) {
    const auto catalog = std::make_shared<FileCatalog>(options_.database, "");
    catalog->add_database("", std::move(database_), schema_);
    adopt(std::make_unique<FileDatabase>(catalog));
  }
  for (const std::string& name : named.databases) {
    if (files_->schema_of(name) != nullptr) continue;
    std::unique_ptr<Database> database = open(source_named(name), 1);
    Schema& schema = other_schemas_[name] = read_schema(*database);
    files_->add_database(name, std::move(database), schema);
  }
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
  if (schema_.tables().empty() && source_) diagnostics_->warn({}, "there is no table to map");
  std::vector<Fact> facts = extract_facts(schema_);
  if (names_declared_facts()) add_declared_facts(facts);
  return facts;
}

std::vector<Fact> Pipeline::extract_all() {
  std::vector<Fact> facts = extract();
  if (!names_declared_facts()) add_declared_facts(facts);
  return facts;
}

bool Pipeline::names_declared_facts() const {
  const std::vector<Predicate>& named = mapping_.program.predicates;
  return std::ranges::find_first_of(named, declared_predicates()) != named.end();
}

void Pipeline::add_declared_facts(std::vector<Fact>& facts) const {
  std::ranges::move(declared_facts(schema_, read_declarations(*database_, schema_)),
                    std::back_inserter(facts));
}

// Rules that reason about the mapping need a first round, of which they are told the outcome.
const Derivation& Pipeline::reason(std::vector<Fact> a_priori, FiringLog* log) {
  a_priori = with_source_names(std::move(a_priori), options_.database.files);
  if (database_ && reflects(mapping_.program)) {
    Diagnostics repeated_later;
    const Derivation first = derive(mapping_.program, a_priori, options_.limits, nullptr,
                                    repeated_later, mapping_.graph);
    attach_sources(first);
    std::ranges::move(reflect(lower(first, repeated_later), mapping_.program),
                      std::back_inserter(a_priori));
  }
  derivation_ = std::make_unique<Derivation>(derive(mapping_.program, a_priori, options_.limits,
                                                    options_.print, *diagnostics_, mapping_.graph,
                                                    log, mapping_.ontology.stated));
  if (database_) {
    attach_sources(*derivation_);
    Diagnostics repeated_later;
    NameResolver names(schema_, *views_, options_.database.strict, repeated_later);
    refuse_deferred_joins(mapping_.program, derivation_->facts, base_, names, *diagnostics_);
  }
  return *derivation_;
}

// What a reference into JSON or XML holds is known only once the file is read, and the file can be
// read only once the references are known.
RulePlan Pipeline::lower(const Derivation& derivation, Diagnostics& diagnostics) const {
  const auto lower_once = [&](Diagnostics& found) {
    return lower_rules(mapping_, derivation, schema_, *views_, {base_, options_.database.strict},
                       found);
  };
  if (files_ && may_name_sources_) {
    Diagnostics repeated_later;
    lower_once(repeated_later);
    files_->survey();
  }
  return lower_once(diagnostics);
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
