#include "web/studio/worker.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <filesystem>
#include <nlohmann/json.hpp>

#include "database/open.hpp"
#include "kb/support/encoding.hpp"
#include "kb/support/passwords.hpp"
#include "kb/support/text.hpp"
#include "web/studio/documents.hpp"
#include "web/studio/samples.hpp"
#include "web/studio/stages.hpp"

namespace rifd2rme {
namespace {

/// A larger script is run, but is not put into the editor.
constexpr std::uintmax_t largest_edited_script = std::uintmax_t{2} << 20U;
constexpr std::size_t max_lines_printed = 1000;

bool is_file(const Source& source) { return !is_built_in({source}) && !is_sample(source->name()); }

class Worker {
 public:
  Worker(Json request, StudioSubject subject)
      : request_(std::move(request)), subject_(std::move(subject)) {}

  Json answer() && {
    try {
      diagnostics_.collect([&] { act(field("action")); });
    } catch (const std::bad_alloc&) {
      diagnostics_.error({}, "the work was stopped at the studio's limit on memory");
    }
    Json problems = Json::array();
    for (const Diagnostic& one : diagnostics_.all()) problems.push_back(json_of(one));
    answer_["problems"] = std::move(problems);
    return std::move(answer_);
  }

 private:
  [[nodiscard]] std::string field(const char* name) const { return request_.at(name); }
  [[nodiscard]] Source text_of(const char* name) const {
    return std::make_shared<const SourceFile>(field("name"), field(name));
  }

  [[nodiscard]] const StudioSample* chosen_sample() const {
    const std::string title = request_.value("sample", "");
    if (title.empty()) return nullptr;
    const auto sample = std::ranges::find(studio_samples(), title, &StudioSample::title);
    if (sample == studio_samples().end()) throw Error("there is no sample " + quote(title));
    return &*sample;
  }

  void describe_studio(const StudioSample* sample) {
    answer_["rivals"] = subject_.rivals;
    for (const StudioSample& one : studio_samples()) answer_["samples"].push_back(one.title);
    answer_["lesson"] = sample == nullptr ? "" : lesson_text(*sample);
  }

  void act(const std::string& action) {
    const StudioSample* sample = chosen_sample();
    if (sample != nullptr) subject_ = subject_of_sample(*sample, subject_);
    options_ = subject_.options;
    const Json drafts = request_.value("drafts", Json::object());
    for (const auto& [name, text] : drafts.items())
      options_.drafts[name] = std::make_shared<const SourceFile>(name, text);
    if (action == "open") {
      describe_studio(sample);
      open();
    } else if (action == "run") {
      run();
    } else if (action == "compare") {
      add_preview(open_chosen().preview(subject_.rows), answer_);
    } else if (action == "explain") {
      answer_["explanation"] =
          json_of(open_chosen().explain_triple(decode_source("triple", field("triple"))));
    } else if (action == "why-not") {
      answer_["explanation"] = json_of(open_chosen().explain_rule(field("rule")));
    } else if (action == "rows") {
      const FirstRows first = open().first_rows(field("table"), subject_.rows);
      answer_["rows"] = {
          {"columns", first.columns}, {"cells", first.rows}, {"hasMore", first.has_more}};
    } else if (action == "query") {
      Session session = open();
      add_solutions(session, field("query"), answer_);
    } else if (action == "convert") {
      answer_["text"] = translate(text_of("text"), field("to"), diagnostics_);
    } else if (action == "save") {
      save();
    } else {
      throw Error("unknown action " + quote(action));
    }
  }

  void add_document(const Source& source) {
    if (!documents_.emplace(source->name(), source).second ||
        (request_.contains("drafts") && request_["drafts"].contains(source->name())))
      return;
    answer_["documents"].push_back({{"name", source->name()},
                                    {"text", source->text()},
                                    {"language", language_of(source)},
                                    {"isFile", is_file(source)}});
  }

  /// Tells the page of each file that it does not have yet.
  Session open() {
    add_sample_files(options_.drafts);
    for (const std::string& name : subject_.mapping)
      add_document(is_sample(name) ? options_.drafts.at(name) : open_rules(name));
    options_.fallback_source = sample_name("university/university.sql");
    Session session(subject_.mapping, options_, diagnostics_);
    if (const std::optional<Default>& source = session.source()) {
      answer_["database"] = hide_passwords(source->value);
      std::error_code unreadable;
      if (options_.drafts.contains(source->value)) {
        add_document(options_.drafts.at(source->value));
      } else if (is_script(source->value) &&
                 std::filesystem::file_size(source->value, unreadable) <= largest_edited_script) {
        add_document(read_source(source->value));
      }
    }
    for (const Source& source : session.mapping().sources) add_document(source);
    return session;
  }

  /// A rival runs as it is stored, but on this mapping's database and with its base.
  Session open_chosen() {
    Session own = open();
    if (!request_.contains("rival")) return own;
    diagnostics_.stop_on_errors();
    const std::string rival = field("rival");
    if (std::ranges::count(subject_.rivals, rival) == 0)
      throw Error("unknown rival " + quote(rival));
    SessionOptions options = options_;
    if (own.source()) options.source = own.source()->value;
    options.base = own.base();
    std::erase_if(options.drafts, [&](const auto& draft) { return draft.first != options.source; });
    add_sample_files(options.drafts);
    return {rival.empty() ? subject_.mapping : std::vector{rival}, options, diagnostics_};
  }

  void run() {
    options_.print = [this](const std::string& line) {
      if (answer_["printed"].size() < max_lines_printed) answer_["printed"].push_back(line);
    };
    answer_["printed"] = Json::array();
    Session session = open();
    diagnostics_.stop_on_errors();

    answer_["base"] = session.base();
    answer_["prefixes"] = {{"xsd", ns::xs.iri}};
    for (const Prefix& prefix : session.mapping().prefixes.all())
      answer_["prefixes"][prefix.name] = prefix.iri;
    add_stages(session, subject_.rows, answer_);
  }

  /// Only a file that the stored mapping reads can be written.
  void save() {
    const std::string name = field("name");
    options_.drafts.clear();
    // A file with errors can be saved over.
    diagnostics_.collect([&] { open(); });
    answer_ = Json::object();
    diagnostics_ = {};
    const auto stored = documents_.find(name);
    if (stored == documents_.end() || !is_file(stored->second))
      throw Error(name + " is no file of the saved mapping", "Download gives you its text");
    if (stored->second->text() != field("original"))
      throw Error(name + " was changed by another program",
                  "Download your text, and reload the page");
    answer_["text"] = save_document(stored->second, text_of("text"), text_of("twin"), diagnostics_);
  }

  Json request_;
  StudioSubject subject_;
  SessionOptions options_;
  Diagnostics diagnostics_;
  std::map<std::string, Source> documents_;
  Json answer_ = Json::object();
};

}  // namespace

void confine_worker(std::chrono::duration<double> patience) {
  alarm(static_cast<unsigned>(patience.count()) + 2);
  // The sanitizers reserve far more than this before the program starts.
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
  constexpr rlim_t max_memory = rlim_t{2} << 30U;
  const rlimit limit{max_memory, max_memory};
  setrlimit(RLIMIT_DATA, &limit);
#endif
}

std::string answer_request(std::string_view request, const StudioSubject& subject) {
  return json_text(Worker(Json::parse(request), subject).answer());
}

}  // namespace rifd2rme
