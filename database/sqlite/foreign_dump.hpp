// Recognises the dumps of PostgreSQL and MySQL, which SQLite cannot load, or would misread.
#pragma once

#include <string>
#include <string_view>

namespace rifd2rme {

/// Throws, with what to do, if the file starts as such a dump does.
void refuse_foreign_dump(const std::string& name, std::string_view start);

/// What to do with a script that SQLite has failed on, if it has the words of a server. Else
/// nothing.
std::string foreign_script_hint(const std::string& name, std::string_view text);

}  // namespace rifd2rme
