#include "changes/changesets/delivery.hpp"

#include <fmt/core.h>

#include <filesystem>

#include "algebra/execution/statement_set.hpp"
#include "changes/changesets/patch_reader.hpp"
#include "kb/support/diagnostics.hpp"
#include "kb/support/zstd_frame.hpp"

namespace rifd2rme {
namespace {

/// Several changesets as one, in which each statement has only its last change. That is right
/// whether or not the earlier ones were applied.
void write_merged(Outbox& outbox, PatchWriter& writer, std::size_t memory) {
  StatementSet last(memory, StatementSet::Marking::keep_last);
  for (const std::uint64_t number : outbox.waiting()) {
    outbox.read(number, unpacking([&](Change change, std::string_view lines) {
                  for_each_line(lines, [&](std::string_view line) {
                    last.insert(line, {.flags = change == Change::addition ? std::uint8_t{1}
                                                                           : std::uint8_t{0}});
                  });
                }));
  }
  BlockBuilder blocks(
      unpacking([&](Change change, std::string_view lines) { writer.write(change, lines); }));
  last.take_all([&](std::string_view line, StatementSet::Marks marks) {
    blocks.add(marks.flags == 1 ? Change::addition : Change::removal, line);
  });
  blocks.finish();
}

}  // namespace

Delivery::Delivery(Destination destination) : destination_(std::move(destination)) {
  if (destination_.folder.empty()) {
    output_.emplace(destination_.output, compression_of(destination_.output));
    return;
  }
  std::error_code fault;
  std::filesystem::create_directories(destination_.folder, fault);
  if (fault) throw system_failure("cannot make the folder " + destination_.folder, fault.value());
}

void Delivery::check(Outbox& outbox) const {
  if (output_) return;
  const auto files = published_files(destination_.folder, destination_.format);
  if (files.empty()) return;
  const ChangesetId last = read_headers(files.rbegin()->second);
  const std::vector<std::uint64_t> waiting = outbox.waiting();
  const std::string hint = "publish to a new folder, and start its consumers afresh";
  if (last.series != outbox.series())
    throw Error(destination_.folder + " holds the changesets of another state or tracking", hint);
  if (last.number > outbox.last_number())
    throw Error(fmt::format("{} has changeset {}, but only {} were ever found here",
                            destination_.folder, last.number, outbox.last_number()),
                hint);
  if (last.number < (waiting.empty() ? outbox.last_number() : waiting.front() - 1))
    throw Error(fmt::format("{} lacks changeset {}, which was written elsewhere or removed",
                            destination_.folder, last.number + 1),
                hint);
}

void Delivery::write(const ChangesetId& id, const std::function<void(PatchWriter&)>& fill) {
  std::optional<BlockOutput> file;
  BlockOutput& output =
      output_ ? *output_
              : file.emplace(published_path(destination_.folder, id.number, destination_.format),
                             Compression::none);
  PatchWriter writer(
      destination_.format, [&](std::string_view block) { output.write(block); },
      file || destination_.marks_transactions);
  if (file) write_headers(writer, id);
  fill(writer);
  writer.finish();
  output.commit(true);
}

void Delivery::deliver(Outbox& outbox) {
  const std::vector<std::uint64_t> waiting = outbox.waiting();
  if (output_ && waiting.size() != 1) {
    write({}, [&](PatchWriter& writer) {
      if (!waiting.empty()) write_merged(outbox, writer, destination_.memory);
    });
  } else {
    for (const std::uint64_t number : waiting) {
      write({outbox.series(), number}, [&](PatchWriter& writer) {
        outbox.read(number, unpacking([&](Change change, std::string_view lines) {
                      writer.write(change, lines);
                    }));
      });
    }
  }
  if (!waiting.empty()) outbox.clear();
}

}  // namespace rifd2rme
