"""PROJ's answers for points all over the world, and all over the plane, in each projection."""
import json
import math
import random
import sys

import pyproj

chance = random.Random(1)
answers = []
for definition in json.load(sys.stdin):
    crs = pyproj.CRS(definition)
    transformer = pyproj.Transformer.from_crs(crs.geodetic_crs, crs, always_xy=True)
    places = [(chance.uniform(-180, 180), chance.uniform(-89, 89)) for _ in range(200)]
    places += [(chance.uniform(5, 15), chance.uniform(40, 50)) for _ in range(20)]
    places += [(10, 90), (10, -90), (10, 0), (20, 0), (10, 45)]
    pairs = []
    for place in places:
        image = transformer.transform(*place)
        back = transformer.transform(*image, direction="INVERSE")
        if not math.hypot(*image) < 1e12:
            pairs.append({"place": place, "image": None})
        elif math.dist(back, place) < 1e-6:
            pairs.append({"place": place, "image": image})
    answers.append(pairs)
json.dump(answers, sys.stdout)
