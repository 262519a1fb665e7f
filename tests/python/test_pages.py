"""Reports, Jupyter's plots, and the manual's examples."""
import ctypes
import re
import sys
import types
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import libcolor

LCD = "data/simulated-lcd.ti3"
CHECK = "data/simulated-lcd-calibrated.ti3"
PHOTOMETER = "data/simulated-photometer.csv"
TARGET = {"target": 2.2, "white": "D65"}


def words(page):
    """Without the drawings, where a last digit may round the other way."""
    return re.sub(r"<svg.*?</svg>", "", page, flags=re.DOTALL)


def test_a_report_is_the_commands(gammalut):
    theirs = words(gammalut(f"report {LCD} --target 2.2 --white D65 --bits 8 -o -").stdout)
    for subject in LCD, libcolor.read_readings(LCD), libcolor.fit(LCD):
        assert words(libcolor.report(subject, "a.html", bits=8, **TARGET)) == theirs
    assert words(Path("a.html").read_text(encoding="utf-8")) == theirs
    verdict = re.search('<p class="verdict.*', theirs)[0]
    assert verdict in libcolor.report(libcolor.calibrate(LCD, **TARGET), bits=8)
    assert "(pq, native white)" in libcolor.report(libcolor.read_readings("data/simulated-hdr.ti3"))


def test_a_verification_is_the_commands(gammalut):
    theirs = words(gammalut(f"report --verify {LCD} {CHECK} --target 2.2 --white D65 -o -").stdout)
    assert words(libcolor.report([LCD, libcolor.read_readings(CHECK)], verify=True, **TARGET)) == theirs
    failure, = libcolor.verify(CHECK, max_peak=0.2, **TARGET).failures
    assert failure in libcolor.report(CHECK, verify=True, max_peak=0.2, **TARGET)


def test_jupyter_gets_an_image_of_a_ramp_and_of_a_fit():
    def texts(shown):
        image = ElementTree.fromstring(shown._repr_svg_())
        return {text.text for text in image.iter("{http://www.w3.org/2000/svg}text")}

    assert {"Curves", "red", "green", "blue"} <= texts(libcolor.Ramp())
    assert {"Residuals", "readings", "Luminance (cd/m\u00B2)"} <= texts(libcolor.fit(PHOTOMETER))
    assert "matplotlib" not in sys.modules


@pytest.mark.filterwarnings("ignore::libcolor.Warning")
def test_the_manual(root, monkeypatch, capsys):
    window = types.SimpleNamespace()
    visual = types.SimpleNamespace(Window=lambda fullscr: window)
    monkeypatch.setitem(sys.modules, "psychopy", types.SimpleNamespace(visual=visual))
    pages = "".join(page.read_text() for page in [root / "README.md", *root.glob("docs/*.md")])
    examples = re.findall(r"```python\n(.*?)```(?:\n\n```text\n(.*?)```)?", pages, re.DOTALL)
    assert sum(bool(printed) for _, printed in examples) >= 5
    for example, printed in examples:
        exec(example, {"__name__": "__main__"})
        output = capsys.readouterr().out
        assert not printed or output == printed

    # PsychoPy rounds with astype(), which keeps the order in memory, and gives the system each row's address.
    rounded = np.around(65535 * window.gammaRamp).astype(np.uint16)
    assert rounded.shape == (3, 256)
    codes, luminance = np.loadtxt(PHOTOMETER, delimiter=",", skiprows=2).T
    for row in rounded:
        loaded = np.frombuffer(ctypes.string_at(row.ctypes.data, 512), np.uint16)
        shown = np.interp(loaded / 65535, codes / 255, luminance)
        np.testing.assert_allclose(shown, np.linspace(luminance[0], luminance[-1], 256), atol=1.5)


def test_a_planar_table_has_one_channel_after_another_in_memory():
    table = libcolor.Ramp([[0, 0, 0], [1, 0.5, 0.25]]).table(3, planar=True)
    assert table.shape == (3, 3)
    assert ctypes.string_at(table.ctypes.data, table.nbytes) == np.array(
        [0, 0.5, 1, 0, 0.25, 0.5, 0, 0.125, 0.25]).tobytes()
