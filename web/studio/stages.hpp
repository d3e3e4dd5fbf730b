// Runs a mapping and tells the page of every stage. web/assets/studio/protocol.d.ts has the
// form.
#pragma once

#include "api/session.hpp"
#include "mapper/explain/explanation_json.hpp"

namespace rifd2rme {

/// Adds each stage to `answer` as it is reached, so that an error leaves those before it.
void add_stages(Session& session, std::uint64_t preview_rows, Json& answer);
void add_preview(const Preview& preview, Json& answer);
/// The first solutions of a SPARQL query, and the SQL that found them.
void add_solutions(Session& session, const std::string& query, Json& answer);

}  // namespace rifd2rme
