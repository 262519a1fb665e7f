"""The package gives the command's results, and the known truth of a simulated display."""
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import libcolor

PROFILE = "data/simulated-lcd.icc"
LCD = "data/simulated-lcd.ti3"
PHOTOMETER = "data/simulated-photometer.csv"
# Half a 16-bit step. The two are compiled with different options, so their last bits may differ.
NEAR = 0.5 / 65535
SRGB_TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


def heights(result):
    table = json.loads(result.stdout)
    return np.array([table["red"], table["green"], table["blue"]]).T


def assert_near(ours, theirs):
    np.testing.assert_allclose(ours, theirs, rtol=0, atol=NEAR)


def light(rgb):
    """A display with sRGB's primaries, a gamma for each channel, and 0.2 to 150.2 cd/m2."""
    return SRGB_TO_XYZ @ (0.2 + 150 * np.asarray(rgb) ** [2.5, 2.3, 2.0])


@pytest.mark.parametrize("points, flags", [
    (1024, "--points 1024"), (np.int16(17), "--points 17"), ("amdgpu", "--caps amdgpu"),
    (Path("data/caps/microsoft-example.json"), "--caps microsoft-example")])
def test_tables(gammalut, points, flags):
    table = libcolor.read_ramp(Path(PROFILE)).table(points)
    assert_near(table, heights(gammalut(f"convert {PROFILE} -o - --format json {flags}")))


def test_positions():
    ramp = libcolor.Ramp().adjust(gamma=0.5)
    for positions in [0, 0.1, 0.5, 1], [0.3, 0.4]:
        assert_near(ramp.table(positions), np.square([positions] * 3).T)
    assert_near(libcolor.Ramp([[0, 0, 0], [1, 0.5, 0.2]]).table(3)[1], [0.5, 0.25, 0.1])


def test_optimising(gammalut):
    with pytest.warns(libcolor.Warning, match="Optimising took"):
        table = libcolor.read_ramp(PROFILE).table(9, optimize=True)
    assert_near(table, heights(gammalut(f"convert {PROFILE} -o - --format json --points 9 --optimize")))


@pytest.mark.filterwarnings("ignore::libcolor.Warning")
@pytest.mark.parametrize("name, options, flags", [
    ("a.cal", {}, ""), ("a.icc", {}, ""), ("a.exr", {}, ""), ("a.drm", {"caps": "amdgpu"}, "--caps amdgpu"),
    ("a", {"format": "header", "api": "gdi", "symbol": "lut"}, "--format header --api gdi --symbol lut")])
def test_saving(gammalut, name, options, flags):
    libcolor.read_ramp(PROFILE).save(name, **options)
    gammalut(f"convert {PROFILE} -o command-{name} {flags}")
    assert Path(name).read_bytes() == Path(f"command-{name}").read_bytes()


@pytest.mark.parametrize("options, flags", [
    ({"gamma": 1.2, "brightness": np.array([1, 0.9, 0.8])}, "--gamma 1.2 --brightness 1,0.9,0.8"),
    ({"contrast": 0.9, "gain": (1, 0, 0), "invert": True}, "--contrast 0.9 --gain 1,0,0 --invert"),
    ({"temperature": 4000, "video_levels": True}, "--temperature 4000 --video-levels")])
def test_adjustments(gammalut, options, flags):
    table = libcolor.read_ramp(PROFILE).adjust(**options).table("amdgpu")
    assert_near(table, heights(gammalut(f"convert {PROFILE} -o - --format json --caps amdgpu {flags}")))


def test_fit(gammalut):
    fit = libcolor.fit(libcolor.read_readings(LCD), model="gog")
    theirs = json.loads(gammalut(f"fit {LCD} --model gog --json").stdout)
    assert fit.kind == "gog"
    assert fit.delta_e._asdict() == pytest.approx(theirs["delta_e"], rel=1e-3)
    assert fit.parameters["gamma"][2] == pytest.approx(theirs["channels"]["blue"]["gamma"]["value"], rel=1e-4)
    assert fit.model.light([1])[0, 1] == pytest.approx(theirs["white"]["luminance"], rel=1e-4)


@pytest.mark.filterwarnings("ignore::libcolor.Warning")
@pytest.mark.parametrize("options, flags", [
    ({"target": 2.2, "white": "D65"}, "--target 2.2 --white D65"),
    ({"target": "srgb", "white": (0.31, 0.32), "luminance": 120, "black_offset": 0.5},
     "--target srgb --white 0.31,0.32 --luminance 120 --black-offset 0.5"),
    ({"target": 2.4, "white": 6000, "target_black": 0.5, "absolute": True},
     "--target 2.4 --white 6000 --target-black 0.5 --absolute"),
    ({"target": "gsdf", "ambient": 0.5, "black": 0.4}, "--target gsdf --ambient 0.5 --black 0.4")])
def test_calibrating_arrays_and_profiles(gammalut, options, flags):
    file = libcolor.read_readings(LCD)
    model = libcolor.fit(libcolor.Readings(levels=file.levels, xyz=file.xyz)).model
    for display, name in (model, LCD), (PROFILE, PROFILE):
        theirs = gammalut(f"calibrate {name} -o - --format json --points 256 {flags}")
        assert_near(libcolor.calibrate(display, **options).table(256), heights(theirs))


def test_a_calibration_tells_what_the_command_does(gammalut):
    ramp = libcolor.calibrate(libcolor.fit(libcolor.read_readings(LCD)).model, 2.2, white="D65")
    theirs = json.loads(gammalut(f"calibrate {LCD} --target 2.2 --white D65 -o command.cal --json").stdout)
    assert ramp.outcome.white[1] == pytest.approx(theirs["white"]["luminance"], rel=1e-4)
    assert ramp.outcome.error_before == pytest.approx(theirs["grey_error"]["before"], rel=1e-3)
    assert [finding._asdict() for finding in ramp.findings] == theirs["findings"]
    ramp.save("ours.cal")
    assert Path("ours.cal").read_text().splitlines()[:9] == Path("command.cal").read_text().splitlines()[:9]


@pytest.mark.filterwarnings("ignore::libcolor.Warning")
def test_a_gamut_is_kept_or_refused(gammalut):
    oled = "data/simulated-oled.ti3"
    ramp = libcolor.calibrate(libcolor.fit(libcolor.read_readings(oled)).model, "srgb", gamut="srgb")
    ramp.save("ours.mhc2.icm")
    gammalut(f"calibrate {oled} --target srgb --gamut srgb -o theirs.mhc2.icm")
    matrices = []
    for name in "ours", "theirs":
        profile = Path(f"{name}.mhc2.icm").read_bytes()
        tag = profile[profile.rindex(b"MHC2"):]
        matrices.append(np.frombuffer(tag, ">i4", 12, int.from_bytes(tag[20:24], "big")) / 65536)
    np.testing.assert_allclose(*matrices, atol=1e-4)
    assert not np.allclose(matrices[0], np.eye(3, 4).ravel(), atol=0.01)
    assert libcolor.check(ramp).format == "mhc2" and not libcolor.check(ramp, format="gdi")
    for call in ramp.table, ramp.inverse, lambda: ramp(0.5), lambda: ramp.save("a.cal"):
        with pytest.raises(libcolor.Error, match="needs a matrix"):
            call()


def test_a_ramp_is_a_function_with_an_inverse():
    ramp = libcolor.Ramp().adjust(gamma=(0.5, 1, 2))
    picture = np.random.default_rng(1).random((5, 4, 3))
    for values in picture, picture.transpose(1, 0, 2), picture[0, 0].tolist(), picture[:0]:
        assert_near(ramp(values), np.power(values, [2, 1, 0.5]))
        assert_near(ramp.inverse()(values), np.power(values, [0.5, 1, 2]))
    assert_near(ramp(0.25), [0.0625, 0.25, 0.5])
    assert_near(libcolor.Ramp([0.1, 0.9]).inverse()([0, 0.3, 1]), [0, 0.25, 1])
    calibration = libcolor.calibrate(LCD, 2.2, white="D65")
    assert_near(calibration(np.linspace([0] * 3, [1] * 3, 256)), calibration.table(256))
    assert_near(calibration.inverse()(calibration(picture)), picture)
    assert calibration.inverse().outcome is None


def test_a_model_tells_its_display():
    levels = libcolor.chart(40)
    model = libcolor.fit(libcolor.Readings(levels, [light(rgb) for rgb in levels])).model
    assert model.white == pytest.approx(light([1, 1, 1]), rel=1e-4)
    assert model.black == pytest.approx(light([0, 0, 0]), rel=1e-3)
    assert model.contrast == pytest.approx(751, rel=1e-3)
    np.testing.assert_allclose(model.primaries, [[0.64, 0.33], [0.3, 0.6], [0.15, 0.06]], atol=2e-4)
    assert model.level_for(light([0.4] * 3)[1]) == pytest.approx(0.4, abs=1e-4)
    assert model.level_for([[model.black[1], model.white[1]]]).tolist() == [[0, 1]]
    assert libcolor.fit(PHOTOMETER).model.primaries is None
    assert libcolor.fit("data/simulated-oled.ti3").model.contrast == float("inf")


def test_files_readings_and_fits_stand_for_each_other():
    paths = [LCD, "data/simulated-lcd-calibrated.ti3"]
    passes = [libcolor.read_readings(path) for path in paths]
    table = libcolor.calibrate(paths, 2.2, model="spline").table()
    for display in paths, passes, [paths[0], passes[1]]:
        assert (libcolor.calibrate(display, 2.2, model="spline").table() == table).all()
        assert (libcolor.calibrate(libcolor.fit(display, model="spline"), 2.2).table() == table).all()
    assert (libcolor.calibrate(passes[0], 2.2).table() == libcolor.calibrate(LCD, 2.2).table()).all()
    assert libcolor.verify(Path(LCD), 2.2) == libcolor.verify(passes[0], 2.2)


def test_sdr_in_hdr(gammalut):
    def pq(luminance):
        """SMPTE ST 2084."""
        y = (luminance / 10000) ** (2610 / 16384)
        return ((3424 + 2413 * 32 * y) / (4096 + 2392 * 32 * y)) ** (2523 / 32)

    ramp = libcolor.sdr_in_hdr(slider=30, hard=True)  # 200 cd/m2
    assert ramp(pq(200 * (0.255 / 1.055) ** 2.4)) == pytest.approx([pq(200 * 0.2 ** 2.2)] * 3, abs=1e-4)
    with pytest.warns(libcolor.Warning, match="primaries are not known"):
        ramp.save("ours.icm", peak_luminance=800)
    gammalut("sdr-in-hdr --slider 30 --hard --peak-luminance 800 -o theirs.icm")
    assert b"MHC2" in Path("ours.icm").read_bytes()
    assert_near(libcolor.read_ramp("ours.icm").table(), libcolor.read_ramp("theirs.icm").table())


def test_a_photometer(gammalut):
    codes, luminance = np.loadtxt(PHOTOMETER, delimiter=",", skiprows=2).T
    readings = libcolor.Readings(list(codes / 255), luminance=luminance[:, None])
    assert readings.xyz is None
    theirs = heights(gammalut(f"calibrate {PHOTOMETER} --target linear -o - --format json --points 256"))
    assert_near(libcolor.calibrate(libcolor.fit(readings).model, "linear").table(), theirs)
    np.savetxt("bare.txt", np.column_stack([luminance, codes]), fmt="%g")
    file = libcolor.read_readings("bare.txt", levels=(0, 255), columns=["Y", "level"])
    assert_near(file.levels, readings.levels)


def test_passes_through_a_ramp():
    levels = libcolor.chart(40)
    bare = libcolor.Readings(levels, [light(rgb) for rgb in levels])
    loaded = libcolor.Ramp().adjust(gamma=1.25)
    through = libcolor.Readings(levels, [light(rgb ** 0.8) for rgb in levels], loaded=loaded)
    ramp = libcolor.calibrate(libcolor.fit([bare, through]).model, "linear")
    np.testing.assert_allclose(ramp.table(3)[1], 0.5 ** (1 / np.array([2.5, 2.3, 2.0])), atol=1e-3)


def test_verify(gammalut):
    result = libcolor.verify(libcolor.read_readings(LCD), 2.2, white="D65", max_peak=5)
    theirs = json.loads(gammalut(f"verify {LCD} --target 2.2 --white D65 --max-peak 5 --json", 1).stdout)
    assert not result and list(result.failures) == theirs["failures"]
    assert [grey.delta_e for grey in result.greys] == pytest.approx([g["delta_e"] for g in theirs["greys"]])
    assert libcolor.verify(libcolor.read_readings("data/simulated-lcd-calibrated.ti3"), 2.2, white="D65")


def test_check(gammalut):
    theirs = json.loads(gammalut(f"check {PROFILE} --format gdi --bits 8 --min-levels 256 --json", 1).stdout)
    for ramp in libcolor.read_ramp(PROFILE), PROFILE:
        result = libcolor.check(ramp, format="gdi", bits=8, min_levels=256)
        assert result.accepted and not result
        assert [finding._asdict() for finding in result.findings] == theirs["findings"]
        blue = result.channels[2]._asdict()
        assert blue == pytest.approx({key: theirs["channels"]["blue"][key] for key in blue})


def test_chart(gammalut):
    gammalut("chart --patches 30 -o chart.csv")
    lines = [line for line in Path("chart.csv").read_text().splitlines() if line[:1].isdigit()]
    assert_near(libcolor.chart(30), np.loadtxt(lines, delimiter=",", usecols=(0, 1, 2)) / 255)


def test_refine_goes_on_after_the_meter_fails():
    shown, passes, steps = [], [], []

    def meter(rgb):
        shown.append(rgb)
        if len(shown) == 20:
            raise OSError("unplugged")
        return light(rgb)

    with pytest.raises(OSError, match="unplugged"):
        libcolor.refine(meter, 2.2, passes=passes)
    assert [len(each) for each in passes] == [19]
    ramp = libcolor.refine(meter, 2.2, passes=passes, progress=steps.append)
    assert steps[0] == (1, 20, None)
    assert sum(map(len, passes)) == len(shown) - 1 == steps[-1].readings
    assert passes[0].loaded is None and passes[1].loaded is not None
    assert light(ramp.table(3)[1])[1] == pytest.approx(0.2 + 150 * 0.5 ** 2.2, rel=5e-3)


def test_refine_with_a_photometer():
    ramp = libcolor.refine(lambda rgb: light(rgb)[1], "linear", photometer=True)
    assert light(ramp.table(3)[1])[1] == pytest.approx(75.2, rel=5e-3)


def test_batch(gammalut):
    Path("in").mkdir()
    Path("in/good.icc").write_bytes(Path(PROFILE).read_bytes())
    Path("in/torn.icc").write_bytes(Path(PROFILE).read_bytes()[:200])
    errors = gammalut("batch in --out-dir theirs --format gdi,cube --gamma 1.1", 1).stderr
    for resume, status in (False, "written"), (True, "up to date"):
        with pytest.warns(libcolor.Warning, match="1 of 2 inputs failed"):
            good, torn = libcolor.batch("in", "ours", ["gdi", "cube"], gamma=1.1, jobs=2, resume=resume)
        assert (good.status, good.outputs) == (status, ("ours/good.gdi", "ours/good.cube"))
        assert torn.status == "failed" and f"error: {torn.error}\n" in errors
    assert Path("ours/good.gdi").read_bytes() == Path("theirs/good.gdi").read_bytes()


def test_the_installed_package(gammalut):
    assert Path(sys.prefix) in Path(libcolor.__file__).parents
    assert gammalut("--version").stdout.split()[1] == libcolor.__version__
    assert all(getattr(libcolor, name).__doc__ for name in libcolor.__all__)
    Path("user.py").write_text("import libcolor\nlibcolor.read_ramp('a').adjust(invert='yes')\n")
    typed = subprocess.run([sys.executable, "-m", "mypy", "user.py"], capture_output=True, text=True).stdout
    assert 'user.py:2: error: Argument "invert"' in typed and "Found 1 error" in typed


@pytest.mark.filterwarnings("ignore::libcolor.Warning")
def test_a_clamp_is_refined_and_verified(root):
    files = root / "tests/display/files"
    first = libcolor.calibrate(None, "srgb", gamut="srgb",
                               primaries=[(0.68, 0.32), (0.265, 0.69), (0.15, 0.06)])
    through = libcolor.read_readings(files / "p3-through-clamp.csv")
    for readings in (libcolor.read_readings(files / "p3-through-clamp.csv", loaded=first),
                     libcolor.Readings(through.levels, through.xyz, loaded=first)):
        np.testing.assert_allclose(libcolor.fit(readings).model.primaries[0], [0.68, 0.32], atol=1e-3)
        assert "gamut of sRGB" in repr(libcolor.calibrate(readings, "srgb"))
    assert libcolor.verify(through, "srgb", gamut=[0.64, 0.33, 0.3, 0.6, 0.15, 0.06])
    dropped = libcolor.verify(files / "p3-clamp-dropped.csv", "srgb", gamut="srgb")
    assert not dropped and dropped.colour_delta_e.max == pytest.approx(6.71, abs=0.01)
    assert max(dropped.colours, key=lambda colour: colour.delta_e).level == (1, 0, 0)
    assert len(libcolor.chart(gamut="srgb")) == 78


@pytest.mark.filterwarnings("ignore::libcolor.Warning")
def test_linearity_is_told_as_a_share_of_the_wanted_light():
    readings = libcolor.Readings([0, 0.25, 0.5, 1], luminance=[2, 54.6, 99.96, 202])
    assert libcolor.verify(readings, "linear").light_error.max == pytest.approx(0.05)
    assert libcolor.verify(readings, 2.2).light_error is None


def test_a_specification_on_readings_in_memory(tmp_path):
    spec = tmp_path / "spec.toml"
    spec.write_text('format_version = 1\n[[limit]]\nfigure = "gamma"\ngreys = [64, 128]\nmax = 2.25\n')
    levels = libcolor.chart(spec=spec)
    readings = libcolor.Readings(levels=levels, luminance=0.2 + 150 * levels.mean(axis=1) ** 2.4)
    result = libcolor.verify(readings, target=2.2, spec=spec)
    assert not result and [(limit.figure, limit.result) for limit in result.limits] == [("gamma", "fail")]
    assert result.limits[0].value == pytest.approx(2.4)

    limit, = libcolor.check(libcolor.calibrate(LCD, target=2.2, spec=spec), bits=10).limits
    assert limit.result == "pass" and limit.interval[0] < 2.2 < limit.interval[1]
    lot = libcolor.batch(LCD, tmp_path / "out", "cal", target=2.2, spec=spec)
    assert (lot[0].result, lot.unsure, lot.limits[0].panels) == ("pass", 0, 1)


def test_a_table_warns_of_a_limit_that_fails(tmp_path):
    spec = tmp_path / "spec.toml"
    spec.write_text('format_version = 1\n[[limit]]\nfigure = "luminance"\nmin = 900\n')
    with pytest.warns(UserWarning, match="below the limit of 900"):
        libcolor.calibrate(LCD, target=2.2, spec=spec).table(3)


def test_the_target_of_a_profile(tmp_path):
    libcolor.calibrate(LCD, target=2.2, white="D65", luminance=120).save(tmp_path / "dim.icc")
    assert libcolor.calibrate(LCD, target_of=tmp_path / "dim.icc").outcome.white[1] == pytest.approx(120)
    assert not libcolor.verify("data/simulated-lcd-calibrated.ti3", target_of=tmp_path / "dim.icc")


def test_levels_for_undoes_light_and_tells_what_is_out_of_reach():
    levels = libcolor.chart(200, gamut="rec709")
    primaries = np.array([[41.2, 21.3, 1.9], [35.8, 71.5, 11.9], [18.0, 7.2, 95.0]])

    def light(rgb):
        return 1.5 * rgb ** 2.2 @ primaries + rgb.min(-1, keepdims=True) ** 2.2 * [28, 30, 31] + 0.1

    model = libcolor.fit(libcolor.Readings(levels, light(levels))).model
    wanted = 0.1 + 0.8 * np.random.default_rng(1).random((50, 3))
    assert np.abs(model.levels_for(light(wanted)) - wanted).max() < 0.005
    assert model.levels_for(light(wanted[0])).shape == (3,)
    colours = [light(wanted[0]), [10, 80, 1]]
    assert model.reaches(colours).tolist() == [True, False]
    with pytest.warns(libcolor.Warning, match="1 of 2 colours"):
        model.levels_for(colours)


def test_a_correction_is_the_matrix_between_two_meters(tmp_path):
    levels = [[1, 1, 1], [1, 0, 0], [0, 1, 0], [0, 0, 1]]
    xyz = np.array(levels) @ np.array([[82.4, 42.6, 3.8], [71.6, 143, 23.8], [36, 14.4, 190]])
    matrix = np.array([[1.03, -0.02, 0], [0.01, 0.97, 0], [0, 0.02, 1.06]])
    made = libcolor.correction(libcolor.Readings(levels, xyz), libcolor.Readings(levels, xyz @ matrix.T))
    assert np.abs(made.matrix - matrix).max() < 1e-9
    assert made.before.max > 2 and made.after.max < 1e-6
    made.save(tmp_path / "a.ccmx")
    assert (tmp_path / "a.ccmx").read_text().startswith("CCMX")
    with pytest.raises(TypeError, match="path"):
        libcolor.read_readings("data/simulated-lcd.ti3", correction=made)


def test_white_and_black_are_vectors_and_still_tuples():
    model = libcolor.fit("data/simulated-lcd.ti3").model
    ends = model.light([[1, 1, 1], [0, 0, 0]])
    assert np.allclose((model.white + model.black) / 2, ends.mean(axis=0))
    assert np.allclose(0.5 * model.white - model.black, 0.5 * ends[0] - ends[1])
    plain = tuple(model.white)
    assert isinstance(model.white, tuple) and model.white == plain and hash(model.white) == hash(plain)
    assert model.white + (1,) == (*plain, 1) and (1,) + model.white == (1, *plain)
    assert "%.0f %.0f %.0f" % model.white == "%.0f %.0f %.0f" % plain
