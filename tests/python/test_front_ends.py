"""Every kind of input through every front end gives the same table, figures, warnings and guards."""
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
    greys = Path("data/simulated-photometer.csv").read_text().splitlines(keepends=True)
    Path("dark.csv").write_text("".join(line for line in greys if not line.startswith("0,")))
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


def as_flags(options):
    return " ".join(f"--{name.replace('_', '-')}" + ("" if value is True else f" {value}")
                    for name, value in options.items())


def words(path):
    return np.fromfile(path, "<u2").astype(int)


def grave(findings):
    return sorted((each["code"], each["message"]) for each in findings if each["severity"] != "note")


def printed(result, expected):
    lines = [line for line in result.stderr.splitlines() if line.startswith("warning:")]
    return len(lines) == len(expected) and all(message in result.stderr for _, message in expected)


@pytest.mark.parametrize("files, options", JOBS.values(), ids=JOBS)
def test_all_agree(gammalut, x_server, files, options):
    job = " ".join([*files, as_flags(options), "--on-limit ignore"])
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


CALIBRATIONS = {name: job for name, job in JOBS.items() if "target" in job[1] and len(job[0]) == 1}
CALIBRATIONS["no black"] = (["dark.csv"], {"target": 2.2})


@pytest.mark.filterwarnings("ignore::libcolor.Warning")
@pytest.mark.parametrize("files, options", CALIBRATIONS.values(), ids=CALIBRATIONS)
def test_all_give_the_same_figures(gammalut, files, options):
    job = f"{files[0]} {as_flags(options)} --format cal"
    told = json.loads(gammalut(f"calibrate {job} -o a.cal --json").stdout)
    white = told["white"]
    expected = {"white": (white["x"], white["y"]) if "x" in white else None, "luminance": white["luminance"],
                "contrast": told["contrast"], "light_given_up": told["light_given_up"],
                "error_before": told["grey_error"]["before"], "error_after": told["grey_error"]["after"]}

    gammalut(f"batch {job} --out-dir o --summary run.json")
    item = json.loads(Path("run.json").read_text())["items"][0]
    item.update(white=item["white"] and tuple(item["white"].values()),
                error_before=item["grey_error"]["before"], error_after=item["grey_error"]["after"])
    assert {name: item[name] for name in expected} == expected

    figures = libcolor.batch(files, "p", "cal", **options)[0].figures._asdict()
    if figures["contrast"] == np.inf:  # JSON has no infinity
        figures["contrast"] = None
    for name, value in expected.items():
        assert figures[name] == (None if value is None else pytest.approx(value, rel=1e-3, abs=1e-6)), name

    page = gammalut(f"report {job} -o -").stdout
    assert f"{expected['error_after']:.2f} is predicted" in page
    contrasts = re.findall(r"<td>(\d+):1</td>", page)
    assert contrasts[-1:] == ([] if expected["contrast"] is None else [f"{expected['contrast']:.0f}"])


@pytest.mark.filterwarnings("ignore::libcolor.Warning")
@pytest.mark.parametrize("file", [LCD, PROFILE, "dark.csv"])
def test_a_fit_is_the_same_in_both(gammalut, file):
    told = json.loads(gammalut(f"fit {file} --json").stdout)
    fit = libcolor.fit(file)
    assert [each.code for each in fit.findings] == [each["code"] for each in told["findings"]]
    assert fit.model.white[1] == pytest.approx(told["white"]["luminance"], rel=1e-4)
    if told["contrast"] is None:
        assert not np.isfinite(fit.model.contrast)
    else:
        assert fit.model.contrast == pytest.approx(told["contrast"], rel=1e-3)


def test_a_profile_keeps_its_model_and_a_promise_has_intervals(gammalut):
    passes = [LCD, "data/simulated-lcd-calibrated.ti3"]
    gammalut(f"fit {' '.join(passes)} -o kept.icc")
    levels = np.random.default_rng(0).random((20, 3))
    assert libcolor.fit("kept.icc").model.light(levels) == pytest.approx(
        libcolor.fit(passes).model.light(levels), rel=1e-4)
    told = json.loads(gammalut(f"calibrate {LCD} --target 2.2 --white D65 -o a.cal --json").stdout)
    intervals = libcolor.calibrate(LCD, **CALIBRATE).intervals
    assert intervals.keys() == told["intervals"].keys()
    for name, interval in intervals.items():
        assert interval == pytest.approx(told["intervals"][name], rel=0.01, abs=0.01)


@pytest.mark.parametrize("kept", ["dark.csv", "copy.ti3"])
def test_all_keep_readings(gammalut, kept):
    shutil.copy(LCD, "copy.ti3")
    before = Path(kept).read_bytes()
    for line in (f"convert {PROFILE} --format csv -o", f"report {PROFILE} -o",
                 f"batch {PROFILE} --format cal --out-dir o --report"):
        assert "holds readings" in gammalut(f"{line} {kept}", 1).stderr
    for write in (lambda: libcolor.read_ramp(PROFILE).save(kept, format="csv"),
                  lambda: libcolor.report(PROFILE, kept),
                  lambda: libcolor.batch(PROFILE, "o", "cal", report=kept),
                  lambda: libcolor.batch(PROFILE, "o", "cal", summary=kept)):
        with pytest.raises(libcolor.Error, match="holds readings"):
            write()
    assert Path(kept).read_bytes() == before


@pytest.mark.parametrize("options, output, status", [
    ({"target": "gsdf", "black_offset": 0.5}, {"format": "cal"}, 0),
    ({"target": 2.2, "ambient": 1}, {"format": "cal"}, 0),
    ({"target": 2.2}, {"format": "cal", "bare": True}, 0),
    ({"target": 2.2}, {"format": "mhc2", "bare": True}, 2),
    ({"target": "bt1886", "absolute": True}, {"format": "cal"}, 2),
])
def test_all_warn_or_all_refuse(gammalut, options, output, status):
    job = f"{LCD} {as_flags(options)} {as_flags(output)}"
    for line in f"calibrate {job} -o out", f"check {job}", f"batch {job} --out-dir o":
        result = gammalut(line, status)
        assert ("is passed over" in result.stdout + result.stderr) == (status == 0)
    for work in (lambda: libcolor.calibrate(LCD, **options).save("out", **output),
                 lambda: libcolor.batch(LCD, "p", **options, **output)):
        with pytest.raises(libcolor.Error) if status else pytest.warns(libcolor.Warning, match="passed over"):
            work()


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
