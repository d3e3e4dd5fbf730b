// The installed session's calls that give its graph.
#include <mutex>
#include <nlohmann/json.hpp>

#include "api/library/state.hpp"
#include "api/outputs.hpp"
#include "api/reports.hpp"
#include "kb/rdf/statement_text.hpp"
#include "kb/support/encoding.hpp"
#include "kb/support/text.hpp"
#include "mapper/lowering/direct_iris.hpp"

namespace rifd2rme::api {
namespace {

Term term_of(const Value& value) {
  if (value.is_iri()) return {Term::Kind::iri, value.text()};
  if (value.is_local()) return {Term::Kind::blank_node, write_term(value, {}).substr(2)};
  return {Term::Kind::literal, value.text(), value.datatype(),
          value.type() == Datatype::lang_string ? value.language() : ""};
}

Report report_of(const GraphDifference& difference, const std::string& first,
                 const std::string& second, const rifd2rme::Session& session) {
  return {write_difference(difference, {first, second}, session.short_names()),
          json_text(json_of(difference))};
}

}  // namespace

Row parse_statement(std::string_view line) {
  const std::optional<TermTexts> texts = split_statement(line);
  if (!texts) {
    const std::string text = quote_briefly(line) + " is no statement";
    throw Errors({{.text = text, .printed = text + '\n'}});
  }
  Row row;
  row.reserve(texts->size());
  for (const std::string_view text : *texts)
    row.push_back(text.empty() ? Term() : term_of(parse_term(text)));
  return row;
}

std::uint64_t Session::write(const std::string& format, const TextCallback& take) {
  std::mutex mutex;
  return state_->with_session([&](rifd2rme::Session& session) {
    return session.write({format_for(format, "")}, [&](std::string_view block) {
      const std::scoped_lock lock(mutex);
      take(block);
    });
  });
}

std::uint64_t Session::write_file(const std::string& path, const std::string& format,
                                  const std::string& provenance) {
  return state_->with_session([&](rifd2rme::Session& session) {
    ExportOptions options{format_for(format.empty() ? std::nullopt : std::optional(format), path)};
    std::vector<std::string> taken = session.inputs();
    require_no_input(path, taken);
    BlockOutput output(path, compression_of(path));
    std::optional<BlockOutput> sources;
    if (!provenance.empty()) {
      taken.push_back(path);
      require_no_input(provenance, taken);
      sources.emplace(provenance, compression_of(provenance));
      options.provenance = [&](std::string_view block) { sources->write(block); };
    }
    const std::uint64_t count =
        session.write(options, [&](std::string_view block) { output.write(block); });
    if (sources) sources->commit();
    output.commit();
    return count;
  });
}

std::uint64_t Session::statements(const RowCallback& take) {
  return write("nq", [&](std::string_view lines) {
    for_each_line(lines, [&](std::string_view line) {
      stop_if_cancelled();
      take(parse_statement(line));
    });
  });
}

std::string Session::preview(std::uint64_t rows, const RowCallback& take) {
  const Preview preview =
      state_->with_session([&](rifd2rme::Session& session) { return session.preview(rows); });
  for (const std::string& line : preview.lines) take(parse_statement(line + '\n'));
  return preview.cut;
}

void Session::query(const std::string& sparql, const QueryOptions& options,
                    const std::function<void(QueryHead)>& start, const RowCallback& take) {
  rifd2rme::QueryOptions asked{.unites_graphs = options.union_default_graph};
  if (options.seconds > 0)
    asked.limits.time = std::min(asked.limits.time, std::chrono::duration<double>(options.seconds));
  if (options.memory != 0) asked.limits.memory = options.memory;
  asked.open_answer = [&](const sparql::Query& query) -> sparql::RowSink {
    const bool is_ask = query.form == sparql::Query::Form::ask;
    start(
        {query.makes_a_graph() ? "graph" : (is_ask ? "ask" : "select"), sparql::columns_of(query)});
    return [&](sparql::Row values) {
      Row row;
      for (const Value* value : values) row.push_back(value == nullptr ? Term() : term_of(*value));
      take(std::move(row));
    };
  };
  if (options.store.empty()) {
    state_->use_session(
        [&](rifd2rme::Session& session) { session.query(decode_source("query", sparql), asked); });
    return;
  }
  const Job& job = state_->job;
  state_->run([&](Diagnostics& diagnostics) {
    query_store(options.store, decode_source("query", sparql),
                job.base.empty() ? std::string(default_base) : job.base, job.strict, asked,
                diagnostics);
  });
}

Report Session::diff(const std::vector<std::string>& other, std::size_t examples,
                     const std::map<std::string, std::string>& texts) {
  Job job = state_->job;
  job.texts.insert(texts.begin(), texts.end());
  Report report;
  state_->run([&](Diagnostics& diagnostics) {
    rifd2rme::Session own(job.mapping, state_->options_of(job), diagnostics);
    report = report_of(own.diff(other, examples), join(job.mapping, " "), join(other, " "), own);
  });
  return report;
}

Report Session::diff_with_job(const Job& other, std::size_t examples) {
  Report report;
  state_->run([&](Diagnostics& diagnostics) {
    rifd2rme::Session own(state_->job.mapping, state_->options_of(state_->job), diagnostics);
    rifd2rme::Session rival(other.mapping, state_->options_of(other), diagnostics);
    report = report_of(own.diff(rival, examples), join(state_->job.mapping, " "),
                       join(other.mapping, " "), own);
  });
  return report;
}

Report Session::diff_with_file(const std::string& path, std::size_t examples) {
  return state_->with_session([&](rifd2rme::Session& session) {
    return report_of(session.diff_with_file(path, examples), join(state_->job.mapping, " "), path,
                     session);
  });
}

}  // namespace rifd2rme::api

std::uint64_t rifd2rme::write_rdf(const Job& job,
                                  const std::function<void(std::string_view)>& write) {
  return api::Session(job).write(job.format, write);
}
