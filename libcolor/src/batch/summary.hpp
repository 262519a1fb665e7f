#pragma once

#include <string>
#include <vector>

#include "color/batch.hpp"

namespace cli {

// A batch's items as CSV or JSON, in the order of the inputs however the threads finish.
class Summary {
 public:
  explicit Summary(bool json) : json_(json) {}

  void add(const color::BatchItem& item);
  // Whether a file is the summary of an earlier run, and so may be replaced.
  static bool is_one(const std::string& path);
  // Leaves the summary empty.
  std::string take();

 private:
  bool json_;
  std::vector<std::string> rows_;
};

}  // namespace cli
