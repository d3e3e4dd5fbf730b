#include "web/endpoint/sparql_service.hpp"

#include <fmt/core.h>

#include <semaphore>

#include "kb/iri.hpp"
#include "kb/support/encoding.hpp"
#include "kb/support/text.hpp"
#include "sparql/parser/query_reader.hpp"
#include "web/assets/assets.hpp"
#include "web/endpoint/description.hpp"
#include "web/endpoint/exchange.hpp"
#include "web/endpoint/pages.hpp"

namespace rifd2rme {
namespace {

constexpr std::size_t max_references = 200;

/// Protocol, section 2.1.4: a dataset in the request takes the place of the query's own.
void choose_dataset(const FormFields& fields, sparql::Query& query) {
  if (!fields.contains("default-graph-uri") && !fields.contains("named-graph-uri")) return;
  std::vector<Value> from;
  std::vector<Value> named;
  for (const auto& [name, iri] : fields) {
    if ((name != "default-graph-uri" && name != "named-graph-uri") || iri.empty()) continue;
    if (!is_absolute_iri(iri))
      throw HttpError(400, Error(fmt::format("{} is no absolute IRI", quote_briefly(iri))));
    (name == "default-graph-uri" ? from : named).push_back(Value::iri(iri));
  }
  if (!from.empty() || !named.empty())
    std::tie(query.from, query.from_named) = std::tie(from, named);
}

/// A client encodes what is not ASCII, which an IRI may hold as it is.
std::vector<std::string> iris_at(const httplib::Request& request,
                                 std::vector<std::string> origins) {
  const std::string path = request.target.substr(0, request.target.find('?'));
  std::string decoded;
  for (std::size_t at = 0; at < path.size(); ++at) {
    const std::string byte = percent_decode(path.substr(at, 3));
    const bool is_encoded = path[at] == '%' && byte.size() == 1 && !is_ascii(byte[0]);
    decoded += is_encoded ? byte[0] : path[at];
    if (is_encoded) at += 2;
  }
  origins.push_back("http://" + request.get_header_value("Host"));
  std::vector<std::string> iris;
  for (const std::string& origin : origins) {
    if (decoded != path) iris.push_back(origin + decoded);
    iris.push_back(origin + path);
  }
  return iris;
}

/// A query with all that it needs, for as long as its answer is being sent.
struct Question {
  std::shared_ptr<const Publication> publication;
  sparql::Query query;
  std::string plan_name;
  Diagnostics warnings;
};

class Service {
 public:
  explicit Service(ServiceOptions options)
      : options_(std::move(options)),
        free_places_(static_cast<std::ptrdiff_t>(options_.queries_at_once)) {}

  void handle(const httplib::Request& request, httplib::Response& response,
              const httplib::ContentReader* body) {
    const std::size_t mark = request.target.find('?');
    Exchange exchange{request, response,
                      read_form(mark == std::string::npos ? "" : request.target.substr(mark + 1))};
    response.set_header("Vary", "Accept, Accept-Encoding");
    std::shared_ptr<const Publication> publication = options_.publisher->current();
    const auto fail = [&](int status, const Error& error) {
      response.status = status;
      const std::string message = error.diagnostic().render();
      const bool as_page = exchange.wants_a_page();
      exchange.send(as_page ? html_type : "text/plain",
                    as_page
                        ? query_page(exchange.field("query"), *publication, error_section(message))
                        : message);
    };
    try {
      if (body != nullptr) exchange.read_body(*body, options_.query_size);
      try {
        route(exchange, publication);
      } catch (const sparql::SchemaChanged&) {
        route(exchange, publication = options_.publisher->in_place_of(*publication));
      }
    } catch (const HttpError& refusal) {
      fail(refusal.status, refusal);
    } catch (const sparql::LimitReached& error) {
      fail(503, error);
    } catch (const Error& error) {
      fail(500, Error(error.what(), error.diagnostic().hint));
    } catch (const Cancelled&) {
      fail(503, Error("the query was stopped"));
    } catch (const std::exception& error) {
      fail(500, Error(error.what()));
    }
  }

 private:
  using Published = std::shared_ptr<const Publication>;

  void route(const Exchange& exchange, const Published& publication) {
    const std::string& path = exchange.request.path;
    const bool asks_nothing = path == "/sparql" && exchange.request.method != "POST" &&
                              exchange.fields.size() == exchange.fields.count("format");
    if (path == "/rifd2rme.css") {
      exchange.send("text/css", std::string(assets::codemirror_style).append(assets::query_style));
    } else if (path == "/rifd2rme.js") {
      exchange.send("text/javascript",
                    std::string(assets::codemirror_script).append(assets::query_script));
    } else if (path == "/" ||
               (asks_nothing && exchange.fields.empty() && exchange.wants_a_page())) {
      exchange.send(html_type, query_page(publication->examples.front().query, *publication));
    } else if (asks_nothing || path == "/.well-known/void") {
      send_description(exchange, *publication);
    } else if (path == "/sparql") {
      answer_query(exchange, publication);
    } else {
      describe(exchange,
               path == "/resource" ? std::vector{exchange.field("iri")}
                                   : iris_at(exchange.request, publication->origins),
               publication);
    }
  }

  [[nodiscard]] std::shared_ptr<Question> parse(const std::string& text,
                                                const Published& publication) const try {
    return std::make_shared<Question>(
        Question{publication, sparql::read_query(decode_source("query", text), publication->base,
                                                 publication->prefixes, options_.rules.is_strict)});
  } catch (const Error& error) {
    throw HttpError(400, error);
  }

  /// `work` gets the sink of the body, and a function that gives the question's rows to a sink.
  using Ask = std::function<void(const sparql::RowSink&, const sparql::SqlTracer&)>;
  std::shared_ptr<StreamedBody> start(const std::shared_ptr<Question>& question,
                                      std::function<void(const Sink&, const Ask&)> work) {
    const auto budget = std::make_shared<sparql::Budget>(options_.limits);
    if (!free_places_.try_acquire_until(budget->deadline()))
      throw HttpError(
          503, Error("the server is busy with other queries", "try again, or raise --max-queries"));
    std::shared_ptr<void> place(nullptr, [this](void* /*none*/) { free_places_.release(); });
    auto run = [this, question, budget, place = std::move(place),
                work = std::move(work)](const Sink& sink) mutable {
      const std::shared_ptr<void> held = std::move(place);
      work(sink, [&](const sparql::RowSink& take, const sparql::SqlTracer& trace) {
        sparql::answer(question->query, question->publication->source,
                       {options_.rules, trace, question->plan_name}, *budget, take,
                       question->warnings);
      });
    };
    return std::make_shared<StreamedBody>(
        std::move(run), StreamedBody::Bounds{options_.limits.memory / 4, budget->deadline(),
                                             options_.cancellation});
  }

  ShownAnswer gather(const std::shared_ptr<Question>& question, std::size_t max_rows) {
    ShownAnswer answer;
    const auto began = std::chrono::steady_clock::now();
    start(question, [&](const Sink& /*body*/, const Ask& ask) {
      ask([&](sparql::Row row) { answer.add(row, max_rows); },
          [&](const Query& sql) { answer.add_sql(sql); });
    })->next();
    answer.time = std::chrono::steady_clock::now() - began;
    answer.warnings = question->query.warnings;
    std::ranges::copy(question->warnings.all(), std::back_inserter(answer.warnings));
    return answer;
  }

  void answer_query(const Exchange& exchange, const Published& publication) {
    if (exchange.fields.contains("update")) throw HttpError(403, Error("this server is read-only"));
    if (exchange.fields.count("query") != 1)
      throw HttpError(400, Error("a request needs exactly one query"));
    const std::string text = exchange.field("query");
    if (text.size() > options_.query_size) throw query_too_large(options_.query_size);
    const std::shared_ptr<Question> question = parse(text, publication);
    choose_dataset(exchange.fields, question->query);
    if (!exchange.fields.contains("default-graph-uri") &&
        !exchange.fields.contains("named-graph-uri"))
      question->plan_name = text;

    const sparql::ResultFormat* preferred = exchange.chosen_format(question->query.makes_a_graph());
    if (preferred == nullptr) {
      exchange.send(html_type, query_page(text, *publication,
                                          result_section(gather(question, ShownAnswer::max_rows),
                                                         question->query, text, *publication)));
      return;
    }
    exchange.in_a_fitting_format(*preferred, [&](const sparql::ResultFormat& format) {
      const bool is_complete = exchange.send(
          format.media_type,
          start(question, [&query = question->query, &format](const Sink& body, const Ask& ask) {
            const std::unique_ptr<sparql::ResultWriter> writer = format.open(query, body);
            ask([&](sparql::Row row) { writer->add(row); }, {});
            writer->finish();
          }));
      for (const Diagnostic& warning : question->query.warnings) exchange.warn(warning);
      for (const Diagnostic& warning :
           is_complete ? std::span(question->warnings.all()) : std::span<const Diagnostic>())
        exchange.warn(warning);
    });
  }

  /// `give` feeds a sink with the triples.
  static void send_graph(const Exchange& exchange, const sparql::ResultFormat& preferred,
                         const Prefixes& prefixes,
                         const std::function<void(const sparql::RowSink&)>& give) {
    const sparql::Query form{.form = sparql::Query::Form::construct, .prefixes = prefixes};
    exchange.in_a_fitting_format(preferred, [&](const sparql::ResultFormat& format) {
      std::string body;
      const std::unique_ptr<sparql::ResultWriter> writer =
          format.open(form, [&](std::string_view block) { body += block; });
      give([&](sparql::Row triple) { writer->add(triple); });
      writer->finish();
      exchange.send(format.media_type, std::move(body));
    });
  }

  void send_description(const Exchange& exchange, const Publication& publication) const {
    const bool is_secure = exchange.request.get_header_value("X-Forwarded-Proto") == "https";
    const std::string endpoint = fmt::format("{}://{}/sparql", is_secure ? "https" : "http",
                                             exchange.request.get_header_value("Host"));
    if (!is_absolute_iri(endpoint)) throw HttpError(400, Error("the request's Host is not valid"));
    const sparql::ResultFormat* format = exchange.chosen_format(true);
    const std::span<const sparql::ResultFormat> all = sparql::result_formats();
    send_graph(
        exchange,
        format == nullptr ? *std::ranges::find(all, "ttl", &sparql::ResultFormat::name) : *format,
        description_prefixes(), [&](const sparql::RowSink& take) {
          describe_service(endpoint, publication.vocabulary, options_.rules.unites_graphs, take);
        });
  }

  /// Describes the first of the IRIs of which anything is known.
  void describe(const Exchange& exchange, const std::vector<std::string>& iris,
                const Published& publication) {
    constexpr std::size_t bytes_a_triple = 1024;
    const sparql::ResultFormat* format = exchange.chosen_format(true);
    for (const std::string& iri : iris) {
      if (!is_absolute_iri(iri)) continue;
      const ShownAnswer triples =
          gather(parse(fmt::format("CONSTRUCT {{ <{0}> ?p ?o . ?s ?p <{0}> }} {{ {{ <{0}> ?p ?o }} "
                                   "UNION {{ GRAPH ?g {{ <{0}> ?p ?o }} }} UNION "
                                   "{{ SELECT ?s ?p {{ {{ ?s ?p <{0}> }} UNION {{ GRAPH ?g {{ ?s "
                                   "?p <{0}> }} }} }} LIMIT {1} }} }}",
                                   iri, max_references),
                       publication),
                 options_.limits.memory / bytes_a_triple);
      if (triples.count == 0) continue;
      if (triples.count > triples.rows.size())
        throw sparql::LimitReached("the resource has too many triples",
                                   "ask for them with DESCRIBE, or raise --query-memory");
      if (format == nullptr) {
        exchange.send(html_type, resource_page(Value::iri(iri), triples, max_references,
                                               publication->vocabulary.prefixes));
        return;
      }
      send_graph(exchange, *format, publication->prefixes, [&](const sparql::RowSink& take) {
        for (const std::vector<Result>& triple : triples.rows)
          take(std::array{&triple[0].value(), &triple[1].value(), &triple[2].value()});
      });
      return;
    }
    throw HttpError(
        404, Error(fmt::format("no triple has {} as its subject or object", quote(iris.front()))));
  }

  ServiceOptions options_;
  std::counting_semaphore<> free_places_;
};

}  // namespace

void add_sparql_service(HttpServer& server, ServiceOptions options) {
  const auto service = std::make_shared<Service>(std::move(options));
  const std::string any_path = R"([\s\S]*)";
  server.routes().Get(any_path,
                      [service](const httplib::Request& request, httplib::Response& response) {
                        service->handle(request, response, nullptr);
                      });
  server.routes().Post(
      any_path,
      [service](const httplib::Request& request, httplib::Response& response,
                const httplib::ContentReader& body) { service->handle(request, response, &body); });
}

}  // namespace rifd2rme
