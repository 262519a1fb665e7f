#pragma once

#include <string_view>

namespace color::detail {

// The channel colours are told apart by most colour-blind readers, and each line has its own dashes too.
inline constexpr std::string_view kLightColours =
    "--ink:#1c1f24;--soft:#565d68;--paper:#fff;--card:#f4f5f7;--rule:#d8dbe0;"
    "--red:#c83c14;--green:#00845c;--blue:#1565c8;--amber:#9a6a00";

// Each rule is scoped to .libcolor, since a notebook embeds the SVG in its own page.
inline constexpr std::string_view kPlotStyle = R"css(
.libcolor text{fill:var(--soft);font-size:13px}.libcolor .grid{stroke:var(--rule)}
.libcolor .line{fill:none;stroke-width:1.8;stroke-linejoin:round}.libcolor .marks{fill:none;stroke-width:1.1}
.libcolor .bars{fill:var(--blue);fill-opacity:.3}.libcolor .ink{stroke:var(--ink)}
.libcolor .red{stroke:var(--red)}.libcolor .green{stroke:var(--green)}.libcolor .blue{stroke:var(--blue)}
.libcolor .amber{stroke:var(--amber)}.libcolor .guide{stroke:var(--soft)}.libcolor .line.guide{stroke-width:.9}
.libcolor .line.green{stroke-dasharray:9 4}.libcolor .line.blue{stroke-dasharray:2.5 3}
.libcolor .line.amber{stroke-dasharray:10 3 2 3}
)css";

inline constexpr std::string_view kPageStyle = R"css(
:root{color-scheme:light dark}
@media screen and (prefers-color-scheme:dark){:root{--ink:#e6e8ec;--soft:#a6adb9;--paper:#15171b;--card:#20242a;
--rule:#383d46;--red:#ff8560;--green:#3fcf9a;--blue:#6db1ff;--amber:#f0c040}}
body{margin:0 auto;padding:1rem;max-width:76rem;font:16px/1.45 system-ui,sans-serif;color:var(--ink);
background:var(--paper);overflow-wrap:anywhere}
h1{font-size:1.45rem;margin:.4rem 0}h2{font-size:1.15rem;margin:1.6rem 0 .5rem}h3{font-size:1rem;margin:0 0 .3rem}
.verdict{margin:.8rem 0;padding:.7rem 1rem;background:var(--card);border-left:.4rem solid var(--green)}
.verdict.warning{border-color:var(--amber)}.verdict.failure{border-color:var(--red)}
.charts{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(20rem,100%),1fr));gap:1.4rem}
figure{margin:0;break-inside:avoid}figure>svg{display:block;width:100%;height:auto;overflow:visible}
figcaption,footer,small{color:var(--soft);font-size:.85rem}footer{margin-top:2rem}
.summary{display:flex;flex-wrap:wrap;align-items:start;gap:0 3rem}.summary dl{flex:1 22rem;padding-top:.2rem}
.scroll{overflow-x:auto;max-width:100%}.wide{overflow-x:auto;white-space:nowrap}
.wide td:last-child,.wide th:last-child{text-align:left;white-space:normal;min-width:16rem}
.legend{margin:.2rem 0;font-size:.85rem}.legend span{white-space:nowrap;margin-right:.6rem}
.legend svg{width:32px;height:10px;margin-right:.3rem}
dl{display:grid;grid-template-columns:fit-content(38%) 1fr;gap:.15rem 1rem;margin:0}dt{color:var(--soft)}dd{margin:0}
table{border-collapse:collapse;margin-bottom:1rem}th,td{padding:.2rem 0 .2rem min(1.5rem,2vw);text-align:right;
border-bottom:1px solid var(--rule);overflow-wrap:normal}th:first-child,td:first-child{text-align:left;padding-left:0}
.swatches{display:flex;flex-wrap:wrap;gap:.7rem;margin-bottom:1rem;print-color-adjust:exact}
.swatches div{width:5.6rem;break-inside:avoid}.swatches i{display:inline-block;width:50%;height:2.8rem;vertical-align:top}
ul{padding-left:1.1rem}li{margin:.3rem 0;break-inside:avoid}small{display:block}
@media print{body{font-size:10pt;padding:0}.charts{grid-template-columns:1fr 1fr}h2{break-after:avoid}}
)css";

}  // namespace color::detail
