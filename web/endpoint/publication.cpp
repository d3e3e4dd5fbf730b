#include "web/endpoint/publication.hpp"

#include "sparql/store/store_source.hpp"

namespace rifd2rme {
namespace {

/// `http://example.com` for `http://example.com/a`. Empty for an IRI of another kind.
std::string origin_of(std::string_view iri) {
  if (!iri.starts_with("http://") && !iri.starts_with("https://")) return "";
  return std::string(iri.substr(0, iri.find_first_of("/?#", iri.find("//") + 2)));
}

Publication publication_of(GraphVocabulary vocabulary, std::span<const IndexedRule> rules,
                           const std::string& base, Prefixes prefixes) {
  vocabulary.name_namespaces(prefixes);
  std::set<std::string> origins{origin_of(base)};
  for (const std::string& start : vocabulary.resource_starts) origins.insert(origin_of(start));
  origins.erase("");
  std::vector<Example> examples = example_queries(rules, vocabulary);
  return {.base = base,
          .prefixes = std::move(prefixes),
          .vocabulary = std::move(vocabulary),
          .examples = std::move(examples),
          .origins = {origins.begin(), origins.end()}};
}

}  // namespace

Publication publication_of(const LiveGraph& graph, const std::string& base) {
  return publication_of(GraphVocabulary::of(graph.rules().all(), graph.ontology()),
                        graph.rules().all(), base, graph.prefixes());
}

Publication publication_of_store(const std::string& path, const std::string& base) {
  const auto [properties, classes] = vocabulary_of_store(path);
  return publication_of({{classes.begin(), classes.end()}, {properties.begin(), properties.end()}},
                        {}, base, usual_query_prefixes());
}

Publisher::Publisher(std::function<Publication()> load) : load_(std::move(load)) { this->load(); }

std::map<std::string, Publisher::Stamp> Publisher::stamps() const {
  std::map<std::string, Stamp> found;
  std::error_code is_missing;
  for (const std::string& file : current_->files)
    found[file] = {std::filesystem::last_write_time(file, is_missing),
                   std::filesystem::file_size(file, is_missing)};
  return found;
}

// A file that changes while it is loaded keeps its stamp from before, and so is loaded again.
void Publisher::load() {
  stamps_ = stamps();
  current_ = std::make_shared<const Publication>(load_());
  for (auto& [file, stamp] : std::exchange(stamps_, stamps())) {
    if (stamps_.contains(file)) stamps_[file] = stamp;
  }
}

std::shared_ptr<const Publication> Publisher::current() {
  const std::scoped_lock lock(mutex_);
  if (stamps() != stamps_) Diagnostics().collect([&] { load(); });
  return current_;
}

std::shared_ptr<const Publication> Publisher::in_place_of(const Publication& stale) {
  const std::scoped_lock lock(mutex_);
  if (current_.get() == &stale && !Diagnostics().collect([&] { load(); }))
    throw Error("the database's schema has changed, and the mapping no longer fits it",
                "the server's log says why");
  return current_;
}

}  // namespace rifd2rme
