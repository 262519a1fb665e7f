// Reading any input, which is known by its content.
#pragma once

#include <filesystem>
#include <span>
#include <vector>

#include "color/io.hpp"
#include "color/levels.hpp"
#include "color/recipe.hpp"
#include "color/tags.hpp"

namespace color {

// What a file is, by its content.
enum class Content { kProfile, kLut, kReadings, kEdid };

// Throws Error for a file that is none of these.
COLOR_API Content content_of(const File& file);

// The ramp in a profile or a LUT file, whose format is known by its content. A profile without a
// calibration gives the identity and a warning. A Ramp holds no signal and no matrix, so PQ or a matrix gets
// a warning too; run() keeps both.
COLOR_API Ramp read_ramp(const File& file, const ReadOptions& options = {}, FindingSink findings = {});
COLOR_API Ramp read_ramp(const std::filesystem::path& path, const ReadOptions& options = {},
                         FindingSink findings = {});

// Readings from numbers, with levels in 0..1. Without chromaticity, only Y is used. As in a file, a white of
// 1 or 100 is taken as relative, unless `white_luminance` gives it in cd/m2.
COLOR_API Readings make_readings(std::vector<Reading> rows, bool has_chromaticity = true,
                                 std::optional<double> white_luminance = {});

// Reads CGATS (.ti3), CxF, CSV and text tables, and the readings embedded in a profile.
COLOR_API Readings read_readings(const File& file, const ReadingsOptions& options = {},
                                 FindingSink findings = {});
COLOR_API Readings read_readings(const std::filesystem::path& path, const ReadingsOptions& options = {},
                                 FindingSink findings = {});

// The readings in each file, with the calibrations that the recipe names.
COLOR_API std::vector<Readings> read_passes(std::span<const File> inputs, const Recipe& recipe = {},
                                            FindingSink findings = {});

// read_passes(), but a profile that embeds no readings gives readings simulated from its description.
COLOR_API std::vector<Readings> readings_to_fit(std::span<const File> files, const Recipe& recipe = {},
                                                FindingSink findings = {});

// The target that one of our profiles was made for, or that a matched batch recorded. For another profile or
// readings, it is the greys, white and luminance that the display shows, and with `takes_primaries` its gamut
// too.
COLOR_API Target read_target(const File& file, bool takes_primaries = false, FindingSink findings = {});

// Adds a calibration and its matrix to `recipe.loaded`, with a warning if its signal is not the target's.
COLOR_API void add_loaded(Recipe& recipe, const Calibration& loaded);

// Readings in memory, as taken through a calibration and its matrix.
COLOR_API Readings taken_through(const Readings& readings, const Calibration& loaded);

}  // namespace color
