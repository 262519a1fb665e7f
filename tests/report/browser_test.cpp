// The report as headless Chromium lays it out.
#include <fmt/core.h>
#include <unistd.h>

#include "support/expect.hpp"
#include "support/simulated.hpp"

namespace test {
namespace {

// Loads the report in a frame of that width, and writes down what it finds.
constexpr const char* kProbe =
    R"(<!DOCTYPE html><iframe src="report.html" style="border:0;width:WIDTHpx;height:800px"></iframe><pre></pre>
<script>onload = () => {
  const page = frames[0].document, charts = [...page.querySelectorAll('figure>svg')];
  const inside = (part, chart) => { const a = part.getBoundingClientRect(), b = chart.getBoundingClientRect();
    return a.left >= b.left - 2 && a.right <= b.right + 2 && a.top >= b.top - 2 && a.bottom <= b.bottom + 2; };
  const smallest = Math.min(...charts.map(chart => 13 * chart.getBoundingClientRect().width / 400));
  document.querySelector('pre').textContent = ['charts=' + charts.length, 'legible=' + (smallest >= 10),
    'clipped=' + charts.flatMap(chart => [...chart.children].filter(part => !inside(part, chart))).length,
    'scrolls=' + (page.documentElement.scrollWidth > page.documentElement.clientWidth), 'images=' + page.images.length,
    'paper=' + frames[0].getComputedStyle(page.body).backgroundColor].join(' ');
};</script>)";

std::string probe(const Scratch& scratch, int width, bool dark) {
  scratch.write("probe.html", replaced(kProbe, "WIDTH", std::to_string(width)));
  return expect_exit(0,
                     fmt::format("chromium --headless --disable-gpu --disable-quic --no-first-run "
                                 "--disable-background-networking "
                                 "--disable-component-update --disable-sync --user-data-dir=profile "
                                 "--allow-file-access-from-files {} {} "
                                 "--dump-dom probe.html | grep -o 'charts=[0-9].*'",
                                 geteuid() == 0 ? "--no-sandbox" : "", dark ? "--force-dark-mode" : ""),
                     scratch)
      .out;
}

TEST(Browser, TheReportFitsAPhoneAndADeskInLightAndDark) {
  const Scratch scratch;
  const color::File readings{"<img src=x>" + std::string(90, 'w') + ".ti3",
                             as_ti3(measure(lcd(), usual_chart(), 0.001))};
  scratch.write("report.html", color::html_report(readings));
  const auto sound = HasSubstr("charts=10 legible=true clipped=0 scrolls=false images=0");
  EXPECT_THAT(probe(scratch, 1280, false), AllOf(sound, HasSubstr("rgb(255, 255, 255)")));
  EXPECT_THAT(probe(scratch, 375, true), AllOf(sound, HasSubstr("rgb(21, 23, 27)")));
}

}  // namespace
}  // namespace test
