"""The argument parser, flags made from a control's fields, and messages in terms of flags."""

import argparse
import dataclasses
import inspect
import math
import re
import textwrap
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NoReturn

from optimalcutpoints_py.commands.destinations import write_standard_output
from optimalcutpoints_py.core.arguments import suggestion
from optimalcutpoints_py.core.errors import DataWarning, InputError, listing, quoted, warn
from optimalcutpoints_py.core.version import VERSION

_QUOTED = r"""(?<!\w)(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")(?!\w)"""
_ARGUMENT = re.compile(
    rf"{_QUOTED}|(?<![\w-])(?P<call>control_\w+\()?(?P<name>[A-Za-z]\w*)"
    rf"(?P<equals>=(?P<value>{_QUOTED}|[\w+-]+(?:\.\d+)?)?)?(?(call)\))(?P<rule>(?= must ))?"
    r"(?P<idle>(?=(?: and \w+)* had no effect))?"
)

_IN_A_COMMAND = {
    "The table of to_frame()": "The CSV or JSON output",
    "to_frame()": "the CSV or JSON output",
    "; see n and n_missing": "",
    "counts (the subjects that each row stands for) or weights": "--counts or --weights",
    "help(control_cutpoints)": "--help-all",
    "Use optimal_cutpoints": "Leave out --model",
    "or optimal_cutpoints": "or no --model",
    "such as optimal_cutpoints": "such as optimalcutpoints without --model",
    "the result's pvalue": "the p-value that is stated with the rule",
    "declare their order with pandas.Categorical(values, grades, ordered=True) or a polars Enum": (
        "list them in order after --grades"
    ),
}


def flag_of(name: str) -> str:
    """Give the flag of a Python argument: ``ci_SeSp`` is ``--ci-SeSp``."""
    return "--" + name.replace("_", "-")


def number(text: str) -> float:
    """Read a flag's number, which has a decimal point in every locale."""
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if math.isnan(value):
        raise argparse.ArgumentTypeError(
            f"{quoted(text.strip())} is not a number; write it like 0.85, and put spaces "
            "between several"
        )
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


def name_among(names: Iterable[str]) -> Callable[[str], str]:
    """Spell a typed name as the library does. An unknown one is left for its error."""
    by_key = {_key(name): name for name in names}
    return lambda text: by_key.get(_key(text), text)


def names_among(names: Iterable[str], typed: Sequence[str]) -> list[str]:
    """Spell several names, which may also be joined by commas."""
    return list(map(name_among(names), " ".join(typed).replace(",", " ").split()))


def _key(name: str) -> str:
    return re.sub(r"[._]", "-", name).lower()


class _Help(argparse.RawDescriptionHelpFormatter):
    def _split_lines(self, text: str, width: int) -> list[str]:
        return textwrap.wrap(" ".join(text.split()), width, break_on_hyphens=False)


class _ShortHelp(argparse.Action):
    def __init__(self, option_strings: Sequence[str], **options: Any) -> None:
        super().__init__(option_strings, nargs=0, default=argparse.SUPPRESS, **options)

    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        write_standard_output(parser.format_usage() + self.const, for_reading=True)
        parser.exit()


class Parser(argparse.ArgumentParser):
    """A parser whose errors are one line, and which takes R's and Python's spelling of a flag."""

    def __init__(self, program: str, short_help: str, description: str, epilog: str) -> None:
        super().__init__(
            prog=program,
            usage="%(prog)s FILE --marker COLUMN --status COLUMN --tag-healthy VALUE",
            description=description,
            epilog=epilog,
            formatter_class=_Help,
            allow_abbrev=False,
            add_help=False,
        )
        self.add_argument(
            "-h", "--help", action=_ShortHelp, const=short_help, help="Show the common flags."
        )
        self.add_argument("--help-all", action="help", help="Show this list.")
        self.add_argument("--version", action="version", version=f"%(prog)s {VERSION}")

    @property
    def known_flags(self) -> list[str]:
        return [flag for action in self._actions for flag in action.option_strings]

    @property
    def writes_tables(self) -> bool:
        return "docx" in (self._option_string_actions["--format"].choices or ())

    def format_help(self) -> str:
        for action in self._actions:  # some descriptions come from the library's docstrings
            action.help = self.in_flags(action.help or "")
        return super().format_help()

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message.removeprefix('argument ')}. See --help.")

    def parse(self, arguments: Sequence[str]) -> argparse.Namespace:
        """Parse a command line."""
        end = arguments.index("--") if "--" in arguments else len(arguments)
        words = list(map(self._standard, arguments[:end]))
        parsed = self.parse_args([*words, *arguments[end:]])
        self._warn_of_repeats(words, parsed)
        return parsed

    def _warn_of_repeats(self, words: Sequence[str], parsed: argparse.Namespace) -> None:
        """Of a flag that holds one value, under any of its names, argparse keeps the last."""
        flags = [word.partition("=")[0] if word.startswith("--") else word[:2] for word in words]
        for action in self._actions:
            typed = [flag for flag in flags if flag in action.option_strings]
            if isinstance(action, argparse.BooleanOptionalAction) and len(set(typed)) > 1:
                last = typed[-1]
                typed[-1] = " or ".join(action.option_strings)
            elif isinstance(action, argparse._StoreAction) and len(typed) > 1:
                value = getattr(parsed, action.dest)
                last = listing(value) if isinstance(value, list) else quoted(value)
            else:
                continue
            times = "twice" if len(typed) == 2 else f"{len(typed)} times"
            hint = " Put several after one flag." * (action.nargs == "+")
            warn(f"{typed[-1]} was given {times}; only the last counts: {last}.{hint}", DataWarning)

    def _print_message(self, message: str, file: Any = None) -> None:
        """Only the help and the version come here, and argparse would hide a failed write."""
        write_standard_output(message, for_reading=True)

    def _standard(self, argument: str) -> str:
        if re.match(r"-(\.?\d|(inf|ve)$)", argument, re.IGNORECASE):
            return f" {argument}"  # or argparse would take -1e-3, and the status -ve, for flags
        if not re.match(r"--[^\W\d]", argument):
            return argument
        flag, equals, value = argument.partition("=")
        by_key = {_key(known): known for known in self.known_flags}
        key = _key(flag)
        if key not in by_key:
            longer = [known for other, known in by_key.items() if other.startswith(key)]
            hint = suggestion(flag, longer or self.known_flags) or " See --help-all."
            if key == "--x":  # R's name for the marker
                hint = " Did you mean '--marker'?"
            raise InputError(f"There is no option {quoted(flag)}.{hint}")
        return by_key[key] + equals + value

    def in_flags(self, message: str) -> str:
        """Reword a message of the library, which names Python's arguments, for a command line."""
        known = set(self.known_flags)

        def reworded(match: re.Match[str]) -> str:
            name, value = match["name"], match["value"]
            if name is None or flag_of(name) not in known:
                return match[0]
            if match["idle"] is not None:  # a switch that is on by default was turned off
                return flag_of(f"no_{name}" if flag_of(f"no_{name}") in known else name)
            is_plain_word = name.isalpha() and (name.islower() or name.istitle() or name.isupper())
            is_subject = match["rule"] is not None and match.start() == 0
            if is_plain_word and not (match["equals"] or is_subject):
                return match[0]
            if value in (None, "True"):
                return flag_of(name)
            if value == "False":
                return flag_of(f"no_{name}")
            bare = value[1:-1] if re.fullmatch(_QUOTED, value) else value
            needs_no_quotes = re.fullmatch(r"[\w+-][\w.+-]*", bare)
            return f"{flag_of(name)} {bare if needs_no_quotes else repr(bare)}"

        return " ".join(_ARGUMENT.sub(reworded, without_python(message)).split())


def without_python(text: str) -> str:
    """Replace the library's pointers to its own functions."""
    for python, words in _IN_A_COMMAND.items():
        text = text.replace(python, words)
    return text


def described_parameters(documented: object) -> dict[str, str]:
    """Give each parameter's description from a numpydoc docstring."""
    section = (inspect.getdoc(documented) or "").partition("Parameters\n----------\n")[2]
    entries = re.findall(
        r"^(\w[\w, ]*) : .*\n((?:    .*\n)+)", section.split("\n\n")[0] + "\n", re.M
    )
    return {
        name.strip(): " ".join(text.replace("`", "").split())
        for names, text in entries
        for name in names.split(",")
    }


def add_control_flags(
    group: Any, control: Any, help_texts: Mapping[str, str], choices: Mapping[str, Sequence[str]]
) -> None:
    """Give every field of a control a flag, so that a new option needs no change here."""
    for field in dataclasses.fields(control):
        default, text = field.default, help_texts.get(field.name, "")
        kind: dict[str, Any] = {"type": number, "metavar": "N" if field.type is int else "X"}
        if isinstance(default, bool):
            kind = {"action": argparse.BooleanOptionalAction if default else "store_true"}
            text += " On by default." * default
        elif isinstance(default, tuple):
            kind |= {"nargs": 2, "metavar": ("LOW", "HIGH")}
            text += f" Default: {' '.join(map(str, default))}."
        else:
            if isinstance(default, str):
                names = choices.get(field.name, ())
                kind = {"metavar": "NAME", "type": name_among(names)}
                text += f" One of {', '.join(names)}." * bool(names)
            text += f" Default: {default}."
        group.add_argument(flag_of(field.name), default=None, help=text.replace("%", "%%"), **kind)


def defaults_of(function: Callable[..., object]) -> dict[str, Any]:
    """Give the default of each of a function's arguments."""
    return {name: one.default for name, one in inspect.signature(function).parameters.items()}


def given(arguments: argparse.Namespace, names: Sequence[str]) -> dict[str, Any]:
    """Pick the options that the user set, leaving the rest to the library's defaults."""
    values = {name: getattr(arguments, name, None) for name in names}
    return {name: value for name, value in values.items() if value is not None}


def control_from(arguments: argparse.Namespace, control: Any) -> dict[str, Any]:
    """Check the control's flags, and give the ``control=`` argument if any was set."""
    options = given(arguments, [field.name for field in dataclasses.fields(control)])
    return {"control": control(**options)} if options else {}
