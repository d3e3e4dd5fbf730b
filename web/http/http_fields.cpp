#include "web/http/http_fields.hpp"

#include "kb/iri.hpp"
#include "kb/number.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// The most specific range that covers the offer decides.
double quality_of(std::string_view offer, std::string_view accept) {
  std::pair<int, double> best{0, 0};
  for (const std::string_view range : split(accept, ",")) {
    const std::string type = media_type_of(range);
    const bool covers_family =
        type.ends_with("/*") && offer.starts_with(type.substr(0, type.size() - 1));
    const int closeness = type == offer ? 3 : (covers_family ? 2 : static_cast<int>(type == "*/*"));
    double quality = 1;
    for (const std::string_view parameter : split(range, ";")) {
      if (ascii_lower(trim(parameter)).starts_with("q="))
        quality = parse_double(trim(parameter).substr(2)).value_or(0);
    }
    if (closeness > best.first) best = {closeness, quality};
  }
  return best.second;
}

}  // namespace

FormFields read_form(std::string_view text) {
  const auto decoded = [](std::string_view part) {
    return percent_decode(replace_all(part, "+", " "));
  };
  FormFields fields;
  for (const std::string_view field : split(text, "&")) {
    if (const std::size_t sign = field.find('='); sign != std::string_view::npos)
      fields.emplace(decoded(field.substr(0, sign)), decoded(field.substr(sign + 1)));
  }
  return fields;
}

std::optional<std::size_t> negotiate(std::string_view accept,
                                     std::span<const std::string_view> offers) {
  std::optional<std::size_t> chosen;
  double best = 0;
  for (std::size_t i = 0; i < offers.size(); ++i) {
    if (const double quality = quality_of(offers[i], trim(accept).empty() ? "*/*" : accept);
        quality > best) {
      best = quality;
      chosen = i;
    }
  }
  return chosen;
}

bool accepts_gzip(std::string_view field) { return quality_of("gzip", field) > 0; }

}  // namespace rifd2rme
