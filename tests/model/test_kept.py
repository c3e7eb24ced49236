import copy
import pickle
from dataclasses import replace

import numpy as np
import pytest

from transitnet.model.arrays import texts
from transitnet.model.kept import keep
from transitnet.model.network import Nodes
from transitnet.model.parameters import Parameters


@keep(most=2)
def fresh(owner, *given, **named):
    return object()


def nodes():
    return Nodes.of(texts("ab"))


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (lambda: np.arange(4), np.arange(1, 5)),
        (lambda: np.zeros(4), np.zeros((2, 2))),
        (lambda: np.zeros(4, "i4"), np.zeros(4, "f4")),
        (lambda: np.array([np.nan]), np.array([0.0])),
        (lambda: texts(["a" * 2, "b"]), texts(["aa", "c"])),
        (lambda: {"a": [np.ones(2)]}, {"a": [np.ones(3)]}),
        (Parameters, Parameters().updated({"modes.bus.boarding_penalty": 1})),
    ],
)
def test_a_step_is_shared_by_equal_arguments_alone(one, other):
    owner = nodes()
    assert fresh(owner, one()) is fresh(owner, one())
    assert fresh(owner, one()) is not fresh(owner, other)
    assert fresh(owner, named=one()) is not fresh(owner, named=other)
    assert fresh(owner, one()) is not fresh(nodes(), one())


def test_a_network_counts_as_the_very_object_and_only_the_last_few_are_kept():
    owner, given = nodes(), nodes()
    first = fresh(owner, given)
    assert fresh(owner, replace(given)) is not first
    assert fresh(owner, given) is first
    assert fresh(copy.copy(owner), given) is not first
    fresh(owner, 1), fresh(owner, 2)
    assert fresh(owner, given) is not first
    assert not vars(pickle.loads(pickle.dumps(owner)))["_kept"]


def test_a_step_that_reads_more_than_its_arguments_is_refused():
    speed = 4.5
    with pytest.raises(TypeError, match="more than its arguments"):
        keep()(lambda owner: speed)
