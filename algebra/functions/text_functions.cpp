#include "algebra/functions/text_functions.hpp"

#include <fmt/format.h>
#include <openssl/evp.h>
#include <unicode/uchar.h>

#include <array>

#include "algebra/functions/row_functions.hpp"
#include "engine/builtins/strings.hpp"
#include "kb/date_pattern.hpp"
#include "kb/namespaces.hpp"
#include "kb/support/diagnostics.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

Result tokenize_text(Arguments given) {
  if (!all_strings(given) || given[1].text().empty()) return std::nullopt;
  std::vector<Value> pieces;
  for (const std::string_view piece : split(given[0].text(), given[1].text())) {
    if (!piece.empty()) pieces.push_back(Value::string(std::string(piece)));
  }
  return Value::list(std::move(pieces));
}

Result join_list(Arguments given) {
  if (!given[0].is_list() || !given[1].is_string()) return std::nullopt;
  std::vector<std::string> texts;
  for (const Value& item : given[0].items()) {
    if (!item.is_literal() && !item.is_iri()) return std::nullopt;
    texts.push_back(item.text());
  }
  return Value::string(join(texts, given[1].text()));
}

Result title_case(Arguments given) {
  if (!all_strings(given)) return std::nullopt;
  const std::string& text = given[0].text();
  std::string result;
  bool starts_word = true;
  for (std::size_t at = 0; at < text.size();) {
    const auto character = static_cast<UChar32>(next_character(text, at));
    append_character(
        result, static_cast<char32_t>(starts_word ? u_totitle(character) : u_tolower(character)));
    starts_word = u_isWhitespace(character) != 0;
  }
  return Value::string(std::move(result));
}

Result read_date(Arguments given) {
  const Datatype type = datatype_from_iri(given[2].text());
  if (!given[0].is_string() || !given[1].is_string() || !is_moment_type(type)) return std::nullopt;
  std::optional<std::string> lexical =
      read_by_date_pattern(trim(given[0].text()), given[1].text(), type);
  if (!lexical)
    throw InvalidTerm(fmt::format("{} does not fit the pattern {}", quote_briefly(given[0].text()),
                                  quote_briefly(given[1].text())));
  return Value::literal(std::move(*lexical), type);
}

}  // namespace

std::optional<std::string> digest_of(const std::string& algorithm, std::string_view text) {
  std::array<char, EVP_MAX_MD_SIZE> digest{};
  std::size_t size = 0;
  if (EVP_Q_digest(nullptr, algorithm.c_str(), nullptr, text.data(), text.size(),
                   reinterpret_cast<unsigned char*>(digest.data()), &size) != 1)
    return std::nullopt;
  std::string digits;
  append_hex(digits, {digest.data(), size});
  return ascii_lower(digits);
}

void add_text_functions(Library& library) {
  library.function(ns::rm("tokenize"), 2, 2, tokenize_text);
  library.function(ns::rm("joinList"), 2, 2, join_list);
  library.function(ns::rm("titleCase"), 1, 1, title_case);
  library.function(ns::rm("readDate"), 3, 3, read_date);
  library.function(ns::rm("digest"), 2, 2, [](Arguments given) {
    const std::optional<std::string> digits =
        all_strings(given) ? digest_of(given[0].text(), given[1].text()) : std::nullopt;
    return digits ? Result(Value::string(*digits)) : std::nullopt;
  });
}

}  // namespace rifd2rme
