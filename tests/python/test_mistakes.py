"""Bad input, warnings, printing and interrupts."""
import copy
import os
import pickle
import re
import signal
import threading
import time
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import libcolor
from libcolor import Ramp, Readings

PROFILE = "data/simulated-lcd.icc"
LEVELS = np.arange(17) / 16
LIGHT = 1 + 256 * LEVELS ** 2  # whole numbers, which every type holds


def as_flags(message):
    """`on_limit="clamp"` is --on-limit clamp."""
    return re.sub(r'`(\w+)(?:="?(\w+)"?)?`', lambda m: f"--{m[1].replace('_', '-')} {m[2] or ''}".strip(),
                  message)


def model():
    return libcolor.fit(Readings(LEVELS, luminance=LIGHT)).model


@pytest.mark.parametrize("call, line, status", [
    (lambda: libcolor.read_ramp("absent.icc"), "convert absent.icc -o a.cal", 1),
    (lambda: libcolor.read_ramp("data/job.toml"), "convert data/job.toml -o a.cal", 1),
    (lambda: libcolor.read_ramp(PROFILE).adjust(invert=True).save("a.gdi"),
     f"convert {PROFILE} --invert -o a.gdi", 1),
    (lambda: libcolor.read_ramp(PROFILE).save(PROFILE), f"convert {PROFILE} -o {PROFILE}", 1),
    (lambda: Ramp().adjust(gamma=float("nan")), "convert --gamma nan -o a.cal", 2),
    (lambda: Ramp().save("a.what"), "convert --gamma 1 -o a.what", 2),
    (lambda: libcolor.calibrate(PROFILE, "rec709"), f"calibrate {PROFILE} --target rec709 -o a.cal", 2),
    (lambda: libcolor.calibrate(model(), 2, ambient=-1),
     f"calibrate {PROFILE} --target 2 --ambient=-1 -o a.cal", 2),
])
def test_errors_have_the_commands_message_in_pythons_terms(gammalut, call, line, status):
    with pytest.raises(libcolor.Error) as caught:
        call()
    assert as_flags(f"error: {caught.value}") in gammalut(line, status).stderr
    assert "--" not in str(caught.value)
    assert not list(Path().glob("a.*"))
    assert pickle.loads(pickle.dumps(caught.value)).args == caught.value.args


@pytest.mark.parametrize("option", [{"bits": 6}, {"points": 17}, {"format": "csv"}, {"caps": "amdgpu"}])
def test_an_outputs_option_is_not_passed_over_by_calibrate(option):
    for display in PROFILE, Readings(LEVELS, luminance=LIGHT), model():
        with pytest.raises(TypeError, match=next(iter(option))):
            libcolor.calibrate(display, 2.2, **option)


def test_a_model_says_what_it_may_have_misread_or_assumed():
    greys = model()
    with pytest.warns(libcolor.Warning, match="three greys"):
        assert greys.light([1, 0, 0])[:, 1] == pytest.approx([257, 1, 1], rel=1e-3)
    with pytest.warns(libcolor.Warning, match="primaries were not measured"):
        greys.light([[0, 0, 1]])
    assert greys.light([0, 0.5, 1])[:, 1] == pytest.approx([1, 65, 257], rel=1e-3)
    assert greys.level_for([0.9995, 65, 257.1]) == pytest.approx([0, 0.5, 1], abs=1e-3)


def test_a_warning_is_the_commands_and_points_at_the_caller(gammalut):
    rows = "".join(f"{code},{1 + code * code}\n" for code in range(0, 251, 10))
    Path("short.csv").write_text("Level,Luminance\n" + rows)
    with pytest.warns(libcolor.Warning) as caught:
        libcolor.read_readings("short.csv")
    assert caught[0].filename == __file__
    assert as_flags(f"warning: {caught[0].message}\n") in gammalut("fit short.csv").stderr


def test_a_wild_reading_is_named_and_fails_strict():
    with pytest.warns(libcolor.Warning, match="line 9"):
        fit = libcolor.fit(Readings(LEVELS, luminance=np.where(LEVELS == 0.5, 200, LIGHT)))
    assert [outlier[:2] for outlier in fit.outliers] == [(0, 8)]
    with pytest.raises(libcolor.Error, match="wild"):
        libcolor.calibrate(fit.model, 2.2, strict=True)


def test_readings_are_not_saved_over(monkeypatch):
    fit = libcolor.fit(libcolor.read_readings("data/simulated-photometer.csv"))
    monkeypatch.chdir("data")
    with pytest.raises(libcolor.Error, match="is an input"):
        libcolor.calibrate(fit.model, "linear").adjust(gamma=1.1).save("simulated-photometer.csv")


@pytest.mark.parametrize("values", [
    *(LIGHT.astype(kind) for kind in ("f2", "f4", ">f8", "g", "u2", "i8", "O")), np.repeat(LIGHT, 2)[::2],
    LIGHT[::-1].copy()[::-1], tuple(LIGHT), [Fraction(value) for value in LIGHT], np.ma.array(LIGHT)])
def test_any_real_array_will_do(values):
    levels = np.asfortranarray(np.column_stack([LEVELS] * 3), dtype="f4")
    np.testing.assert_allclose(Readings(levels, luminance=values).luminance, LIGHT)


@pytest.mark.parametrize("bad", [
    0.5, [], [[]], "text", ["0", "1"], [0, None], [[0, 1], [1]], np.zeros((3, 17)), np.zeros((17, 3, 1)),
    {0: 1}, LEVELS + 0j, LEVELS > 0.5, np.ma.masked_equal(LEVELS, 0.5), [0, 10 ** 400],
    *(np.where(LEVELS == 0.5, value, LEVELS) for value in (np.nan, np.inf, 1e300))])
@pytest.mark.parametrize("call", [
    lambda bad: Readings(bad, luminance=LIGHT), lambda bad: Readings(LEVELS, luminance=bad),
    lambda bad: Readings(LEVELS, xyz=bad), Ramp, lambda bad: Ramp().table(bad)])
def test_bad_arrays(call, bad):
    with pytest.raises(libcolor.Error):
        call(bad)


@pytest.mark.parametrize("call, words", [
    (lambda: Readings(LEVELS * 255, luminance=LIGHT), "levels run 0..255"),
    (lambda: Readings(LEVELS), "xyz or luminance"),
    (lambda: Readings(LEVELS, luminance=LIGHT[1:]), "17 levels and 16 readings"),
    (lambda: libcolor.fit(Readings([1], luminance=[80])), "readings"),
    (lambda: libcolor.fit([]), "no readings"),
    (lambda: libcolor.calibrate(model(), None), "`target`"),
    (lambda: libcolor.calibrate(model(), True), "`target`"),
    (lambda: Ramp().table(-1), "`points`"),
    (lambda: Ramp().table(10 ** 12), "`points`"),
    (lambda: Ramp().table([0.5]), "two or more ascending positions"),
    (lambda: Ramp().table([1, 0]), "ascend"),
    (lambda: Ramp().adjust(video_levels=True).adjust(video_levels=True), "already"),
    (lambda: Ramp().save("a.cal\0.txt"), "null"),
    (lambda: libcolor.read_ramp(b"\xff.icc"), r"\.icc"),
    (lambda: Ramp()([0.1, 0.2]), "last axis of 3"),
    (lambda: Ramp()(np.uint8([0, 128, 255])), "divide 8-bit codes"),
    (lambda: Ramp()(float("nan")), "finite"),
    (lambda: Ramp().adjust(gain=(1, 0, 0)).inverse(), "no inverse"),
    (lambda: model().level_for([100, 300]), "no luminance of 300"),
    (lambda: libcolor.calibrate(Readings(LEVELS, luminance=LIGHT), 2, loaded=Ramp()), "`loaded`"),
    (lambda: Readings(LEVELS, LIGHT), "`luminance=`"),
    (lambda: Ramp()(np.ones((3, 8, 8))), "moveaxis"),
    (lambda: Ramp().table(256.0), "Give an int"),
    (libcolor.sdr_in_hdr, "`slider`"),
    (lambda: libcolor.sdr_in_hdr(slider=30).save("a.icm"), "`peak_luminance`"),
    (lambda: libcolor.report(PROFILE, PROFILE), "is an input"),
    (lambda: libcolor.report([PROFILE] * 3, target=2, verify=True), "3 passes"),
    (lambda: libcolor.chart(3), "`patches`"),
    (lambda: libcolor.refine(lambda rgb: 1.0, 2.2), "photometer=True"),
    (lambda: libcolor.refine(lambda rgb: None, 2.2), "the meter's reading"),
    (lambda: libcolor.batch(PROFILE, "out", "jpeg"), "jpeg"),
])
def test_mistakes(call, words):
    with pytest.raises(libcolor.Error, match=words):
        call()


@pytest.mark.parametrize("call", [
    lambda: libcolor.fit(Ramp()), lambda: libcolor.calibrate(Ramp(), 2.2), lambda: libcolor.check(None),
    lambda: libcolor.verify(None, 2.2), lambda: libcolor.read_ramp(3), libcolor.Model,
    lambda: libcolor.batch(PROFILE, "out", "cal", gama=2), lambda: libcolor.report(Ramp(), target=2.2)])
def test_wrong_types(call):
    with pytest.raises(TypeError):
        call()


def test_printing():
    ramp = copy.deepcopy(libcolor.read_ramp(PROFILE).adjust(gamma=1.1))
    assert repr(ramp) == "<libcolor.Ramp from simulated-lcd.icc: gamma adjustment 1.1>"
    assert "17 of luminance, in cd/m2" in repr(Readings(LEVELS, luminance=LIGHT))
    assert repr(model()) == "<libcolor.Model: luminance from 1 to 257>"


def interrupt_when(ready):
    """From a Python thread, which can run only while the call has released the interpreter's lock."""
    def wait():
        ready()
        os.kill(os.getpid(), signal.SIGINT)
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts with it ignored
    threading.Thread(target=wait, daemon=True).start()


def test_a_call_that_would_never_end_is_interrupted():
    os.mkfifo("pipe")
    writers = []
    with pytest.raises(KeyboardInterrupt):
        interrupt_when(lambda: writers.append(open("pipe", "wb")))
        libcolor.read_ramp("pipe")
    writers[0].close()
    assert libcolor.read_ramp(PROFILE).table(2).shape == (2, 3)


def test_batch_is_interrupted():
    def first_output():
        while not list(Path().glob("out/*.cal")):
            time.sleep(0.01)

    Path("in").mkdir()
    for number in range(2000):
        os.link("data/simulated-lcd.ti3", f"in/{number}.ti3")
    with pytest.raises(KeyboardInterrupt):
        interrupt_when(first_output)
        libcolor.batch("in", "out", "cal", target=2.2, jobs=2)
    assert 0 < len(list(Path().glob("out/*.cal"))) < 2000
