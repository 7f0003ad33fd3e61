"""Long work: its result, its error, its progress, and cancelling it."""

import asyncio
import multiprocessing
import threading
import time
from functools import partial

import pytest

import maskengine
from maskengine.workbench.jobs import Job, progress


async def until(condition):
    async with asyncio.timeout(90):
        while not condition():
            await asyncio.sleep(0.01)


@pytest.mark.parametrize("how", ["in_thread", pytest.param("in_process", marks=pytest.mark.slow)])
def test_the_result_or_the_error_comes_back(how):
    assert asyncio.run(getattr(Job(), how)(partial(pow, 2, 10))) == 1024
    with pytest.raises(maskengine.UnknownRuleError, match="unknown document"):
        asyncio.run(getattr(Job(), how)(partial(maskengine.rule, "none/none")))


def test_a_cancelled_thread_stops_at_its_next_progress():
    job, stopped = Job(), threading.Event()

    def endless():
        try:
            while True:
                progress(0.5, "half")
                time.sleep(0.001)
        finally:
            stopped.set()

    async def run():
        task = asyncio.create_task(job.in_thread(endless))
        await until(lambda: (job.fraction, job.text) == (0.5, "half"))
        job.cancel()
        return await task

    assert asyncio.run(run()) is None
    assert stopped.wait(90)


@pytest.mark.slow
def test_a_cancelled_process_is_ended():
    job, before = Job(), set(multiprocessing.active_children())

    async def run():
        task = asyncio.create_task(job.in_process(partial(time.sleep, 600)))
        await until(lambda: set(multiprocessing.active_children()) - before)
        job.cancel()
        assert await task is None
        await until(lambda: set(multiprocessing.active_children()) <= before)

    asyncio.run(run())
