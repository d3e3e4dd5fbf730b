#include "web/endpoint/sparql_service.hpp"

#include <fmt/core.h>
#include <httplib.h>

#include <algorithm>
#include <semaphore>

#include "kb/iri.hpp"
#include "kb/support/encoding.hpp"
#include "sparql/parser/query_reader.hpp"
#include "sparql/results/result_formats.hpp"
#include "web/assets/assets.hpp"
#include "web/endpoint/pages.hpp"
#include "web/http/http_fields.hpp"

namespace rifd2rme {
namespace {

constexpr std::string_view html_type = "text/html";
constexpr std::size_t max_references = 200;

struct Refusal : Error {
  Refusal(int code, const Error& error) : Error(error), status(code) {}
  int status;
};

/// Gives any error of the work this status.
template <typename Work>
auto or_refuse(int status, const Work& work) try {
  return work();
} catch (const Error& error) {
  throw Refusal(status, error);
}

struct Exchange {
  const httplib::Request& request;
  httplib::Response& response;
  FormFields fields;

  [[nodiscard]] std::string field(std::string_view name) const {
    const auto found = fields.find(name);
    return found == fields.end() ? "" : found->second;
  }

  void send(std::string_view type, const std::string& body) const {
    response.set_content(body, fmt::format("{}; charset=utf-8", type));
  }

  [[nodiscard]] bool wants_a_page() const {
    return negotiate(request.get_header_value("Accept"),
                     std::array{std::string_view("text/plain"), html_type}) == 1;
  }

  /// Null for HTML. A `format` in the address comes before the Accept field, and is given even if
  /// `unfit`.
  [[nodiscard]] const sparql::ResultFormat* chosen_format(
      bool for_a_graph, const std::vector<const sparql::ResultFormat*>& unfit = {}) const {
    std::vector<const sparql::ResultFormat*> formats;
    std::vector<std::string_view> offers;
    for (const sparql::ResultFormat& format : sparql::result_formats()) {
      if (format.is_for_graphs != for_a_graph) continue;
      if (format.name == field("format")) return &format;
      formats.push_back(&format);
      offers.push_back(format.media_type);
    }
    // Clients also ask for the first two by more general names.
    formats.insert(formats.end(), {formats[0], formats[1], nullptr});
    offers.insert(offers.end(), {for_a_graph ? "application/x-turtle" : "application/json",
                                 for_a_graph ? "text/plain" : "application/xml", html_type});
    for (std::size_t i = formats.size(); i-- > 0;) {
      if (std::ranges::count(unfit, formats[i]) == 0) continue;
      formats.erase(formats.begin() + static_cast<std::ptrdiff_t>(i));
      offers.erase(offers.begin() + static_cast<std::ptrdiff_t>(i));
    }
    const std::optional<std::size_t> chosen = negotiate(request.get_header_value("Accept"), offers);
    if (!chosen)
      throw Refusal(406, Error("no format that the request accepts is on offer",
                               "the offers are " + join({offers.begin(), offers.end()}, ", ")));
    return formats[*chosen];
  }

  /// `first`, or else the next that the request accepts and that can hold the answer.
  [[nodiscard]] const sparql::ResultFormat& fitting_format(const sparql::ResultFormat& first,
                                                           const sparql::Answer& answer) const {
    std::vector<const sparql::ResultFormat*> unfit{nullptr};
    for (const sparql::ResultFormat* format = &first;;) {
      try {
        format->check(answer);
        return *format;
      } catch (const Error& fault) {
        unfit.push_back(format);
        try {
          format = chosen_format(first.is_for_graphs, unfit);
        } catch (const Refusal&) {
          throw Refusal(406, fault);
        }
        if (format == unfit.back()) throw Refusal(406, fault);
      }
    }
  }

  void send(const sparql::ResultFormat& preferred, sparql::Answer whole) const {
    const sparql::ResultFormat& format = fitting_format(preferred, whole);
    const auto answer = std::make_shared<sparql::Answer>(std::move(whole));
    const std::string type = fmt::format("{}; charset=utf-8", format.media_type);
    const auto provide = [answer, &format](std::size_t, httplib::DataSink& sink) {
      bool is_open = true;
      format.write(*answer, [&](std::string_view block) {
        is_open = is_open && (block.empty() || sink.write(block.data(), block.size()));
      });
      if (is_open) sink.done();
      return is_open;
    };
    if (request.version == "HTTP/1.0") {
      response.set_content_provider(type, provide);
    } else {
      response.set_chunked_content_provider(type, provide);
    }
  }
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
    response.set_header("Vary", "Accept");
    const auto fail = [&](int status, const std::string& message) {
      response.status = status;
      if (exchange.wants_a_page()) {
        exchange.send(html_type, query_page(exchange.field("query"), options_.examples,
                                            error_section(message)));
      } else {
        exchange.send("text/plain", message);
      }
    };
    try {
      if (body != nullptr) read_body(exchange, *body);
      route(exchange);
    } catch (const Refusal& refusal) {
      fail(refusal.status, refusal.diagnostic().render());
    } catch (const sparql::LimitReached& error) {
      fail(503, error.diagnostic().render());
    } catch (const Error& error) {
      fail(500, Error(error.what(), error.diagnostic().hint).diagnostic().render());
    } catch (const std::exception& error) {
      fail(500, Error(error.what()).diagnostic().render());
    }
  }

 private:
  void route(const Exchange& exchange) {
    const std::string& path = exchange.request.path;
    if (path == "/rifd2rme.css") {
      exchange.send("text/css", std::string(assets::codemirror_style).append(assets::query_style));
    } else if (path == "/rifd2rme.js") {
      exchange.send("text/javascript",
                    std::string(assets::codemirror_script).append(assets::query_script));
    } else if (path == "/" ||
               (path == "/sparql" && exchange.fields.empty() && exchange.wants_a_page())) {
      exchange.send(html_type, query_page(options_.examples.front().query, options_.examples));
    } else if (path == "/sparql") {
      answer_query(exchange);
    } else if (path == "/resource") {
      describe(exchange, {exchange.field("iri")});
    } else {
      describe(exchange, iris_at(exchange.request));
    }
  }

  [[nodiscard]] Refusal too_large() const {
    return {413, Error(fmt::format("the query is longer than the limit of {} bytes",
                                   options_.query_size),
                       "raise --max-query-size")};
  }

  void read_body(Exchange& exchange, const httplib::ContentReader& reader) const {
    const std::string type = media_type_of(exchange.request.get_header_value("Content-Type"));
    const bool is_form = type == "application/x-www-form-urlencoded";
    std::string body;
    // A form may spell each byte as three. Somewhat more is read, so that the client hears why.
    const std::size_t most = 4 * options_.query_size;
    std::size_t size = 0;
    const bool is_whole = !exchange.request.is_multipart_form_data() &&
                          reader([&](const char* bytes, std::size_t count) {
                            size += count;
                            if (size <= most) body.append(bytes, count);
                            return size <= 16 * most;
                          });
    if (!is_whole) exchange.response.set_header("Connection", "close");
    if (size > most) throw too_large();
    if (exchange.request.path != "/sparql") throw Refusal(405, Error("only /sparql takes POST"));
    if (type == "application/sparql-update") throw Refusal(403, Error("this server is read-only"));
    if (!is_form && type != "application/sparql-query")
      throw Refusal(415, Error("a query is posted as application/sparql-query or "
                               "application/x-www-form-urlencoded"));
    if (!is_whole) throw Refusal(400, Error("the request's body is incomplete"));
    exchange.fields.merge(is_form ? read_form(body) : FormFields{{"query", body}});
  }

  [[nodiscard]] sparql::Query parse(const std::string& text) const {
    return or_refuse(400, [&] {
      return sparql::read_query(decode_source("query", text), options_.base, options_.prefixes);
    });
  }

  sparql::Answer run(const sparql::Query& query) {
    auto context = std::make_unique<sparql::Context>(options_.limits);
    if (!free_places_.try_acquire_until(context->budget.deadline()))
      throw Refusal(
          503, Error("the server is busy with other queries", "try again, or raise --max-queries"));
    const std::shared_ptr<void> place(nullptr, [this](void*) { free_places_.release(); });
    const CancellationScope scope(options_.cancellation);
    return sparql::answer(query, options_.source, std::move(context));
  }

  /// Protocol, section 2.1.4: a dataset in the request takes the place of the query's own.
  static void choose_dataset(const FormFields& fields, sparql::Query& query) {
    if (!fields.contains("default-graph-uri") && !fields.contains("named-graph-uri")) return;
    std::vector<Value> from;
    std::vector<Value> named;
    for (const auto& [name, iri] : fields) {
      if ((name != "default-graph-uri" && name != "named-graph-uri") || iri.empty()) continue;
      if (!is_absolute_iri(iri))
        throw Refusal(400, Error(fmt::format("{} is no absolute IRI", quote_briefly(iri))));
      (name == "default-graph-uri" ? from : named).push_back(Value::iri(iri));
    }
    if (!from.empty() || !named.empty())
      std::tie(query.from, query.from_named) = std::tie(from, named);
  }

  void answer_query(const Exchange& exchange) {
    if (exchange.fields.contains("update")) throw Refusal(403, Error("this server is read-only"));
    if (exchange.fields.count("query") != 1)
      throw Refusal(400, Error("a request needs exactly one query"));
    const std::string text = exchange.field("query");
    if (text.size() > options_.query_size) throw too_large();
    sparql::Query query = parse(text);
    choose_dataset(exchange.fields, query);
    if (const sparql::ResultFormat* format = exchange.chosen_format(query.makes_a_graph())) {
      exchange.send(*format, run(query));
    } else {
      exchange.send(html_type,
                    query_page(text, options_.examples, result_section(run(query), text)));
    }
  }

  /// A client encodes what is not ASCII, which an IRI may hold as it is.
  [[nodiscard]] std::vector<std::string> iris_at(const httplib::Request& request) const {
    const std::string path = request.target.substr(0, request.target.find('?'));
    std::string decoded;
    for (std::size_t at = 0; at < path.size(); ++at) {
      const std::string byte = percent_decode(path.substr(at, 3));
      const bool is_encoded = path[at] == '%' && byte.size() == 1 && !is_ascii(byte[0]);
      decoded += is_encoded ? byte[0] : path[at];
      if (is_encoded) at += 2;
    }
    std::vector<std::string> origins = options_.origins;
    origins.push_back("http://" + request.get_header_value("Host"));
    std::vector<std::string> iris;
    for (const std::string& origin : origins) {
      if (decoded != path) iris.push_back(origin + decoded);
      iris.push_back(origin + path);
    }
    return iris;
  }

  /// Describes the first of the IRIs of which anything is known.
  void describe(const Exchange& exchange, const std::vector<std::string>& iris) {
    const sparql::ResultFormat* format = exchange.chosen_format(true);
    for (const std::string& iri : iris) {
      if (!is_absolute_iri(iri)) continue;
      sparql::Answer triples =
          run(parse(fmt::format("CONSTRUCT {{ <{0}> ?p ?o . ?s ?p <{0}> }} {{ {{ <{0}> ?p ?o }} "
                                "UNION {{ GRAPH ?g {{ <{0}> ?p ?o }} }} UNION "
                                "{{ SELECT ?s ?p {{ {{ ?s ?p <{0}> }} UNION {{ GRAPH ?g {{ ?s ?p "
                                "<{0}> }} }} }} LIMIT {1} }} }}",
                                iri, max_references)));
      if (triples.rows->size() == 0) continue;
      if (format == nullptr) {
        exchange.send(html_type, resource_page(Value::iri(iri), triples, max_references));
      } else {
        exchange.send(*format, std::move(triples));
      }
      return;
    }
    throw Refusal(
        404, Error(fmt::format("no triple has {} as its subject or object", quote(iris.front()))));
  }

  ServiceOptions options_;
  std::counting_semaphore<> free_places_;
};

}  // namespace

std::string origin_of(std::string_view iri) {
  if (!iri.starts_with("http://") && !iri.starts_with("https://")) return "";
  return std::string(iri.substr(0, iri.find_first_of("/?#", iri.find("//") + 2)));
}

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
