#include "changes/sync/sync.hpp"

#include <fmt/core.h>

#include "changes/changesets/patch_reader.hpp"
#include "kb/support/diagnostics.hpp"

namespace rifd2rme {
void synchronise(const std::string& folder, SyncTarget& target, std::uint64_t first) {
  const std::map<std::uint64_t, std::string> files =
      published_files(folder, PatchFormat::rdf_patch);
  if (files.empty() && !published_files(folder, PatchFormat::sparql).empty())
    throw Error(folder + " holds SPARQL Update, and sync reads RDF Patch",
                "publish with no --format");
  std::optional<ChangesetId> place = target.place();
  const auto require_same_series = [&](const std::string& path, const ChangesetId& id) {
    if (place && id.series != place->series)
      throw Error(path + " is of another series than the changesets that were applied",
                  "start with an empty target");
  };
  if (!files.empty())
    require_same_series(files.rbegin()->second, read_headers(files.rbegin()->second));

  std::uint64_t wanted = place ? place->number + 1 : first;
  for (auto file = files.lower_bound(wanted); file != files.end(); ++file, ++wanted) {
    const std::string& path = file->second;
    if (file->first != wanted) {
      throw Error(
          fmt::format("{} lacks changeset {}, so {} cannot be applied", folder, wanted, path),
          place ? ""
                : fmt::format("if the target has the earlier changes already, give --from {}",
                              file->first));
    }
    const ChangesetId id = read_headers(path);
    if (id.number != wanted) throw Error(fmt::format("{} holds changeset {}", path, id.number));
    require_same_series(path, id);
    read_changes(path, [&](Change, const TermTexts& terms) { target.check(terms); });
    target.begin();
    read_changes(path, [&](Change change, const TermTexts& terms) { target.apply(change, terms); });
    target.commit(id);
    place = id;
  }
}

void deliver(Outbox& outbox, SyncTarget& target, const std::string& name) {
  const std::vector<std::uint64_t> waiting = outbox.waiting();
  const ChangesetId place = target.place().value_or(ChangesetId{outbox.series(), 0});
  if (place.series != outbox.series() || place.number > outbox.last_number() ||
      place.number < (waiting.empty() ? outbox.last_number() : waiting.front() - 1))
    throw Error(name + " was not filled from the state beside it",
                "remove both to start afresh, or serve the store without a mapping");
  for (const std::uint64_t number : waiting) {
    if (number <= place.number) continue;
    target.begin();
    outbox.read(number, unpacking([&](Change change, std::string_view lines) {
                  for_each_line(lines, [&](std::string_view line) {
                    target.apply(change, split_stored_statement(line));
                  });
                }));
    target.commit({outbox.series(), number});
  }
  if (!waiting.empty()) outbox.clear();
}

}  // namespace rifd2rme
