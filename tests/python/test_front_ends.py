"""Every kind of input through every front end gives the same table, and the same warnings."""
import html
import json
import os
import re
import shutil
import subprocess
import warnings
from pathlib import Path

import numpy as np
import pytest

import libcolor

LCD = "data/simulated-lcd.ti3"
PROFILE = "data/simulated-lcd.icc"
CALIBRATE = {"target": 2.2, "white": "D65"}
JOBS = {
    "profile": ([PROFILE], {}),
    "table": (["first.cal"], {"contrast": 1.3}),
    "described display": ([PROFILE], {"target": "srgb", "model": "gog"}),
    "embedded readings": (["embedded.icc"], {**CALIBRATE, "embedded": True}),
    "EDID": (["hdr.edid"], CALIBRATE),
    "readings": ([LCD], {**CALIBRATE, "temperature": 5000}),
    "unstable readings": (["unstable.csv"], CALIBRATE),
    "HDR readings": (["pq-400.csv"], {"target": 2.2}),
    "photometer": (["data/simulated-photometer.csv"], {"target": "linear"}),
    "through a ramp": (["panel-good.csv"], {**CALIBRATE, "loaded": "first.cal"}),
    "two passes": ([LCD, "data/simulated-lcd-calibrated.ti3"], CALIBRATE),
}


def with_tag(profile, signature, tag):
    """In place of the copyright."""
    entry = profile.index(b"cprt")
    place = len(profile).to_bytes(4, "big") + len(tag).to_bytes(4, "big")
    return (len(profile) + len(tag)).to_bytes(4, "big") + profile[4:entry] + signature + place + (
        profile[entry + 12:] + tag)


@pytest.fixture(autouse=True)
def inputs(root, scratch, gammalut):
    shutil.copytree(root / "tests/pipeline/files", ".", dirs_exist_ok=True)
    gammalut(f"convert {PROFILE} -o first.cal")
    readings = b"text\0\0\0\0" + Path(LCD).read_bytes() + b"\0"
    Path("embedded.icc").write_bytes(with_tag(Path(PROFILE).read_bytes(), b"targ", readings))


@pytest.fixture
def x_server(monkeypatch):
    reader, writer = os.pipe()
    server = subprocess.Popen(["Xvfb", "-displayfd", str(writer), "-nolisten", "tcp", "-noreset"],
                              pass_fds=[writer], stderr=subprocess.DEVNULL)
    os.close(writer)
    with open(reader) as number:
        monkeypatch.setenv("DISPLAY", ":" + number.readline().strip())
    for name in "WAYLAND_DISPLAY", "XDG_SESSION_TYPE", "XDG_CURRENT_DESKTOP":
        monkeypatch.delenv(name, raising=False)
    yield
    server.terminate()
    server.wait()


def words(path):
    return np.fromfile(path, "<u2").astype(int)


def grave(findings):
    return sorted((each["code"], each["message"]) for each in findings if each["severity"] != "note")


def printed(result, expected):
    lines = [line for line in result.stderr.splitlines() if line.startswith("warning:")]
    return len(lines) == len(expected) and all(message in result.stderr for _, message in expected)


@pytest.mark.parametrize("files, options", JOBS.values(), ids=JOBS)
def test_all_agree(gammalut, x_server, files, options):
    flags = [f"--{name}" + ("" if value is True else f" {value}") for name, value in options.items()]
    job = " ".join([*files, *flags, "--on-limit ignore"])
    expected = grave(json.loads(gammalut(f"check {job} --format gdi --json").stdout)["findings"])
    status = 1 if expected else 0
    gammalut(f"check {job} --format gdi --strict", status)

    command = "calibrate" if "target" in options else "convert"
    assert printed(gammalut(f"{command} {job} -o command.gdi"), expected)
    gammalut(f"{command} {job} -o strict.gdi --strict", status)
    table = words("command.gdi")

    assert printed(gammalut(f"load {job.removesuffix('--on-limit ignore')}"), expected)
    gammalut("save -o loaded.gdi --on-limit ignore")
    assert (words("loaded.gdi") == table).all()

    assert printed(gammalut(f"preview {job} --format gdi -o job.png"), expected)
    gammalut("preview command.gdi --on-limit ignore -o file.png")
    assert Path("job.png").read_bytes() == Path("file.png").read_bytes()

    page = html.unescape(gammalut(f"report {job} --format gdi -o -").stdout)
    assert sorted(re.findall(r'data-code="(\w+)"><strong>Warning:</strong> (.*?)<small>', page)) == expected
    assert ("Ready to load" in page) == (not expected)

    if len(files) == 1:
        keys = "".join(f"{name} = {json.dumps(value)}\n" for name, value in options.items())
        Path("job.toml").write_text(f"format_version = 1\ninputs = {json.dumps(files)}\n[[target]]\n{keys}"
                                    '[[output]]\nformat = "gdi"\non_limit = "ignore"\n')
        for folder, line in ("flags", f"{job} --format gdi"), ("keys", "--job job.toml"):
            gammalut(f"batch {line} --out-dir {folder} --summary run.json")
            item = json.loads(Path("run.json").read_text())["items"][0]
            # A job file's findings name keys, not flags.
            assert [(code, re.sub(r"`(\w+)`", r"--\1", text))
                    for code, text in grave(item["findings"])] == expected
            assert (words(item["outputs"][0]) == table).all()

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", libcolor.Warning)
        ramp = (libcolor.calibrate(files, **options) if "target" in options
                else libcolor.read_ramp(files[0]).adjust(**options))
        ramp.save("python.gdi", on_limit="ignore")
        # It is compiled with other options, so a word may round the other way.
        assert np.abs(words("python.gdi") - table).max() <= 1
        assert np.abs(ramp.table(256).T.ravel() * 65535 - table).max() <= 1
    found = grave(each._asdict() for each in libcolor.check(ramp, format="gdi", on_limit="ignore").findings)
    assert [code for code, _ in found] == [code for code, _ in expected]
    assert not any("--" in message for _, message in found)


@pytest.mark.filterwarnings("ignore::libcolor.Warning")
def test_a_path_and_its_ramp_are_checked_alike(gammalut):
    gammalut(f"convert {PROFILE} -o a.mhc2.icm")
    gammalut(f"convert {PROFILE} -o a.drm --points 1024")
    for name in "a.mhc2.icm", "a.drm", PROFILE:
        assert libcolor.check(name) == libcolor.check(libcolor.read_ramp(name))
    assert libcolor.check("a.mhc2.icm").format == "mhc2"


def test_a_table_past_gdis_limit_warns():
    with pytest.warns(libcolor.Warning, match="GDI refuses"):
        libcolor.Ramp().adjust(gain=(1, 1, 0.3)).table("gdi")


def test_strict_is_any_truth_and_holds_for_the_file():
    assert libcolor.calibrate(LCD, 2.2, strict=1).signal == "2.2"
    ramp = libcolor.calibrate("pq-400.csv", "pq", strict=np.True_)
    with pytest.warns(libcolor.Warning), pytest.raises(libcolor.Error, match="`strict`.*`signal`"):
        ramp.save("a.cal")
    assert not Path("a.cal").exists()


def test_arrays_are_not_guessed_at():
    # As text, levels that follow the light exactly pass for measured values, and -99999.99 for no reading.
    levels = libcolor.chart(30)
    xyz = 200 * levels @ np.array([[0.41, 0.21, 0.02], [0.36, 0.72, 0.12], [0.18, 0.07, 0.95]])
    xyz[3, 2] = -99999.99
    assert (libcolor.Readings(levels, xyz).xyz == xyz).all()
    with pytest.raises(libcolor.Error, match="limit of 1000000 rows"):
        libcolor.Readings(np.zeros(1_100_000), luminance=np.ones(1_100_000))
