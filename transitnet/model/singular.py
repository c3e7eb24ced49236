"""A note's words, which are stored in the plural, as they read when its count is 1."""

from __future__ import annotations

import re

_NOUN = r"(?<![\w'-])(?!(?:as|is|has|was|its|this|does|cars)\b)[a-z]+[^s\W]s(?![\w'=-])"
_HEAD = re.compile(
    rf"(?:(?:more|blank|empty|stored|turn|repeated|end|\w+_id|stop|route|trip) )?{_NOUN}"
)
_REGULAR = "repeat end use lie name meet run differ hold start mark give add"
_VERBS = {"are": "is", "were": "was", "have": "has", "do": "does", "go": "goes"}
_VERBS |= {verb: f"{verb}s" for verb in _REGULAR.split()}
_AGREEING = re.compile(rf"\b(that|which|they) ({'|'.join(_VERBS)})\b|\btheir\b")
_OTHER_PLURAL = re.compile(rf"{_NOUN}|, (?:and|like) | like \S+ and ")


def singular(what: str) -> str:
    """``rows that end before they start`` as ``row that ends before it starts``.

    Words agree with the first noun only until another plural comes, which they may refer to.
    """
    head = _HEAD.match(what)
    if not head:
        return what
    rest = what[head.end() :]
    other = _OTHER_PLURAL.search(rest)
    own = other.start() if other else len(rest)
    noun = re.sub("ies$", "ys", head[0])[:-1]
    return noun + _AGREEING.sub(_agreed, rest[:own]) + rest[own:]


def _agreed(match: re.Match[str]) -> str:
    pronoun, verb = match.groups()
    return f"{pronoun.replace('they', 'it')} {_VERBS[verb]}" if verb else "its"
