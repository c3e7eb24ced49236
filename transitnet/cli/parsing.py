"""What every command does with its arguments before it runs."""

from __future__ import annotations

from typing import Any

from typer.core import TyperCommand

from transitnet.cli import console


class Command(TyperCommand):
    """Adds up a list that is given twice, and warns of any other flag that is."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """``--within 30 --within 45`` is ``--within 30,45``."""
        valued = {
            flag: each
            for each in self.params
            for flag in each.opts
            if flag.startswith("-") and not getattr(each, "is_flag", False)
        }
        flags: list[str] = []
        arguments: list[str] = []
        value_at: dict[Any, int] = {}
        words = iter(args)
        for word in words:
            flag, equals, value = word.partition("=") if word[:2] == "--" else (word, "", "")
            if word == "--":
                arguments += words
            elif flag not in valued:
                (flags if _is_flag(word) else arguments).append(word)
            elif (given := value if equals else next(words, None)) is None:
                return super().parse_args(ctx, args)  # which says that the value is missing
            elif (option := valued[flag]) not in value_at or option.multiple:
                value_at[option] = len(flags) + 1
                flags += [flag, given]
            elif str(option.metavar).endswith(",..."):
                flags[value_at[option]] += f",{given}"
            else:
                if flags[value_at[option]] != given:
                    console.warn(f"{flag} takes one value and was given twice; {given} is used.")
                flags[value_at[option]] = given
        return super().parse_args(ctx, [*flags, "--", *arguments] if arguments else flags)


def _is_flag(word: str) -> bool:
    """A point west of Greenwich, like ``-51.2,-30.0``, is none."""
    return word[:1] == "-" and len(word) > 1 and not (word[1].isdigit() or word[1] == ".")
