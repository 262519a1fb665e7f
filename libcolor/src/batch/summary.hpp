#pragma once

#include <string>
#include <vector>

#include "color/batch.hpp"

namespace color::detail {

// A batch's items as CSV or JSON, in the order of the inputs however the threads finish.
class Summary {
 public:
  explicit Summary(bool json) : json_(json) {}

  void add(const BatchItem& item);
  // Whether a file that starts so is the summary of an earlier run.
  static bool is_one(std::string_view start);
  // Leaves the summary empty.
  std::string take();

 private:
  bool json_;
  std::vector<std::string> rows_;
};

}  // namespace color::detail
