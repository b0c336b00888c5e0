"""Too little memory, and results that threads share."""

import subprocess
import sys
import threading

import numpy as np
import pytest

SHORT_OF_MEMORY = """
import resource, sys
import numpy as np
import opbuild

op = opbuild.load(sys.argv[1])
xf0 = op.sample("les-houches")
pdf, batch = op.evolve(xf0), op.evolve(np.broadcast_to(xf0, (1, 1500, *xf0.shape)))
many, x = np.zeros((100_000, *xf0.shape)), np.full(20_000_000, 0.1)
with open("/proc/self/statm") as statm:
    in_use = int(statm.read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (in_use + 20_000_000, resource.RLIM_INFINITY))
for call in sys.argv[2:]:
    try:
        eval(call)
    except MemoryError:
        print(call)
assert pdf.xfxQ2(21, 0.1, 10) == batch.xfxQ2(21, 0.1, 10)[0, 0]
"""


@pytest.mark.skipif(sys.platform != "linux", reason="limits the address space through /proc")
def test_too_little_memory_is_a_memory_error(op):
    calls = [
        "batch[0]",
        "op.evolve(many)",
        "op.apply(many, 10)",
        "op.write_lhapdf(many, 'Set')",
        "op.matrix(10).dense(x)",
        "op.interpolate(xf0, x)",
        "op.evolve_transposed(many, x, 10)",
        "pdf.xf(x, 10)",
        "op.prepare(x, 10)",
        "pdf.xfxQ2(21, x[:, None], x[:1000] * 100)",
    ]
    command = [sys.executable, "-c", SHORT_OF_MEMORY, op.path, *calls]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert (done.returncode, done.stdout.splitlines()) == (0, calls), done.stderr


def test_out_is_refused_while_another_thread_uses_it(op, xf0):
    batch = np.broadcast_to(xf0, (200, *xf0.shape)).copy()
    pdf, x = op.evolve(batch), np.full(1000, 0.1)
    write, read = lambda: op.evolve(batch, out=pdf), lambda: pdf.xfxQ2(21, x, 1 / x)
    messages = []

    def until_refused(call):
        for _ in range(2000):
            try:
                call()
            except RuntimeError as error:
                messages.append(str(error))
            if messages:
                return

    thread = threading.Thread(target=until_refused, args=[read])
    thread.start()
    until_refused(write)
    thread.join()
    assert messages and all("give each thread its own" in message for message in messages)
    assert write() is pdf and np.all(read() == op.evolve(xf0).xfxQ2(21, x, 1 / x))
