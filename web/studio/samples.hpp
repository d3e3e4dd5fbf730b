// The samples and lessons of the studio's menu. Their files are compiled in, and are run as drafts.
#pragma once

#include "web/studio/worker.hpp"

namespace rifd2rme {

struct StudioSample {
  std::string title;
  // Paths beneath samples/.
  std::string mapping;
  std::string database;  ///< Empty if the mapping names it.
  std::string ontology;
  std::string solution;
  std::string lesson;  ///< Its page in docs/course/.
};

const std::vector<StudioSample>& studio_samples();
/// What the studio would have been started on, with the limits of `given`.
StudioSubject subject_of_sample(const StudioSample& sample, const StudioSubject& given);
std::string lesson_text(const StudioSample& sample);

/// The name of the draft for this path beneath samples/.
std::string sample_name(std::string_view path);
bool is_sample(std::string_view name);
/// Adds those that `drafts` lacks.
void add_sample_files(Drafts& drafts);

}  // namespace rifd2rme
