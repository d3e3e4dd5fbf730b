// A SPARQL endpoint as the target of changesets. Its place is kept in a file of ours.
#pragma once

#include "changes/sync/target.hpp"
#include "changes/sync/update_client.hpp"
#include "database/sqlite/own_file.hpp"

namespace rifd2rme {

class EndpointWriter final : public SyncTarget {
 public:
  /// `graph` is an IRI to stand for the default graph, or empty. A request has at most `batch`
  /// statements. An empty `state` means a file in `folder`.
  EndpointWriter(EndpointOptions options, const std::string& graph, std::uint64_t batch,
                 const std::string& state, const std::string& folder);

  std::optional<ChangesetId> place() override;
  void check(const TermTexts& terms) const override;
  void begin() override {}
  void apply(Change change, const TermTexts& terms) override;
  void commit(const ChangesetId& id) override;

 private:
  void send(const std::string& graph, std::string_view triples);
  void flush();

  UpdateClient client_;
  std::string graph_;
  std::uint64_t batch_;
  std::string target_;
  SqliteConnection state_;
  Change change_ = Change::removal;
  std::map<std::string, std::string, std::less<>> by_graph_;
  std::uint64_t count_ = 0;
  std::size_t size_ = 0;
  std::size_t max_bytes_ = std::size_t{512}
                           << 10U;  ///< Less, once the endpoint has refused as much.
};

}  // namespace rifd2rme
