#include "tests/fuzz/targets.hpp"

namespace rifd2rme::fuzz {

const std::map<std::string, void (*)(std::string_view)>& targets() {
  static const std::map<std::string, void (*)(std::string_view)> all{{"presentation", rules},
                                                                     {"xml", rules},
                                                                     {"mapping", mapping},
                                                                     {"r2rml", mapping},
                                                                     {"selection", mapping},
                                                                     {"turtle", turtle},
                                                                     {"sparql", sparql_query},
                                                                     {"schema", schema},
                                                                     {"changeset", changeset},
                                                                     {"state", state},
                                                                     {"outbox", outbox},
                                                                     {"encoding", encoding},
                                                                     {"values", values},
                                                                     {"names", names},
                                                                     {"declarations", declarations},
                                                                     {"regex", regex},
                                                                     {"builtins", builtins},
                                                                     {"view", view},
                                                                     {"rml", mapping},
                                                                     {"yarrrml", mapping},
                                                                     {"obda", mapping},
                                                                     {"csv", csv},
                                                                     {"csvw", csv_metadata},
                                                                     {"json-records", json_records},
                                                                     {"json-lines", json_lines},
                                                                     {"xml-records", xml_records},
                                                                     {"jsonpath", json_path},
                                                                     {"dates", date_pattern}};
  return all;
}

bool run_target(const std::string& name, std::string_view input) {
  return Diagnostics().collect([&] { targets().at(name)(input); });
}

}  // namespace rifd2rme::fuzz
