#include "changes/changesets/patch_reader.hpp"

#include <fmt/core.h>

#include <cerrno>
#include <fstream>
#include <sstream>

#include "kb/support/diagnostics.hpp"
#include "kb/support/encoding.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// The lines that are not blank, trimmed. A file is streamed, unless it was saved again in another
/// form.
class PatchLines {
 public:
  explicit PatchLines(const std::string& path) : path_(path) {
    auto file = std::make_unique<std::ifstream>(path, std::ios::binary);
    if (!*file) throw system_failure("cannot read " + path, errno);
    std::string start(256, '\0');
    start.resize(static_cast<std::size_t>(file->read(start.data(), std::ssize(start)).gcount()));
    file->clear();
    file->seekg(0);
    stream_ = std::move(file);
    if (needs_decoding(start))
      stream_ = std::make_unique<std::istringstream>(read_source(path, largest_data_file)->text());
  }

  /// Empty after the last.
  std::string_view next() {
    while (std::getline(*stream_, line_)) {
      ++number_;
      if (!trim(line_).empty()) return trim(line_);
    }
    if (!stream_->eof()) throw system_failure("cannot read " + path_, errno);
    return {};
  }
  [[nodiscard]] std::size_t number() const { return number_; }

 private:
  std::string path_;
  std::unique_ptr<std::istream> stream_;
  std::string line_;
  std::size_t number_ = 0;
};

}  // namespace

ChangesetId read_headers(const std::string& path) {
  PatchLines lines(path);
  const std::string format(lines.next());
  const bool is_known = format.find(changeset_version) != std::string::npos;
  if (!is_known && format.find("\"rifd2rme changeset ") != std::string::npos)
    throw Error(path + " was written by a later version of rifd2rme");
  const std::string_view id = lines.next();
  const std::size_t start = id.find(changeset_id_start);
  if (is_known && start != std::string_view::npos &&
      id.find('>', start) != std::string_view::npos) {
    const std::vector<std::string_view> parts =
        split(split(id.substr(start + changeset_id_start.size()), ">").front(), ":");
    if (parts.size() == 2 && changeset_number(parts[1]) != 0)
      return {std::string(parts[0]), changeset_number(parts[1])};
  }
  throw Error(path + " does not start as a published changeset does");
}

void read_changes(const std::string& path,
                  const std::function<void(Change, const TermTexts&)>& visit) {
  PatchLines lines(path);
  bool is_open = false;
  bool is_closed = false;
  std::string statement;
  for (std::string_view line = lines.next(); !line.empty(); line = lines.next()) {
    if (line.starts_with("H ") && !is_open) continue;
    if (line == (is_open ? "TC ." : "TX .") && !is_closed) {
      is_closed = std::exchange(is_open, true);
      continue;
    }
    const bool is_change =
        is_open && !is_closed && (line.starts_with("A ") || line.starts_with("D "));
    const std::optional<TermTexts> terms =
        is_change ? split_statement(statement.assign(line.substr(2)) += '\n') : std::nullopt;
    try {
      if (!terms)
        throw Error(is_utf8(line) ? "this is no line of a changeset" : "this line is not UTF-8");
      visit(static_cast<Change>(line.front()), *terms);
    } catch (const Error& error) {
      throw Error(fmt::format("{}, line {}: {}", path, lines.number(), error.what()),
                  error.diagnostic().hint);
    }
  }
  if (!is_closed) throw Error(path + " is cut short");
}

}  // namespace rifd2rme
