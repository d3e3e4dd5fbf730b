// The built-ins of RIF-DTB, at their edges.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include "algebra/functions/names.hpp"
#include "kb/support/text.hpp"
#include "mapper/vocabulary/mapping_vocabulary.hpp"
#include "tests/support/rules.hpp"
#include "tests/support/workspace.hpp"

namespace rifd2rme::test {
namespace {

/// Each line is `CALL => RESULT`, where the result of a predicate is "holds" or "fails".
/// `'` stands for `"`.
void check_calls(std::string_view table) {
  for (const std::string_view written : split(trim(table), "\n")) {
    const std::string line = replace_all(trim(written), "'", "\"");
    const std::vector<std::string_view> sides = split(line, " => ");
    const std::string call = fmt::format("External({})", sides[0]);
    INFO(line);
    if (sides[0].starts_with("pred:")) {
      CHECK(std::string(condition_holds(call) ? "holds" : "fails") == std::string(sides.at(1)));
    } else {
      CHECK(evaluate_term(call) == std::string(sides.at(1)));
    }
  }
}

}  // namespace

TEST_CASE("numbers are exact") {
  check_calls(R"(
    func:numeric-add(9223372036854775807 1) => 9223372036854775808
    func:numeric-add(0.1 0.2) => 0.3
    func:numeric-add(0.1 0.2E0) => 3.0000000000000004E-1
    func:numeric-add(1 '0.5'^^xs:float) => '1.5E0'^^xs:float
    func:numeric-add(1 '1') => no value
    func:numeric-subtract(1.5 0.5) => '1'^^xs:decimal
    func:numeric-multiply(99999999999999999999 -99999999999999999999) => -9999999999999999999800000000000000000001
    func:numeric-divide(1 8) => 0.125
    func:numeric-divide(-2 3) => -0.6666666666666666666666666666666667
    func:numeric-divide(1 3000) => 0.0003333333333333333333333333333333333
    func:numeric-divide(1 0) => no value
    func:numeric-divide(-1E0 0) => '-INF'^^xs:double
    func:numeric-integer-divide(-7 2) => -3
    func:numeric-integer-divide(-9223372036854775808 -1) => 9223372036854775808
    func:numeric-integer-divide(7.5E0 2) => 3
    func:numeric-mod(-7 2) => -1
    func:numeric-integer-mod(4.5 1.2) => 0.9
    func:numeric-mod(1 0) => no value
    pred:numeric-equal(1 1.0E0) => holds
    pred:numeric-less-than(9007199254740992 9007199254740993) => holds
    pred:numeric-less-than(-10.5 -9.75) => holds
    pred:numeric-equal('NaN'^^xs:double 'NaN'^^xs:double) => fails
    pred:numeric-not-equal('NaN'^^xs:double 'NaN'^^xs:double) => holds
    pred:numeric-greater-than-or-equal('NaN'^^xs:double 0) => fails
    pred:numeric-not-equal(1 'a') => fails)");
}

TEST_CASE("guards and casts go by value") {
  check_calls(R"(
    pred:is-literal-byte(127.0) => holds
    pred:is-literal-byte(128) => fails
    pred:is-literal-integer(1.5) => fails
    pred:is-literal-double(1) => fails
    pred:is-literal-not-integer(t:iri) => fails
    pred:is-literal-token('a  b') => fails
    pred:is-literal-NCName('a:b') => fails
    pred:is-literal-dateTimeStamp('2020-01-01T00:00:00'^^xs:dateTime) => fails
    pred:is-literal-date('2020-01-01T00:00:00'^^xs:dateTime) => fails
    pred:is-literal-dayTimeDuration('P1M'^^xs:duration) => fails
    pred:literal-not-identical(1 1.0) => fails
    pred:literal-not-identical(1 1E0) => holds
    pred:iri-string(t:a 'http://t/a') => holds
    xs:integer(' +007 ') => 7
    xs:integer('1.0') => no value
    xs:integer(-2.9E0) => -2
    xs:integer('INF'^^xs:double) => no value
    xs:unsignedByte(256) => no value
    xs:decimal(1E-3) => 0.001
    xs:double('1e400') => 'INF'^^xs:double
    xs:double('-1e-400') => -0.0E0
    xs:float(0.1E0) => '1.0E-1'^^xs:float
    xs:string(1.50E0) => '1.5'
    xs:string(1E6) => '1.0E6'
    xs:string('1'^^xs:boolean) => 'true'
    xs:boolean(0.0) => 'false'^^xs:boolean
    xs:token(' a \n b ') => 'a b'^^xs:token
    xs:date('2002-04-02T23:00:00-04:00'^^xs:dateTime) => '2002-04-02-04:00'^^xs:date
    xs:dateTime('2002-04-02'^^xs:date) => '2002-04-02T00:00:00'^^xs:dateTime
    xs:date('2023-02-29') => no value
    xs:time('2002-04-02'^^xs:date) => no value
    xs:dayTimeDuration('-P1Y36H'^^xs:string) => no value
    xs:dayTimeDuration('-P1YT36H'^^xs:duration) => '-P1DT12H'^^xs:dayTimeDuration
    xs:yearMonthDuration('-PT36H'^^xs:duration) => 'P0M'^^xs:yearMonthDuration
    xs:base64Binary('66ff'^^xs:hexBinary) => 'Zv8='^^xs:base64Binary
    xs:hexBinary('Zm9v'^^xs:base64Binary) => '666F6F'^^xs:hexBinary
    xs:base64Binary('Zv9=') => no value
    rdf:XMLLiteral('<a>') => no value
    rif:iri('a b') => no value
    func:not('0'^^xs:boolean) => 'true'^^xs:boolean
    pred:boolean-less-than('false'^^xs:boolean '1'^^xs:boolean) => holds
    pred:XMLLiteral-not-equal('<a/>'^^rdf:XMLLiteral '<b/>'^^rdf:XMLLiteral) => holds)");
}

TEST_CASE("strings count characters, from 1") {
  check_calls(R"(
    func:string-length('a😀é') => 3
    func:substring('a😀bc' 2 2) => '😀b'
    func:substring('12345' 1.5 2.6) => '234'
    func:substring('12345' 0 3) => '12'
    func:substring('12345' '-INF'^^xs:double 'INF'^^xs:double) => ''
    func:upper-case('straße') => 'STRASSE'
    func:lower-case('ΟΔΟΣ') => 'οδος'
    func:compare('z' 'é') => -1
    func:compare('a' 'b' 'http://t/collation') => no value
    func:concat('a' 1 t:b) => 'a1http://t/b'
    func:concat('5' '^^' xs:byte) => '5'^^xs:byte
    func:string-join('a' 'b' 'c' ', ') => 'a, b, c'
    func:substring-before('a=b=c' '=') => 'a'
    func:substring-after('a=b=c' '=') => 'b=c'
    func:substring-after('abc' 'x') => ''
    func:encode-for-uri('é/ ~') => '%C3%A9%2F%20~'
    func:iri-to-uri('http://t/é a#b') => 'http://t/%C3%A9%20a#b'
    func:escape-html-uri('é a') => '%C3%A9 a'
    pred:contains('abc' '') => holds
    pred:starts-with(12 '1') => fails
    func:PlainLiteral-from-string-lang('a' 'EN') => 'a'@en
    func:PlainLiteral-length('éa'@fr) => 2
    func:lang-from-PlainLiteral('a'@en-GB) => 'en-gb'
    func:string-from-PlainLiteral('a'@en) => 'a'
    func:PlainLiteral-compare('a'@en 'a'@de) => no value
    pred:matches-language-range('a'@de-Latn-DE 'de-*-DE') => holds
    pred:matches-language-range('a'@de-x-DE 'de-DE') => fails
    pred:matches-language-range('a' '*') => fails)");
}

TEST_CASE("regular expressions are XPath's") {
  check_calls(R"(
    pred:matches('😀' '^.$') => holds
    pred:matches('a\n' '^a$') => fails
    pred:matches('a\nb' '^b$' 'm') => holds
    pred:matches('a\nb' 'a.b') => fails
    pred:matches('a\nb' 'a.b' 's') => holds
    pred:matches('Ö' 'ö' 'i') => holds
    pred:matches('a #' 'a [ ] #' 'x') => holds
    pred:matches('e' '[a-z-[aeiou]]') => fails
    pred:matches('f' '[a-z-[aeiou]]') => holds
    pred:matches('1' '[^a-z-[0-9]]') => fails
    pred:matches('&' '^[a&&b]$') => holds
    pred:matches('_' '\\w') => fails
    pred:matches('x:1' '^\\i\\c*$') => holds
    pred:matches('λ' '\\p{IsGreek}') => holds
    pred:matches('abab' '^(ab)\\1$') => holds
    pred:matches('a' '') => holds
    func:replace('abracadabra' 'a(.)' 'a$1$1') => 'abbraccaddabbra'
    func:replace('a😀b' '(😀)' '\\$$12') => 'a$😀2b'
    func:replace('abc' 'x*' '-') => no value
    func:replace('abc' 'b' '$') => no value)");
  CHECK_THROWS_WITH(condition_holds(R"x(External(pred:matches("a" "(")))x"),
                    doctest::Contains("not a valid regular expression"));
}

TEST_CASE("dates, times and durations") {
  check_calls(R"(
    func:add-yearMonthDuration-to-date('2024-01-31'^^xs:date 'P1M'^^xs:yearMonthDuration) => '2024-02-29'^^xs:date
    func:subtract-yearMonthDuration-from-dateTime('0001-01-15T00:00:00Z'^^xs:dateTime 'P1Y1M'^^xs:yearMonthDuration) => '-0001-12-15T00:00:00Z'^^xs:dateTime
    func:add-dayTimeDuration-to-dateTime('1999-12-31T23:59:59.75+01:00'^^xs:dateTime 'PT0.5S'^^xs:dayTimeDuration) => '2000-01-01T00:00:00.25+01:00'^^xs:dateTime
    func:subtract-dayTimeDuration-from-date('100000-03-01'^^xs:date 'PT1H'^^xs:dayTimeDuration) => '100000-02-29'^^xs:date
    func:add-dayTimeDuration-to-time('23:00:00'^^xs:time 'PT2H'^^xs:dayTimeDuration) => '01:00:00'^^xs:time
    func:add-dayTimeDuration-to-date('2024-01-31'^^xs:date 'P1M'^^xs:yearMonthDuration) => no value
    func:subtract-dates('1900-03-01'^^xs:date '1900-02-28'^^xs:date) => 'P1D'^^xs:dayTimeDuration
    func:subtract-times('08:00:00+09:00'^^xs:time '17:00:00-06:00'^^xs:time) => '-P1D'^^xs:dayTimeDuration
    func:subtract-dateTimes('2000-01-01T00:00:00Z'^^xs:dateTimeStamp '2000-01-01T00:00:00'^^xs:dateTime) => 'PT0S'^^xs:dayTimeDuration
    func:year-from-dateTime('1999-12-31T24:00:00'^^xs:dateTime) => 2000
    func:seconds-from-time('00:00:01.50'^^xs:time) => 1.5
    func:timezone-from-date('2000-01-01-05:30'^^xs:date) => '-PT5H30M'^^xs:dayTimeDuration
    func:timezone-from-date('2000-01-01'^^xs:date) => no value
    func:months-from-duration('-P14M'^^xs:yearMonthDuration) => -2
    func:seconds-from-duration('-PT61.5S'^^xs:dayTimeDuration) => -1.5
    func:multiply-yearMonthDuration('P1M'^^xs:yearMonthDuration 2.5) => 'P3M'^^xs:yearMonthDuration
    func:divide-dayTimeDuration('PT1S'^^xs:dayTimeDuration 3) => 'PT0.333333333333S'^^xs:dayTimeDuration
    func:divide-dayTimeDuration('PT1S'^^xs:dayTimeDuration 0) => no value
    func:add-dayTimeDurations('PT59M'^^xs:dayTimeDuration 'PT60S'^^xs:dayTimeDuration) => 'PT1H'^^xs:dayTimeDuration
    func:divide-yearMonthDuration-by-yearMonthDuration('P1Y'^^xs:yearMonthDuration 'P8M'^^xs:yearMonthDuration) => 1.5
    pred:dateTime-equal('2002-04-02T12:00:00-01:00'^^xs:dateTime '2002-04-02T13:00:00Z'^^xs:dateTime) => holds
    pred:date-less-than('2004-12-25+07:00'^^xs:date '2004-12-25Z'^^xs:date) => holds
    pred:time-less-than-or-equal('24:00:00'^^xs:time '00:00:00'^^xs:time) => holds
    pred:duration-equal('P0M'^^xs:yearMonthDuration 'PT0S'^^xs:dayTimeDuration) => holds
    pred:duration-not-equal('P1Y'^^xs:yearMonthDuration 'P365D'^^xs:dayTimeDuration) => holds
    pred:dayTimeDuration-greater-than('PT25H'^^xs:dayTimeDuration 'P1D'^^xs:dayTimeDuration) => holds)");
}

TEST_CASE("lists count from 0") {
  check_calls(R"(
    func:count(List(1 List(2 3))) => 2
    func:get(List(1 2 3) -3) => 1
    func:get(List(1 2 3) 3) => no value
    func:sublist(List(0 1 2 3) 1 -1) => List(1 2)
    func:sublist(List(0 1) 1 10) => List(1)
    func:append(List(0) List(1) 2) => List(0 List(1) 2)
    func:concatenate(List(0) List() List(1)) => List(0 1)
    func:insert-before(List(0 1) 1 9) => List(0 9 1)
    func:remove(List(0 1) -1) => List(0)
    func:reverse(List(0 1)) => List(1 0)
    func:index-of(List(1 '1' 1.0) 1) => List(0 2)
    func:distinct-values(List(2 1 2.0)) => List(2 1)
    func:union(List(1 2) List(3 1)) => List(1 2 3)
    func:intersect(List(3 2 1) List(1 3)) => List(3 1)
    func:except(List(3 2 1) List(2)) => List(3 1)
    func:count('abc') => no value
    pred:list-contains(List(List(1.0)) List(1)) => holds
    pred:is-list('a') => fails)");
}

TEST_CASE("the manual lists every built-in") {
  const std::string manual = read_file(source_folder() / "docs/built-ins.md") +
                             read_file(source_folder() / "docs/vocabulary.md") +
                             read_file(source_folder() / "docs/data-rules.md") +
                             read_file(source_folder() / "docs/ontologies.md");
  for (const auto& [iri, builtin] : mapping_vocabulary().library->all()) {
    if (iri == vocabulary::guard || iri == vocabulary::last || iri == vocabulary::array_items)
      continue;  // Only lowering writes these.
    std::string name = short_name(iri);
    // Guards, casts and comparisons are listed by family.
    if (name.starts_with("pred:is-literal-") || name.starts_with("xs:"))
      name = name.substr(name.find_last_of(":-") + 1);
    for (const std::string_view relation :
         {"-not-equal", "-less-than", "-greater-than", "-equal"}) {
      if (name.find(relation) != std::string::npos)
        name = name.substr(0, name.find(relation)) + '-';
    }
    CHECK_MESSAGE(manual.find(name) != std::string::npos, name);
  }
}

}  // namespace rifd2rme::test
