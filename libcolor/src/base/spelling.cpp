// Suggestions for a mistyped name.
#include <algorithm>

#include "base/errors.hpp"
#include "base/text.hpp"

namespace color {
namespace detail {
namespace {

// The name in lower case, without punctuation.
std::string letters_of(std::string_view name) {
  std::string letters = lower(name);
  std::erase_if(letters, [](char c) { return c == '-' || c == '_' || c == '.' || c == ' '; });
  return letters;
}

// The fewest insertions, deletions, replacements and swaps of neighbours: the optimal string alignment
// distance.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::vector<std::size_t>> cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      cost[i][j] = i + j;
      if (i == 0 || j == 0) continue;
      cost[i][j] = std::min(
          {cost[i - 1][j] + 1, cost[i][j - 1] + 1, cost[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
    }
  }
  return cost[a.size()][b.size()];
}

}  // namespace

std::string did_you_mean(std::string_view typed, std::string_view words) {
  std::vector<std::string> names(1);
  for (const char c : words) c == '|' ? names.push_back({}) : names.back().push_back(c);
  const std::string name = nearest_name(typed, names);
  return name.empty() ? "" : "Did you mean " + name + "? ";
}

}  // namespace detail

std::string nearest_name(std::string_view typed, std::span<const std::string> names) {
  const std::string word = detail::letters_of(typed.substr(0, 64));
  // Allow one edit for every three letters, and three at most.
  std::size_t least = std::min<std::size_t>(word.size() / 3, 3) + 1;
  std::string nearest;
  for (const std::string& name : names) {
    const std::string letters = detail::letters_of(name);
    std::size_t distance = detail::edit_distance(word, letters);
    // A prefix is near too, as in "temp" for "temperature", and "whitepoint" for "white".
    if (std::min(word.size(), letters.size()) >= 3 &&
        (letters.starts_with(word) || word.starts_with(letters)))
      distance = std::min(distance, std::min<std::size_t>(word.size() / 3, 2));
    if (distance >= least) continue;
    least = distance;
    nearest = name;
  }
  return nearest;
}

}  // namespace color
