#include "api/rifd2rme.hpp"

#include <algorithm>
#include <mutex>

#include "api/session.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

SessionOptions options_of(const Job& job) {
  SessionOptions options;
  if (!job.database.empty()) options.source = job.database;
  if (!job.base.empty()) options.base = job.base;
  options.database.password = job.password;
  options.database.tables = {job.include, job.exclude};
  options.database.strict = job.strict;
  options.database.files.sources = job.sources;
  options.database.files.dialect = {job.csv_dialect.begin(), job.csv_dialect.end()};
  options.database.rich_values = job.rich_values;
  options.imports = job.imports;
  options.inference = {job.infer, job.ontologies};
  if (!job.entailment.empty()) options.inference.entailment = job.entailment;
  options.skip_errors = job.skip_errors;
  options.threads = std::clamp<std::size_t>(job.threads, 1, 256);
  return options;
}

std::uint64_t run_job(const Job& job, const Sink& write, Diagnostics& diagnostics) {
  const std::optional<Format> format = format_named(job.format);
  if (!format)
    throw Error("unknown format " + quote(job.format),
                "it is one of nt, nq, ttl, trig, jsonld, rdf");
  std::mutex mutex;
  const Sink in_turn = [&](std::string_view block) {
    const std::scoped_lock lock(mutex);
    write(block);
  };
  return Session(job.mapping, options_of(job), diagnostics).write({*format}, in_turn);
}

}  // namespace

std::uint64_t write_rdf(const Job& job, const std::function<void(std::string_view)>& write) {
  Diagnostics diagnostics;
  std::uint64_t statements = 0;
  diagnostics.collect([&] { statements = run_job(job, write, diagnostics); });
  std::string errors;
  for (const Diagnostic& one : diagnostics.all()) {
    if (one.severity == Diagnostic::Severity::error) {
      errors += one.render();
    } else if (job.on_warning) {
      job.on_warning(one.render());
    }
  }
  if (!errors.empty()) throw Failure(errors);
  return statements;
}

}  // namespace rifd2rme
