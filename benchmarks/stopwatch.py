"""`stopwatch.py LIMIT COMMAND...` runs a command, and prints its seconds and peak megabytes.

A child's peak memory starts from its parent's, so commands are started from this small script.
"""

import resource
import subprocess
import sys
import time


def peak_megabytes(who: int = resource.RUSAGE_SELF) -> float:
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(who).ru_maxrss * unit / 1e6


if __name__ == "__main__":
    limit, *command = sys.argv[1:]
    start = time.perf_counter()
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True, timeout=float(limit))
    print(time.perf_counter() - start, peak_megabytes(resource.RUSAGE_CHILDREN))
