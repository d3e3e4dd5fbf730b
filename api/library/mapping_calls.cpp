// The installed session's calls that tell about its mapping.
#include <nlohmann/json.hpp>

#include "api/library/state.hpp"
#include "api/reports.hpp"
#include "api/rule_documents.hpp"
#include "kb/support/encoding.hpp"
#include "kb/support/passwords.hpp"
#include "mapper/explain/summary.hpp"

namespace rifd2rme::api {
namespace {

Report report_of(const Explanation& tree, std::size_t width = SIZE_MAX) {
  return {write_tree(tree, width), json_text(json_of(tree))};
}

}  // namespace

void Session::load() {
  state_->use_session([](rifd2rme::Session& /*session*/) {});
}

// Unlike the other calls, it goes on past the errors of loading.
void Session::check() {
  state_->run([&](Diagnostics& diagnostics) {
    rifd2rme::Session(state_->job.mapping, state_->options_of(state_->job), diagnostics).check();
  });
}

std::string Session::show(const std::string& stage, const std::string& notation) {
  std::string text;
  state_->use_session([&](rifd2rme::Session& session) {
    session.show(stage_named(stage, notation), [&](std::string_view more) { text += more; });
  });
  return text;
}

Report Session::coverage() {
  return state_->with_session([](rifd2rme::Session& session) {
    const std::vector<Coverage> coverage = session.coverage();
    return Report{write_coverage(coverage), json_text(json_of(coverage))};
  });
}

std::string Session::schema() {
  return state_->with_session(
      [](rifd2rme::Session& session) { return json_text(json_of(session.schema())); });
}

Explained Session::explain(const std::string& statement) {
  return state_->with_session([&](rifd2rme::Session& session) {
    const Explanation tree = session.explain_triple(decode_source("triple", statement));
    return Explained{tree.kind == "triple", report_of(summary_of(tree), summary_width),
                     report_of(tree)};
  });
}

Report Session::why_not(const std::string& rule) {
  return state_->with_session(
      [&](rifd2rme::Session& session) { return report_of(session.explain_rule(rule)); });
}

std::string Session::convert(const std::string& language) {
  if (language == "r2rml")
    return state_->with_session([](rifd2rme::Session& session) { return session.to_r2rml(); });
  std::string text;
  state_->run([&](Diagnostics& diagnostics) {
    require_choice("language", language, "xml|presentation|r2rml");
    if (state_->job.mapping.size() != 1)
      throw UsageError("only one document can be translated to " + language);
    text = translate_rules(state_->job.mapping.front(), language, diagnostics,
                           state_->options_of(state_->job).drafts);
  });
  return text;
}

std::string Session::draft_selection() {
  const std::string& source = state_->job.database;
  return state_->with_session([&](rifd2rme::Session& session) {
    return session.draft_selection(hide_passwords(source) == source ? source : "");
  });
}

std::string Session::reason(const std::string& condition) {
  std::string text;
  state_->run([&](Diagnostics& diagnostics) {
    const SessionOptions options = state_->options_of(state_->job);
    Reasoning(state_->job.mapping, options.imports,
              condition.empty() ? nullptr : decode_source("condition", condition), diagnostics,
              options.drafts)
        .run(options.limits, [&](std::string_view more) { text += more; }, nullptr);
  });
  return text;
}

std::vector<std::string> Session::shorten(const std::vector<std::string>& texts) {
  return state_->with_session([&](rifd2rme::Session& session) {
    const ShortNames names = session.short_names();
    std::vector<std::string> shorter;
    shorter.reserve(texts.size());
    for (const std::string& text : texts) shorter.push_back(names.within(text));
    return shorter;
  });
}

}  // namespace rifd2rme::api
