// One table of many panels, as the places of each panel's rows. The rows stay in the file until they are
// needed.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "base/text.hpp"
#include "color/finding.hpp"
#include "color/io.hpp"

namespace color::detail {

struct SplitTable {
  // A run of consecutive lines: byte offset, byte count, first line number and row count.
  struct Stretch {
    std::uint64_t offset = 0;
    std::uint32_t size = 0;
    std::uint32_t line = 0;
    std::uint32_t rows = 1;
  };
  struct Panel {
    // Exactly as the table has it, or with escapes where it is not UTF-8.
    std::string name;
    std::vector<Stretch> stretches{};
    std::uint32_t rows = 0;
    // Line numbers of the first commented-out row, and of a truncated last row. 0 for none.
    std::uint32_t commented_line = 0;
    std::uint32_t cut_line = 0;
    bool is_escaped = false;
    // Whether the panel's rows start with '#'.
    bool is_marked = false;

    [[nodiscard]] std::vector<Finding> findings() const;
  };

  // Throws Error where there is no such column, or a row has nothing in it.
  SplitTable(std::string file, std::string_view column);

  // The lines above the first panel's, with the headings.
  [[nodiscard]] const std::string& head() const { return head_; }
  // Gives `file` those lines and the panel's rows. `rows` point into it, and keep their numbers for messages.
  // Throws Error for a panel that the file's end cuts off.
  void extract(const Panel& panel, File& file, std::vector<Line>& rows) const;

  // Warns where a comment has all the columns of a row of readings, since it may be a panel's.
  void note_comments(FindingSink findings) const;

  std::string path;
  // In the order of their first rows.
  std::vector<Panel> panels;

 private:
  void blame_cut(const Stretch& row);

  std::string head_;
  // The first such comment's line. 0 for none.
  std::uint32_t commented_row_ = 0;
  // The whole table, where it cannot be read by lines as it stands: UTF-16, or lines that end in CR alone.
  std::string decoded_;
};

}  // namespace color::detail
