#include "web/studio/documents.hpp"

#include "database/database.hpp"
#include "database/open.hpp"
#include "engine/syntax/xml_tree.hpp"
#include "kb/support/encoding.hpp"
#include "kb/support/output_file.hpp"
#include "mapper/loading/mapping.hpp"
#include "mapper/obda/obda_reader.hpp"
#include "mapper/selection/selection_file.hpp"
#include "mapper/yarrrml/yarrrml_reader.hpp"

namespace rifd2rme {

std::string_view language_of(const Source& source) {
  if (is_script(source->name())) return "sql";
  if (is_yarrrml(source)) return "yaml";
  if (is_obda(source)) return "obda";
  if (is_r2rml(source)) return looks_like_xml(source->text()) ? "selection" : "turtle";
  if (!looks_like_xml(source->text())) return "presentation";
  return is_selection(source) ? "selection" : "xml";
}

std::string save_document(const Source& stored, const Source& edited, const Source& twin,
                          Diagnostics& diagnostics) {
  const std::string_view language = language_of(stored);
  const std::string_view shown = language_of(edited);
  std::string text = edited->text();
  if ((language == "xml" && shown == "presentation") ||
      (language == "presentation" && shown == "xml"))
    text = language_of(twin) == language ? twin->text() : translate(edited, language, diagnostics);
  OutputFile file(stored->name());
  file.write(encode_like(read_bytes(stored->name()), text));
  file.commit(true);
  return text;
}

}  // namespace rifd2rme
