#include "report/page.hpp"

#include <fmt/core.h>

#include "base/text.hpp"
#include "report/style.hpp"

namespace color::detail {

std::string html_page(std::string_view heading, std::string_view kind, const std::string& body) {
  return fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
      "<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n"
      "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none';style-src "
      "'unsafe-inline'\">\n"
      "<title>{0}: {1}</title>\n<style>{2}</style>\n</head>\n<body>\n<h1>{0}</h1>\n{3}"
      "<footer>Made by libcolor " COLOR_VERSION ".</footer>\n</body>\n</html>\n",
      escape_markup(heading), escape_markup(kind), kReportStyle, body);
}

std::string section(std::string_view heading, const std::string& lead, const std::vector<Chart>& charts) {
  std::string out = fmt::format("<h2>{}</h2>\n{}<div class=\"charts\">\n", heading, lead);
  for (const Chart& chart : charts) out += figure_of(chart);
  return out + "</div>\n";
}

}  // namespace color::detail
