// What a server publishes, and how it follows a change of the mapping or of the schema.
#pragma once

#include <filesystem>
#include <map>
#include <mutex>

#include "api/live_graph.hpp"
#include "web/endpoint/examples.hpp"

namespace rifd2rme {

struct Publication {
  std::shared_ptr<void> owner;  ///< Of what `source` reads.
  sparql::SourceOpener source;
  std::string base;
  Prefixes prefixes;  ///< Those that a query need not declare.
  GraphVocabulary vocabulary;
  std::vector<Example> examples;
  std::vector<std::string> origins;  ///< A path stands for the IRI that it makes with one of these.
  std::vector<std::string> files;    ///< It is out of date once one of these has changed.
};

/// These two leave `owner`, `source` and `files` to the caller.
Publication publication_of(const LiveGraph& graph, const std::string& base);
Publication publication_of_store(const std::string& path, const std::string& base);

/// Any thread may use it.
class Publisher {
 public:
  /// `load` reports its own errors. It is called now, and by one thread at a time.
  explicit Publisher(std::function<Publication()> load);

  /// If the files have changed but cannot be loaded, it is the one from before.
  std::shared_ptr<const Publication> current();

  /// For one whose schema has changed. Throws if the mapping no longer fits that.
  std::shared_ptr<const Publication> in_place_of(const Publication& stale);

 private:
  using Stamp = std::pair<std::filesystem::file_time_type, std::uintmax_t>;

  void load();
  [[nodiscard]] std::map<std::string, Stamp> stamps() const;

  std::function<Publication()> load_;
  std::mutex mutex_;
  std::shared_ptr<const Publication> current_ = std::make_shared<Publication>();
  std::map<std::string, Stamp> stamps_;
};

}  // namespace rifd2rme
