#include "database/sqlite/foreign_dump.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "kb/support/diagnostics.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

struct ServerMarks {
  std::string_view server;
  std::vector<std::string_view> headings;  ///< What starts one of a dump's first lines.
  std::vector<std::string_view> words;     ///< In upper case.
  std::string_view loader;
  std::string_view scheme;

  [[nodiscard]] std::string advice(const std::string& name) const {
    return fmt::format("load it into a server ({} {}), and give --db {}://USER@HOST/DATABASE",
                       loader, name, scheme);
  }
};

const std::vector<ServerMarks> server_marks{
    {"PostgreSQL",
     {"-- PostgreSQL database dump", "-- PostgreSQL database cluster dump"},
     {"FROM STDIN;", "PG_CATALOG.", "\n\\C ", "\n\\CONNECT ", "OWNER TO ", "CREATE SEQUENCE ",
      "ALTER TABLE ONLY ", "::REGCLASS"},
     "psql DATABASE -f",
     "postgresql"},
    {"MySQL or MariaDB",
     {"-- MySQL dump", "-- MariaDB dump", "-- phpMyAdmin SQL Dump", "/*!40", "/*M!"},
     {"ENGINE=", "AUTO_INCREMENT", "USE `", "LOCK TABLES "},
     "mysql DATABASE <",
     "mysql"}};

}  // namespace

void refuse_foreign_dump(const std::string& name, std::string_view start) {
  if (start.starts_with("PGDMP")) {
    throw Error(name + " is an archive of pg_dump",
                fmt::format("restore it into a server (pg_restore -d DATABASE {}), and give --db "
                            "postgresql://USER@HOST/DATABASE",
                            name));
  }
  if (start.starts_with("\x1F\x8B")) throw Error(name + " is compressed", "unpack it with gunzip");
  // The headings are ASCII, so this finds them in UTF-16 too.
  std::string head(start.substr(0, 2000));
  std::erase_if(head, [](char c) { return c == '\0' || !is_ascii(c); });
  for (const std::string_view line : split(head, "\n")) {
    for (const ServerMarks& marks : server_marks) {
      if (std::ranges::none_of(marks.headings,
                               [&](std::string_view heading) { return line.starts_with(heading); }))
        continue;
      throw Error(
          fmt::format("{} is a dump of {}, and a script is loaded by SQLite", name, marks.server),
          fmt::format("{}; if it is SQLite's SQL by now, remove the line {}", marks.advice(name),
                      quote_briefly(trim(line))));
    }
  }
}

std::string foreign_script_hint(const std::string& name, std::string_view text) {
  const std::string upper = ascii_upper(text);
  for (const ServerMarks& marks : server_marks) {
    if (std::ranges::any_of(marks.words, [&](std::string_view word) {
          return upper.find(word) != std::string::npos;
        }))
      return fmt::format("this looks like a script for {}, not for SQLite: {}", marks.server,
                         marks.advice(name));
  }
  return "";
}

}  // namespace rifd2rme
