#include "database/sql/view_parser.hpp"

#include "database/sql/expression_parser.hpp"

namespace rifd2rme {
namespace {

class ViewParser {
 public:
  explicit ViewParser(std::string_view sql) : in_(sql) {}

  std::vector<ParsedSelect> query() {
    std::vector<ParsedSelect> branches{select()};
    while (in_.sees("ALL", 1) && in_.take("UNION")) {
      in_.expect("ALL");
      branches.push_back(select());
    }
    if (in_.take("ORDER")) pass_over_order();
    if (!in_.is_at_end()) throw in_.obstacle();
    return branches;
  }

 private:
  ParsedSelect select() {
    const std::size_t first = in_.position();
    in_.expect("SELECT");
    ParsedSelect found{.is_distinct = !in_.take("ALL") && in_.take("DISTINCT")};
    do {
      found.items.push_back(item());
    } while (in_.take(","));
    in_.expect("FROM");
    joined_sources(found.from);
    if (in_.take("WHERE")) found.where = in_.conditions();
    found.text = in_.text_since(first);
    return found;
  }

  ParsedItem item() {
    std::size_t ahead = 0;
    while (in_.sees_name(ahead) && in_.sees(".", ahead + 1)) ahead += 2;
    ParsedItem found;
    if (in_.sees("*", ahead)) {
      if (ahead != 0) found.qualifier = in_.path();
      in_.take(".");
      in_.expect("*");
      return found;
    }
    found.value = in_.expression();
    if (in_.take("AS")) {
      in_.label();
    } else if (in_.sees_name()) {
      found.bare_alias = in_.name().text;
    }
    return found;
  }

  // Brackets may stand around the joins so far, which is how the servers show their views.
  void joined_sources(std::vector<ParsedSource>& sources) {
    if (!in_.sees("SELECT", 1) && in_.take("(")) {
      joined_sources(sources);
      in_.expect(")");
    } else {
      sources.push_back(source());
    }
    for (;;) {
      const bool is_left = in_.take("LEFT");
      if (is_left ? !in_.take("OUTER") : !in_.take("INNER")) in_.take("CROSS");
      if (!in_.take("JOIN") && !in_.take(",")) return;
      ParsedSource& joined = sources.emplace_back(source());
      joined.is_left_joined = is_left;
      join_condition(joined);
    }
  }

  ParsedSource source() {
    ParsedSource found;
    if (in_.sees("(") && in_.sees("SELECT", 1)) {
      found.subquery = in_.bracketed_text();
    } else {
      found.table = in_.path();
    }
    if (in_.take("AS") || in_.sees_name()) found.alias = in_.name();
    return found;
  }

  void join_condition(ParsedSource& joined) {
    if (in_.take("ON")) {
      joined.on = in_.conditions();
    } else if (in_.take("USING")) {
      in_.expect("(");
      do {
        joined.using_columns.push_back(in_.name());
      } while (in_.take(","));
      in_.expect(")");
    }
  }

  // A graph has no order.
  void pass_over_order() {
    in_.expect("BY");
    do {
      in_.expression();
      if (!in_.take("ASC")) in_.take("DESC");
    } while (in_.take(","));
  }

  SqlExpressionParser in_;
};

}  // namespace

std::vector<ParsedSelect> parse_view(std::string_view sql) {
  return ViewParser(without_final_semicolons(sql)).query();
}

}  // namespace rifd2rme
