// SQL identifiers, and which names of a database they stand for.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace rifd2rme {

/// A name, as it is declared or as a mapping writes it.
struct SqlName {
  std::string text;
  bool is_regular = false;  ///< Whether it stands with no quotes, so that its case is folded.
};

/// From best to worst.
enum class NameMatch : std::uint8_t { exact, folded, ignoring_case, none };

/// If `strict`, a name matches only as SQL:2008 has it, or if it is quoted and the same.
NameMatch match_name(const SqlName& written, std::string_view declared, bool declared_regular,
                     bool strict);

/// The parts of `schema."a table"`. Nothing if the text is no such name. Unless `strict`, backticks
/// and square brackets are quotes too.
std::optional<std::vector<SqlName>> parse_sql_name(std::string_view text, bool strict);

/// False if SQL text has the name, but only in quotes.
bool is_written_bare(std::string_view sql, std::string_view name);

/// `text` between two marks, with each mark inside it doubled.
std::string enclose(std::string_view text, char mark);

}  // namespace rifd2rme
