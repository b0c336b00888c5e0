"""A reader of format 1 in NumPy, written from docs/format.md. It trusts its file."""

import io
import struct
from types import SimpleNamespace

import numpy as np

# A type is a `struct` code, `str`, a list of one type, an optional (type,), or a record of types.
TERMS = [{"index": "B", "weight": "d"}]
GROUP = {"blocks": "B", "inputs": ["B"], "first_channel": "B"}
LAYOUT = {
    "rows": "I",
    "panel_starts": ["I"],
    "inputs": [TERMS],
    "groups": [GROUP],
    "outputs": [TERMS],
}
SPAN = {
    "nf": "B",
    **dict.fromkeys(["q2_low", "q2_high", "q2_anchor", "log_scale"], "d"),
    "entry": "I",
    "steps": [{"u": "d", "map": "I"}],
    "alpha_s": [{"u": "d", "value": "d"}],
}
HEADER = {
    "numerics_version": "I",
    "card": str,
    "accuracy": "d",
    "x": ["d"],
    "pieces": [{"low_node": "I", "first_node": "I", "degree": "B", "coordinate": "B"}],
    "layouts": [LAYOUT],
    "maps": [{"layout": "I", "hash": "32s"}],
    "scales": [SPAN],
    "range": [SPAN],
    "points": [{"observable": str, "target": str, "x": "d", "q2": "d"}],
    "predictions": ["I"],
}
COORDINATES = [lambda x: x, np.log, lambda x: -np.sqrt(1 - x)]


def decode(kind, stream):
    if isinstance(kind, dict):
        return SimpleNamespace(**{name: decode(field, stream) for name, field in kind.items()})
    if isinstance(kind, list):
        return [decode(kind[0], stream) for _ in range(decode("Q", stream))]
    if isinstance(kind, tuple):
        return decode(kind[0], stream) if decode("?", stream) else None
    if kind is str:
        return stream.read(decode("Q", stream)).decode()
    return struct.unpack("<" + kind, stream.read(struct.calcsize(kind)))[0]


def lagrange(knots, at):
    return np.array([np.prod([(at - b) / (a - b) for b in knots if b != a]) for a in knots])


def combine(terms, rows, length):
    return sum((term.weight * rows[term.index] for term in terms), np.zeros(length))


def variable(span, q2):
    return np.log(1 + np.log(q2 / span.q2_anchor) / span.log_scale)


class Artifact:
    def __init__(self, data):
        magic, version, header_bytes, file_bytes = struct.unpack_from("<8sIIQ", data)
        assert (magic, version, file_bytes) == (b"\x89OPBLD\r\n", 1, len(data))
        self.header = decode(HEADER, io.BytesIO(data[1024:]))
        self.x = np.array(self.header.x)
        stream = io.BytesIO(data[1024 + header_bytes :])
        self.layouts = [self.header.layouts[entry.layout] for entry in self.header.maps]
        self.blocks, self.sections = [], []
        for layout in self.layouts:
            start = 1024 + header_bytes + stream.tell()
            self.blocks.append([self._blocks(layout, group, stream) for group in layout.groups])
            self.sections.append(slice(start, 1024 + header_bytes + stream.tell()))
        assert not stream.read()

    def hashes(self):
        return [entry.hash for entry in self.header.maps]

    def _blocks(self, layout, group, stream):
        blocks = np.zeros((group.blocks, 8 * len(layout.panel_starts), len(self.x)))
        for p, start in enumerate(layout.panel_starts):
            panel = np.frombuffer(stream.read(64 * group.blocks * (len(self.x) - start)), "<f8")
            panel = panel.reshape(-1, group.blocks, 8)
            blocks[:, 8 * p : 8 * p + 8, start:] = panel.transpose(1, 2, 0)
        return blocks[:, : layout.rows]

    def _map(self, index, xf):
        layout = self.layouts[index]
        channels = {c: combine(terms, xf, len(self.x)) for c, terms in enumerate(layout.inputs)}
        for group, blocks in zip(layout.groups, self.blocks[index], strict=True):
            for i, source in enumerate(group.inputs):
                for b, block in enumerate(blocks):
                    target = group.first_channel + i * group.blocks + b
                    channels[target] = channels.get(target, 0) + block @ channels[source]
        return np.array([combine(terms, channels, layout.rows) for terms in layout.outputs])

    def _span(self, q2, nf):
        for span in reversed(self.header.range + self.header.scales):
            if span.q2_low * (1 - 1e-12) <= q2 <= span.q2_high * (1 + 1e-12) and span.nf == nf:
                return span, variable(span, q2)
        raise KeyError((q2, nf))

    def evolve(self, xf0, q2, nf):
        span, u = self._span(q2, nf)
        anchor = self._map(span.entry, xf0)
        weights = lagrange([0.0] + [step.u for step in span.steps], u)[1:]
        steps = zip(weights, span.steps, strict=True)
        return anchor + sum(weight * self._map(step.map, anchor) for weight, step in steps)

    def alpha_s(self, q2, nf):
        span, u = self._span(q2, nf)
        return lagrange([s.u for s in span.alpha_s], u) @ [s.value for s in span.alpha_s]

    def interpolate(self, xf, x):
        piece = [piece for piece in self.header.pieces if self.x[piece.low_node] <= x][-1]
        nodes = slice(piece.first_node, piece.first_node + piece.degree + 1)
        coordinate = COORDINATES[piece.coordinate]
        weights = lagrange(coordinate(np.append(self.x, 1.0)[nodes]), coordinate(x))
        return np.pad(xf, [(0, 0), (0, 1)])[:, nodes] @ weights

    def predict(self, xf0):
        rows = [self._map(index, xf0).ravel() for index in self.header.predictions]
        return np.concatenate(rows)[: len(self.header.points)]
