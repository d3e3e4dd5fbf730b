#include "kb/rdf/turtle_reader.hpp"

#include <fmt/core.h>
#include <serd/serd.h>

#include <array>
#include <cstdio>
#include <exception>

#include "kb/iri.hpp"
#include "kb/rdf/turtle_text.hpp"
#include "kb/support/diagnostics.hpp"
#include "kb/support/handle.hpp"
#include "kb/support/limits.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

std::string text_of(const SerdNode& node) {
  return {reinterpret_cast<const char*>(node.buf), node.n_bytes};
}

/// Serd tells the position only of errors, so it is fed one byte at a time.
class SerdSession {
 public:
  SerdSession(Source source, std::string base, const Prefixes& inherited)
      : source_(std::move(source)), base_(std::move(base)), document_{{}, inherited} {}

  std::function<Source()> next_piece;     ///< If set, more text follows the source.
  std::function<void(const Quad&)> take;  ///< If set, the document keeps no statement.

  RdfDocument read(RdfSyntax syntax) {
    constexpr std::array syntaxes{SERD_TURTLE, SERD_TRIG, SERD_NQUADS};
    const Handle<SerdReader, serd_reader_free> reader(
        serd_reader_new(syntaxes.at(static_cast<std::size_t>(syntax)), this, nullptr, on_base,
                        on_prefix, on_statement, nullptr));
    serd_reader_set_strict(reader.get(), true);
    serd_reader_set_error_sink(reader.get(), on_error, this);
    const SerdStatus status =
        serd_reader_read_source(reader.get(), on_read, [](void*) { return 0; }, this, nullptr, 1);
    if (failure_) std::rethrow_exception(failure_);
    if (status > SERD_FAILURE || at_ < source_->text().size())
      throw Error(position(), "malformed RDF");
    return std::move(document_);
  }

 private:
  /// No exception may pass through Serd.
  template <typename Work>
  static SerdStatus guarded(void* handle, const Work& work) {
    auto& self = *static_cast<SerdSession*>(handle);
    try {
      if (!self.failure_) work(self);
    } catch (...) {
      self.failure_ = std::current_exception();
    }
    return self.failure_ ? SERD_ERR_BAD_SYNTAX : SERD_SUCCESS;
  }

  static std::size_t on_read(void* byte, std::size_t /*size*/, std::size_t /*count*/,
                             void* handle) {
    auto& self = *static_cast<SerdSession*>(handle);
    // Serd reads nested brackets by recursion, so the stack that it has taken is watched.
    constexpr std::ptrdiff_t max_stack = 1 << 20;
    const auto* frame = static_cast<const char*>(__builtin_frame_address(0));
    if (self.stack_ == nullptr) self.stack_ = frame;
    guarded(handle, [&](SerdSession&) {
      if (std::abs(self.stack_ - frame) > max_stack)
        throw Error(self.position(), "brackets are nested too deep");
      if (self.at_ == self.source_->text().size()) self.take_next_piece();
    });
    if (self.failure_ || self.at_ == self.source_->text().size()) return 0;
    *static_cast<char*>(byte) = self.source_->text()[self.at_++];
    return 1;
  }

  void take_next_piece() {
    Source piece = next_piece ? next_piece() : nullptr;
    if (!piece) return;
    source_ = std::move(piece);
    at_ = 0;
    budget_ = {};
  }

  static SerdStatus on_base(void* handle, const SerdNode* iri) {
    return guarded(handle, [&](SerdSession& self) { self.base_ = self.iri(*iri); });
  }

  static SerdStatus on_prefix(void* handle, const SerdNode* name, const SerdNode* iri) {
    return guarded(handle, [&](SerdSession& self) {
      self.budget_.spend(self.base_.size(), self.position());
      self.document_.prefixes.declare(text_of(*name), self.iri(*iri));
    });
  }

  static SerdStatus on_statement(void* handle, SerdStatementFlags /*flags*/, const SerdNode* graph,
                                 const SerdNode* subject, const SerdNode* predicate,
                                 const SerdNode* object, const SerdNode* datatype,
                                 const SerdNode* language) {
    return guarded(handle, [&](SerdSession& self) {
      Quad quad{self.term(*subject),
                self.term(*predicate),
                self.term(*object),
                {},
                self.start_of(*object)};
      if (datatype != nullptr) quad.object = Value::literal(text_of(*object), self.iri(*datatype));
      if (language != nullptr) quad.object = Value::tagged(text_of(*object), text_of(*language));
      if (graph != nullptr && graph->buf != nullptr) quad.graph = self.term(*graph);
      if (self.take) {
        self.take(quad);
        return;
      }
      for (const Value* term :
           {&quad.subject, &quad.predicate, &quad.object, quad.graph ? &*quad.graph : nullptr}) {
        if (term != nullptr)
          self.budget_.spend(term->text().size() + term->scope().size(), quad.position);
      }
      self.document_.quads.push_back(std::move(quad));
    });
  }

  static SerdStatus on_error(void* handle, const SerdError* error) {
    return guarded(handle, [&](SerdSession& self) {
      std::array<char, 256> message{};
      static_cast<void>(std::vsnprintf(message.data(), message.size(), error->fmt, *error->args));
      throw Error({self.source_, self.at_ == 0 ? 0 : self.at_ - 1},
                  fmt::format("malformed RDF: {}", trim(message.data())));
    });
  }

  /// Serd looks one byte ahead.
  [[nodiscard]] Position position() const {
    const std::string& text = source_->text();
    std::size_t at = at_ < 2 ? 0 : at_ - 2;
    while (at > 0 && (is_space(text[at]) || is_continuation(text[at]))) --at;
    return {source_, at};
  }

  /// Goes back from the end of the term that was just read. Serd's look-ahead may have passed a
  /// mark.
  [[nodiscard]] Position start_of(const SerdNode& node) const {
    const std::string_view text = source_->text();
    std::size_t at = position().offset;
    if (node.type == SERD_BLANK) {
      at = text.find_last_of("[(_", at + 1);
    } else if (node.type != SERD_LITERAL) {
      at = node.type == SERD_URI ? text.rfind('<', at) : text.rfind(text_of(node), at);
    } else {
      const std::size_t word = text.find_last_of(" \t\n,", at) + 1;
      const std::size_t close = text.find_last_of("\"'", at + 1);
      at = close == std::string_view::npos || close < word ? word : opening_quote(text, close);
    }
    return at == std::string_view::npos ? position() : Position{source_, at};
  }

  static std::size_t opening_quote(std::string_view text, std::size_t close) {
    const std::string triple(3, text[close]);
    if (close >= 5 && text.substr(close - 2, 3) == triple) return text.rfind(triple, close - 5);
    std::size_t at = close;
    while (at != 0 && at != std::string_view::npos) {
      at = text.rfind(text[close], at - 1);
      if (at == 0 || at == std::string_view::npos || text[at - 1] != '\\') break;
    }
    return at;
  }

  [[nodiscard]] std::string iri(const SerdNode& node) const {
    const std::string text = text_of(node);
    if (node.type != SERD_CURIE) return resolve_iri(text, base_);
    const std::size_t colon = text.find(':');
    const Prefix* prefix = document_.prefixes.find(text.substr(0, colon));
    if (prefix == nullptr) {
      const std::size_t written = source_->text().rfind(text, at_);
      throw Error(written == std::string::npos ? position() : Position{source_, written},
                  fmt::format("the prefix {} is not declared", text.substr(0, colon + 1)));
    }
    return prefix->iri + text.substr(colon + 1);
  }

  [[nodiscard]] Value term(const SerdNode& node) const {
    if (node.type == SERD_BLANK) return Value::local(text_of(node), source_->name());
    return node.type == SERD_LITERAL ? Value::string(text_of(node)) : Value::iri(iri(node));
  }

  Source source_;
  std::string base_;
  std::size_t at_ = 0;
  const char* stack_ = nullptr;
  ReadingBudget budget_;
  RdfDocument document_;
  std::exception_ptr failure_;
};

}  // namespace

RdfDocument read_rdf(const Source& source, RdfSyntax syntax, const std::string& base,
                     const Prefixes& inherited) {
  return SerdSession(without_space_in_iris(source), base, inherited).read(syntax);
}

void stream_rdf(const std::function<Source()>& next_piece, RdfSyntax syntax,
                const std::string& base, const std::function<void(const Quad&)>& take) {
  const Source first = next_piece();
  if (!first) return;
  SerdSession session(first, base, {});
  session.next_piece = next_piece;
  session.take = take;
  session.read(syntax);
}

}  // namespace rifd2rme
