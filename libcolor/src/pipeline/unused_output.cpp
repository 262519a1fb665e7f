// The options of a destination that its format has no use for.
#include <algorithm>

#include "pipeline/prepared.hpp"

namespace color::detail {

std::vector<std::string_view> drop_unused(WriteOptions& options, const Format& rules) {
  const WriteOptions usual;
  std::vector<std::string_view> names;
  const auto drop = [&](std::string_view name, auto WriteOptions::*field, bool is_used) {
    if (is_used || options.*field == usual.*field) return;
    options.*field = usual.*field;
    names.push_back(name);
  };
  const std::string& format = options.format;
  const bool has_gdi_rule =
      options.capabilities && std::ranges::count(options.capabilities->refusal_rules, RefusalRule::kGdi) > 0;
  drop("on_limit", &WriteOptions::on_limit, &rules == &kGdi || has_gdi_rule);
  drop("api", &WriteOptions::header_api, format == "header");
  drop("symbol", &WriteOptions::symbol, format == "header");
  drop("description", &WriteOptions::description, format == "icc" || format == "mhc2");
  drop("icc_version", &WriteOptions::icc_version, format == "icc" || format == "mhc2");
  drop("peak_luminance", &WriteOptions::peak_luminance, format == "mhc2");
  // An mhc2 profile refuses it.
  drop("bare", &WriteOptions::bare, format == "icc" || format == "mhc2");
  return names;
}

}  // namespace color::detail
