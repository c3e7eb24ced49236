"""A line may be added to public_surface.txt. None that was released may change or go.

``python -m tests.released.test_public_surface`` adds the lines that are missing.
"""

import functools
import inspect
from pathlib import Path

import transitnet
import transitnet.algorithms
from docs.commands import commands

PINNED = Path(__file__).with_name("public_surface.txt")


@functools.cache
def pinned():
    return set(PINNED.read_text(encoding="utf-8").splitlines())


def callable_lines(name, function):
    yield name
    own = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    for place, each in enumerate(own):
        default = "" if each.default is each.empty else f" = {each.default!r}"
        kind = (
            f"position {place}"
            if each.kind <= each.POSITIONAL_OR_KEYWORD
            else each.kind.description
        )
        yield f"{name}: {each.name}{default} ({kind})"
        if f"{name}: {each.name} ({kind})" in pinned():  # one that was required may gain a default
            yield f"{name}: {each.name} ({kind})"


def python_lines(module):
    for name in module.__all__:
        value, full = getattr(module, name), f"{module.__name__}.{name}"
        if inspect.isfunction(value):
            yield from callable_lines(full, value)
            continue
        yield full
        members = (
            vars(value) | getattr(value, "__annotations__", {}) if inspect.isclass(value) else {}
        )
        for member in sorted(each for each in members if not each.startswith("_")):
            function = getattr(value, member, None)
            if inspect.isroutine(function) and inspect.isfunction(
                getattr(function, "__func__", function)
            ):
                yield from callable_lines(f"{full}.{member}", function)
            else:
                yield f"{full}.{member}"


def command_lines():
    for name, command in commands():
        arguments = [
            each.metavar or each.name
            for each in command.params
            if each.param_type_name == "argument"
        ]
        yield " ".join(["transitnet", name, *arguments])
        options = [each for each in command.params if each.param_type_name == "option"]
        yield from (f"transitnet {name} {flag}" for each in options for flag in each.opts)


def surface():
    return [*python_lines(transitnet), *python_lines(transitnet.algorithms), *command_lines()]


def test_the_public_names_and_flags_are_those_pinned():
    found = set(surface())
    assert not pinned() - found, "these were promised"
    assert not found - pinned(), "pin these, if they are meant to be kept for ever"


if __name__ == "__main__":
    with PINNED.open("a", encoding="utf-8") as stream:
        stream.writelines(f"{line}\n" for line in dict.fromkeys(surface()) if line not in pinned())
