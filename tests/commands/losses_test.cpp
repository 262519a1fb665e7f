// No write replaces a file that the job reads, or one that holds readings. Two outputs are never one file.
#include <fmt/core.h>

#include "support/expect.hpp"

namespace test {
namespace {

class Losses : public testing::Test {
 protected:
  Losses() {
    expect_exit(
        0,
        fmt::format(
            "cp -r '{}' data && cp data/simulated-photometer.csv r.csv && cp data/simulated-lcd.ti3 r.ti3 && "
            "cp data/simulated-lot.csv log.csv && cp data/simulated-lcd.icc r.icc && mkdir o",
            (source_root() / "data").string()),
        scratch);
  }

  // The command must fail before it writes anything, and leave that file as it is.
  std::string refuses(const std::string& command, const std::string& kept, int code = 1) {
    const std::string before = scratch.read(kept);
    const std::vector<std::string> files = scratch.list();
    const Result result = expect_exit(code, command, scratch);
    EXPECT_EQ(scratch.read(kept), before) << command;
    EXPECT_EQ(scratch.list(), files) << command;
    return result.err;
  }

  static std::string lot(const std::string& rest) {
    return "gammalut batch --split-by Serial --like data/simulated-lcd.ti3 --target 2.2 --white D65 --bits "
           "12 " +
           rest;
  }

  Scratch scratch;
  const std::string to_mem = "--format mem --out-dir o ";
  const std::string measure = "gammalut measure --meter-command false --show none --target 2.2 ";
};

TEST_F(Losses, NoOutputReplacesReadings) {
  scratch.write("no-headings.csv", "0,0,0,0.2,0.2,0.2\n128,128,128,40,42,45\n255,255,255,190,200,218\n");
  scratch.write("cut.ti3", scratch.read("r.ti3").substr(0, 2000));
  scratch.write("wide.csv", "\xFF\xFE" + utf16(scratch.read("r.csv")));
  scratch.write("book.xlsx", "PK\x03\x04xl/workbook.xml");
  for (const std::string file :
       {"r.csv", "r.ti3", "log.csv", "no-headings.csv", "cut.ti3", "wide.csv", "book.xlsx"}) {
    for (const std::string& command :
         {lot(to_mem + "data/simulated-lot.csv --report "), lot(to_mem + "data/simulated-lot.csv --summary "),
          std::string("gammalut convert r.icc --format cal -o "),
          std::string("gammalut chart --format ti1 -o "),
          std::string("gammalut calibrate r.icc --target 2.2 --format csv -o "),
          std::string("gammalut report r.icc -o "), measure + "-o m.cal --report "})
      EXPECT_THAT(refuses(command + file, file), HasSubstr("holds readings"));
  }
  EXPECT_THAT(refuses(lot(to_mem + "log.csv --mean r.csv"), "r.csv"), HasSubstr("holds readings"));
}

TEST_F(Losses, WhatWeWroteIsReplacedByTheNextRun) {
  scratch.write("c.csv", "");  // as mktemp leaves a file
  for (int round = 0; round < 2; ++round) {
    for (const color::FormatInfo& format : color::formats())
      expect_exit(0, fmt::format("gammalut convert r.icc --format {0} -o table-{0}", format.name), scratch);
    expect_exit(0,
                "gammalut chart -o c.csv && gammalut chart -o c.ti1 && gammalut convert r.icc --api plain -o "
                "t.h && " +
                    lot(to_mem + "log.csv --summary s.csv --mean m.csv --report r.html && ") +
                    lot(to_mem + "log.csv --summary s.json"),
                scratch);
  }
  EXPECT_THAT(scratch.read("s.csv"), HasSubstr("SN0012"));
}

TEST_F(Losses, AForgottenNameCostsNoInput) {
  expect_exit(0,
              "mkdir in && cp r.ti3 in/a.ti3 && cp r.ti3 in/b.ti3 && cp r.icc in/a.icc && cp r.icc in/b.icc",
              scratch);
  refuses("gammalut batch --target 2.2 --format cal --out-dir o --summary in/*.ti3", "in/a.ti3");
  refuses("gammalut batch --format cal --out-dir o --summary in/*.icc", "in/a.icc");
}

TEST_F(Losses, AnInputIsKnownUnderAnyOfItsNames) {
  expect_exit(0,
              "ln -s log.csv link.csv && gammalut convert r.icc -o ramp.csv && ln -s ramp.csv soft.csv && ln "
              "ramp.csv hard.csv",
              scratch);
  for (const std::string option : {"--mean", "--report", "--summary"}) {
    refuses(lot(fmt::format("{}link.csv {} log.csv", to_mem, option)), "log.csv");
    for (const std::string name : {"soft.csv", "hard.csv"})
      refuses(fmt::format("gammalut batch {} --format cal --out-dir o {} ramp.csv", name, option),
              "ramp.csv");
  }
  refuses("gammalut convert soft.csv -o hard.csv", "ramp.csv");
}

TEST_F(Losses, WhatAJobFileNamesIsAnInput) {
  expect_exit(0, "mkdir job && cp r.ti3 job/k.ti3 && gammalut convert r.icc -o job/first.csv", scratch);
  scratch.write("job/job.toml",
                "format_version = 1\ninputs = ['../r.csv']\nout_dir = '../o'\n[[target]]\ntarget = 2.2\n"
                "like = 'k.ti3'\nloaded = 'first.csv'\n[[output]]\nformat = 'cal'\n");
  refuses("gammalut batch --job job/job.toml --summary job/k.ti3", "job/k.ti3");
  refuses("gammalut batch --job job/job.toml --mean job/first.csv", "job/first.csv");
  refuses("gammalut batch --job job/job.toml --report job/job.toml", "job/job.toml");
}

TEST_F(Losses, APanelsTableNeitherReplacesNorRemovesReadings) {
  const std::string readings = scratch.read("r.csv");
  for (const char* name : {"SN0001.csv", "SN0012.csv"}) scratch.write(name, readings);
  EXPECT_THAT(expect_exit(1, lot("log.csv --format csv --out-dir . --min-contrast 600"), scratch).err,
              HasSubstr("SN0001.csv: holds readings"));
  for (const char* name : {"SN0001.csv", "SN0012.csv"}) EXPECT_EQ(scratch.read(name), readings);
  // Where names are free to choose, the table gets another.
  scratch.write("o/r.csv", readings);
  expect_exit(0,
              "gammalut batch data/simulated-lcd.icc --name '{stem}.cal' --format cal --out-dir o && mkdir "
              "in && cp r.icc in && gammalut batch in --format csv --out-dir o",
              scratch);
  EXPECT_EQ(scratch.read("o/r.csv"), readings);
  EXPECT_THAT(scratch.list("o"), Contains("r.icc.csv"));
}

TEST_F(Losses, OnlyWhatTheJournalRecordedIsRemoved) {
  scratch.write("o/SN0012.mem", "a note of the user's");
  EXPECT_THAT(expect_exit(1, lot(to_mem + "log.csv --min-contrast 600"), scratch).err,
              HasSubstr("SN0012.mem is left as it is"));
  EXPECT_EQ(scratch.read("o/SN0012.mem"), "a note of the user's");
  // Nor is a table that was changed since.
  expect_exit(0, lot(to_mem + "log.csv") + " && echo '// checked' >>o/SN0012.mem", scratch);
  expect_exit(1, lot(to_mem + "log.csv --min-contrast 600"), scratch);
  EXPECT_THAT(scratch.list("o"), Contains("SN0012.mem"));
}

TEST_F(Losses, AFailedPanelsTableStaysIfTheRunReadsIt) {
  const std::string batch = "gammalut batch r.ti3 --target 2.2 --out-dir o ";
  expect_exit(0, batch + "--format cal", scratch);
  EXPECT_THAT(expect_exit(1, batch + "--format icc --loaded o/r.ti3.cal --min-contrast 5000", scratch).err,
              HasSubstr("since this run reads it"));
  EXPECT_THAT(scratch.list("o"), Contains("r.ti3.cal"));
}

TEST_F(Losses, AllRecordedTablesOfAFailedPanelGo) {
  expect_exit(0, lot("log.csv --format mem,bin --out-dir o"), scratch);
  expect_exit(1, lot(to_mem + "log.csv --min-contrast 600"), scratch);
  EXPECT_THAT(scratch.list("o"),
              AllOf(Not(Contains("SN0012.mem")), Not(Contains("SN0012.bin")), Contains("SN0001.bin")));
  scratch.write("log.csv",
                replaced(scratch.read("log.csv"), "SN0002,255,255,255,", "SN0002,255,255,255,oops"));
  expect_exit(1, lot(to_mem + "log.csv"), scratch);
  EXPECT_THAT(scratch.list("o"),
              AllOf(Not(Contains("SN0002.mem")), Not(Contains("SN0002.bin")), Contains("SN0001.bin")));
}

TEST_F(Losses, TwoOutputsAreNeverOneFile) {
  expect_exit(0, "ln -s x.csv ahead.csv", scratch);
  for (const std::string other : {"./x.csv", "o/../x.csv", "ahead.csv"})
    EXPECT_THAT(refuses(lot(to_mem + "log.csv --summary $PWD/x.csv --mean " + other), "log.csv", 2),
                HasSubstr("named for two files"));
  refuses(measure + "-o m.cal --report m.check.ti3", "log.csv", 2);
}

TEST_F(Losses, MeasureResumesOnlyItsOwnLog) {
  EXPECT_THAT(refuses(measure + "-o m.cal --readings r.csv --resume", "r.csv"),
              HasSubstr("not the log of an earlier measurement"));
}

TEST_F(Losses, EveryFalseStartKeepsTheReadingsBeforeIt) {
  const std::string first = scratch.read("r.ti3");
  scratch.write("once.sh", "read -r line; echo 95 100 108\n");
  for (int start = 0; start < 2; ++start)
    expect_exit(
        1, "gammalut measure --meter-command sh --meter-argument once.sh --show none --target 2.2 -o r.cal",
        scratch);
  EXPECT_EQ(scratch.read("r.old.ti3"), first);
  EXPECT_EQ(color::read_readings(scratch / "r.old-2.ti3", {.levels = color::LevelRange{0, 100}}).rows.size(),
            1U);
}

TEST_F(Losses, TheLibrarysOwnWayToWriteHasTheSameRule) {
  color::JobFiles files;
  files.reads(scratch / "r.icc");
  EXPECT_THAT(error_of([&] { files.write(scratch / "r.icc", "x"); }), HasSubstr("is an input"));
  EXPECT_THAT(error_of([&] { files.write(scratch / "r.csv", "x"); }), HasSubstr("holds readings"));
  // A refusal is not forgotten at the second try.
  EXPECT_THAT(error_of([&] { files.write(scratch / "r.csv", "x"); }), HasSubstr("holds readings"));
  files.write(scratch / "new.txt", "x");
  EXPECT_EQ(scratch.read("new.txt"), "x");
  EXPECT_THAT(error_of([&] { files.reads(scratch / "o/../new.txt"); }), HasSubstr("is an input"));
}

}  // namespace
}  // namespace test
