#include "web/studio/samples.hpp"

#include "web/assets/assets.hpp"

namespace rifd2rme {

const std::vector<StudioSample>& studio_samples() {
  static const std::vector<StudioSample> all{
      {"University: the paper's example", "university/university.rif"},
      {"People: the Direct Mapping", "people/people.rif"},
      {"MusicBrainz: a vocabulary of one's own", "musicbrainz/titles.rifps"},
      {"DSpace: R2RML with SQL views", "dspace/items.ttl", "dspace/dspace.sql"},
      {"Towns: a selection file", "towns/towns.xml"},
      {"Company: rules over the data", "company/insights.rifps"},
      {"Lesson 1: one table", "course/1-exercise.rifps", "", "", "course/1-solution.rifps",
       "1-one-table.md"},
      {"Lesson 2: the Direct Mapping", "course/2-exercise.rifps", "", "", "course/2-solution.rifps",
       "2-direct-mapping.md"},
      {"Lesson 3: the paper's rules", "course/3-exercise.rifps", "", "", "course/3-solution.rifps",
       "3-paper.md"},
      {"Lesson 4: a vocabulary of your own", "course/4-exercise.rifps", "", "",
       "course/4-solution.rifps", "4-vocabulary.md"},
      {"Lesson 5: R2RML", "course/5-exercise.ttl", "course/library.sql", "",
       "course/5-solution.ttl", "5-r2rml.md"},
      {"Lesson 6: deltas", "course/4-solution.rifps", "", "", "", "6-deltas.md"},
      {"Lesson 7: rules over the data", "company/insights.rifps", "", "", "",
       "7-rules-over-the-data.md"},
      {"Lesson 8: ontologies", "company/company.rifps", "", "company/ontology.ttl", "",
       "8-ontologies.md"}};
  return all;
}

StudioSubject subject_of_sample(const StudioSample& sample, const StudioSubject& given) {
  StudioSubject subject{{sample_name(sample.mapping)}, {"direct", "augmented", ""}, {}, given.rows};
  subject.options.limits = given.options.limits;
  if (!sample.database.empty()) subject.options.source = sample_name(sample.database);
  if (!sample.ontology.empty())
    subject.options.inference.ontologies = {sample_name(sample.ontology)};
  if (!sample.solution.empty())
    subject.rivals.insert(subject.rivals.begin(), sample_name(sample.solution));
  return subject;
}

std::string lesson_text(const StudioSample& sample) {
  for (const BuiltInFile& file : assets::sample_files()) {
    if (file.path == "docs/course/" + sample.lesson) return std::string(file.text);
  }
  return "";
}

std::string sample_name(std::string_view path) { return "(samples)/" + std::string(path); }

bool is_sample(std::string_view name) { return name.starts_with(sample_name("")); }

void add_sample_files(Drafts& drafts) {
  constexpr std::string_view folder = "samples/";
  for (const BuiltInFile& file : assets::sample_files()) {
    if (!file.path.starts_with(folder)) continue;
    const std::string name = sample_name(file.path.substr(folder.size()));
    drafts.emplace(name, std::make_shared<const SourceFile>(name, std::string(file.text)));
  }
}

}  // namespace rifd2rme
