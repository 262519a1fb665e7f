#!/usr/bin/env python3
"""Records what a gammalut makes of every sample and every file of the corpus.

Each input gets one text file, with each command's exit code, its output and the hash of the table that it
wrote. To see what a change does, record a build from before it and one from after, and run `diff -r`.
"""
import argparse
import hashlib
import os
import re
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# IN stands for the input. A command that names a file `out...` has that file hashed.
COMMANDS = [
    "inspect IN --json",
    "convert IN -o out.dxgi",
    "convert IN -o out.gdi --on-limit clamp",
    "convert IN -o out.cal",
    "convert IN -o out.icc",
    "convert IN -o out.mhc2.icm --peak-luminance 200",
    "convert IN -o out.mem --bits 10 --video-levels",
    "check IN --json",
    "fit IN --json -o out.icc",
    "fit IN",
    "calibrate IN --target 2.2 --json -o out.cal",
    "calibrate IN --target bt1886 --white D65 --black 0.1 --json -o out.icc",
    "calibrate IN --target gsdf --ambient 0.5 --bits 12 -o out.csv",
    "calibrate IN --target pq --json -o out.mhc2.icm",
    "calibrate IN --target srgb --gamut srgb --points 9 --json -o out.3d.cube",
    "calibrate IN --target 2.4 --embedded --gamma 1.1 --json -o out.json",
    "sdr-in-hdr IN --slider 30 -o out.mhc2.icm",
    "verify IN --target 2.2 --json",
    "verify IN --target pq",
    "report IN -o out.html",
    "report IN --verify --target srgb -o out.html",
    "batch IN --target 2.2 --white 6000K --min-contrast 500 --format cal --out-dir out --summary -",
]


def record(gammalut: Path, source: Path) -> bytes:
    lines = []
    for command in COMMANDS:
        with tempfile.TemporaryDirectory() as folder:
            (Path(folder) / source.name).symlink_to(source)
            words = [source.name if word == "IN" else word for word in command.split()]
            done = subprocess.run([gammalut, *words], cwd=folder, capture_output=True)
            lines += [f"$ {command}\nexit {done.returncode}\n".encode(), done.stdout, done.stderr]
            for path in sorted([*Path(folder).glob("out.*"), *Path(folder).glob("out/[!.]*")]):
                # A page is kept whole, without its drawings, so that a diff shows what changed in it.
                if path.suffix == ".html":
                    lines.append(re.sub(rb"<(svg|style).*?</\1>", b"", path.read_bytes(), flags=re.DOTALL))
                digest = hashlib.sha256(path.read_bytes()).hexdigest()
                lines.append(os.fsencode(f"wrote {path.name} {digest}\n"))
    return b"".join(lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("gammalut", type=Path)
    parser.add_argument("folder", type=Path, help="where the records go")
    options = parser.parse_args()
    corpus = Path(os.environ.get("LIBCOLOR_CORPUS", ROOT.parent / "shared/corpus")).resolve()
    if not corpus.is_dir():
        print(f"There is no corpus at {corpus}, so only the samples are recorded.")
    sources = [*corpus.glob("*/**/*"), *ROOT.glob("data/simulated-*"), *ROOT.glob("tests/*/files/*"),
               *ROOT.glob("tests/*/odd/*")]
    options.folder.mkdir(parents=True, exist_ok=True)

    def write(source: Path) -> None:
        name = "-".join(source.parts[-3 if ROOT / "tests" in source.parents else -2:])
        (options.folder / f"{name}.txt").write_bytes(record(options.gammalut.resolve(), source))

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(write, filter(Path.is_file, sources)))


if __name__ == "__main__":
    main()
