// The options of a batch and of a measurement, and the part of Settings that serves them.
#include "base/errors.hpp"
#include "options/data.hpp"
#include "recipe/applicability.hpp"

namespace color {

std::vector<Option> detail::job_options() {
  constexpr OptionGroup kRun{"Run"};
  constexpr OptionGroup kLot{"Lot"};
  constexpr OptionGroup kMeter{"Meter"};
  constexpr OptionGroup kPatches{"Patches"};
  return {
      kRun.flag("resume", COLOR_FIELD(batch.resume),
                "Go on from an earlier run, and redo only what is missing or has changed"),
      kRun.path("report", "FILE.html", COLOR_FIELD(batch.report), "Also write a web page about the run"),
      kRun.path("readings", "FILE.ti3", COLOR_FIELD(measure.readings),
                "Where each reading is kept (default: beside the output)"),

      kLot.path("out_dir", "DIR", COLOR_FIELD(batch.out_dir),
                "Where the outputs go, mirroring the inputs' tree"),
      kLot.path("root", "DIR", COLOR_FIELD(batch.root), "The folder that the tree is mirrored from"),
      kLot.integer<int>("jobs", COLOR_FIELD(batch.threads), 1, 1024,
                        "Threads; the default is one for each core"),
      kLot.path("summary", "FILE", COLOR_FIELD(batch.summary),
                "Write each item's status as CSV, or as JSON for a .json"),
      kLot.path("mean", "FILE", COLOR_FIELD(batch.mean),
                "Write the passing panels' mean ramp, and tell what using it for all costs"),
      kLot.flag("verify", COLOR_FIELD(batch.verify),
                "Judge readings taken with the tables loaded, and write no table"),
      kLot.flag("match", COLOR_FIELD(batch.match),
                "Calibrate all panels to the one white, luminance and black that they all reach"),
      kLot.text("split_by", "COLUMN", COLOR_FIELD(batch.split_by),
                "Each input is a table of many panels, which this column names"),
      kLot.text("name", "TEMPLATE", COLOR_FIELD(batch.name),
                "Fixed names for the outputs, from {stem}, {ext}, {format}, {target}, {output}"),

      kMeter.choice<MeterOptions::Kind>("meter", "spotread|manual", COLOR_FIELD(measure.meter.kind),
                                        "ArgyllCMS's spotread (the default), or readings that you type"),
      kMeter.text("meter_command", "PROGRAM", COLOR_FIELD(meter_command),
                  "A program that answers each line R G B with X Y Z or Y"),
      {"meter_argument", kMeter.group, "WORD", "One argument for that program",
       [](SettingsData& data, const OptionValue& given) {
         // An argument may be empty.
         const auto* word = std::get_if<std::string>(&given);
         data.measure.meter.command.push_back(word != nullptr ? *word : text_of(given));
       },
       [](const SettingsData&) { return std::string(); }, true},
      kMeter.integer<int>("meter_number", COLOR_FIELD(measure.meter.number), 1, 99,
                          "For spotread: which meter, as `spotread -?` lists them"),
      kMeter.text("display_type", "LETTER", COLOR_FIELD(measure.meter.display_type),
                  "For spotread: the type of display, likewise"),
      kMeter.number("meter_timeout", "SECONDS", COLOR_FIELD(measure.meter.timeout), 0.1, 86400,
                    "How long a reading may take (default 60)"),

      kPatches.choice<PatchOptions::Show>(
          "show", "window|resolve|none", COLOR_FIELD(measure.patches.show),
          "In a window (the default), by a pattern generator, or by the meter's program"),
      kPatches.text("listen", "ADDRESS:PORT", COLOR_FIELD(measure.patches.listen),
                    "For resolve (default 127.0.0.1:20002)"),
      kPatches.integer<int>("patch_bits", COLOR_FIELD(measure.patches.bits), 8, 16,
                            "For resolve and none: bits of the codes (default 8; for pq, 10)"),
      kPatches.parsed(
          "settle", "MS", COLOR_FIELD(measure.patches.settle),
          [](const OptionValue& given) { return number_of(given, 0, 60000) / 1000; },
          "The wait before each reading (default: measured)"),
      kPatches.parsed(
          "window", "PERCENT", COLOR_FIELD(measure.patches.area),
          [](const OptionValue& given) { return number_of(given, 0.5, 100) / 100; },
          "The patch's share of the screen, on black; 10 suits an OLED"),
      kPatches.number("insert_grey", "SECONDS", COLOR_FIELD(measure.patches.insert_grey), 0, 600,
                      "For an OLED: after this long, show a dim grey for as long"),
  };
}

Batch Settings::batch(Batch plan) const { return batch(std::move(plan), {}); }

Batch Settings::batch(Batch plan, FindingSink findings) const {
  const Batch& given = data_->batch;
  if (given.verify && !plan.verify) {
    // The job file's mean, summary and report belong to the run that made the tables.
    plan.summary.clear();
    plan.mean.clear();
    plan.report.clear();
  }
  const auto take = [&](std::string_view name, auto Batch::*field) {
    if (has(name)) plan.*field = given.*field;
  };
  take("resume", &Batch::resume);
  take("report", &Batch::report);
  take("out_dir", &Batch::out_dir);
  take("root", &Batch::root);
  take("jobs", &Batch::threads);
  take("summary", &Batch::summary);
  take("mean", &Batch::mean);
  take("verify", &Batch::verify);
  take("match", &Batch::match);
  take("split_by", &Batch::split_by);
  take("name", &Batch::name);
  for (const Option& each : all_options()) {
    if (plan.verify && has(each.name) && detail::is_for_tables_alone(each.name, each.group))
      detail::name_as_unused(each.name, "the readings are only verified", findings);
  }
  plan.strict |= data_->destination.strict;
  for (BatchRecipe& recipe : plan.recipes) {
    recipe.limits = limits(recipe.limits);
    if (has("spec"))
      recipe.recipe.specification =
          read_specification(read_file(data_->folder / detail::from_utf8(data_->specification)));
  }
  for (const std::string& file : files()) plan.also_read.push_back(detail::from_utf8(file));
  return plan;
}

MeasureOptions Settings::measure_options() const {
  using namespace detail;
  MeasureOptions options = data_->measure;
  MeterOptions& meter = options.meter;
  if (has("meter_command")) {
    meter.command.insert(meter.command.begin(), data_->meter_command);
    if (!has("meter")) meter.kind = MeterOptions::Kind::kProgram;
  } else if (has("meter_argument")) {
    throw OptionError(fmt::format("{} needs {}", option("meter_argument"), option("meter_command")));
  }
  if (has("correction")) meter.correction = data_->folder / from_utf8(data_->correction);
  options.resume = data_->batch.resume;
  options.refine = refine_options();
  if (!has("budget")) options.refine.budget = MeasureOptions{}.refine.budget;
  options.tolerances = tolerances();
  return options;
}

}  // namespace color
