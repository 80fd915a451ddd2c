"""MkDocs hooks: a reference page for each part of the library, and the page of the data sets."""

import importlib
import inspect
import re
import typing
from collections import defaultdict
from pathlib import Path

from griffe import Extension
from mkdocs.structure.files import File

MODULES = [
    "optimalcutpoints_py",
    *(f"optimalcutpoints_py.{name}" for name in ("three_class", "combine", "npi", "classifier")),
    "gsympoint_py",
]
TITLES = {
    "cutpoints": "Cutpoints",
    "study": "Tables, grey zones, sample size",
    "validation": "Validation and AUCs",
    "models": "Fitted distributions",
    "survival": "Censored outcomes",
    "gsympoint": "GsymPoint",
    "simulation": "Simulation",
    "gam": "Non-monotone markers",
    "three_class": "Three classes",
    "combine": "Combining markers",
    "npi": "Predictive inference",
    "classifier": "scikit-learn",
    "files": "Data",
    "core": "Errors and shared parts",
}
DATA_SETS = Path(__file__).parent.parent / "datasets" / "README.md"


def _part(thing):
    package, part, *_ = thing.__module__.split(".")
    if package == "gsympoint_py":
        return part if part == "simulation" else "gsympoint"
    return "files" if part == "datasets" else part


def _classes_in(hint):
    for each in (typing.get_origin(hint) or hint, *typing.get_args(hint)):
        if inspect.isclass(each) and each.__module__.startswith(tuple(MODULES)):
            yield each
        elif each is not hint:
            yield from _classes_in(each)


def _hints(thing):
    """Resolve each annotation that can be; one that only a type checker imports names no result."""
    for name, hint in inspect.get_annotations(thing).items():
        try:
            module = inspect.getmodule(inspect.unwrap(thing))
            yield name, eval(hint, vars(module)) if isinstance(hint, str) else hint
        except NameError:
            continue


def _results(thing):
    """Yield the class that a function returns, or the documented ones that a result holds."""
    if inspect.isfunction(thing):
        yield from _classes_in(dict(_hints(thing)).get("return"))
        return
    hints = [hint for name, hint in _hints(thing) if not name.startswith("_")]
    for hint in [*hints, *getattr(thing, "__orig_bases__", ())]:
        for each in _classes_in(hint):
            is_inner = "Attributes" in each.__doc__ or hasattr(each, "to_frame")
            if is_inner and not issubclass(thing, each):
                yield each


def _public():
    """Return each public function and class, and then each result, with the name to show."""
    names = {}
    for module in map(importlib.import_module, MODULES):
        prefix = "".join(f"{part}." for part in module.__name__.split(".")[1:])
        for name in module.__all__:
            if not inspect.ismodule(thing := getattr(module, name)):
                names.setdefault(thing, prefix + name)
    waiting = list(names)
    for thing in waiting:
        for result in _results(thing):
            if result not in names:
                names[result] = result.__name__
                waiting.append(result)
    return names


def _is_result(item):
    return item[1].rpartition(".")[2][0].isupper()


def _by_part():
    parts = defaultdict(dict)
    for thing, name in sorted(_public().items(), key=_is_result):
        parts[_part(thing)][name] = f"{thing.__module__}.{thing.__qualname__}"
    return {part: parts[part] for part in sorted(parts, key=list(TITLES).index)}


def on_config(config):
    (section,) = (entry["Reference"] for entry in config.nav if "Reference" in entry)
    section[1:1] = [{TITLES[part]: f"reference/{part}.md"} for part in _by_part()]


def on_files(files, config):
    for part, names in _by_part().items():
        entries = [
            f"::: {path}\n    options:\n      heading: {name}\n      toc_label: {name}"
            for name, path in names.items()
        ]
        text = "\n\n".join([f"# {TITLES[part]}", *entries])
        files.append(File.generated(config, f"reference/{part}.md", content=text))
    files.append(File.generated(config, "datasets.md", abs_src_path=str(DATA_SETS)))


def on_page_markdown(markdown, page, **_):
    if page.file.src_uri == "reference.md":
        rows = [
            f"| {TITLES[part]} | {', '.join(f'[`{n}`][{path}]' for n, path in names.items())} |"
            for part, names in _by_part().items()
        ]
        markdown += "\n\n" + "\n".join(["| part | names |", "| --- | --- |", *rows])
    return markdown.replace("../datasets/README.md", "datasets.md")


class AsHelpShows(Extension):
    """Adapt the source to the reference, as a reader of ``help`` would see it."""

    def on_function_instance(self, *, func, **_):
        """Give a constant's value for its name, and leave the types to the docstring."""
        for parameter in func.parameters:
            parameter.annotation = None
            if (name := str(parameter.default)).isupper() and name.isidentifier():
                parameter.default = repr(getattr(importlib.import_module(func.module.path), name))
        if func.docstring:  # which would be read as a subtraction
            func.docstring.value = func.docstring.value.replace("array-like", "array")

    def on_class_instance(self, *, cls, **_):
        """We give an attribute as ``name : meaning``, where numpydoc expects a type."""
        if cls.docstring:
            section = r"(?<=Attributes\n-{10}\n).*?(?=\n\n|\Z)"
            cls.docstring.value = re.sub(section, _indented, cls.docstring.value, flags=re.DOTALL)


def _indented(section):
    return re.sub(r"^(\S.*?) : ", r"\1\n    ", section[0], flags=re.MULTILINE)
