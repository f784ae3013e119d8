"""Read spoilt copies of files, under a cap on time and memory, and list what went wrong.

python fuzz.py ROUNDS SCRATCH FILE...
"""

import random
import re
import resource
import signal
import sys
import warnings
from pathlib import Path

import numpy as np
import psutil

import gw_notebook as gw

SECONDS, SPARE_BYTES = 20, 2 * 10**9
ODD = (
    b"", b"0", b"-1", b"0.5", b"99999999999", b"9" * 30, b"1e999", b"1e308", b"nan", b"null", b"[]",
    b'"', b"\n", b"\xff", b"\0", b"*", b"[", "²".encode(), b" " * 20_000, b"[" * 5000,
)  # fmt: skip
OPTIONS = ({}, {}, {"missing": 0}, {"weight": None}, {"directed": False})


class TooSlow(BaseException):
    """Not an Exception, which a reader would turn into a GWError."""


def give_up(*_):
    raise TooSlow


def spoilt(original, rng):
    data = bytearray(original)
    for _ in range(rng.randint(1, 3)):
        at, other = rng.randrange(len(data) + 1), rng.randrange(len(data) + 1)
        end = at + rng.choice([0, 1, 4, 40, len(data)])
        words = [word.span() for word in re.finditer(rb"[\w.]+", data)]
        if words and rng.random() < 0.6:  # the syntax survives, so the reader gets further
            at, end = rng.choice(words)
        data[at:end] = rng.choice(ODD) if rng.random() < 0.8 else data[other : other + 20]
    return bytes(data)


def fault(path, options):
    signal.alarm(SECONDS)
    try:
        networks = gw.read_many(path, progress=False, **options)
        return None if all(np.isfinite(x.matrix).all() for x in networks) else "not finite"
    except gw.GWError:
        return None
    except (Exception, TooSlow) as error:
        return repr(error)
    finally:
        signal.alarm(0)


def main(rounds, scratch, *paths):
    warnings.simplefilter("ignore")
    warnings.filterwarnings("error", category=RuntimeWarning, module="gw_notebook")
    signal.signal(signal.SIGALRM, give_up)
    gw.limits.max_nodes = gw.limits.max_large_nodes = 2000
    cap = psutil.Process().memory_info().vms + SPARE_BYTES
    resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
    failed = False
    for path in map(Path, paths):
        rng, copy = random.Random(path.name), Path(scratch, path.name)
        for _ in range(int(rounds)):
            copy.write_bytes(data := spoilt(path.read_bytes(), rng))
            if cause := fault(copy, options := rng.choice(OPTIONS)):
                print(path.name, options, cause, data[:600], flush=True)
                failed = True
                break
    return failed


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
