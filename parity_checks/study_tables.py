"""A command that runs one of some simulations, and prints its table in Markdown."""

import argparse
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

# The function of a setting and the number of trials; the settings; their names; the default trials.
Study: TypeAlias = tuple[Callable[..., Mapping[str, Any]], Sequence[Any], Sequence[str], int]


def print_study(studies: Mapping[str, Study], description: str) -> None:
    """Run the study that the command line names, a row for each setting."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("study", choices=studies)
    parser.add_argument("--trials", type=int)
    arguments = parser.parse_args()
    measure, settings, names, trials = studies[arguments.study]
    for number, setting in enumerate(settings):
        found = measure(*setting, arguments.trials or trials)
        if number == 0:
            print(f"| {' | '.join([*names, *found])} |")
            print("|" + " --- |" * (len(names) + len(found)))
        cells = [("no", "yes")[one] if isinstance(one, bool) else str(one) for one in setting]
        cells += [str(one) if isinstance(one, int) else f"{one:.1f}" for one in found.values()]
        print(f"| {' | '.join(cells)} |", flush=True)
