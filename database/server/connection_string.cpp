#include "database/server/connection_string.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "kb/iri.hpp"
#include "kb/support/diagnostics.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// Gives what stands before the first `mark`, and leaves what follows it.
std::string_view take_until(std::string_view& rest, char mark) {
  const std::string_view taken = rest.substr(0, rest.find(mark));
  rest.remove_prefix(std::min(taken.size() + 1, rest.size()));
  return taken;
}

std::string take_attribute_value(std::string_view& rest) {
  rest = trim(rest);
  if (!rest.starts_with('{')) return std::string(trim(take_until(rest, ';')));
  std::string value;
  for (rest.remove_prefix(1); rest.find('}') != std::string_view::npos; rest.remove_prefix(1)) {
    value += take_until(rest, '}');
    if (!rest.starts_with('}')) {
      take_until(rest, ';');
      return value;
    }
    value += '}';
  }
  throw Error("the ODBC connection string has a brace that is never closed");
}

Error malformed_url(std::string_view fault) {
  return Error(fmt::format("the database's URL has {}", fault),
               "write SCHEME://USER@HOST:PORT/DATABASE; percent-encode / ? and @ within a part, or "
               "give the password in RIFD2RME_PASSWORD");
}

}  // namespace

ConnectionString::ConnectionString(std::string_view text) {
  if (text.find('=') == std::string_view::npos) {
    if (trim(text).empty()) throw Error("odbc: needs a DSN or a connection string after it");
    set("DSN", std::string(trim(text)));
    return;
  }
  while (!trim(text).empty()) {
    if (text.find(';') <= text.find('=')) {
      if (!trim(take_until(text, ';')).empty())
        throw Error("the ODBC connection string has a part that is not KEY=VALUE",
                    "a value that holds a semicolon stands in {braces}");
      continue;
    }
    std::string key(trim(take_until(text, '=')));
    set(std::move(key), take_attribute_value(text));
  }
}

std::string ConnectionString::get(std::string_view key) const {
  for (const auto& [name, value] : attributes_) {
    if (ascii_lower(name) == ascii_lower(key)) return value;
  }
  return "";
}

void ConnectionString::set(std::string key, std::string value) {
  std::erase_if(attributes_,
                [&](const auto& one) { return ascii_lower(one.first) == ascii_lower(key); });
  attributes_.emplace_back(std::move(key), std::move(value));
}

std::string ConnectionString::text() const {
  std::string result;
  for (const auto& [key, value] : attributes_) {
    // Drivers take braces only around some values, so they are written only where they must be.
    // psqlODBC would read a bare password as percent-encoded.
    const bool is_password = ascii_lower(key) == "pwd" || ascii_lower(key) == "password";
    const bool is_plain =
        value.find_first_of(is_password && may_decode_password ? ";{}%+" : ";{}") ==
            std::string::npos &&
        trim(value) == value;
    result += is_plain ? fmt::format("{}={};", key, value)
                       : fmt::format("{}={{{}}};", key, replace_all(value, "}", "}}"));
  }
  return result;
}

DatabaseUrl DatabaseUrl::parse(std::string_view text) {
  DatabaseUrl url;
  if (ascii_lower(text).starts_with("jdbc:")) text.remove_prefix(5);
  std::string_view scheme = take_until(text, ':');
  // SQLAlchemy names its driver after a plus sign.
  url.scheme = ascii_lower(take_until(scheme, '+'));
  if (!text.starts_with("//")) throw malformed_url("no // after its scheme");
  text.remove_prefix(2);

  std::string_view place = text.substr(0, text.find_first_of("/?"));
  text.remove_prefix(place.size());
  if (text.find('@') != std::string_view::npos) throw malformed_url("an @ after its host");
  if (const std::size_t at = place.rfind('@'); at != std::string_view::npos) {
    std::string_view credentials = place.substr(0, at);
    url.user = percent_decode(take_until(credentials, ':'));
    url.password = percent_decode(credentials);
    place.remove_prefix(at + 1);
  }
  if (place.starts_with('[')) {
    url.host = take_until(place, ']').substr(1);
    take_until(place, ':');
  } else {
    url.host = percent_decode(take_until(place, ':'));
  }
  url.port = place;
  if (!std::ranges::all_of(url.port, is_digit)) throw malformed_url("a port that is no number");

  const std::string_view path = take_until(text, '?');
  url.database = percent_decode(path.substr(path.empty() ? 0 : 1));
  while (!text.empty()) {
    std::string_view pair = take_until(text, '&');
    const std::string key(take_until(pair, '='));
    if (key.empty() || !std::ranges::all_of(key, is_unreserved))
      throw malformed_url("a malformed parameter");
    if (key == "user" || key == "password") {
      (key == "user" ? url.user : url.password) = percent_decode(pair);
    } else {
      url.parameters.emplace_back(key, percent_decode(pair));
    }
  }
  return url;
}

std::string DatabaseUrl::describe() const {
  return fmt::format("{}://{}{}{}/{}", scheme, user.empty() ? "" : user + '@',
                     host.find(':') == std::string::npos ? host : fmt::format("[{}]", host),
                     port.empty() ? "" : ':' + port, database);
}

}  // namespace rifd2rme
