"""A pickle gives the same results as its original, bit for bit, without its files and in another process."""
import multiprocessing
import pickle
import shutil
import warnings
from concurrent.futures import ProcessPoolExecutor
from operator import methodcaller
from pathlib import Path

import numpy as np
import pytest

import libcolor

LCD = "data/simulated-lcd.ti3"
PROFILE = "data/simulated-lcd.icc"


def results(thing):
    if isinstance(thing, libcolor.Ramp):
        page = libcolor.report(thing)
        if libcolor.check(thing).format == "mhc2":
            return page, thing.outcome, thing.findings
        return page, thing.outcome, thing.findings, thing(np.linspace([0] * 3, [1] * 3, 999)).tobytes()
    if isinstance(thing, libcolor.Readings):
        loaded = thing.loaded and results(thing.loaded)
        return repr(thing), thing.levels.tobytes(), thing.luminance.tobytes(), loaded
    return thing.parameters, thing.findings, results(libcolor.calibrate(thing, "srgb"))


def measured():
    """From a noisy meter, which fails once."""
    display, random, passes = libcolor.fit(LCD).model, np.random.default_rng(1), []
    count = iter(range(1000))

    def meter(rgb):
        if next(count) == 10:
            raise OSError("unplugged")
        return display.light([rgb])[0] * random.normal(1, 0.002, 3)

    with pytest.raises(OSError):
        libcolor.refine(meter, 2.2, passes=passes, patches=24, budget=48)
    broken_off = passes[0]
    return [broken_off, libcolor.refine(meter, 2.2, passes=passes, patches=24, budget=48), *passes]


def one_of_each():
    ramp = libcolor.read_ramp(PROFILE)
    ramp.save("data/first.cal")
    Path("data/short.csv").write_text("Level,Luminance\n" + "".join(
        f"{code},{1 + code * code / 300}\n" for code in range(0, 251, 10)))
    through = libcolor.read_readings("data/short.csv", loaded=ramp)
    few = libcolor.chart(like=LCD)
    return [libcolor.Ramp(), libcolor.Ramp([0, 0.3, 1]), ramp.adjust(temperature=5000).inverse(), through,
            through.loaded, libcolor.fit(through), libcolor.calibrate(PROFILE, "bt1886"),
            libcolor.calibrate("data/short.csv", 2, loaded="data/first.cal"),
            libcolor.fit(libcolor.Readings(few, 0.9 * libcolor.fit(LCD).model.light(few)), like=LCD),
            libcolor.calibrate(libcolor.read_readings("data/simulated-oled.ti3"), "srgb", gamut="srgb"),
            libcolor.sdr_in_hdr(PROFILE, slider=10), *measured()]


def test_pickles_need_no_files_and_repeat_no_warning():
    with pytest.warns(libcolor.Warning):
        things = one_of_each()
        expected = [results(thing) for thing in things]
    shutil.rmtree("data")
    copies = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(things, 0))))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", libcolor.Warning)
        assert [results(copy) for copy in copies] == expected


@pytest.mark.filterwarnings("ignore::libcolor.Warning")
def test_a_spawned_process_takes_them_and_gives_them_back():
    readings = libcolor.read_readings(LCD)
    refined = measured()[1]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        fit = pool.submit(libcolor.fit, readings).result()
        ramp = pool.submit(libcolor.calibrate, fit, 2.2, white="D65").result()
        tables = list(pool.map(methodcaller("table", 1024), [ramp, refined]))
    assert results(fit) == results(libcolor.fit(readings))
    assert (tables[0] == libcolor.calibrate(LCD, 2.2, white="D65").table(1024)).all()
    assert (tables[1] == refined.table(1024)).all()


def test_a_pickle_keeps_strict_and_its_inputs_safe():
    ramp = pickle.loads(pickle.dumps(libcolor.calibrate("data/simulated-hdr.ti3", "pq", strict=True)))
    with pytest.warns(libcolor.Warning), pytest.raises(libcolor.Error, match="`strict`"):
        ramp.save("a.cal")
    with pytest.raises(libcolor.Error, match="is an input"):
        ramp.save("data/simulated-hdr.ti3", format="cal")


def test_a_pickle_from_another_version_is_refused():
    version = libcolor.__version__.encode()
    with pytest.raises(libcolor.Error, match="no format for storage"):
        pickle.loads(pickle.dumps(libcolor.Ramp()).replace(version, b"9" * len(version)))
