"""Moved."""

from transitnet.api.questions.analyse import long_integers as long_integers
from transitnet.results.answer import GraphAnswer as GraphAnswer
