// What runs have claimed and written in an output folder: one hidden file there, shared under a lock. It is a
// cache. Without it --resume redoes more, and outputs stay right.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "base/file.hpp"
#include "batch/judge.hpp"

namespace color::detail {

using Digest = std::uint64_t;

inline Digest digest_of(std::string_view bytes, Digest seed = 0) {
  return (seed * 0x9E3779B97F4A7C15U + (seed >> 29U)) ^ std::hash<std::string_view>{}(bytes);
}

struct Record {
  // Of the output's name, of the path of the input that owns it, of that input's bytes and the settings, and
  // of the output's bytes. The last two are 0 while it is only claimed, and the owner once it is given up.
  Digest name = 0;
  Digest owner = 0;
  Digest source = 0;
  Digest content = 0;
  // Where its line starts in the file.
  std::uint64_t offset = 0;
};

// What a resumed run must know of an output for its summary and its report. It stays in the file until then.
struct Details {
  std::optional<ErrorStats> fit_error{};
  Assessment assessment{};
  std::vector<Finding> findings{};
};

std::string line_of(const Record& record);
std::string line_of(const Record& record, const Details& details);

class Journal {
 public:
  // Locks the file and reads it. No other run can plan until unlock().
  explicit Journal(const std::filesystem::path& out_dir);
  // For a run that writes no tables.
  Journal() = default;

  // Null where no run has claimed that name.
  [[nodiscard]] const Record* find(Digest name) const;
  // Nothing where another run has since rewritten the file.
  [[nodiscard]] std::optional<Details> details_of(const Record& record) const;
  void claim(Digest name, Digest owner);
  // Stores the claims.
  void unlock();
  // Takes the lock again for a moment.
  void append(std::string_view lines) const;

 private:
  void compact();

  std::filesystem::path path_;
  std::optional<SharedFile> file_;
  std::unordered_map<Digest, Record> records_;
  std::string claims_;
};

}  // namespace color::detail
