import threading
import time

from parallel_mdvrp.runner.worker.job_runner import JobRunner


def busy(seconds):
    def work(broadcast, stop):
        began = time.thread_time()
        while time.thread_time() < began + seconds:
            pass
        yield threading.current_thread()

    return work


def test_jobs_share_one_thread_and_each_has_a_clock_of_its_own():
    # With a thread per job, a worker of a team grew by 25 MB per second on 100,000 customers.
    runner = JobRunner()
    long, short = (runner.exchange(busy(seconds), None, False, 60) for seconds in (0.3, 0))
    assert long.messages == short.messages
    assert short.ending.cpu_s < 0.3 <= long.ending.cpu_s
