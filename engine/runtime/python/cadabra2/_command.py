"""The commands `cadabra2` and `cadabra2python`, with the arguments that Cadabra's take."""

from __future__ import annotations

import codeop
import os
import sys
import tokenize
import traceback
from typing import Any, NoReturn

import _cdbls

from . import _children, _importing, _requests, _tools
from ._kernel import Kernel
from ._lowered import python_of
from ._properties import Property

USAGE = """\
usage: cadabra2 [OPTION]... [FILE]... [ARGUMENT]...

Runs Cadabra files on the cdbls engine. Without a file, reads statements from a prompt.

  -i, --interactive        go on to the prompt after the files
  -q, --quiet              print no greeting at the prompt
  -n, --no-color           use no colours (cdbls uses none here anyway)
  -w, --ignore-semicolons  let a final `;` print nothing
  -V, --version            print the version
  -h, --help               print this
"""
LONG_OPTIONS = {
    "--interactive": "i",
    "--quiet": "q",
    "--no-color": "n",
    "--no-colour": "n",
    "--nocolor": "n",
    "--nocolour": "n",
    "--ignore-semicolons": "w",
    "--verbose": "v",
    "--version": "V",
    "--help": "h",
}
VERSION = f"cdbls, in the place of Cadabra {Kernel.version}"
PROMPT_FILE = "<stdin>"


def cadabra2() -> None:
    options, files, arguments = _parse(sys.argv[1:])
    if options & {"h", "V"}:
        print(USAGE if "h" in options else VERSION)
        return
    if "PYTHONIOENCODING" not in os.environ and hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding="utf-8")
    names = _importing.enter_script(files[0] if files else PROMPT_FILE, arguments, [])
    if "w" in options:
        names["__cdb_show__"] = lambda value: None
    has_failed = not all(_run_file(file, names) for file in files)
    if "i" in options or not files:
        if "q" not in options:
            print(f"{VERSION}. End with exit(), or with the end of the input.")
        _prompt(names)
    elif has_failed:
        sys.exit(1)


def cadabra2python() -> None:
    arguments = sys.argv[1:]
    if len(arguments) not in (1, 2) or arguments[0].startswith("-"):
        _refuse("usage: cadabra2python FILE.cdb [FILE.py]")
    try:
        python = "#!/usr/bin/env python3\n" + _tools.cdb2python(arguments[0])
        if len(arguments) == 1:
            sys.stdout.buffer.write(python.encode())
        elif os.path.exists(arguments[1]) and os.path.samefile(*arguments):
            _refuse(f"cadabra2python: {arguments[1]} is the input")
        else:
            with open(arguments[1], "w", encoding="utf-8") as output:
                output.write(python)
    except (ImportError, OSError, SyntaxError) as error:
        sys.exit(f"cadabra2python: {error}")


def _parse(words: list[str]) -> tuple[set[str], list[str], list[str]]:
    """The options, the files, and what is left for the script's `sys.argv`."""
    options: set[str] = set()
    files: list[str] = []
    for at, word in enumerate(words):
        letters = set(LONG_OPTIONS.get(word, word[1:])) if word.startswith("-") else set()
        if letters and letters <= set(LONG_OPTIONS.values()):
            options |= letters
        elif word.startswith("-") and not files:
            _refuse(f"cadabra2: there is no option {word}\n\n{USAGE}")
        elif not files or word.endswith(".cdb"):
            files.append(word)
        else:
            return options, files, words[at:]
    return options, files, []


def _refuse(message: str) -> NoReturn:
    print(message, file=sys.stderr)
    sys.exit(2)


def _run_file(file: str, names: dict[str, Any]) -> bool:
    """Whether it reached its end."""
    try:
        if file.endswith(".py"):
            with tokenize.open(file) as source:
                python = source.read()
        else:
            python = python_of(_requests.lower(file, is_imported=False), file)
    except (ImportError, OSError) as error:
        _refuse(f"cadabra2: {error}")
    except SyntaxError as error:
        _report(error)
        return False
    names["__file__"] = file
    _children.expect(file, python)
    try:
        exec(_importing.compiled(python, file), names)
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        sys.exit(130)
    except Exception as error:
        _report(error)
        return False
    return True


def _prompt(names: dict[str, Any]) -> None:
    is_terminal = sys.stdin.isatty()
    if is_terminal and sys.platform != "win32":
        try:
            # Importing it gives `input` a history.
            _cdbls.standard_module("readline")
        except ImportError:
            pass
    text = ""
    while True:
        try:
            line = input((". " if text else "> ") if is_terminal else "")
            if text and _ends_block(text, line):
                _try_statement(text + "\n", names, is_last=True)
                text = ""
            text += line + "\n"
            if _try_statement(text, names, is_last=False):
                text = ""
        except EOFError:
            _try_statement(text + "\n", names, is_last=True)
            return
        except KeyboardInterrupt:
            print("\nInterrupted.", file=sys.stderr)
            text = ""
        sys.stdout.flush()


def _ends_block(text: str, line: str) -> bool:
    """Input from a file has no blank line after a block: there the next statement ends it."""
    word = line.partition(":")[0].partition(" ")[0]
    is_new = line[:1] not in ("", " ", "\t", "#") and word not in (
        "else",
        "elif",
        "except",
        "finally",
    )
    return (
        is_new and not _requests.is_unfinished(text) and not text.splitlines()[-1].startswith("@")
    )


def _try_statement(text: str, names: dict[str, Any], is_last: bool) -> bool:
    """Runs it and returns True, unless more lines of it are to come."""
    try:
        if not is_last and _requests.is_unfinished(text):
            return False
        python = python_of(_requests.lower(PROMPT_FILE, text), PROMPT_FILE)
        if not is_last and not _is_complete(python, text):
            return False
        try:
            code = compile(python, PROMPT_FILE, "eval", dont_inherit=True)
        except SyntaxError:
            code = _importing.compiled(python, PROMPT_FILE)
        value = eval(code, names)
        if value is not None and not isinstance(value, Property):
            names["_"] = value
            eval("__cdb_show__(_)", names)
    except Exception as error:
        _report(error)
    return True


def _is_complete(python: str, text: str) -> bool:
    """As at Python's own prompt, a block ends with a blank line. `f(x) := ...` is no block."""
    is_definition = python.startswith("def ") and not text.startswith("def ")
    return is_definition or codeop.compile_command(python[:-1], PROMPT_FILE, "single") is not None


def _report(error: Exception) -> None:
    """Python's traceback, without the frames of cdbls, or the columns, which lowering has moved."""
    sys.stdout.flush()
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if not frame.filename.startswith((_cdbls.EMBEDDED, "<frozen"))]
    if own:
        print("Traceback (most recent call last):", file=sys.stderr)
        traceback.print_list([traceback.FrameSummary(f.filename, f.lineno, f.name) for f in own])
    print(*traceback.format_exception_only(type(error), error), sep="", end="", file=sys.stderr)
