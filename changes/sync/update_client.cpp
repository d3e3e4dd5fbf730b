#include "changes/sync/update_client.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <csignal>
#include <utility>

#include "kb/iri.hpp"
#include "kb/support/cancellation.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

constexpr int max_redirections = 10;
constexpr std::chrono::seconds max_retry_after = std::chrono::hours(1);

std::string describe_answer(const HttpAnswer& answer) {
  if (answer.status == 0) return "cannot be reached: " + answer.body;
  const std::string_view reason = split(trim(answer.body), "\n").front();
  return fmt::format("answered {}{}", answer.status,
                     reason.empty() ? "" : ": " + quote_briefly(reason));
}

bool is_refusal(const HttpAnswer& answer) { return answer.status == 401 || answer.status == 403; }

bool may_pass(const HttpAnswer& answer) {
  return answer.status == 0 || answer.status == 408 || answer.status == 429 || answer.status >= 500;
}

/// RFC 9110, section 11.6.1: the strongest scheme on offer. Some servers refuse with no challenge,
/// and mean Basic.
Login::Scheme scheme_for(const HttpAnswer& refusal) {
  if (refusal.offers_digest) return Login::Scheme::digest;
  return refusal.offers_basic || refusal.challenges.empty() ? Login::Scheme::basic
                                                            : Login::Scheme::none;
}

/// `example.com:8890`
std::string authority_of(std::string_view url) {
  url.remove_prefix(url.find("//") + 2);
  return ascii_lower(url.substr(0, url.find_first_of("/?#")));
}

/// RFC 9110, section 15.4: after these, the same request is to be sent elsewhere. After 302 or 303
/// nobody can tell whether it was carried out, or led to a page for logging in.
bool can_follow(const HttpAnswer& answer, const std::string& from) {
  return (answer.status == 301 || answer.status == 307 || answer.status == 308) &&
         (answer.location.starts_with("https://") ||
          (answer.location.starts_with("http://") && from.starts_with("http://")));
}

std::string hint_for(const HttpAnswer& answer) {
  if (is_refusal(answer) && scheme_for(answer) == Login::Scheme::none)
    return fmt::format("only Basic and Digest are spoken, and it asks for {}",
                       quote_briefly(answer.challenges));
  if (is_refusal(answer)) return "give --user and RIFD2RME_PASSWORD of an account that may update";
  if (!answer.location.empty())
    return fmt::format("if {} is the endpoint, give that", quote(answer.location));
  if (answer.status == 202)
    return "that only promises the update, so the changeset does not count as applied";
  if (answer.retry_after > max_retry_after)
    return fmt::format("it asks to wait {} seconds", answer.retry_after.count());
  return "";
}

}  // namespace

UpdateClient::UpdateClient(EndpointOptions options) : options_(std::move(options)) {
  std::string& url = options_.url;
  if (!url.starts_with("http://") && !url.starts_with("https://"))
    throw Error("an endpoint is a URL that starts with http:// or https://");
  const std::size_t start = url.find("//") + 2;
  if (const std::size_t at = url.substr(0, url.find('/', start)).rfind('@');
      at != std::string::npos) {
    const std::size_t colon = std::min(url.find(':', start), at);
    options_.user = percent_decode(url.substr(start, colon - start));
    if (colon != at) options_.password = percent_decode(url.substr(colon + 1, at - colon - 1));
    url.erase(start, at + 1 - start);
  }
  const std::string origin = url.substr(0, url.find_first_of("/?", start));
  const std::string_view port = std::string_view(origin).substr(origin.find_last_of(":]") + 1);
  if (!is_absolute_iri(url) || origin.size() == start ||
      (!port.starts_with("//") && port.size() > 5))
    throw Error("the endpoint's URL is malformed");
  current_url_ = url;
  // A server that hangs up is an error of the request, and must not end the process.
  static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
}

bool UpdateClient::prepare_new_login(const HttpAnswer& refusal) {
  if (scheme_ != Login::Scheme::digest) {
    const Login::Scheme tried = std::exchange(scheme_, std::max(scheme_, scheme_for(refusal)));
    return scheme_ != tried;
  }
  if (!std::exchange(was_let_in_, false)) return false;
  // The server has forgotten its nonce.
  client_ = HttpClient();
  return true;
}

// The password goes out only when it is asked for, and only to the server that the user named.
HttpAnswer UpdateClient::exchange(const std::string& update) {
  const std::string form = "update=" + percent_encode(update, is_unreserved);
  std::string url = current_url_;
  for (int redirections = 0;;) {
    const bool is_trusted = !options_.user.empty() && authority_of(url) == authority_of(name());
    HttpAnswer answer = client_.post_form(
        url, form, {is_trusted ? scheme_ : Login::Scheme::none, options_.user, options_.password});
    if (is_refusal(answer) && is_trusted && prepare_new_login(answer)) continue;
    if (is_refusal(answer) && !options_.user.empty() && !is_trusted) {
      throw Error(fmt::format("{} leads to {}, which asks for a password", name(), quote(url)),
                  "a password goes only to the server that --endpoint names");
    }
    was_let_in_ = was_let_in_ || answer.status / 100 == 2;
    if (!can_follow(answer, url) || ++redirections > max_redirections) return answer;
    if (answer.status != 307 && url == current_url_) current_url_ = answer.location;
    url = answer.location;
  }
}

HttpAnswer UpdateClient::exchange_patiently(const std::string& update) {
  std::chrono::milliseconds pause(250);
  for (std::uint64_t attempt = 1;; ++attempt) {
    HttpAnswer answer = exchange(update);
    if (answer.status / 100 == 2 && answer.status != 202) return answer;
    if (!may_pass(answer) || attempt == options_.attempts || answer.retry_after > max_retry_after ||
        !pause_unless_cancelled(std::max<std::chrono::milliseconds>(pause, answer.retry_after))) {
      stop_if_cancelled();
      const std::string message =
          fmt::format("{} {}{}", name(), describe_answer(answer),
                      attempt == 1 ? "" : fmt::format(", in {} attempts", attempt));
      if (answer.status == 413)
        throw RequestTooLarge(message, "one statement is more than it takes");
      throw Error(message, hint_for(answer));
    }
    pause = std::min(2 * pause, std::chrono::milliseconds(30'000));
  }
}

// Some stores report success with a web page. But so does a form for logging in, and any site that
// ignores what it is sent. An endpoint gives itself away by refusing what is not SPARQL.
void UpdateClient::require_endpoint_behind(const HttpAnswer& page) {
  const std::string text = ascii_lower(page.body);
  const auto says = [&](std::string_view words) { return text.find(words) != std::string::npos; };
  if (!says("<form") && (refuses_nonsense_ || says("update succeeded"))) return;
  const HttpAnswer answer = exchange("rifd2rme asks whether this is an endpoint");
  refuses_nonsense_ = answer.status == 400 || answer.status == 422 || answer.status == 500;
  if (refuses_nonsense_) return;
  throw Error(fmt::format("{} answers with a web page whatever it is sent, so the update was most "
                          "likely not applied",
                          name()),
              "give the URL of the store's SPARQL Update endpoint");
}

void UpdateClient::send(const std::string& update) {
  const HttpAnswer answer = exchange_patiently(update);
  const std::string start = ascii_lower(trim(answer.body).substr(0, 14));
  const bool is_page = answer.media_type == "text/html" ||
                       answer.media_type == "application/xhtml+xml" || start == "<!doctype html" ||
                       start.starts_with("<html");
  if (is_page && !start.empty()) require_endpoint_behind(answer);
}

}  // namespace rifd2rme
