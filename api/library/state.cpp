#include "api/library/state.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "kb/support/encoding.hpp"
#include "kb/support/passwords.hpp"

namespace rifd2rme::api {
namespace {

Message message_of(const Diagnostic& diagnostic) {
  Message message{diagnostic.severity == Diagnostic::Severity::error,
                  hide_passwords(diagnostic.message), hide_passwords(diagnostic.hint)};
  if (const Position& position = diagnostic.position; position.file) {
    message.file = position.file->name();
    message.line = position.line();
    message.column = position.column();
  }
  message.printed = diagnostic.render();
  return message;
}

std::string all_printed(const std::vector<Message>& messages) {
  std::string text;
  for (const Message& message : messages) text += message.printed;
  return text;
}

}  // namespace

Errors::Errors(std::vector<Message> messages)
    : Failure(all_printed(messages)),
      messages_(std::make_shared<const std::vector<Message>>(std::move(messages))) {}

SessionOptions Session::State::options_of(const Job& given) {
  SessionOptions options;
  if (!given.database.empty()) options.source = given.database;
  if (!given.base.empty()) options.base = given.base;
  options.database.password = given.password;
  options.database.tables = {given.include, given.exclude};
  options.database.strict = given.strict;
  options.database.files.sources = given.sources;
  options.database.files.dialect = {given.csv_dialect.begin(), given.csv_dialect.end()};
  options.database.rich_values = given.rich_values;
  options.imports = given.imports;
  options.inference = {given.infer, given.ontologies};
  if (!given.entailment.empty()) options.inference.entailment = given.entailment;
  options.skip_errors = given.skip_errors;
  options.threads = std::clamp<std::size_t>(given.threads, 1, 256);
  for (const auto& [name, text] : given.texts) options.drafts[name] = decode_source(name, text);
  options.database.schemas = given.schemas;
  options.database.snapshot = given.snapshot;
  options.rewrites = {given.skolem, given.graph_per_pivot, given.schema_only};
  if (given.shard >= given.shards || given.shards > UINT32_MAX)
    throw UsageError(
        fmt::format("there is no shard {} of {}: they count from 0", given.shard, given.shards));
  options.shard = {given.shard, given.shards};
  if (given.memory != 0) options.memory = given.memory;
  if (given.max_firings != 0) options.limits.firings = given.max_firings;
  if (given.max_facts != 0) options.limits.facts = given.max_facts;
  options.print = given.on_print;
  options.cancellation = &cancellation;
  options.progress = &progress;
  return options;
}

void Session::State::run(const std::function<void(Diagnostics&)>& work) {
  progress.rows = progress.expected_rows = progress.statements = 0;
  Diagnostics diagnostics;
  try {
    const CancellationScope scope(&cancellation);
    stop_if_cancelled();
    // A query that is cancelled on its server may end in an error.
    if (!diagnostics.collect([&] { work(diagnostics); })) stop_if_cancelled();
  } catch (const Cancelled&) {
    throw Interrupted();
  }
  std::vector<Message> errors;
  for (const Diagnostic& one : diagnostics.all()) {
    const Message message = message_of(one);
    (message.is_error ? errors : warnings).push_back(message);
    if (!message.is_error && job.on_warning) job.on_warning(message.printed);
  }
  if (!errors.empty()) throw Errors(std::move(errors));
}

void Session::State::use_session(const std::function<void(rifd2rme::Session&)>& work) {
  run([&](Diagnostics& diagnostics) {
    rifd2rme::Session session(job.mapping, options_of(job), diagnostics);
    diagnostics.stop_on_errors();
    work(session);
  });
}

Session::Session(Job job) : state_(std::make_unique<State>()) { state_->job = std::move(job); }
Session::~Session() = default;

void Session::cancel() { state_->cancellation.cancel(); }

Progress Session::progress() const {
  return {state_->progress.rows, state_->progress.expected_rows, state_->progress.statements};
}

std::vector<Message> Session::take_warnings() { return std::exchange(state_->warnings, {}); }

}  // namespace rifd2rme::api
