// One table of many panels, as the places of each panel's rows. The rows stay in the file until they are
// needed.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "color/io.hpp"

namespace color::detail {

struct SplitTable {
  // Whole lines that follow each other.
  struct Stretch {
    std::uint64_t offset = 0;
    std::uint32_t size = 0;
    std::uint32_t line = 0;
  };
  struct Panel {
    std::string name;
    std::vector<Stretch> stretches{};
  };

  // Throws Error where there is no such column, or a row has nothing in it.
  SplitTable(std::string file, std::string_view column);

  // The headings and that panel's rows, which keep their line numbers in messages.
  [[nodiscard]] File extract(const Panel& panel) const;

  std::string path;
  // In the order of their first rows.
  std::vector<Panel> panels;

 private:
  std::string head_;
  // The whole table, where it cannot be read by lines as it stands: UTF-16, or lines that end in CR alone.
  std::string decoded_;
};

}  // namespace color::detail
