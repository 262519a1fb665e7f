#include "batch/summary.hpp"

#include <fmt/format.h>

#include <array>

#include "batch/json.hpp"
#include "input/input.hpp"

namespace color::detail {
namespace {

constexpr std::string_view kJsonStart = "{\"format_version\": 1, \"items\": [\n";
// After kSummaryHeadings.
constexpr std::string_view kCsvHeadings =
    "fit_mean_delta_e,fit_max_delta_e,outputs,warnings,error,findings,panel,white_x,white_y,luminance,"
    "contrast,"
    "light_given_up_percent,grey_error_before,grey_error_after,reason\n";

// A spreadsheet would run a cell that starts like a formula, even in quotes.
std::string cell(const std::string& raw) {
  const std::string text = printable(raw);
  const std::size_t first = text.find_first_not_of(' ');
  std::string out =
      first != std::string::npos && std::string_view("=+-@").find(text[first]) != std::string_view::npos
          ? "\"'"
          : "\"";
  for (const char c : text) out.append(c == '"' ? 2 : 1, c);
  return text.empty() ? "" : out + "\"";
}

std::string figure(const std::optional<double>& value, int decimals, double factor = 1) {
  return value ? fmt::format("{:.{}f}", *value * factor, decimals) : "";
}

}  // namespace

bool Summary::is_one(std::string_view start) {
  return start.starts_with(kJsonStart) || start.starts_with(kSummaryHeadings);
}

void Summary::add(const BatchItem& item) {
  constexpr std::array kStatuses{"written", "up-to-date", "ignored", "failed", "rejected", "verified"};
  const char* status = kStatuses[static_cast<std::size_t>(item.status)];
  const char* result =
      item.status == BatchItem::Status::kIgnored ? "" : (item.reasons.empty() ? "pass" : "fail");
  const auto& error = item.fit_error;
  const PanelFigures& figures = item.figures;
  rows_.resize(item.total);
  std::string& row = rows_[item.index];
  if (json_) {
    row = one_line({{"input", item.input},
                    {"target", item.recipe},
                    {"status", status},
                    {"result", result},
                    {"fit_delta_e", error},
                    {"outputs", item.outputs},
                    {"warnings", item.warnings},
                    {"error", item.error},
                    {"findings", item.findings},
                    {"panel", item.panel},
                    {"white", figures.white},
                    {"white_before", figures.white_before},
                    {"luminance", figures.luminance},
                    {"contrast", figures.contrast},
                    {"light_given_up", figures.light_given_up},
                    {"grey_error", {{"before", figures.error_before}, {"after", figures.error_after}}},
                    {"reasons", item.reasons}});
  } else {
    std::vector<std::string_view> codes;
    codes.reserve(item.findings.size());
    for (const Finding& finding : item.findings) codes.emplace_back(finding.code);
    row = fmt::format("{},{},{},{},{},{},{},{},{}", cell(item.input), cell(item.recipe), status, result,
                      error ? fmt::format("{:.4f},{:.4f}", error->mean, error->max) : ",",
                      cell(fmt::format("{}", fmt::join(item.outputs, "; "))),
                      cell(fmt::format("{}", fmt::join(item.warnings, " "))), cell(item.error),
                      fmt::join(codes, " "));
    row += fmt::format(",{},{},{},{},{},{},{},{}", cell(item.panel),
                       figures.white ? fmt::format("{:.4f},{:.4f}", figures.white->x, figures.white->y) : ",",
                       figure(figures.luminance, 2), figure(figures.contrast, 1),
                       figure(figures.light_given_up, 2, 100), figure(figures.error_before, 3),
                       figure(figures.error_after, 3),
                       cell(fmt::format("{}", fmt::join(warnings_of(item.reasons), " "))));
  }
  row.shrink_to_fit();
}

std::string Summary::take() {
  std::size_t size = 400;
  for (const std::string& row : rows_) size += row.size() + 2;
  std::string out;
  out.reserve(size);
  out += json_ ? std::string(kJsonStart) : std::string(kSummaryHeadings).append(kCsvHeadings);
  for (const std::string& row : rows_) out.append(row).append(json_ && &row != &rows_.back() ? ",\n" : "\n");
  rows_ = {};
  if (json_) out += "]}\n";
  return out;
}

}  // namespace color::detail
