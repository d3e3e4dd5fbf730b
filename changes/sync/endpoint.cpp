#include "changes/sync/endpoint.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "kb/support/hash.hpp"

namespace rifd2rme {
namespace {

constexpr FileFormat place_format{
    .name = "sync state",
    .application_id = 0x52325359,
    .version = 1,
    .schema = "CREATE TABLE place (target TEXT PRIMARY KEY, series TEXT, number INTEGER)"};

}  // namespace

EndpointWriter::EndpointWriter(EndpointOptions options, const std::string& graph,
                               std::uint64_t batch, const std::string& state,
                               const std::string& folder)
    : client_(std::move(options)),
      graph_(graph.empty() ? "" : fmt::format("<{}>", graph)),
      batch_(batch),
      target_(text_hash(client_.name() + graph_)),
      state_(open_own_file(
          state.empty() ? fmt::format("{}/.sync-{}", folder, target_.substr(0, 16)) : state,
          place_format)) {
  state_.execute("PRAGMA locking_mode = EXCLUSIVE");
  begin_writing(state_, "EXCLUSIVE");
  state_.execute("COMMIT");
}

std::optional<ChangesetId> EndpointWriter::place() {
  SqliteStatement row(state_, "SELECT series, number FROM place WHERE target = ?");
  return row.with(target_).step()
             ? std::optional(ChangesetId{row.text(0), static_cast<std::uint64_t>(row.integer(1))})
             : std::nullopt;
}

void EndpointWriter::check(const TermTexts& terms) const {
  if (std::ranges::any_of(terms, [](std::string_view term) { return term.starts_with('_'); }))
    throw Error("SPARQL Update cannot name a blank node that a store has", "publish with --skolem");
}

void EndpointWriter::apply(Change change, const TermTexts& terms) {
  if (change != change_ || count_ == batch_ || size_ > max_bytes_) flush();
  change_ = change;
  const std::string triple = sparql_statement({terms[0], terms[1], terms[2], ""});
  by_graph_[terms[3].empty() ? graph_ : std::string(terms[3])] += triple;
  size_ += triple.size();
  ++count_;
}

// A statement is a line, so a request that is too large is halved at the end of one.
void EndpointWriter::send(const std::string& graph, std::string_view triples) {
  try {
    client_.send(fmt::format(
        "{} DATA {{\n{}}}", change_ == Change::removal ? "DELETE" : "INSERT",
        graph.empty() ? std::string(triples) : fmt::format("GRAPH {} {{\n{}}}\n", graph, triples)));
  } catch (const RequestTooLarge&) {
    std::size_t end = triples.rfind('\n', triples.size() / 2);
    if (end == std::string_view::npos) end = triples.find('\n');
    if (end + 1 == triples.size()) throw;
    max_bytes_ = std::min(max_bytes_, triples.size() / 2);
    send(graph, triples.substr(0, end + 1));
    send(graph, triples.substr(end + 1));
  }
}

void EndpointWriter::flush() {
  // One graph a request, which every store takes.
  for (const auto& [graph, triples] : std::exchange(by_graph_, {})) send(graph, triples);
  count_ = size_ = 0;
}

void EndpointWriter::commit(const ChangesetId& id) {
  flush();
  SqliteStatement(state_, "REPLACE INTO place VALUES (?, ?, ?)")
      .with_all({target_, id.series, static_cast<std::int64_t>(id.number)})
      .step();
}

}  // namespace rifd2rme
