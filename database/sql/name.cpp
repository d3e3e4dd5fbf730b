#include "database/sql/name.hpp"

#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

std::optional<SqlName> take_delimited(std::string_view& rest, char mark) {
  SqlName name;
  for (std::size_t at = 1; at < rest.size(); ++at) {
    if (rest[at] == mark) {
      ++at;
      if (at == rest.size() || rest[at] != mark) {
        rest.remove_prefix(at);
        return name;
      }
    }
    name.text += rest[at];
  }
  return std::nullopt;
}

std::optional<SqlName> take_name(std::string_view& rest, bool strict) {
  if (rest.starts_with('"')) return take_delimited(rest, '"');
  if (!strict && rest.starts_with('`')) return take_delimited(rest, '`');
  if (!strict && rest.starts_with('[')) return take_delimited(rest, ']');
  SqlName name{.is_regular = true};
  for (const char c : rest) {
    if (is_ascii(c) && !is_alphanumeric(c) && c != '_' && c != '$') break;
    name.text += c;
  }
  rest.remove_prefix(name.text.size());
  return name;
}

}  // namespace

NameMatch match_name(const SqlName& written, std::string_view declared, bool declared_regular,
                     bool strict) {
  if (written.text == declared && (!strict || !written.is_regular)) return NameMatch::exact;
  if (fold_case(written.text) != fold_case(declared)) return NameMatch::none;
  const bool folds_alike = (written.is_regular || written.text == ascii_upper(written.text)) &&
                           (declared_regular || declared == ascii_upper(declared));
  if (folds_alike) return NameMatch::folded;
  return strict ? NameMatch::none : NameMatch::ignoring_case;
}

std::optional<std::vector<SqlName>> parse_sql_name(std::string_view text, bool strict) {
  std::vector<SqlName> parts;
  for (text = trim(text);; text = trim(text.substr(1))) {
    std::optional<SqlName> part = take_name(text, strict);
    if (!part || part->text.empty()) return std::nullopt;
    parts.push_back(std::move(*part));
    text = trim(text);
    if (text.empty()) return parts;
    if (!text.starts_with('.')) return std::nullopt;
  }
}

bool is_written_bare(std::string_view sql, std::string_view name) {
  const auto joins_on = [&](std::size_t at) {
    return at < sql.size() && (is_alphanumeric(sql[at]) ||
                               std::string_view("_\"'`[]").find(sql[at]) != std::string_view::npos);
  };
  bool is_there = false;
  for (std::size_t at = 0; !name.empty() && (at = sql.find(name, at)) != std::string_view::npos;
       ++at) {
    if (!joins_on(at - 1) && !joins_on(at + name.size())) return true;
    is_there = true;
  }
  return !is_there;
}

std::string enclose(std::string_view text, char mark) {
  return mark + replace_all(text, {&mark, 1}, std::string(2, mark)) + mark;
}

}  // namespace rifd2rme
