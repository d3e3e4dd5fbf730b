// Runs a mapping and tells the page of every stage. web/assets/studio/protocol.d.ts has the
// form.
#pragma once

#include "api/explain/explanation_json.hpp"
#include "mapper/pipeline.hpp"

namespace rifd2rme {

/// Adds each stage up to the executable rules to `answer` as it is reached, so that an error leaves
/// those before it.
void add_reasoning(Pipeline& pipeline, const std::vector<Fact>& a_priori, Json& answer);

}  // namespace rifd2rme
