#include "web/endpoint/exchange.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "kb/iri.hpp"
#include "kb/rdf/document_writer.hpp"
#include "kb/support/block_output.hpp"
#include "kb/support/text.hpp"
#include "web/http/http_server.hpp"

namespace rifd2rme {
namespace {

/// Says so in the response, if its body is to be compressed.
Compression agree_on_compression(const httplib::Request& request, httplib::Response& response) {
  if (!accepts_gzip(request.get_header_value(accepted_encodings))) return Compression::none;
  response.set_header("Content-Encoding", "gzip");
  return Compression::gzip;
}

/// False if it could not all be sent.
bool send_all(std::string_view start, StreamedBody& rest, Compression compression,
              httplib::DataSink& sink) try {
  BlockCompressor blocks(compression, [&](std::string_view bytes) {
    if (!bytes.empty() && !sink.write(bytes.data(), bytes.size())) throw Cancelled();
  });
  blocks.write(start);
  while (const std::optional<std::string> block = rest.next()) blocks.write(*block);
  blocks.finish();
  sink.done();
  return true;
} catch (const std::exception&) {
  return false;
}

}  // namespace

HttpError query_too_large(std::size_t max_query_size) {
  return {413, Error(fmt::format("the query is longer than the limit of {} bytes", max_query_size),
                     "raise --max-query-size")};
}

std::string Exchange::field(std::string_view name) const {
  const auto found = fields.find(name);
  return found == fields.end() ? "" : found->second;
}

bool Exchange::wants_a_page() const {
  return negotiate(request.get_header_value("Accept"),
                   std::array{std::string_view("text/plain"), html_type}) == 1;
}

void Exchange::read_body(const httplib::ContentReader& reader, std::size_t max_query_size) {
  const std::string type = media_type_of(request.get_header_value("Content-Type"));
  const bool is_form = type == "application/x-www-form-urlencoded";
  std::string body;
  // A form may spell each byte as three. Somewhat more is read, so that the client hears why.
  const std::size_t most = 4 * max_query_size;
  std::size_t size = 0;
  const bool is_whole =
      !request.is_multipart_form_data() && reader([&](const char* bytes, std::size_t count) {
        size += count;
        if (size <= most) body.append(bytes, count);
        return size <= 16 * most;
      });
  if (!is_whole) response.set_header("Connection", "close");
  if (size > most) throw query_too_large(max_query_size);
  if (request.path != "/sparql") throw HttpError(405, Error("only /sparql takes POST"));
  if (type == "application/sparql-update") throw HttpError(403, Error("this server is read-only"));
  if (!is_form && type != "application/sparql-query")
    throw HttpError(415, Error("a query is posted as application/sparql-query or "
                               "application/x-www-form-urlencoded"));
  if (!is_whole) throw HttpError(400, Error("the request's body is incomplete"));
  fields.merge(is_form ? read_form(body) : FormFields{{"query", body}});
}

const sparql::ResultFormat* Exchange::chosen_format(bool for_a_graph, const Formats& unfit) const {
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
    throw HttpError(406, Error("no format that the request accepts is on offer",
                               "the offers are " + join({offers.begin(), offers.end()}, ", ")));
  return formats[*chosen];
}

void Exchange::in_a_fitting_format(
    const sparql::ResultFormat& first,
    const std::function<void(const sparql::ResultFormat&)>& send) const {
  Formats unfit{nullptr};
  for (const sparql::ResultFormat* format = &first;;) {
    try {
      send(*format);
      return;
    } catch (const UnwritableTerm& fault) {
      unfit.push_back(format);
      try {
        format = chosen_format(first.is_for_graphs, unfit);
      } catch (const HttpError&) {
        throw HttpError(406, fault);
      }
      if (format == unfit.back()) throw HttpError(406, fault);
    }
  }
}

void Exchange::send(std::string_view type, std::string body) const {
  constexpr std::size_t min_compressed = 1024;
  response.set_content("", fmt::format("{}; charset=utf-8", type));
  if (body.size() < min_compressed ||
      agree_on_compression(request, response) == Compression::none) {
    response.body = std::move(body);
    return;
  }
  BlockCompressor blocks(Compression::gzip,
                         [&](std::string_view bytes) { response.body += bytes; });
  blocks.write(body);
  blocks.finish();
}

bool Exchange::send(std::string_view type, const std::shared_ptr<StreamedBody>& body) const {
  constexpr std::size_t max_short = std::size_t{1} << 20U;
  // HTTP/1.0 has no way to tell a body that was broken off from a whole one.
  const bool can_stream = request.version != "HTTP/1.0";
  std::string start;
  while (start.size() < (can_stream ? max_short : body->memory())) {
    const std::optional<std::string> block = body->next();
    if (!block) {
      send(type, std::move(start));
      return true;
    }
    start += *block;
  }
  if (!can_stream)
    throw HttpError(426, Error("the answer is too long to be sent safely by HTTP/1.0",
                               "ask by HTTP/1.1, or raise --query-memory"));
  response.set_chunked_content_provider(
      fmt::format("{}; charset=utf-8", type),
      [start = std::move(start), body, compression = agree_on_compression(request, response)](
          std::size_t /*offset*/, httplib::DataSink& sink) {
        return send_all(start, *body, compression, sink);
      });
  return false;
}

void Exchange::warn(const Diagnostic& warning) const {
  const auto is_plain = [](char c) {
    return c >= ' ' && c < '\x7F' && c != '"' && c != '\\' && c != '%';
  };
  constexpr std::size_t max_length = 300;
  constexpr std::size_t max_warnings = 10;
  if (response.get_header_value_count("Warning") < max_warnings)
    response.set_header(
        "Warning", fmt::format(R"(199 - "{}")",
                               percent_encode(warning.message.substr(0, max_length), is_plain)));
}

}  // namespace rifd2rme
