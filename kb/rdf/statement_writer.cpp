#include "kb/rdf/statement_writer.hpp"

namespace rifd2rme {
namespace {

template <std::size_t size>
char* put(char* out,
          const char (&text)[size]) {  // NOLINT(*-avoid-c-arrays): its length is a constant
  std::memcpy(out, text, size - 1);
  return out + size - 1;
}

char* room_for(ByteBuffer& out, const WrittenTerms& terms) {
  constexpr std::size_t punctuation = 16;
  return out.reserve(terms.subject->size() + terms.predicate->size() + terms.object->size() +
                     (terms.graph == nullptr ? 0 : terms.graph->size()) + punctuation);
}

char* put_predicate_and_object(char* out, const WrittenTerms& terms) {
  return terms.object->copy_to(put(terms.predicate->copy_to(out), " "));
}

}  // namespace

void append_line(ByteBuffer& out, const WrittenTerms& terms, Format format) {
  char* end = room_for(out, terms);
  const bool in_braces = terms.graph != nullptr && format == Format::trig;
  if (in_braces) end = put(terms.graph->copy_to(end), " { ");
  end = put_predicate_and_object(put(terms.subject->copy_to(end), " "), terms);
  if (terms.graph != nullptr && !in_braces) end = terms.graph->copy_to(put(end, " "));
  out.commit(in_braces ? put(end, " . }\n") : put(end, " .\n"));
}

void StatementWriter::write_grouped(const WrittenTerms& terms) {
  const bool continues = terms.subject == open_.subject && terms.graph == open_.graph;
  if (!continues && open_.subject != nullptr) close_subject();
  char* end = room_for(block_, terms);
  if (continues) {
    end = put(end, " ;\n  ");
  } else {
    end = put(end, "\n");
    if (terms.graph != nullptr) end = put(terms.graph->copy_to(end), " {\n");
    end = put(terms.subject->copy_to(end), "\n  ");
  }
  block_.commit(put_predicate_and_object(end, terms));
  open_ = terms;
}

void StatementWriter::close_subject() {
  char* end = block_.reserve(8);
  block_.commit(open_.graph == nullptr ? put(end, " .\n") : put(end, " .\n}\n"));
  open_ = {};
}

void StatementWriter::write_line(std::string_view line) {
  end_group();
  block_.append(line);
}

void StatementWriter::flush() {
  if (open_.subject != nullptr) close_subject();
  if (block_.size() != 0) sink_(block_.view());
  block_.clear();
}

}  // namespace rifd2rme
