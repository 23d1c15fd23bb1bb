"""A scene like Sentinel-2's red and near infrared: fields, relief and sensor noise, in UTM.

A pattern of 4 x 4 tiles repeats. Every reader decodes each tile on its own, so that is as much work
as distinct tiles would be, and a scene of any size is made at once.
"""
import json
import struct
import sys
import zlib

import numpy as np

request = json.load(sys.stdin)
side, TILE, PERIOD = request["side"], 512, 4
size = TILE * PERIOD
random = np.random.default_rng(1)


def relief(power):
    waves = np.hypot(*np.meshgrid(np.fft.rfftfreq(size), np.fft.fftfreq(size))) + 1 / size
    field = np.fft.irfft2(np.fft.rfft2(random.normal(size=(size, size))) / waves**power)
    return (field - field.mean()) / field.std()


fields = np.kron(random.normal(size=(size // 32, size // 64)), np.ones((32, 64)))
vigour = 0.6 * relief(1.4) + 0.6 * fields
red = 900 - 250 * vigour + 120 * relief(1.1) + random.normal(0, 12, (size, size))
nir = 2800 + 600 * vigour + 250 * relief(1.1) + random.normal(0, 25, (size, size))
pixels = np.stack([red, nir], axis=-1).clip(1, 10000).astype("<u2")
pixels[relief(2) > 1.7] = 0

tiles = []
for row in range(0, size, TILE):
    for column in range(0, size, TILE):
        tile = pixels[row : row + TILE, column : column + TILE]
        tiles.append(zlib.compress(np.diff(tile, axis=1, prepend=np.uint16(0)).tobytes(), 6))
starts = 8 + np.cumsum([0] + [len(tile) for tile in tiles])
across = np.arange(-(-side // TILE)) % PERIOD
order = (PERIOD * across[:, None] + across).ravel()

ASCII, SHORT, LONG, DOUBLE = (2, "u1"), (3, "<u2"), (4, "<u4"), (12, "<f8")
pixel = 109800 / side
tags = [
    (256, LONG, [side]), (257, LONG, [side]), (258, SHORT, [16, 16]), (259, SHORT, [8]),
    (262, SHORT, [1]), (277, SHORT, [2]), (284, SHORT, [1]), (317, SHORT, [2]),
    (322, SHORT, [TILE]), (323, SHORT, [TILE]),
    (324, LONG, starts[order]), (325, LONG, np.diff(starts)[order]), (338, SHORT, [0]),
    (33550, DOUBLE, [pixel, pixel, 0]), (33922, DOUBLE, [0, 0, 0, 600000, 5100000, 0]),
    (34735, SHORT, [1, 1, 0, 3, 1024, 0, 1, 1, 1025, 0, 1, 1, 3072, 0, 1, 32632]),
    (42113, ASCII, list(b"0\0")),
]
body = b"".join(tiles)
directory = struct.pack("<H", len(tags))
for tag, (code, dtype), values in tags:
    body += b"\0" * (len(body) % 2)
    data = np.asarray(values, dtype).tobytes()
    if len(data) > 4:
        body, data = body + data, struct.pack("<I", 8 + len(body))
    directory += struct.pack("<HHI", tag, code, len(values)) + data.ljust(4, b"\0")
with open(request["path"], "wb") as file:
    file.write(b"II*\0" + struct.pack("<I", 8 + len(body)) + body + directory + b"\0" * 4)
print("null")
