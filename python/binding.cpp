// The module rifd2rme._core: the session of the installed header, call for call. Each call runs
// without the interpreter's lock. _core.pyi has its types.
#include <nanobind/nanobind.h>
#include <nanobind/stl/function.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include <unordered_map>

#include "api/rifd2rme.hpp"

namespace nb = nanobind;

namespace rifd2rme::api {
namespace {

using WithoutLock = nb::call_guard<nb::gil_scoped_release>;

/// A message may quote a file's name, which need not be UTF-8.
nb::str lenient_text(const std::string& text) {
  return nb::steal<nb::str>(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace"));
}

/// Makes Python's terms with the `iri`, `blank_node` and `literal` of a factory. It needs the lock.
class TermMaker {
 public:
  explicit TermMaker(nb::handle factory)
      : iri_(factory.attr("iri")),
        blank_node_(factory.attr("blank_node")),
        literal_(factory.attr("literal")) {}

  nb::tuple tuple_of(const Row& row) {
    nb::list terms;
    for (const Term& term : row) terms.append(object_of(term));
    return nb::tuple(terms);
  }

 private:
  nb::object object_of(const Term& term) {
    switch (term.kind) {
      case Term::Kind::iri: return iri(term.value);
      case Term::Kind::blank_node: return blank_node_(term.value);
      case Term::Kind::literal: return literal_(term.value, iri(term.datatype), term.language);
      default: return nb::none();
    }
  }

  /// Subjects, predicates and datatypes repeat, so each is made once.
  nb::object iri(const std::string& text) {
    nb::object& made = iris_[text];
    if (!made.is_valid()) made = iri_(text);
    return made;
  }

  nb::object iri_;
  nb::object blank_node_;
  nb::object literal_;
  std::unordered_map<std::string, nb::object> iris_;
};

/// Hands rows to Python a list at a time, so that the lock is seldom taken.
class RowBatches {
 public:
  RowBatches(nb::handle factory, nb::handle take) : factory_(factory), take_(take) {}

  /// Runs `work` with a callback for rows.
  template <typename Work>
  void fill(const Work& work) {
    work([this](Row row) {
      rows_.push_back(std::move(row));
      if (rows_.size() == batch_size) flush();
    });
    flush();
  }

 private:
  static constexpr std::size_t batch_size = 2048;

  void flush() {
    const nb::gil_scoped_acquire lock;
    TermMaker maker(factory_);
    nb::list batch;
    for (const Row& row : std::exchange(rows_, {})) batch.append(maker.tuple_of(row));
    take_(batch);
  }

  nb::handle factory_;
  nb::handle take_;
  std::vector<Row> rows_;
};

void bind_job(nb::module_& module) {
  nb::class_<Job>(module, "Job")
      .def(nb::init())
      .def_rw("mapping", &Job::mapping)
      .def_rw("texts", &Job::texts)
      .def_rw("database", &Job::database)
      .def_rw("password", &Job::password)
      .def_rw("schemas", &Job::schemas)
      .def_rw("snapshot", &Job::snapshot)
      .def_rw("sources", &Job::sources)
      .def_rw("csv_dialect", &Job::csv_dialect)
      .def_rw("include", &Job::include)
      .def_rw("exclude", &Job::exclude)
      .def_rw("base", &Job::base)
      .def_rw("imports", &Job::imports)
      .def_rw("infer", &Job::infer)
      .def_rw("ontologies", &Job::ontologies)
      .def_rw("entailment", &Job::entailment)
      .def_rw("strict", &Job::strict)
      .def_rw("rich_values", &Job::rich_values)
      .def_rw("skip_errors", &Job::skip_errors)
      .def_rw("skolem", &Job::skolem)
      .def_rw("graph_per_pivot", &Job::graph_per_pivot)
      .def_rw("schema_only", &Job::schema_only)
      .def_rw("shard", &Job::shard)
      .def_rw("shards", &Job::shards)
      .def_rw("threads", &Job::threads)
      .def_rw("memory", &Job::memory)
      .def_rw("max_firings", &Job::max_firings)
      .def_rw("max_facts", &Job::max_facts)
      .def_rw("on_print", &Job::on_print);
}

void bind_results(nb::module_& module) {
  nb::class_<Message>(module, "Message")
      .def_prop_ro("text", [](const Message& message) { return lenient_text(message.text); })
      .def_prop_ro("hint", [](const Message& message) { return lenient_text(message.hint); })
      .def_prop_ro("file", [](const Message& message) { return lenient_text(message.file); })
      .def_prop_ro("printed", [](const Message& message) { return lenient_text(message.printed); })
      .def_ro("line", &Message::line)
      .def_ro("column", &Message::column);
  nb::class_<Report>(module, "Report")
      .def_prop_ro("text", [](const Report& report) { return lenient_text(report.text); })
      .def_ro("json", &Report::json);
  nb::class_<Explained>(module, "Explained")
      .def_ro("holds", &Explained::holds)
      .def_ro("summary", &Explained::summary)
      .def_ro("full", &Explained::full);
  nb::class_<Progress>(module, "Progress")
      .def_ro("rows", &Progress::rows)
      .def_ro("expected_rows", &Progress::expected_rows)
      .def_ro("statements", &Progress::statements);

  const nb::exception<Interrupted> interrupted(module, "Interrupted");
  // Its one argument is the list of messages.
  PyObject* errors = PyErr_NewException("rifd2rme._core.Errors", nullptr, nullptr);
  module.attr("Errors") = nb::handle(errors);
  nb::register_exception_translator(
      [](const std::exception_ptr& thrown, void* type) {
        try {
          std::rethrow_exception(thrown);
        } catch (const Errors& failure) {
          PyErr_SetObject(static_cast<PyObject*>(type),
                          nb::make_tuple(nb::cast(failure.messages(), nb::rv_policy::copy)).ptr());
        }
      },
      errors);
}

void bind_options(nb::module_& module) {
  using Text = std::string;
  using Count = std::uint64_t;
  const auto from_members = []<typename Options, typename... Members>() {
    return [](Options* self, Members... members) { new (self) Options{std::move(members)...}; };
  };
  nb::class_<QueryOptions>(module, "QueryOptions")
      .def("__init__", from_members.operator()<QueryOptions, double, std::size_t, bool, Text>());
  nb::class_<ChangesOutput>(module, "ChangesOutput")
      .def("__init__", from_members.operator()<ChangesOutput, Text, Text, Text>());
  nb::class_<SyncOptions>(module, "SyncOptions")
      .def("__init__",
           from_members
               .operator()<SyncOptions, Text, Text, Text, Text, Text, Text, Count, Count, Count>());
}

void bind_streams(nb::class_<Session>& type) {
  type.def(
          "write",
          [](Session& session, const std::string& format, nb::handle take) {
            return session.write(format, [&](std::string_view block) {
              const nb::gil_scoped_acquire lock;
              take(nb::bytes(block.data(), block.size()));
            });
          },
          WithoutLock())
      .def(
          "statements",
          [](Session& session, nb::handle factory, nb::handle take) {
            RowBatches(factory, take).fill([&](const RowCallback& add) {
              session.statements(add);
            });
          },
          WithoutLock())
      .def(
          "preview",
          [](Session& session, std::uint64_t rows, nb::handle factory, nb::handle take) {
            std::string cut;
            RowBatches(factory, take).fill([&](const RowCallback& add) {
              cut = session.preview(rows, add);
            });
            return cut;
          },
          WithoutLock())
      .def(
          "query",
          [](Session& session, const std::string& sparql, const QueryOptions& options,
             nb::handle start, nb::handle factory, nb::handle take) {
            const auto tell = [&](const QueryHead& head) {
              const nb::gil_scoped_acquire lock;
              start(head.form, head.columns);
            };
            RowBatches(factory, take).fill([&](const RowCallback& add) {
              session.query(sparql, options, tell, add);
            });
          },
          WithoutLock());
}

void bind_session(nb::module_& module) {
  nb::class_<Session> type(module, "Session");
  type.def(nb::init<Job>())
      .def("progress", &Session::progress)
      .def("take_warnings", &Session::take_warnings)
      .def("cancel", &Session::cancel, WithoutLock())
      .def("load", &Session::load, WithoutLock())
      .def("check", &Session::check, WithoutLock())
      .def("show", &Session::show, WithoutLock())
      .def("coverage", &Session::coverage, WithoutLock())
      .def("schema", &Session::schema, WithoutLock())
      .def("explain", &Session::explain, WithoutLock())
      .def("why_not", &Session::why_not, WithoutLock())
      .def("convert", &Session::convert, WithoutLock())
      .def("draft_selection", &Session::draft_selection, WithoutLock())
      .def("reason", &Session::reason, WithoutLock())
      .def("shorten", &Session::shorten, WithoutLock())
      .def("write_file", &Session::write_file, WithoutLock())
      .def("diff", &Session::diff, WithoutLock())
      .def("diff_with_job", &Session::diff_with_job, WithoutLock())
      .def("diff_with_file", &Session::diff_with_file, WithoutLock())
      .def("delta", &Session::delta, WithoutLock())
      .def("track", &Session::track, WithoutLock())
      .def("tracking_script", &Session::tracking_script, WithoutLock())
      .def("untrack", &Session::untrack, WithoutLock())
      .def("changes", &Session::changes, WithoutLock())
      .def("refresh_store", &Session::refresh_store, WithoutLock())
      .def("sync", &Session::sync, WithoutLock());
  bind_streams(type);
}

}  // namespace
}  // namespace rifd2rme::api

// NOLINTNEXTLINE(performance-unnecessary-value-param): nanobind's macro
NB_MODULE(_core, module) {
  using namespace rifd2rme::api;
  // A notebook's kernel ends with its objects still alive.
  nb::set_leak_warnings(false);
  module.attr("version") = RIFD2RME_VERSION;
  bind_job(module);
  bind_results(module);
  bind_options(module);
  bind_session(module);
  module.def("parse_statement", [](std::string_view line, nb::handle factory) {
    return TermMaker(factory).tuple_of(parse_statement(line));
  });
}
