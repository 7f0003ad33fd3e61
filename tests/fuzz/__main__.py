"""The fuzzer's long mode: `python tests/fuzz --count 200000`. It exits 1 if it finds a fault."""

import argparse
import gc
import os
import resource
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

sys.path[0] = str(Path(__file__).resolve().parents[1])
# Threads would spend processor time on waiting.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.pop("MASKENGINE_RULES", None)

from fuzz.samples import CHECKS, KINDS, Sample  # noqa: E402
from fuzz.trials import bench, make_trial  # noqa: E402

MOST_MEMORY = 4 << 30
LARGEST_SAMPLE = 30_000
IN_MEMORY = "/dev/shm" if os.access("/dev/shm", os.W_OK) else None


def read_options():
    parser = argparse.ArgumentParser(prog="python tests/fuzz", description=__doc__)
    parser.add_argument("--count", type=int, default=6000, help="inputs, over all kinds")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--kind", action="append", choices=list(KINDS), help="only this kind")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--minutes", type=float, default=float("inf"), help="stop after this time")
    parser.add_argument("--patterns", nargs="+", type=Path, default=[], help="further samples")
    parser.add_argument("--keep", type=Path, help="a folder for the first file of each fault")
    return parser.parse_args()


def work(options, job):
    """Run every `jobs`-th trial, and count the endings by kind."""
    resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, resource.getrlimit(resource.RLIMIT_AS)[1]))
    small = [path for path in options.patterns if 0 < path.stat().st_size <= LARGEST_SAMPLE]
    further = [Sample(f"further-{path.name}", path.read_bytes(), CHECKS) for path in small]
    samples = {**KINDS, "patterns": [*KINDS["patterns"], *further]}
    kinds, counts, seen = options.kind or list(KINDS), Counter(), set()
    end = time.monotonic() + 60 * options.minutes
    with tempfile.TemporaryDirectory(dir=IN_MEMORY) as folder, bench(Path(folder)) as run:
        gc.freeze()
        gc.set_threshold(50_000)
        for index in range(job, options.count, options.jobs):
            number, kind = index // len(kinds), kinds[index % len(kinds)]
            trial, start = make_trial(kind, options.seed, number, samples), time.process_time()
            status, fault = run(trial)
            counts[kind, "faults" if fault else "refused" if status == 2 else "answered"] += 1
            counts[kind, "seconds"] += time.process_time() - start
            if fault and (cause := fault.partition("\n")[0]) not in seen:
                seen.add(cause)
                name = f"{kind}-{options.seed}-{number}-{trial.sample.name}"
                print(f"{name}: maskengine {' '.join(trial.words)}\n  {fault}", flush=True)
                if options.keep:
                    (options.keep / name).write_bytes(trial.data)
            if time.monotonic() > end:
                break
    return counts


def main():
    options = read_options()
    if options.keep:
        options.keep = options.keep.resolve()
        options.keep.mkdir(parents=True, exist_ok=True)
    with ProcessPoolExecutor(options.jobs, get_context("fork")) as pool:
        counts = sum(pool.map(work, [options] * options.jobs, range(options.jobs)), Counter())
    kinds, columns = options.kind or list(KINDS), ("answered", "refused", "faults", "seconds")
    rows = {kind: [counts[kind, column] for column in columns] for kind in kinds}
    rows["all"] = list(map(sum, zip(*rows.values(), strict=True)))
    print(" " * 12, *(f"{column:>9}" for column in columns))
    for kind, row in rows.items():
        print(f"{kind:12}", *(f"{value:9.0f}" for value in row))
    sys.exit(rows["all"][2] > 0)


if __name__ == "__main__":
    main()
