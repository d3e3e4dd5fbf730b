#include "sparql/parser/grammar.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <set>
#include <span>
#include <tao/pegtl/memory_input.hpp>
#include <tao/pegtl/parse.hpp>

#include "kb/support/diagnostics.hpp"
#include "kb/support/limits.hpp"
#include "kb/support/text.hpp"
#include "sparql/parser/terminals.hpp"

namespace rifd2rme::sparql {
namespace {
namespace grammar {

using namespace tao::pegtl;
using S = Syntax;

template <std::size_t size>
struct Text {
  constexpr Text(const char (&text)[size]) : letters(std::to_array(text)) {}  // NOLINT(*-c-arrays)
  [[nodiscard]] constexpr std::string_view view() const { return {letters.data(), size - 1}; }
  std::array<char, size> letters;
};

/// A sign, or a keyword in any case that does not begin a longer name.
template <Text text>
struct Spelled {
  using rule_t = Spelled;
  using subs_t = empty_list;
  static constexpr std::string_view wanted = text.view();

  template <typename Input>
  static bool match(Input& input) {
    const std::string_view rest(input.current(), input.size());
    if (ascii_upper(rest.substr(0, wanted.size())) != wanted) return false;
    if (is_letter(wanted.back()) && rest.size() > wanted.size() && is_letter(rest[wanted.size()]))
      return false;
    input.bump(wanted.size());
    return true;
  }
};

template <Syntax syntax, typename... Rules>
struct Node : seq<Rules...> {
  static constexpr Syntax kind = syntax;
};
/// A node that gives way to its child if it has only one.
template <Syntax syntax, typename... Rules>
struct Chain : Node<syntax, Rules...> {
  static constexpr bool gives_way = true;
};
/// A rule that a message calls `name` if it fails at its start.
template <Text name, typename Rule>
struct Called : seq<Rule> {
  static constexpr std::string_view wanted = name.view();
};

template <Syntax syntax, typename Rule>
using Token = seq<Node<syntax, Rule>, terminal::Skip>;
template <Text text>
using W = seq<not_at<terminal::PrefixName>, Spelled<text>, terminal::Skip>;
template <Text text>
using Sign = seq<Spelled<text>, terminal::Skip>;
/// Any of these keywords or signs, kept in the tree.
template <Text... texts>
using Kept = Token<S::word, sor<Spelled<texts>...>>;
template <typename... Rules>
using Brackets = seq<Sign<"(">, Rules..., Sign<")">>;
template <typename... Rules>
using Braces = seq<Sign<"{">, Rules..., Sign<"}">>;

struct Var : Called<"a variable", Token<S::variable, terminal::VariableName>> {};
struct IriRef : Called<"an IRI", Token<S::iri, terminal::Iri>> {};
struct Iri : sor<IriRef, Token<S::prefixed_name, terminal::PrefixedName>> {};
struct String : Called<"a string", Token<S::string, terminal::String>> {};
struct Constant : sor<Iri,
                      Node<S::literal, String,
                           opt<sor<Token<S::language, terminal::Language>, seq<Sign<"^^">, Iri>>>>,
                      Token<S::number, terminal::Number>, Kept<"TRUE", "FALSE">> {};

struct Path;
struct Property : sor<Iri, Token<S::word, seq<one<'a'>, not_at<sor<alpha, one<'-'>>>>>> {};
using Excluded = Chain<S::path_element, opt<Kept<"^">>, Property>;
using PathModifier =
    seq<not_at<sor<terminal::VariableName, terminal::Number>>, Kept<"?", "*", "+">>;
struct PathElement : Chain<S::path_element, opt<Kept<"^">>,
                           sor<Property, Brackets<Path>,
                               Node<S::path_negation, Sign<"!">,
                                    sor<Excluded, Brackets<opt<list<Excluded, Sign<"|">>>>>>>,
                           opt<PathModifier>> {};
struct Path : seq<Chain<S::path_alternative,
                        list<Chain<S::path_sequence, list<PathElement, Sign<"/">>>, Sign<"|">>>> {};

struct GraphNode;
struct Properties {
  using One = Node<S::property, Called<"a property", sor<Var, Path>>, list<GraphNode, Sign<",">>>;
  struct All : seq<One, star<Sign<";">, opt<One>>> {};
};
struct GraphNode
    : Called<"a term", sor<Var, Token<S::blank_node, terminal::BlankNode>, Constant,
                           Node<S::anonymous, Sign<"[">, opt<Properties::All>, Sign<"]">>,
                           Node<S::collection, Brackets<star<GraphNode>>>>> {};
struct Triples : Node<S::triples, GraphNode, opt<Properties::All>> {};
struct TriplesBlock : seq<list<Triples, Sign<".">>, opt<Sign<".">>> {};

struct Expression;
struct GroupPattern;
using Expressions = opt<list<Expression, Sign<",">>>;
struct ArgumentList
    : Brackets<opt<not_at<terminal::PrefixName>, Kept<"DISTINCT">>, sor<Kept<"*">, Expressions>,
               opt<Sign<";">, W<"SEPARATOR">, Sign<"=">, String>> {};
using Reserved = sor<W<"HAVING">, W<"VALUES">, W<"ASC">, W<"DESC">>;
struct Call : sor<Node<S::exists, opt<Kept<"NOT">>, W<"EXISTS">, GroupPattern>,
                  Node<S::call, sor<Iri, seq<not_at<Reserved>, Token<S::word, identifier>>>,
                       ArgumentList>> {};
struct Primary : sor<Brackets<Expression>, Var, Call, Constant> {};
struct Unary
    : Called<"an expression",
             Chain<S::unary, opt<not_at<terminal::Number>, Kept<"!", "+", "-">>, Primary>> {};
struct Product : Chain<S::arithmetic, list<Unary, Kept<"*", "/">>> {};
struct Sum : Chain<S::arithmetic, list<Product, Kept<"+", "-">>> {};
// `?a<?b&&?c>?d` holds an IRI, since the longest token wins.
struct Relation
    : Chain<S::relation, Sum,
            opt<sor<seq<not_at<terminal::Iri>, Kept<"=", "!=", "<=", ">=", "<", ">">, Sum>,
                    seq<opt<Kept<"NOT">>, W<"IN">, Node<S::list, Brackets<Expressions>>>>>> {};
struct Expression
    : seq<Chain<S::disjunction,
                list<Chain<S::conjunction, list<Relation, Sign<"&&">>>, Sign<"||">>>> {};
struct Constraint : sor<Brackets<Expression>, Call> {};
struct Binding : Node<S::binding, Brackets<Expression, W<"AS">, Var>> {};

using DataValue = sor<Constant, Kept<"UNDEF">>;
struct Values : Node<S::values, W<"VALUES">,
                     sor<seq<Node<S::list, Var>, Braces<star<Node<S::list, DataValue>>>>,
                         seq<Node<S::list, Brackets<star<Var>>>,
                             Braces<star<Node<S::list, Brackets<star<DataValue>>>>>>>> {};
struct NotTriples
    : sor<Chain<S::union_of, list<GroupPattern, W<"UNION">>>,
          Node<S::optional, W<"OPTIONAL">, GroupPattern>, Node<S::minus, W<"MINUS">, GroupPattern>,
          Node<S::graph, W<"GRAPH">, sor<Var, Iri>, GroupPattern>,
          Node<S::service, W<"SERVICE">, opt<W<"SILENT">>, sor<Var, Iri>, GroupPattern>,
          Node<S::filter, W<"FILTER">, Constraint>, seq<W<"BIND">, Binding>, Values> {};

using Count = Called<"a number", Token<S::number, terminal::Digits>>;
using Limit = Node<S::limit, W<"LIMIT">, Count>;
using Offset = Node<S::offset, W<"OFFSET">, Count>;
using GroupCondition = sor<Chain<S::binding, Brackets<Expression, opt<W<"AS">, Var>>>, Var, Call>;
using OrderCondition =
    Node<S::order_condition, sor<seq<Kept<"ASC", "DESC">, Brackets<Expression>>, Var, Constraint>>;
struct Modifiers : seq<opt<Node<S::group_clause, W<"GROUP">, W<"BY">, plus<GroupCondition>>>,
                       opt<Node<S::having_clause, W<"HAVING">, plus<Constraint>>>,
                       opt<Node<S::order_clause, W<"ORDER">, W<"BY">, plus<OrderCondition>>>,
                       opt<sor<seq<Limit, opt<Offset>>, seq<Offset, opt<Limit>>>>, opt<Values>> {};
struct SelectClause : Node<S::select_clause, W<"SELECT">, opt<Kept<"DISTINCT", "REDUCED">>,
                           sor<Kept<"*">, plus<sor<Var, Binding>>>> {};
struct Where : seq<opt<W<"WHERE">>, GroupPattern> {};
struct GroupPattern
    : Node<S::group_pattern,
           Braces<
               sor<Node<S::subselect, SelectClause, Where, Modifiers>,
                   seq<opt<TriplesBlock>, star<NotTriples, opt<Sign<".">>, opt<TriplesBlock>>>>>> {
};

struct Datasets : star<Node<S::dataset_clause, W<"FROM">,
                            opt<not_at<terminal::PrefixName>, Kept<"NAMED">>, Iri>> {};
struct Template : Node<S::construct_template, Braces<opt<TriplesBlock>>> {};
using Prologue = star<sor<Node<S::base, W<"BASE">, IriRef>,
                          Node<S::prefix, Sign<"PREFIX">,
                               Called<"a prefix", Token<S::word, terminal::PrefixName>>, IriRef>>>;
using Form = sor<
    seq<SelectClause, Datasets, Where>, seq<W<"ASK">, Datasets, Where>,
    seq<W<"CONSTRUCT">, sor<seq<Template, Datasets, Where>, seq<Datasets, W<"WHERE">, Template>>>,
    seq<Node<S::describe_clause, W<"DESCRIBE">, sor<Kept<"*">, plus<sor<Var, Iri>>>>, Datasets,
        opt<Where>>>;
struct Whole : seq<terminal::Skip, Prologue, Form, Modifiers, Called<"the end", eof>> {};

}  // namespace grammar

/// Builds the tree as rules match, and remembers the furthest place at which one failed.
class TreeBuilder {
 public:
  explicit TreeBuilder(Source source)
      : source_(std::move(source)), furthest_(source_->text().data()) {}

  std::vector<SyntaxNode> nodes;

  void open(const char* place) {
    constexpr std::size_t deepest = 600;
    if (++depth_ > deepest)
      throw Error(position(place),
                  fmt::format("the query is nested more than {} productions deep", deepest));
  }
  void abandon() { --depth_; }
  /// Puts the nodes from number `first` on under a new one.
  void close(Syntax kind, std::string_view text, std::size_t first, bool gives_way) {
    --depth_;
    if (gives_way && nodes.size() == first + 1) return;
    budget_.spend(0, position(text.begin()));
    SyntaxNode node{kind, text};
    std::ranges::move(std::span(nodes).subspan(first), std::back_inserter(node.children));
    nodes.resize(first);
    nodes.push_back(std::move(node));
  }

  [[nodiscard]] std::size_t wanted_at(const char* place) const {
    return place == furthest_ ? wanted_.size() : 0;
  }
  /// `name` takes the place of what has been wanted here beyond the first `known`.
  void miss(const char* place, std::string_view name, std::size_t known) {
    if (place < furthest_) return;
    furthest_ = place;
    wanted_.resize(known);
    wanted_.push_back(name);
  }

  [[nodiscard]] Error failure() const {
    constexpr std::size_t max_named = 16;
    const Position place = position(furthest_);
    const std::string_view rest = std::string_view(source_->text()).substr(place.offset);
    const std::string_view found = rest.substr(0, rest.find_first_of(" \t\r\n"));
    std::vector<std::string> names;
    for (const std::string_view name : std::set(wanted_.begin(), wanted_.end()))
      names.push_back(is_letter(name.front()) ? std::string(name) : quote(name));
    std::string hint = names.size() <= max_named ? "expected " + join(names, ", ") : "";
    const std::set<std::string> updates{"INSERT", "DELETE", "LOAD", "CLEAR", "CREATE",
                                        "DROP",   "COPY",   "MOVE", "ADD",   "WITH"};
    if (updates.contains(ascii_upper(found))) hint = "only queries are answered, and no updates";
    return {place, rest.empty() ? "the query ends too soon" : "unexpected " + quote_briefly(found),
            hint};
  }

 private:
  [[nodiscard]] Position position(const char* place) const {
    return {source_, static_cast<std::size_t>(place - source_->text().data())};
  }

  Source source_;
  ReadingBudget budget_;
  std::size_t depth_ = 0;
  const char* furthest_;
  std::vector<std::string_view> wanted_;
};

template <typename Rule>
struct Building : tao::pegtl::normal<Rule> {
  template <tao::pegtl::apply_mode apply, tao::pegtl::rewind_mode,
            template <typename...> class Action, template <typename...> class Control,
            typename Input>
  static bool match(Input& input, TreeBuilder& tree) {
    constexpr bool is_node = requires { Rule::kind; };
    const char* start = input.current();
    const std::size_t first = tree.nodes.size();
    const std::size_t known = tree.wanted_at(start);
    if constexpr (is_node) tree.open(start);
    if (tao::pegtl::match<Rule, tao::pegtl::apply_mode::nothing, tao::pegtl::rewind_mode::required,
                          Action, Control>(input, tree)) {
      if constexpr (is_node)
        tree.close(Rule::kind, {start, input.current()}, first, requires { Rule::gives_way; });
      return true;
    }
    if constexpr (is_node) tree.abandon();
    if constexpr (requires { Rule::wanted; }) tree.miss(start, Rule::wanted, known);
    if (tree.nodes.size() != first) tree.nodes.resize(first);
    return false;
  }
};

}  // namespace

const SyntaxNode* SyntaxNode::find(Syntax wanted) const {
  const auto found = std::ranges::find(children, wanted, &SyntaxNode::kind);
  return found == children.end() ? nullptr : &*found;
}

bool SyntaxNode::has_word(std::string_view upper_case) const {
  return std::ranges::any_of(children, [&](const SyntaxNode& child) {
    return child.kind == Syntax::word && ascii_upper(child.text) == upper_case;
  });
}

SyntaxNode parse_syntax(const Source& source) {
  tao::pegtl::memory_input<tao::pegtl::tracking_mode::lazy> input(source->text(), "");
  TreeBuilder tree(source);
  if (!tao::pegtl::parse<grammar::Whole, tao::pegtl::nothing, Building>(input, tree))
    throw tree.failure();
  return {Syntax::query, source->text(), std::move(tree.nodes)};
}

}  // namespace rifd2rme::sparql
