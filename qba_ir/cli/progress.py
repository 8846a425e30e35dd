"""Showing that a long command is still at work."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from shutil import get_terminal_size
from threading import Event, RLock, Thread

_LINE = "[{elapsed}] {desc}"


@contextmanager
def progress(first_step: str) -> Iterator[Callable[[str], None]]:
    """If a person is watching, a line with the time and the step in hand. "" clears it."""
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    from tqdm import tqdm

    def report(step: str) -> None:
        with lock:
            bar.set_description_str(step, refresh=bool(step))
            if not step:
                bar.clear()

    def tick() -> None:  # One step can take minutes, and reports nothing meanwhile.
        while not finished.wait(1):
            with lock:
                report(bar.desc)

    finished, lock = Event(), RLock()
    columns, rows = get_terminal_size()  # tqdm shows nothing on a terminal that gives no size.
    with tqdm(desc=first_step, leave=False, bar_format=_LINE, ncols=columns, nrows=rows) as bar:
        (clock := Thread(target=tick)).start()
        try:
            yield report
        finally:
            finished.set()
            clock.join()
