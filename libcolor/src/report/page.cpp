#include "report/page.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <functional>

#include "base/text.hpp"
#include "report/style.hpp"

namespace color::detail {

std::string html_page(std::string_view heading, std::string_view kind, const std::string& body) {
  return fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
      "<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n"
      "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none';style-src "
      "'unsafe-inline'\">\n"
      "<title>{0}: {1}</title>\n<style>:root{{{4}}}{2}{5}</style>\n</head>\n<body "
      "class=\"libcolor\">\n<h1>{0}</h1>\n{3}"
      "<footer>Made by libcolor " COLOR_VERSION ".</footer>\n</body>\n</html>\n",
      escape_markup(heading), escape_markup(kind), kPageStyle, body, kLightColours, kPlotStyle);
}

std::string section(std::string_view heading, const std::string& lead, const std::vector<Chart>& charts) {
  std::string out = fmt::format("<h2>{}</h2>\n{}<div class=\"charts\">\n", heading, lead);
  for (const Chart& chart : charts) out += figure_of(chart);
  return out + "</div>\n";
}

std::string verdict(Finding::Severity severity, std::string_view headline, std::string_view text) {
  constexpr std::array kClasses{"good", "warning", "failure"};
  return fmt::format("<p class=\"verdict {}\"><strong>{}</strong> {}</p>\n",
                     kClasses[static_cast<std::size_t>(severity)], escape_markup(headline),
                     escape_markup(text));
}

std::string table_of(const std::vector<Cells>& rows) {
  std::string out = "<div class=\"scroll\"><table>\n";
  // Room for every grey of 10 bits, under the headings.
  constexpr std::size_t kMostRows = 1025;
  const std::size_t stride = (rows.size() + kMostRows - 1) / kMostRows;
  if (stride > 1)
    out.insert(0, fmt::format("<p>One in {} of the {} rows is shown. The figures count them all.</p>\n",
                              stride, rows.size() - 1));
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (i > 0 && (i - 1) % stride != 0 && i + 1 < rows.size()) continue;
    const Cells& cells = rows[i];
    out += "<tr>";
    for (const std::string& cell : cells)
      out += fmt::format("<{0}>{1}</{0}>", &cells == rows.data() ? "th" : "td", escape_markup(cell));
    out += "</tr>\n";
  }
  return out + "</table></div>\n";
}

Facts::value_type light_given_up_fact(double fraction) {
  return {"Light given up", fraction < 0.0005 ? "none" : fmt::format("{:.1f}%", 100 * fraction)};
}

std::string summary_of(const std::string& table, const Facts& facts) {
  std::string out = "<div class=\"summary\">\n" + table + "<dl>\n";
  for (const auto& [term, value] : facts)
    out += fmt::format("<dt>{}</dt><dd>{}</dd>\n", escape_markup(term), escape_markup(value));
  return out + "</dl>\n</div>\n";
}

std::string findings_list(std::string_view heading, std::vector<Finding> findings) {
  constexpr std::array kSeverityWords{"Note", "Warning", "Failure"};
  if (findings.empty()) return "";
  std::ranges::stable_sort(findings, std::greater{}, &Finding::severity);
  std::string out = fmt::format("<h2>{}</h2>\n<ul>\n", escape_markup(heading));
  for (const Finding& finding : findings) {
    out +=
        fmt::format("<li data-code=\"{}\"><strong>{}:</strong> {}<small>{}</small></li>\n",
                    escape_markup(finding.code), kSeverityWords[static_cast<std::size_t>(finding.severity)],
                    escape_markup(finding.message), escape_markup(finding.remedy));
  }
  return out + "</ul>\n";
}

std::string capitalised(std::string text) {
  if (!text.empty() && text[0] >= 'a' && text[0] <= 'z') text[0] = static_cast<char>(text[0] - 'a' + 'A');
  return text;
}

}  // namespace color::detail
