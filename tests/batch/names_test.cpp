// No panel of a log vanishes, or merges with another. The logs beside this are simulated.
#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "support/expect.hpp"

namespace test {
namespace {

class PanelNames : public testing::Test {
 protected:
  static std::string log(const std::string& name) {
    return read_bytes(source_root() / "tests/batch/files" / name);
  }

  // Runs the lot into an empty folder, and returns each panel's entry in the summary by its name.
  std::map<std::string, nlohmann::json> lot(int code, const std::string& text,
                                            const std::string& options = "") {
    scratch.write("log.csv", text);
    last = expect_exit(
        code,
        fmt::format(
            "rm -rf o && gammalut batch log.csv --split-by Serial --like '{}' --target 2.2 --white D65 "
            "--format mem --bits 12 --out-dir o --summary s.json {}",
            (source_root() / "data/simulated-lcd.ti3").string(), options),
        scratch);
    std::map<std::string, nlohmann::json> panels;
    const auto summary = nlohmann::json::parse(scratch.read("s.json"));
    for (const auto& item : summary["items"]) panels[item["panel"]] = item;
    return panels;
  }

  static std::string renamed(std::string text, const std::string& from, const std::string& to) {
    for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
      text.replace(at, from.size(), to);
    return text;
  }

  // Three whole panels with plain names: SN1, SN2 and A3.
  static std::string plain_log() { return renamed(log("hash-names.csv"), "#", "SN"); }

  Scratch scratch;
  Result last;
};

using testing::Key;

TEST_F(PanelNames, ANameMayStartLikeAComment) {
  const auto panels = lot(1, log("hash-names.csv"), "--min-contrast 600");
  EXPECT_THAT(last.out, HasSubstr("2 of 3 panels pass"));
  EXPECT_EQ(panels.at("#1")["status"], "rejected");
  const std::string table = scratch.read("o/#2.mem");
  lot(1, plain_log(), "--min-contrast 600");
  EXPECT_EQ(steps_between(ramp_in(table, nullptr, "a.mem"), color::read_ramp(scratch / "o/SN2.mem")), 0);
}

TEST_F(PanelNames, APanelThatIsTakenForACommentIsWarnedOf) {
  for (const char* name : {"//x", "# 12"}) {
    EXPECT_EQ(lot(0, renamed(plain_log(), "SN2", name)).size(), 2U);
    EXPECT_THAT(last.err, HasSubstr("starts like a comment"));
  }
  EXPECT_THAT(lot(0, renamed(plain_log(), "SN2", "Serial")), Contains(Key("Serial")));
}

TEST_F(PanelNames, ALogCountsOnceUnderAllItsNames) {
  scratch.write("log.csv", plain_log());
  expect_exit(0, "ln -s log.csv latest.csv", scratch);
  EXPECT_EQ(lot(0, plain_log(), "latest.csv").size(), 3U);
}

TEST_F(PanelNames, CommentsStayComments) {
  lot(0, plain_log());
  const std::string table = scratch.read("o/SN2.mem");
  const auto panels =
      lot(0, plain_log() + "#SN2,9,9,9,50,50,50\n# SN7,9,9,9,1,1,1\n#gain,1.0,2.0\n# end of shift\n");
  EXPECT_THAT(panels, ElementsAre(Key("A3"), Key("SN1"), Key("SN2")));
  EXPECT_EQ(scratch.read("o/SN2.mem"), table);
  EXPECT_THAT(last.err, HasSubstr("from line 29 on, are taken as commented out"));
}

TEST_F(PanelNames, ANameThatIsNotUtf8KeepsItsBytesAndItsRows) {
  const std::vector<std::array<std::string, 3>> cases{
      {"sjis-collide.csv", "\x8F\xBC", "%8F%BC01"},
      {"sjis-toshiba.csv", "\x93\x8C\x8E\xC5", "%93%8C%8E%C501"},
      {"gbk.csv", "\xC3\xE6\xB0\xE5", "%C3%E6%B0%E501"}};
  for (const auto& [file, bytes, escaped] : cases) {
    const auto panels = lot(0, log(file));
    ASSERT_EQ(panels.size(), 2U) << file;
    EXPECT_THAT(panels.at(escaped)["warnings"].dump(), HasSubstr("not in UTF-8"));
    const color::Ramp table = color::read_ramp(scratch / ("o/" + escaped + ".mem"));
    lot(0, renamed(log(file), bytes, "P"));
    EXPECT_EQ(steps_between(table, color::read_ramp(scratch / "o/P01.mem")), 0) << file;
  }
}

TEST_F(PanelNames, AreKeptExactly) {
  EXPECT_THAT(lot(0, log("inch-name.csv")), ElementsAre(Key("27\"A")));
  EXPECT_THAT(lot(0, renamed(renamed(plain_log(), "SN1", "A-1"), "SN2", "A\u20131")),
              ElementsAre(Key("A-1"), Key("A3"), Key("A\u20131")));
  // But for the blanks at their ends.
  EXPECT_THAT(lot(0, replaced(plain_log(), "SN1,", "SN1\u00A0,")),
              ElementsAre(Key("A3"), Key("SN1"), Key("SN2")));
}

TEST_F(PanelNames, ThePanelInWhichALogIsCutOffFails) {
  const auto panels = lot(1, log("cut-log.csv"));
  EXPECT_EQ(panels.at("SN0002")["result"], "pass");
  EXPECT_THAT(panels.at("SN0003")["error"].get<std::string>(), HasSubstr("cut off"));
  // Wherever in its last row, short of the decimals of the last number.
  const std::string whole = plain_log();
  for (std::size_t size = whole.rfind("A3,") + 1; size <= whole.rfind('.'); ++size)
    EXPECT_EQ(lot(1, whole.substr(0, size)).at("A3")["status"], "failed") << size;
  lot(0, whole.substr(0, whole.size() - 2));
}

TEST_F(PanelNames, AJournalOfTheLastReleaseKeepsNamesWithTheirInputs) {
  scratch.write("in/a.icc", profile_with({}));
  expect_exit(0, "gammalut batch in --format cal --out-dir in", scratch);
  const auto record = nlohmann::json::parse(
      scratch.read("in/.gammalut-journal").substr(0, scratch.read("in/.gammalut-journal").find('\n')));
  scratch.write("in/.gammalut-journal",
                fmt::format("{:x} {:x} 1 2 - - - .\n", record["key"].get<std::uint64_t>(),
                            record["owner"].get<std::uint64_t>()));
  // Without it, a.cal would be taken for a second input.
  EXPECT_THAT(expect_exit(0, "gammalut batch in --format cal --out-dir in", scratch).out,
              HasSubstr("1 written"));
  EXPECT_THAT(scratch.list("in"), ElementsAre("a.cal", "a.icc"));
}

}  // namespace
}  // namespace test
