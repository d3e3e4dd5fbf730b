// Writes the R2RML or RML that a rule base has made of another language, as Turtle.
#pragma once

#include "kb/knowledge_base.hpp"
#include "kb/namespaces.hpp"

namespace rifd2rme {

/// Each fact `rm:translation(subject property value)` is a triple.
std::string write_translation(const KnowledgeBase& facts, const Prefixes& preferred);

}  // namespace rifd2rme
