import asyncio
import threading
from types import SimpleNamespace

import pytest

from transitnet.errors import LimitError
from transitnet.web.jobs import MOST_WAITING, Cancelled, Jobs


def test_a_job_shows_its_progress_lets_others_by_and_stops_when_the_browser_hangs_up():
    jobs, begun, go_on, steps = Jobs(), threading.Event(), threading.Event(), []

    def long_work(job):
        for step in (1, 2, 3):
            job.progress(step, 3)
            steps.append(step)
            begun.set()
            go_on.wait(60)

    async def story():
        slow, quick = asyncio.Queue(), asyncio.Queue()
        request = SimpleNamespace(headers={"x-job": "slow"}, receive=slow.get)
        running = asyncio.create_task(jobs.run(request, long_work))
        await asyncio.to_thread(begun.wait, 60)
        assert (jobs.named("slow").done, jobs.named("slow").total) == (1, 3)
        assert await jobs.run(SimpleNamespace(headers={}, receive=quick.get), lambda _: 7) == 7
        await slow.put({"type": "http.disconnect"})
        while not jobs.named("slow").cancelled:
            await asyncio.sleep(0)
        go_on.set()
        with pytest.raises(Cancelled):
            await running

    asyncio.run(story())
    assert steps == [1] and not jobs.named("slow").total


def test_a_request_past_the_length_of_the_queue_is_refused():
    jobs, go_on = Jobs(), threading.Event()

    async def story():
        request = SimpleNamespace(headers={}, receive=asyncio.Queue().get)
        runs = (jobs.run(request, lambda _: go_on.wait(60)) for _ in range(MOST_WAITING))
        waiting = asyncio.gather(*runs)
        await asyncio.sleep(0)
        with pytest.raises(LimitError, match="too much to do"):
            await jobs.run(request, lambda _: True)
        go_on.set()
        assert all(await waiting) and await jobs.run(request, lambda _: True)

    asyncio.run(story())
