"""A production line from Python gives what the command gives."""
import json
import zlib
from pathlib import Path

import libcolor
import pytest

KNOWN = "data/simulated-lcd.ti3"
LOT = {"split_by": "Serial", "target": 2.2, "white": "D65"}


def test_a_lot_from_readings_to_yield(gammalut):
    with pytest.warns(libcolor.Warning, match="2 of 24 panels are rejected"):
        lot = libcolor.batch("data/simulated-lot.csv", "a", "mem", bits=12, like=KNOWN, min_contrast=600,
                             max_light_given_up=25, name="{stem}.hex", report="lot.html", mean="mean.mem",
                             **LOT)
    assert [(item.panel, item.reasons[0].code) for item in lot if item.result == "fail"] == [
        ("SN0012", "contrast"), ("SN0019", "light_given_up")]
    assert (lot.panels, lot.passed) == (24, 22)
    assert lot[0].figures.white == pytest.approx((0.3127, 0.329), abs=3e-4)
    assert lot.mean_cost.error > 2 * lot.mean_cost.own_error
    assert "22 of 24" in Path("lot.html").read_text()
    gammalut("batch data/simulated-lot.csv --split-by Serial --target 2.2 --white D65 --format mem --bits 12 "
             f"--like {KNOWN} --out-dir b")
    assert libcolor.read_ramp("a/SN0001.hex").table() == pytest.approx(
        libcolor.read_ramp("b/SN0001.mem").table(), abs=1.1 / 4095)
    assert {item.status for item in libcolor.batch("data/simulated-lot-flashed.csv", verify=True, **LOT)} == {
        "verified"}


def test_each_panel_has_the_results_of_the_summary(gammalut):
    gammalut("batch data/simulated-lot-flashed.csv --verify --split-by Serial --target 2.2 --white D65 "
             "--min-luminance 190 --summary lot.json", 1)
    with pytest.warns(libcolor.Warning, match="rejected"):
        lot = libcolor.batch("data/simulated-lot-flashed.csv", verify=True, min_luminance=190, **LOT)
    for ours, theirs in zip(lot, json.loads(Path("lot.json").read_text())["items"], strict=True):
        assert (ours.panel, ours.status, ours.result) == (theirs["panel"], theirs["status"], theirs["result"])
        assert [reason._asdict() for reason in ours.reasons] == theirs["reasons"]
        assert (ours.figures.luminance, ours.figures.contrast, ours.figures.error_after) == pytest.approx(
            (theirs["luminance"], theirs["contrast"], theirs["grey_error"]["after"]))


def test_a_short_chart_and_whole_numbers():
    levels = libcolor.chart(like=KNOWN)
    assert len(levels) == 9
    known = libcolor.fit(libcolor.read_readings(KNOWN)).model
    fit = libcolor.fit(libcolor.Readings(levels, 0.8 * known.light(levels)), like=KNOWN)
    assert [finding.code for finding in fit.findings] == ["like"]
    libcolor.Ramp().save("a.bin", bits=8)
    assert Path("a.bin").read_bytes() == 3 * bytes(range(256))


def test_a_known_unit_is_fitted_once():
    readings = libcolor.read_readings(KNOWN)
    known = libcolor.fit(readings)
    levels = libcolor.chart(like=known)
    unit = libcolor.Readings(levels, 0.8 * known.model.light(levels))
    expected = libcolor.calibrate(unit, 2.2, like=KNOWN).table()
    for like in known, readings:
        assert libcolor.calibrate(unit, 2.2, like=like).table() == pytest.approx(expected, abs=1e-6)


def test_a_wall_is_matched():
    lot = libcolor.batch("data/simulated-wall.csv", "wall", "mem", bits=12, split_by="Panel", target=2.2,
                         match=True, layout="packed")
    assert [bound.figure for bound in lot.match.bounds] == ["luminance", "black"]
    for item in lot:
        assert item.figures.luminance == pytest.approx(lot.match.luminance, rel=2e-3)
        assert item.figures.white == pytest.approx(lot.match.white, abs=3e-4)
        assert item.checksums == (f"crc32:{zlib.crc32(Path(item.outputs[0]).read_bytes()):08x}",)
