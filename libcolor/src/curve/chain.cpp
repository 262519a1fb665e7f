// A ramp's channels mostly start with the same adjustments, and go on to tables that differ only in their
// values. So the shared stages run once, as does the segment search in the tables that follow.

#include <algorithm>
#include <bit>

#include "curve/kernels.hpp"

namespace color::detail {
namespace {

// How a chain is computed: stages in doubles, and then up to three even tables in floats, as many as keep the
// error bound. A ramp from sampled() is `index` and `table`, and the calibration that its readings were taken
// through is `next`.
struct Passage {
  Stages in_doubles;
  const EvenTable* index = nullptr;
  const EvenTable* table = nullptr;
  const EvenTable* next = nullptr;
  float* out = nullptr;

  [[nodiscard]] const EvenTable* first() const { return index != nullptr ? index : table; }

  [[nodiscard]] bool keeps_bound() const {
    // Of one float in 0..1, and of an interpolation. 0.05 of a 16-bit step is 7.6e-7.
    constexpr float kRounding = 6e-8F;
    constexpr float kInterpolation = 9e-8F;
    const auto last = [](const EvenTable* of) { return static_cast<float>(of->size - 1); };
    if (index != nullptr && !(index->is_in_unit && std::has_single_bit(table->size - 1))) return false;
    if (next != nullptr && !table->is_in_unit) return false;
    float error = kInterpolation;
    if (index != nullptr)
      error += 2 * kRounding * (index->largest_step * last(table) + 1) * table->largest_step;
    if (next != nullptr) error = (error + kRounding) * next->largest_step * last(next) + kInterpolation;
    return error <= 7e-7F;
  }
};

Passage passage_of(const Chain& chain) {
  const Stages all = chain.stages;
  std::array<const EvenTable*, 3> back{};
  std::size_t count = 0;
  while (count < std::min(back.size(), all.size()) &&
         std::holds_alternative<EvenTable>(*all[all.size() - 1 - count])) {
    back[count] = &std::get<EvenTable>(*all[all.size() - 1 - count]);
    ++count;
  }
  const auto but = [&](std::size_t tables) { return all.first(all.size() - tables); };
  if (count == 3) {
    if (const Passage three{but(3), back[2], back[1], back[0], chain.out}; three.keeps_bound()) return three;
  }
  if (count >= 2) {
    if (const Passage two{but(2), back[1], back[0], nullptr, chain.out}; two.keeps_bound()) return two;
  }
  return {but(std::min<std::size_t>(count, 1)), nullptr, back[0], nullptr, chain.out};
}

std::size_t count_shared(std::span<const Passage> passages) {
  const Stages first = passages.front().in_doubles;
  const auto is_shared = [&](std::size_t k) {
    return std::ranges::all_of(passages, [&](const Passage& passage) {
      return k < passage.in_doubles.size() && passage.in_doubles[k] == first[k];
    });
  };
  std::size_t count = 0;
  while (count < first.size() && is_shared(count)) ++count;
  return count;
}

// Whether stage k of both chains is a table with the same positions, so that one segment search serves both.
bool same_search(Stages a, Stages b, std::size_t k) {
  if (k >= a.size() || k >= b.size() || a[k]->index() != b[k]->index()) return false;
  if (const auto* table = std::get_if<EvenTable>(a[k].get()))
    return table->size == std::get<EvenTable>(*b[k]).size;
  const auto* points = std::get_if<PointTable>(a[k].get());
  return points != nullptr && double_kernels().equal(points->x, std::get<PointTable>(*b[k]).x);
}

// Passes a block of values through one stage, and caches the table segments that they fell in.
class ChainStep {
 public:
  // `found` reuses the segments of the last call, which had the same inputs and table positions.
  void run(const Stage& stage, std::span<const double> in, const double* logarithms, double* out,
           bool found) {
    if (const auto* formula = std::get_if<Formula>(&stage)) {
      doubles_.formula(*formula, in, logarithms, out);
    } else if (const auto* table = std::get_if<EvenTable>(&stage)) {
      if (!found) doubles_.find_even(*table, in, segments_);
      doubles_.draw_even(*table, segments_, {out, in.size()});
    } else {
      const auto& points = std::get<PointTable>(stage);
      if (!found) doubles_.find_points(points, in, segments_);
      doubles_.draw_points(points, segments_, {out, in.size()});
    }
  }

 private:
  const DoubleKernels& doubles_ = double_kernels();
  Segments segments_;
};

// Room for the places of one block.
struct BlockPlaces {
  alignas(64) std::array<std::int32_t, kChainBlock> window;
  alignas(64) std::array<std::int32_t, kChainBlock> index;
  alignas(64) std::array<float, kChainBlock> fraction;

  Places places() { return {window.data(), index.data(), fraction.data()}; }
};

// The tables in floats of up to three passages, which differ only in the values of `table` and in `next`.
// `places` are those of a block in their first table.
void draw_tables(std::span<const Passage> passages, Places places, std::size_t start, std::size_t count) {
  const FloatKernels& floats = float_kernels();
  BlockPlaces indexed;
  if (const EvenTable* index = passages[0].index) {
    floats.next_places(places, count, index->values.data(), passages[0].table->size, indexed.places());
    places = indexed.places();
  }
  alignas(64) std::array<std::array<float, kChainBlock>, 3> between;
  std::array<TableDrawing, 3> drawings{};
  for (std::size_t c = 0; c < passages.size(); ++c) {
    const Passage& passage = passages[c];
    drawings.at(c) = {passage.table->values.data(),
                      passage.next != nullptr ? between[c].data() : passage.out + start};
    // The next table reads whole vectors.
    if (passage.next != nullptr) std::fill_n(between[c].data() + count, whole_vectors(count) - count, 1.0F);
  }
  floats.tables(places, count, std::span(drawings).first(passages.size()));
  for (std::size_t c = 0; c < passages.size(); ++c) {
    if (passages[c].next != nullptr)
      floats.next_table(*passages[c].next, between[c].data(), {passages[c].out + start, count});
  }
}

void draw_tables(std::span<const Passage> passages, std::span<const double> in, std::size_t start,
                 std::size_t count) {
  alignas(64) std::array<std::uint64_t, kChainBlock> fixed;
  BlockPlaces found;
  double_kernels().fixed_places(passages[0].first()->size, in, fixed.data());
  float_kernels().split_places({fixed.data(), in.size()}, found.places());
  draw_tables(passages, found.places(), start, count);
}

// The same for the whole grid, from the places that it keeps. False where it keeps none.
bool draw_at_kept_places(std::span<const Passage> passages, const GridData& grid) {
  const FloatKernels& floats = float_kernels();
  const Places* kept = grid.used_before() ? grid.places(passages[0].first()->size, floats) : nullptr;
  if (kept == nullptr) return false;
  const std::size_t size = grid.last - grid.first;
  const std::size_t block = passages[0].index != nullptr ? kChainBlock : size;
  for (std::size_t start = 0; start < size; start += block) {
    draw_tables(passages,
                Places{kept->window + start / floats.lanes, kept->index + start, kept->fraction + start},
                start, std::min(block, size - start));
  }
  return true;
}

// The grid's cached logarithms, where stage k is a pure power law and comes first. Otherwise null.
const double* known_logarithms(Stages stages, std::size_t k, const GridData& grid, std::size_t start) {
  const auto* formula = k == 0 ? std::get_if<Formula>(stages[0].get()) : nullptr;
  return formula != nullptr && formula->is_pure_power() && formula->gamma != 1 ? grid.logarithms() + start
                                                                               : nullptr;
}

void write_floats(std::span<const double> values, std::span<float> out) {
  const std::size_t vectorised = out.size() / kMaxLanes * kMaxLanes;
  double_kernels().narrow(values.first(vectorised), out.data());
  for (std::size_t i = vectorised; i < out.size(); ++i) out[i] = static_cast<float>(values[i]);
}

}  // namespace

void resample_chains(std::span<const Chain> chains, const GridData& grid) {
  const std::span<const double> positions = grid.inside();
  std::array<Passage, 3> all;
  for (std::size_t c = 0; c < chains.size(); ++c) all.at(c) = passage_of(chains[c]);
  const std::span<const Passage> passages(all.data(), chains.size());
  const Stages lead = all[0].in_doubles;
  const std::size_t shared = count_shared(passages);
  const bool end_together = std::ranges::all_of(passages, [&](const Passage& passage) {
    return passage.in_doubles.size() == shared && passage.table != nullptr &&
           passage.table->size == all[0].table->size && passage.index == all[0].index;
  });
  if (end_together && shared == 0 && draw_at_kept_places(passages, grid)) return;
  const bool search_once = std::ranges::all_of(passages.subspan(1), [&](const Passage& passage) {
    return same_search(lead, passage.in_doubles, shared);
  });

  ChainStep first_own;
  ChainStep other;
  alignas(64) std::array<double, kChainBlock> common;
  alignas(64) std::array<double, kChainBlock> own;
  for (std::size_t start = 0; start < positions.size(); start += kChainBlock) {
    const std::size_t count = std::min(kChainBlock, positions.size() - start);
    std::span<const double> inputs(&positions[start], whole_vectors(count));
    for (std::size_t k = 0; k < shared; ++k) {
      other.run(*lead[k], inputs, known_logarithms(lead, k, grid, start), common.data(), false);
      inputs = {common.data(), inputs.size()};
    }
    if (end_together) {
      draw_tables(passages, inputs, start, count);
      continue;
    }
    for (const Passage& passage : passages) {
      const Stages stages = passage.in_doubles;
      std::span<const double> values = inputs;
      for (std::size_t k = shared; k < stages.size(); ++k) {
        const bool found = k == shared && search_once && &passage != passages.data();
        (k == shared ? first_own : other)
            .run(*stages[k], values, known_logarithms(stages, k, grid, start), own.data(), found);
        values = {own.data(), values.size()};
      }
      if (passage.table != nullptr) {
        draw_tables({&passage, 1}, values, start, count);
      } else {
        write_floats(values, {passage.out + start, count});
      }
    }
  }
}

}  // namespace color::detail
