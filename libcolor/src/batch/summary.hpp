#pragma once

#include <set>
#include <string>
#include <vector>

#include "batch/tally.hpp"

namespace color::detail {

// A batch's items as CSV or JSON, in the order of the inputs however the threads finish.
class Summary {
 public:
  // A CSV gets a column for each limit of the recipes that have a specification.
  Summary(bool json, const std::vector<JudgedRecipe>& recipes);

  void add(const BatchItem& item, std::size_t recipe);
  // Whether a file that starts so is the summary of an earlier run.
  static bool is_one(std::string_view start);
  // There is a lot and a tally for each recipe. Leaves the summary empty.
  std::string take(const std::vector<Lot>& lots, const std::vector<Tally>& tallies);

 private:
  void append_csv(std::string& out);

  bool json_;
  // The headings of the limits' columns, and for each recipe the index there of each of its limits.
  std::vector<std::string> limit_headings_;
  std::vector<std::vector<std::size_t>> columns_of_;
  // In CSV, each cell of a log's own columns follows its row after a line feed.
  std::vector<std::string> rows_;
  // The headings of those, for each kind of log, and each row's kind.
  std::set<std::vector<std::string>> kinds_;
  std::vector<const std::vector<std::string>*> kind_of_row_;
};

}  // namespace color::detail
