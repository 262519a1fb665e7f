#!/usr/bin/env python3
"""Holds the README and the pages in docs/ to the running program.

  ```console   Each "$ command" is run, and must print the lines under it (standard output and error).
               A line "..." stands for any lines. A last line "[exit code 1]" expects that code.
  ```sh        The block is run, and must succeed. Its output is not compared.
  ```c, ```cpp The block must be a quotation from a file in tools/examples. "// ..." stands for any lines.
  <!-- not run: needs a meter -->   On the line above a block, this leaves it out.

Each page runs in a folder of its own, beside a copy of data/. Every link must lead to a file and a heading.
GAMMALUT_FOLDER names the folder of another gammalut to test.
"""

import argparse
import concurrent.futures
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BLOCK = re.compile(r"^(?P<skip><!-- not run: .+ -->\n+)?```(?P<kind>\w*)\n(?P<body>(?:.*\n)*?)```$", re.M)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.M)
NUMBER = re.compile(r"([-+]?\d+(?:\.\d+)?)")
DURATION = re.compile(r"\bin [\d.]+ s\b")
GAP = "..."
TIMEOUT_SECONDS = 120

# `tools/dev run` is gammalut. Its other commands would build, or start this test again.
DEV = '#!/bin/sh\n[ "$1" != run ] || { shift; exec gammalut "$@"; }\n[ "$1" = test ]\n'
# These would reach an instrument or the system, if a block lost its mark. no-instruments has spotread.
BARRED = ["dispcal", "dispread", "dispwin", "sudo"]


class Sandbox:
    """A folder like the top of a checkout, with no way to a meter, a desktop or the user's home."""

    def __init__(self, folder):
        self.folder = folder
        for name in ["data", "tools/examples"]:
            shutil.copytree(ROOT / name, folder / name)
        (folder / "build").mkdir()
        self.add_program("tools/dev", DEV)
        for name in BARRED:
            self.add_program(f".barred/{name}", f"#!/bin/sh\necho 'no example may run {name}' >&2\nexit 1\n")
        path = [
            Path(os.environ.get("GAMMALUT_FOLDER", ROOT / "build/release/tools/gammalut")).resolve(),
            folder / ".barred",
            ROOT / "tests/support/no-instruments",
            os.environ["PATH"],
        ]
        self.environment = {
            "PATH": ":".join(map(str, path)),
            "HOME": str(folder),
            "LC_ALL": "C.UTF-8",
            "LIBCOLOR_DRI": "/nonexistent",
            "DBUS_SESSION_BUS_ADDRESS": "disabled:",
            "DBUS_SYSTEM_BUS_ADDRESS": "disabled:",
        }

    def add_program(self, name, text):
        file = self.folder / name
        file.parent.mkdir(exist_ok=True)
        file.write_text(text)
        file.chmod(0o755)

    def run(self, script):
        """The exit code, and the lines that a page would show."""
        done = subprocess.run(
            ["timeout", str(TIMEOUT_SECONDS), "bash", "-e", "-c", script],
            cwd=self.folder,
            env=self.environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
        lines = [line.rstrip() for line in done.stdout.decode(errors="replace").splitlines()]
        return done.returncode, lines + ([f"[exit code {done.returncode}]"] if done.returncode else [])


def same_words(shown, real):
    return NUMBER.sub("0", shown).split() == NUMBER.sub("0", real).split()


def close(shown, real):
    """Last digits differ between processors: by 0.5%, or by 2 in the last decimal. Small counts are exact."""
    decimals = len(shown.partition(".")[2])
    allowed = max(0.005 * abs(float(shown)), 2.5 * 10**-decimals if decimals else 0)
    return abs(float(shown) - float(real)) <= allowed


def same_line(shown, real):
    shown, real = (DURATION.sub("in some time", line) for line in (shown, real))
    return same_words(shown, real) and all(map(close, NUMBER.findall(shown), NUMBER.findall(real)))


def align(shown, real, same):
    """`shown` with each line replaced by its match in `real`, or None where they do not match."""
    if not shown:
        return None if real else []
    if shown[0] == GAP:
        rests = (align(shown[1:], real[start:], same) for start in range(len(real) + 1))
        return next(([GAP] + rest for rest in rests if rest is not None), None)
    rest = align(shown[1:], real[1:], same) if real and same(shown[0], real[0]) else None
    return None if rest is None else real[:1] + rest


def is_quotation(code):
    wanted = [GAP, *(re.sub(r"^(// \.\.\.|/\* \.\.\. \*/)$", GAP, line) for line in code_lines(code)), GAP]
    examples = (ROOT / "tools/examples").iterdir()
    return any(align(wanted, code_lines(file.read_text()), str.__eq__) for file in examples)


def code_lines(code):
    return [line.strip() for line in code.splitlines() if line.strip()]


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text()), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


class Page:
    def __init__(self, path):
        self.path = path
        self.text = path.read_text()
        self.problems = []
        self.examples = 0

    def complain(self, offset, problem, lines=()):
        line = self.text.count("\n", 0, offset) + 1
        self.problems.append("\n    ".join([f"{os.path.relpath(self.path)}:{line}: {problem}", *lines]))

    def check_links(self):
        prose = BLOCK.sub(lambda block: " " * len(block[0]), self.text)
        for link in re.finditer(r"\]\((?!\w+:)([^)#\s]*)(?:#([^)\s]*))?\)", prose):
            target = self.path.parent / link[1] if link[1] else self.path
            if not target.exists():
                self.complain(link.start(), f"there is no file {link[1]}")
            elif link[2] and link[2] not in anchors(target):
                self.complain(link.start(), f"{target.name} has no heading for #{link[2]}")

    def check_console(self, block, sandbox, update):
        """Returns the block's text, with the output that the commands really gave."""
        if not block["body"].startswith("$ "):
            self.complain(block.start(), 'a console block must start with "$ "')
        body = ""
        for command in COMMAND.finditer(block["body"]):
            shown = command[2].splitlines()
            code, real = sandbox.run(command[1])
            # A gap may not hide a failure, and an update may not accept one.
            expected_exit = code == 0 or shown[-1:] == real[-1:]
            matched = align(shown, real, same_line)
            if not expected_exit or (matched is None and not update):
                self.complain(block.start("body") + command.start(), "the command now prints this:", real)
            lines = (matched or align(shown, real, same_words) or real) if expected_exit else shown
            body += "".join(f"{line}\n" for line in [f"$ {command[1]}", *lines])
        return f"```console\n{body or block['body']}```"

    def check_block(self, block, sandbox, update):
        """Returns the block as an update would write it."""
        if block["skip"] or block["kind"] not in ["console", "sh", "c", "cpp"]:
            return block[0]
        self.examples += 1
        if block["kind"] == "console":
            return self.check_console(block, sandbox, update)
        if block["kind"] == "sh":
            code, lines = sandbox.run(block["body"])
            if code != 0:
                self.complain(block.start(), "the block fails:", lines)
        elif not is_quotation(block["body"]):
            self.complain(block.start(), "this code is in no file of tools/examples")
        return block[0]

    def check(self, update):
        self.check_links()
        with tempfile.TemporaryDirectory(prefix="libcolor-") as folder:
            sandbox = Sandbox(Path(folder))
            updated = BLOCK.sub(lambda block: self.check_block(block, sandbox, update), self.text)
        if update and updated != self.text:
            self.path.write_text(updated)
        return self


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("pages", nargs="*", type=Path, help="the default is all")
    parser.add_argument("--update", action="store_true", help="write the real output into the console blocks")
    arguments = parser.parse_args()
    paths = arguments.pages or [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
    # Processes, since a program that one thread is writing cannot be started while another thread forks.
    with concurrent.futures.ProcessPoolExecutor() as pool:
        pages = list(pool.map(Page.check, map(Page, paths), [arguments.update] * len(paths)))
    problems = [problem for page in pages for problem in page.problems]
    for problem in problems:
        print(problem)
    examples = sum(page.examples for page in pages)
    print(f"{len(pages)} pages, {examples} examples, {len(problems)} problems")
    if problems:
        print("If the new output is right, `tests/manual.py --update` writes it into the pages.")
    return 1 if problems or not (examples or arguments.pages) else 0


if __name__ == "__main__":
    sys.exit(main())
