"""The hashes of docs/format.md, for small files. BLAKE3's libraries for Python hide its tree."""

import struct

IV = struct.unpack(
    ">8I", bytes.fromhex("6a09e667bb67ae853c6ef372a54ff53a510e527f9b05688c1f83d9ab5be0cd19")
)
KEY = struct.pack("<8I", *IV)
PERMUTATION = (2, 6, 3, 10, 7, 0, 4, 13, 1, 11, 12, 5, 9, 14, 15, 8)
COLUMNS = [(i, 4 + i, 8 + i, 12 + i) for i in range(4)]
DIAGONALS = [(i, 4 + (i + 1) % 4, 8 + (i + 2) % 4, 12 + (i + 3) % 4) for i in range(4)]
CHUNK_START, CHUNK_END, PARENT, ROOT = 1, 2, 4, 8
MASK = 0xFFFFFFFF


def compress(value, block, counter, flags):
    v = [*struct.unpack("<8I", value), *IV[:4], counter, 0, len(block), flags]
    words = struct.unpack("<16I", block.ljust(64, b"\0"))
    for _ in range(7):
        for i, (a, b, c, d) in enumerate(COLUMNS + DIAGONALS):
            for word, first, second in (words[2 * i], 16, 12), (words[2 * i + 1], 8, 7):
                v[a] = (v[a] + v[b] + word) & MASK
                v[d] = ((v[d] ^ v[a]) * (MASK + 2) >> first) & MASK  # A rotation.
                v[c] = (v[c] + v[d]) & MASK
                v[b] = ((v[b] ^ v[c]) * (MASK + 2) >> second) & MASK
        words = [words[i] for i in PERMUTATION]
    return struct.pack("<8I", *(v[i] ^ v[i + 8] for i in range(8)))


def chaining_value(data, offset, root=0):
    if len(data) > 1024:
        half = 1 << ((len(data) - 1).bit_length() - 1)
        children = chaining_value(data[:half], offset) + chaining_value(data[half:], offset + half)
        return compress(KEY, children, 0, PARENT | root)
    value = KEY
    for start in range(0, max(len(data), 1), 64):
        flags = CHUNK_START * (start == 0) | (CHUNK_END | root) * (start + 64 >= len(data))
        value = compress(value, data[start : start + 64], offset // 1024, flags)
    return value


def blake3(data):
    return chaining_value(data, 0, ROOT)


def digest_from_preamble(preamble):
    (file_bytes,) = struct.unpack_from("<Q", preamble, 16)
    value = chaining_value(preamble, 0)
    for k in range(30):
        if 1024 << k < file_bytes:
            root = ROOT * (2048 << k >= file_bytes)
            value = compress(KEY, value + preamble[64 + 32 * k : 96 + 32 * k], 0, PARENT | root)
    return value


def with_checksum(preamble):
    blank = preamble[:56] + bytes(8) + preamble[64:]
    return blank[:56] + blake3(blank)[:8] + blank[64:]


def header_start(data):
    """After the preamble in format 1, and from then on at the end."""
    version, header_bytes = struct.unpack_from("<II", data, 8)
    return 1024 if version == 1 else len(data) - header_bytes


def reseal(data):
    """The file with a preamble that suits its header and its sections as they are now."""
    (header_bytes,) = struct.unpack_from("<I", data, 12)
    starts = [1024 << k for k in range(30) if 1024 << k < len(data)]
    subtrees = b"".join(chaining_value(data[start : 2 * start], start) for start in starts)
    header = data[header_start(data) :][:header_bytes]
    preamble = data[:24] + blake3(header) + bytes(8) + subtrees
    return with_checksum(preamble.ljust(1024, b"\0")) + data[1024:]
