#include "changes/sync/http_client.hpp"

#include <curl/curl.h>

#include <array>

#include "kb/support/cancellation.hpp"
#include "kb/support/diagnostics.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

std::size_t take_body(char* bytes, std::size_t, std::size_t count, void* answer) {
  constexpr std::size_t max_kept = std::size_t{256} << 10U;
  std::string& body = static_cast<HttpAnswer*>(answer)->body;
  if (body.size() < max_kept) body.append(bytes, count);
  return count;
}

std::size_t take_field(char* bytes, std::size_t, std::size_t count, void* answer) {
  constexpr std::string_view name = "www-authenticate:";
  const std::string_view line(bytes, count);
  std::string& challenges = static_cast<HttpAnswer*>(answer)->challenges;
  if (line.starts_with("HTTP/")) challenges.clear();
  if (ascii_lower(line.substr(0, name.size())) == name)
    challenges.append(challenges.empty() ? "" : ", ").append(trim(line.substr(name.size())));
  return count;
}

int abort_if_interrupted(void*, curl_off_t, curl_off_t, curl_off_t, curl_off_t) {
  return is_cancelled() ? 1 : 0;
}

template <typename Result>
Result information(CURL* handle, CURLINFO what) {
  Result result{};
  curl_easy_getinfo(handle, what, &result);
  return result;
}

std::string text_information(CURL* handle, CURLINFO what) {
  const char* text = information<const char*>(handle, what);
  return text == nullptr ? "" : text;
}

}  // namespace

HttpClient::HttpClient() : handle_(curl_easy_init(), curl_easy_cleanup) {
  if (!handle_) throw Error("cannot start libcurl");
}

HttpAnswer HttpClient::post_form(const std::string& url, const std::string& form,
                                 const Login& login) {
  CURL* handle = handle_.get();
  const auto set = [&](CURLoption option, auto value) { curl_easy_setopt(handle, option, value); };
  HttpAnswer answer;
  std::array<char, CURL_ERROR_SIZE> fault{};
  // Many servers never answer "Expect: 100-continue", and each request would wait for it.
  const std::unique_ptr<curl_slist, void (*)(curl_slist*)> fields(
      curl_slist_append(nullptr, "Expect:"), curl_slist_free_all);
  set(CURLOPT_URL, url.c_str());
  set(CURLOPT_PATH_AS_IS, 1L);
  set(CURLOPT_PROXY, "");  // The endpoint is reached directly, whatever the environment says.
  set(CURLOPT_USERAGENT, "rifd2rme");
  set(CURLOPT_HTTPHEADER, fields.get());
  set(CURLOPT_POSTFIELDSIZE_LARGE, static_cast<curl_off_t>(form.size()));
  set(CURLOPT_POSTFIELDS, form.c_str());
  const bool logs_in = login.scheme != Login::Scheme::none;
  set(CURLOPT_HTTPAUTH, login.scheme == Login::Scheme::digest ? CURLAUTH_DIGEST : CURLAUTH_BASIC);
  set(CURLOPT_USERNAME, logs_in ? login.user.c_str() : nullptr);
  set(CURLOPT_PASSWORD, logs_in ? login.password.c_str() : nullptr);
  set(CURLOPT_NOSIGNAL, 1L);
  set(CURLOPT_CONNECTTIMEOUT, 20L);
  set(CURLOPT_LOW_SPEED_LIMIT, 1L);
  set(CURLOPT_LOW_SPEED_TIME, 600L);
  set(CURLOPT_NOPROGRESS, 0L);
  set(CURLOPT_XFERINFOFUNCTION, abort_if_interrupted);
  set(CURLOPT_WRITEFUNCTION, take_body);
  set(CURLOPT_WRITEDATA, &answer);
  set(CURLOPT_HEADERFUNCTION, take_field);
  set(CURLOPT_HEADERDATA, &answer);
  set(CURLOPT_ERRORBUFFER, fault.data());

  const CURLcode result = curl_easy_perform(handle);
  set(CURLOPT_ERRORBUFFER, static_cast<char*>(nullptr));
  stop_if_cancelled();
  answer.status = information<long>(handle, CURLINFO_RESPONSE_CODE);
  // A server may hang up after its refusal, before it has read the request. But a success counts
  // only if it arrives whole, and a 401 may be just the first step of Digest.
  if (result != CURLE_OK && (answer.status < 400 || (answer.status == 401 && logs_in)))
    return {.body = fault[0] != '\0' ? fault.data() : curl_easy_strerror(result)};
  answer.media_type = media_type_of(text_information(handle, CURLINFO_CONTENT_TYPE));
  answer.location = text_information(handle, CURLINFO_REDIRECT_URL);
  answer.retry_after = std::chrono::seconds(information<curl_off_t>(handle, CURLINFO_RETRY_AFTER));
  const auto offered =
      static_cast<unsigned long>(information<long>(handle, CURLINFO_HTTPAUTH_AVAIL));
  answer.offers_digest = (offered & CURLAUTH_DIGEST) != 0 ||
                         ascii_lower(answer.challenges).find("digest ") != std::string::npos;
  answer.offers_basic =
      (offered & CURLAUTH_BASIC) != 0 || ascii_lower(answer.challenges).starts_with("basic");
  return answer;
}

}  // namespace rifd2rme
