// What connections to servers have in common, whichever library makes them.
#pragma once

#include <functional>
#include <set>
#include <string>
#include <vector>

#include "database/cell.hpp"
#include "kb/support/diagnostics.hpp"

namespace rifd2rme {

using TextRows = std::vector<std::vector<std::string>>;

std::vector<std::string> column_of(const TextRows& rows, std::size_t column);
/// The runs of rows that agree in their first `columns` columns.
std::vector<TextRows> grouped(TextRows rows, std::size_t columns);

/// Makes a cell of text hold the integer that it spells, if that fits.
void read_as_integer(Cell& cell);
/// A server's message with each run of white space as one space.
std::string on_one_line(std::string_view message);

class ServerConnection {
 public:
  static constexpr unsigned seconds_to_log_in = 20;

  ServerConnection() = default;
  ServerConnection(const ServerConnection&) = delete;
  ServerConnection& operator=(const ServerConnection&) = delete;
  /// It commits nothing.
  virtual ~ServerConnection() = default;

  /// A cancellation stops the statement on the server.
  virtual void execute(const std::string& sql) const = 0;
  /// Commits what `work` executes, or else rolls it back.
  void in_transaction(const std::function<void()>& work) const;

  /// Keeps a warning that came with the rows of a cursor.
  void note_warning(std::string message) const;
  void pass_on_warnings(Diagnostics& diagnostics) const;

 protected:
  /// The client libraries would take it for the end of the text.
  static void refuse_nul(const std::string& sql);

 private:
  mutable std::set<std::string> warnings_;
};

}  // namespace rifd2rme
