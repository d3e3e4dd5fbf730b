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

using Word = std::vector<UChar32>;

/// `HTTPServer_log2Line` has the words HTTP, Server, log2 and Line.
std::vector<Word> words_of(const std::string& name) {
  Word characters;
  for (std::size_t at = 0; at < name.size();)
    characters.push_back(static_cast<UChar32>(next_character(name, at)));
  const auto is_capital = [&](std::size_t i) { return u_isupper(characters[i]) != 0; };
  std::vector<Word> words;
  bool is_in_word = false;
  for (std::size_t i = 0; i < characters.size(); ++i) {
    if ((U_GET_GC_MASK(characters[i]) & (U_GC_L_MASK | U_GC_M_MASK | U_GC_N_MASK)) == 0) {
      is_in_word = false;
      continue;
    }
    const bool goes_on_small = i + 1 < characters.size() && u_islower(characters[i + 1]) != 0;
    if (!is_in_word || (is_capital(i) && (!is_capital(i - 1) || goes_on_small)))
      words.emplace_back();
    words.back().push_back(characters[i]);
    is_in_word = true;
  }
  return words;
}

/// The words of a name in lower case. Those from number `first_capital` on start with a capital.
Result respelled(Arguments given, std::string_view separator, std::size_t first_capital) {
  if (!all_strings(given)) return std::nullopt;
  std::vector<std::string> words;
  for (const Word& word : words_of(given[0].text())) {
    const bool has_capital = words.size() >= first_capital;
    std::string& text = words.emplace_back();
    for (const UChar32 character : word) {
      append_character(text,
                       static_cast<char32_t>(has_capital && text.empty() ? u_totitle(character)
                                                                         : u_tolower(character)));
    }
  }
  return Value::string(join(words, separator));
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
  for (const auto& [name, separator, first_capital] :
       {std::tuple<const char*, const char*, std::size_t>{"camelCase", "", 1},
        {"pascalCase", "", 0},
        {"snakeCase", "_", SIZE_MAX},
        {"kebabCase", "-", SIZE_MAX},
        {"words", " ", SIZE_MAX}}) {
    library.function(ns::rm(name), 1, 1,
                     [between = separator, first = first_capital](Arguments given) {
                       return respelled(given, between, first);
                     });
  }
  library.function(ns::rm("readDate"), 3, 3, read_date);
  library.function(ns::rm("digest"), 2, 2, [](Arguments given) {
    const std::optional<std::string> digits =
        all_strings(given) ? digest_of(given[0].text(), given[1].text()) : std::nullopt;
    return digits ? Result(Value::string(*digits)) : std::nullopt;
  });
}

}  // namespace rifd2rme
