#!/usr/bin/env python3
"""Runs clang-tidy on the sources named on standard input, from the project's root.

Most of clang-tidy's time goes to the headers that all sources share, so those of a folder are joined and
read once. Only a pass is taken from that: a complaint comes from a source alone. A pass is remembered by
the hash of all that clang-tidy read, so a folder is checked again only when it or one of its headers changes.
"""
import argparse
import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

Flags = tuple[str, ...]


def read_flags(build: Path) -> Flags:
    """Every flag in a build that shapes the parse, so that they serve any source, built or not."""
    flags = []
    for entry in json.loads((build / "compile_commands.json").read_text()):
        for word in shlex.split(entry["command"].replace(" -isystem ", " -isystem")):
            if word.startswith("-I"):
                flags.append("-I" + os.path.relpath(build / word[2:]))
            elif word.startswith(("-D", "-W", "-std", "-isystem", "-fopenmp")):
                flags.append(word)
    return tuple(dict.fromkeys(flags))


def group_of(source: Path) -> str:
    """Its folder. Stand-ins reuse the names of others, and Highway's kernels include themselves.

    A program's headers are moved when it is joined, which would take them out of their conditions.
    """
    text = source.read_text()
    if "foreach_target" in text or ("\n#ifdef " in text and "\nint main(" in text):
        return str(source)
    return str(source.parent / "absent" if "absent" in source.name else source.parent)


def joinable(source: Path, number: int) -> str:
    """A program gets a namespace of its own after its headers, where main, which comes last, must return."""
    text = source.read_text()
    if not re.search(r"^int w?main\(", text, re.MULTILINE):
        return text
    includes = "".join(re.findall(r"^#include.*\n", text, re.MULTILINE))
    return f"{includes}namespace program{number} {{\n{text.rstrip().removesuffix('}')}return 0;\n}}\n}}\n"


def tidy(source: Path, flags: Flags) -> str:
    """The complaints, or nothing."""
    command = ["clang-tidy", "--quiet", "--config-file=.clang-tidy", str(source), "--", *flags]
    result = subprocess.run(command, capture_output=True, text=True)
    return f"{source}:\n{result.stdout}{result.stderr}" if result.returncode != 0 else ""


def judge(sources: list[Path], flags: Flags, joined: Path) -> str:
    """The complaints about each source. Halving finds them, and parts sources whose names clash."""
    if len(sources) == 1:
        return tidy(sources[0], flags)
    # As one text and not through #include, since some checks look at the main file only.
    joined.write_text("".join(joinable(source, number) for number, source in enumerate(sources)))
    together = tidy(joined, (f"-iquote{sources[0].parent}", *flags))
    if not together:
        return ""
    half = len(sources) // 2
    apart = judge(sources[:half], flags, joined) + judge(sources[half:], flags, joined)
    if not apart:
        first = next((line for line in together.splitlines() if "error:" in line), "")
        print(f"note: slower, since sources from {sources[0]} on cannot be joined: {first}", flush=True)
    return apart


def fingerprint(sources: list[Path], flags: Flags, tool: bytes) -> str:
    """A hash of the tool, the flags, the sources and all their headers. The same in any checkout."""
    includes = "".join(f'#include "{source}"\n' for source in sources)
    command = ["clang++", "-x", "c++", "-E", "-frewrite-includes", "-w", "-iquote.", *flags, "-"]
    # Where this fails, so does clang-tidy, and nothing is remembered.
    text = subprocess.run(command, input=includes.encode(), capture_output=True).stdout
    return hashlib.sha256((tool + " ".join(flags).encode() + text).replace(os.getcwdb(), b".")).hexdigest()


def judge_unless_passed(sources: list[Path], flags: Flags, joined: Path, passes: Path, tool: bytes) -> str:
    mark = passes / fingerprint(sources, flags, tool)
    complaints = "" if mark.exists() else judge(sources, flags, joined)
    if not complaints:
        mark.touch()
    return complaints


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--passes", type=Path, required=True, help="the folder that remembers passes")
    parser.add_argument("build", type=Path)
    options, extra = parser.parse_known_args()
    flags = (*read_flags(options.build), *extra)

    groups: dict[str, list[Path]] = {}
    for source in map(Path, sys.stdin.read().split()):
        groups.setdefault(group_of(source), []).append(source)

    options.passes.mkdir(parents=True, exist_ok=True)
    version = subprocess.check_output(["clang-tidy", "--version"]).split(b"Host CPU")[0]
    tool = version + Path(".clang-tidy").read_bytes() + Path(__file__).read_bytes()
    with ThreadPoolExecutor(options.jobs) as pool:
        jobs = [pool.submit(judge_unless_passed, sources, flags, options.build / f"joined-{number}.cpp",
                            options.passes, tool)
                for number, sources in enumerate(sorted(groups.values(), key=len, reverse=True))]
    complaints = "".join(job.result() for job in jobs)
    print(complaints, end="")
    return 1 if complaints else 0


if __name__ == "__main__":
    sys.exit(main())
