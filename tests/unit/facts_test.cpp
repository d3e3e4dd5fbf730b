// What the facts about the data, and the lines of integers, rest on.
#include <doctest/doctest.h>

#include "algebra/facts/distinct_hashes.hpp"
#include "database/cell.hpp"
#include "kb/support/hash.hpp"
#include "kb/support/spool.hpp"

namespace rifd2rme::test {

TEST_CASE("a repeated hash is found with any amount of memory") {
  constexpr std::size_t count = 50'000;
  for (const std::size_t memory : {std::size_t{50'000}, std::size_t{10'000'000}}) {
    for (const std::size_t last : {std::size_t{0}, count / 2, count - 1, count}) {
      DistinctHashes hashes(memory);
      bool are_distinct = true;
      for (std::size_t i = 0; i <= count; ++i)
        are_distinct =
            hashes.add(wide_hash(std::to_string(i == count ? last : i)).first) && are_distinct;
      CHECK((are_distinct && hashes.are_all_distinct()) == (last == count));
    }
  }
}

TEST_CASE("a spool gives its blocks back, from memory and from its file") {
  Spool spool(100);
  const auto block = [](std::size_t number) {
    return std::string(number % 30, static_cast<char>('a' + (number % 26)));
  };
  for (std::size_t number = 0; number < 100; ++number) spool.append(block(number));
  std::string buffer;
  for (std::size_t number = spool.size(); number-- > 0;)
    CHECK(spool.read(number, buffer) == block(number));
}

TEST_CASE("an integer's lexical form is right at every length") {
  const Column column{.kind = SqlKind::integer};
  NaturalLiteral literal;
  const auto is_right = [&](std::int64_t number) {
    literal.assign({.storage = Cell::Storage::integer, .integer = number}, column);
    return literal.lexical() == std::to_string(number);
  };
  std::size_t wrong = 0;
  // Each half of eight digits is worked out by itself.
  for (std::int64_t half = 0; half < 10'000; ++half) {
    for (const std::int64_t number : {half, half * 10'000, (half * 10'000) + 9'999 - half,
                                      (half * 10'000) + 100'000'000, -half})
      wrong += is_right(number) ? 0 : 1;
  }
  CHECK(wrong == 0);
  CHECK(is_right(INT64_MIN));
  CHECK(is_right(INT64_MAX));
}

}  // namespace rifd2rme::test
