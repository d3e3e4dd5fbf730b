// JSONPath, by the sections of RFC 9535.
#include "database/files/json/json_path.hpp"

#include <doctest/doctest.h>

namespace rifd2rme::test {
namespace {

/// The nodes as JSON, with spaces between them.
std::string selected(std::string_view path, std::string json) {
  TextChunk chunk{.text = std::move(json)};
  JsonParser parser;
  const JsonNode& root = parser.parse(chunk);
  JsonNodes found;
  parse_json_path(path).select(root, root, found);
  std::string text;
  for (const JsonNode* node : found) append_json(text += text.empty() ? "" : " ", *node);
  return text;
}

}  // namespace

TEST_CASE("names, wildcards and descendants select in the order of the document") {
  const std::string json = R"({"a b": {"x": 1, "é'": 2}, "c": [{"x": 3.50}, null]})";
  CHECK(selected("$['a b'].x", json) == "1");
  CHECK(selected(R"($["a b"]['\u00e9\''])", json) == "2");
  CHECK(selected("$.*.*", json) == R"(1 2 {"x":3.50} null)");
  CHECK(selected("$..x", json) == "1 3.50");
  CHECK(selected("$.c[1, 1, 0].x", json) == "3.50");
  CHECK(selected("$.c.x", json).empty());
  CHECK(selected("c.[0].x", json) == "3.50");
}

TEST_CASE("indexes and slices count from either end") {
  for (const auto& [path, nodes] :
       std::initializer_list<std::pair<std::string, std::string>>{{"$[-1]", "4"},
                                                                  {"$[5]", ""},
                                                                  {"$[-6]", ""},
                                                                  {"$[1:3]", "1 2"},
                                                                  {"$[3:]", "3 4"},
                                                                  {"$[::2]", "0 2 4"},
                                                                  {"$[::-1]", "4 3 2 1 0"},
                                                                  {"$[3:0:-2]", "3 1"},
                                                                  {"$[::0]", ""},
                                                                  {"$[-9:9]", "0 1 2 3 4"}}) {
    INFO(path);
    CHECK(selected(path, "[0, 1, 2, 3, 4]") == nodes);
  }
}

TEST_CASE("a filter compares values of one type, and nothing with nothing") {
  const std::string json =
      R"([{"i": 0, "v": 1}, {"i": 1, "v": 1.0e0}, {"i": 2, "v": "1"}, {"i": 3, "v": null},
      {"i": 4}, {"i": 5, "v": [1, {"k": 2}], "w": [1.0, {"k": 2}]}, {"i": 6, "v": "åb"}])";
  for (const auto& [filter, rows] : std::initializer_list<std::pair<std::string, std::string>>{
           {"@.v == 1", "0 1"},
           {"@.v != 1", "2 3 4 5 6"},
           {"@.v <= 1", "0 1"},
           {"@.v > '1'", "6"},
           {"@.v == null", "3"},
           {"!@.v", "4"},
           {"@.v == @.w", "4 5"},
           {"@.v == $[2].v", "2"},
           {"@.i == 0 || @.i > 4 && !(@.w)", "0 6"},
           {"length(@.v) == 2", "5 6"},
           {"count(@.*) == 1", "4"},
           {"match(@.v, '.b')", "6"},
           {"match(@.v, 'b')", ""},
           {"search(@.v, 'b')", "6"},
           {"value(@.v..k) == 2", "5"}}) {
    INFO(filter);
    CHECK(selected("$[?" + filter + "].i", json) == rows);
  }
}

TEST_CASE("a path that is ill-formed or ill-typed is refused") {
  for (const std::string path :
       {"$[", "$[01]", "$[1 2]", "$['a", "$..", "$[?@.* == 1]", "$[?length(@.a)]",
        "$[?count(1) == 1]", "$[?1]", "$[?nope(@)]", "$[9007199254740992]"}) {
    INFO(path);
    CHECK_THROWS_AS(parse_json_path(path), Error);
  }
}

}  // namespace rifd2rme::test
