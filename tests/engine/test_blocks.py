import pytest

from transitnet.engine.blocks import run_on_threads


@pytest.mark.parametrize("threads", [1, 2, 3, 8])
@pytest.mark.parametrize("blocks", [0, 1, 2, 7, 28])
def test_every_block_is_done_once(blocks, threads):
    firsts, done = range(0, 64 * blocks, 64), []
    run_on_threads(done.append, firsts, threads)
    assert sorted(done) == list(firsts)
