// Escaping, IRIs, and the removal of duplicates.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include <algorithm>

#include "algebra/execution/statement_set.hpp"
#include "kb/iri.hpp"
#include "kb/rdf/term_syntax.hpp"
#include "kb/support/diagnostics.hpp"
#include "tests/support/graph.hpp"
#include "tests/support/random.hpp"

namespace rifd2rme::test {

TEST_CASE("Serd reads back any text, wherever its odd characters lie") {
  Random random(1);
  for (int round = 0; round < 3000; ++round) {
    std::string text;
    for (std::size_t left = random.below(70); left > 0; --left) {
      const bool odd = random.chance(8);
      append_character(text, odd ? random.pick<char32_t>({0, 1, '\b', '\n', '\r', 0x1F, '"', '\\',
                                                          0x7F, 0xE9, 0x20AC, 0x1F600})
                                 : static_cast<char32_t>(random.between(' ', '~')));
    }
    const std::string written = write_term(Value::string(text), {});
    REQUIRE(parse_graph("<t:s> <t:p> " + written + " .\n").begin()->at(2).text() == text);
    REQUIRE(std::ranges::none_of(written,
                                 [](char c) { return is_ascii(c) && (c < ' ' || c == 0x7F); }));

    text.insert(random.below(text.size() + 1), "\xFF");
    REQUIRE_THROWS_AS(write_term(Value::string(text), {}), Error);
  }
}

TEST_CASE("IRIs and language tags") {
  for (const char* iri :
       {"http://a/b?c#d", "urn:x:y", "http://[::1]:80/é", "mailto:a@b", "http://u:p@h/%20"})
    CHECK_MESSAGE(is_absolute_iri(iri), iri);
  for (const char* iri :
       {"", "a/b", "1a:b", "http://a/b c", "http://a/<", "http://a/%2", "http://a/%zz",
        "http://a#b#c", "http://a:x/", "http://a/[", "http://a/\xFF"}) {
    CHECK_MESSAGE(!is_absolute_iri(iri), iri);
  }
  CHECK(iri_safe("Hello World!~A_17.1-2葉\xC2\x80\xEF\xBF\xBD") ==
        "Hello%20World%21~A_17.1-2葉%C2%80%EF%BF%BD");
  for (const char* tag : {"en", "pt-BR", "zh-Hant-TW", "x-own", "de-1996"})
    CHECK_MESSAGE(is_language_tag(tag), tag);
  for (const char* tag : {"", "english", "e", "en_US", "en-", "12", "en-waytoolong"})
    CHECK_MESSAGE(!is_language_tag(tag), tag);
}

TEST_CASE("duplicates are removed exactly, with any amount of memory") {
  for (const std::size_t memory : {std::size_t{1}, std::size_t{200'000}, std::size_t{50'000'000}}) {
    Random random(memory);
    StatementSet set(memory);
    std::set<std::string> expected;
    std::multiset<std::string> written;
    for (int i = 0; i < 60'000; ++i) {
      const std::size_t number = random.below(30'000);
      const std::string line = fmt::format(
          "{}{}\n", number, std::string(number % 1000 == 0 ? 70'000 : number % 50, 'x'));
      expected.insert(line);
      if (set.insert(line)) written.insert(line);
    }
    CHECK((written.size() == expected.size()) == (memory > 10'000'000));
    CHECK(set.finish() == (memory < 10'000'000));
    set.drain(memory, [&](std::string_view line) { written.emplace(line); });
    CHECK(std::ranges::equal(written, expected));
  }
}

}  // namespace rifd2rme::test
