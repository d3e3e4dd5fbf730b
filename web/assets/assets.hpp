// The files of the browser's pages, compiled into the program.
#pragma once

#include <string_view>

#include "rules/built_in.hpp"

namespace rifd2rme::assets {

/// These go before a page's own.
extern const std::string_view codemirror_style;
extern const std::string_view codemirror_script;

extern const std::string_view query_style;
extern const std::string_view query_script;

extern const std::string_view studio_page;
extern const std::string_view studio_style;
extern const std::string_view studio_script;

/// The samples and the lessons, by their paths in the project.
std::span<const BuiltInFile> sample_files();

}  // namespace rifd2rme::assets
