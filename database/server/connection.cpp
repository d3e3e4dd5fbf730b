#include "database/server/connection.hpp"

#include <algorithm>
#include <charconv>
#include <span>
#include <utility>

#include "kb/support/cancellation.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
std::vector<std::string> column_of(const TextRows& rows, std::size_t column) {
  std::vector<std::string> values;
  values.reserve(rows.size());
  for (const auto& row : rows) values.push_back(row[column]);
  return values;
}

std::vector<TextRows> grouped(TextRows rows, std::size_t columns) {
  std::vector<TextRows> groups;
  for (auto& row : rows) {
    if (groups.empty() || !std::ranges::equal(std::span(row).first(columns),
                                              std::span(groups.back().front()).first(columns)))
      groups.emplace_back();
    groups.back().push_back(std::move(row));
  }
  return groups;
}

void read_as_integer(Cell& cell) {
  const char* end = std::to_address(cell.bytes.end());
  const auto [stop, error] =
      std::from_chars(std::to_address(cell.bytes.begin()), end, cell.integer);
  if (stop == end && error == std::errc()) cell.storage = Cell::Storage::integer;
}

std::string on_one_line(std::string_view message) {
  std::string line;
  for (const char c : trim(message)) {
    if (!is_space(c) || !line.ends_with(' ')) line += is_space(c) ? ' ' : c;
  }
  return line;
}

void ServerConnection::in_transaction(const std::function<void()>& work) const {
  execute("START TRANSACTION");
  try {
    work();
  } catch (const std::exception&) {
    const DelayedCancellation delayed;
    Diagnostics().collect([&] { execute("ROLLBACK"); });
    throw;
  }
  execute("COMMIT");
}

void ServerConnection::refuse_nul(const std::string& sql) {
  if (sql.find('\0') != std::string::npos) throw Error("SQL cannot hold the character NUL");
}

void ServerConnection::note_warning(std::string message) const {
  constexpr std::size_t max_warnings = 5;
  if (warnings_.size() < max_warnings) warnings_.insert(std::move(message));
}

void ServerConnection::pass_on_warnings(Diagnostics& diagnostics) const {
  for (const std::string& message : std::exchange(warnings_, {}))
    diagnostics.warn({}, "the database warns: " + message);
}

}  // namespace rifd2rme
