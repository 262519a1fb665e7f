// How far each panel's greys are from any other panel's.
#pragma once

#include <map>

#include "batch/plan.hpp"

namespace color::detail {

class Mismatches {
 public:
  // Goes through the lot once, if the recipe has such a limit. All three must outlive this.
  Mismatches(const Batch& batch, const Plan& plan, const JudgedRecipe& judged);

  // Adds the results of those limits to a panel's item. It keeps its tables, since either panel of a pair may
  // be the one to replace.
  void judge(std::size_t index, BatchItem& item) const;

 private:
  struct Point {
    std::uint32_t panel = 0;
    // XYZ in cd/m2, and then Lab.
    std::array<float, 3> colour{};
  };
  struct Grey {
    // In the order of the inputs. A panel whose repeats disagree has several.
    std::vector<Point> all;
    // How many panels have this grey, and whether most do. Two charts may share little more than white.
    std::ptrdiff_t panels = 0;
    bool is_usual = false;
    // Those that may be the furthest from another.
    std::vector<Point> outermost;
  };

  void add(std::size_t index, const Readings& greys, double doubt);
  [[nodiscard]] LimitResult result_of(std::size_t index, const Limit& limit) const;

  const Plan& plan_;
  const JudgedRecipe& judged_;
  // By 8-bit code.
  std::map<int, Grey> greys_;
  // For each input: how far its predicted greys may be off. Nothing for one that is not compared.
  std::vector<std::optional<float>> doubts_;
  Xyz brightest_{};
};

}  // namespace color::detail
