// The terminals of SPARQL's grammar (section 19.8, productions 139 to 173).
#pragma once

#include <tao/pegtl/ascii.hpp>
#include <tao/pegtl/rules.hpp>
#include <tao/pegtl/utf8.hpp>

namespace rifd2rme::sparql::terminal {

using namespace tao::pegtl;

using Skip = star<sor<one<' ', '\t', '\r', '\n'>, seq<one<'#'>, star<not_one<'\r', '\n'>>>>>;

using Letter = utf8::ranges<'A', 'Z', 'a', 'z', 0xC0, 0xD6, 0xD8, 0xF6, 0xF8, 0x2FF, 0x370, 0x37D,
                            0x37F, 0x1FFF, 0x200C, 0x200D, 0x2070, 0x218F, 0x2C00, 0x2FEF, 0x3001,
                            0xD7FF, 0xF900, 0xFDCF, 0xFDF0, 0xFFFD, 0x10000, 0xEFFFF>;
struct NameStart : sor<Letter, one<'_'>, digit> {};
struct NamePart : sor<NameStart, utf8::ranges<0x300, 0x36F, 0x203F, 0x2040, 0xB7>> {};
struct NameCharacter : sor<NamePart, one<'-'>> {};
/// Dots may stand inside a name, and not at its end.
template <typename Character>
using Dotted = star<star<one<'.'>>, Character>;

using LocalExtra = sor<one<':'>, seq<one<'%'>, xdigit, xdigit>,
                       seq<one<'\\'>, one<'_', '~', '.', '-', '!', '$', '&', '\'', '(', ')', '*',
                                          '+', ',', ';', '=', '/', '?', '#', '@', '%'>>>;
struct PrefixName : seq<opt<Letter, Dotted<NameCharacter>>, one<':'>> {};
struct PrefixedName
    : seq<PrefixName, opt<sor<NameStart, LocalExtra>, Dotted<sor<NameCharacter, LocalExtra>>>> {};
struct BlankNode : seq<string<'_', ':'>, NameStart, Dotted<NameCharacter>> {};
struct VariableName : seq<one<'?', '$'>, NameStart, star<NamePart>> {};

struct CodePoint
    : seq<one<'\\'>, sor<seq<one<'u'>, rep<4, xdigit>>, seq<one<'U'>, rep<8, xdigit>>>> {};
using InIri = seq<not_at<one<'<', '>', '"', '{', '}', '|', '^', '`', '\\'>>, not_range<0, ' '>>;
struct Iri : seq<one<'<'>, star<sor<CodePoint, InIri>>, one<'>'>> {};

using Escape = sor<CodePoint, seq<one<'\\'>, one<'t', 'b', 'n', 'r', 'f', '\\', '"', '\''>>>;
template <char mark>
using Quoted = sor<seq<three<mark>, until<three<mark>, sor<Escape, not_one<'\\'>>>>,
                   seq<one<mark>, until<one<mark>, sor<Escape, not_one<'\\', '\r', '\n'>>>>>;
struct String : sor<Quoted<'"'>, Quoted<'\''>> {};
struct Language : seq<one<'@'>, plus<alpha>, star<one<'-'>, plus<alnum>>> {};

using Digits = plus<digit>;
using Exponent = seq<one<'e', 'E'>, opt<one<'+', '-'>>, Digits>;
struct Number : seq<opt<one<'+', '-'>>,
                    sor<seq<Digits, one<'.'>, Exponent>,
                        seq<sor<seq<star<digit>, one<'.'>, Digits>, Digits>, opt<Exponent>>>> {};

}  // namespace rifd2rme::sparql::terminal
