"""One target under atheris, in a process of its own, since libFuzzer never returns."""

import importlib
import re
import sys
from functools import partial
from random import Random

import atheris


def mutate(target, data, longest, seed):
    random = Random(seed)
    pieces = list(re.finditer(target.pieces, data))
    if not pieces or random.random() < 0.2:
        return atheris.Mutate(data, longest)
    piece = random.choice(pieces)
    if random.random() < 0.3:
        new = random.choice(re.findall(target.pieces, random.choice(target.seeds)))
    else:
        new = atheris.Mutate(piece[0], len(piece[0]) + 16)
    return (data[: piece.start()] + new + data[piece.end() :])[:longest]


if __name__ == "__main__":
    program, module, name, *options = sys.argv
    with atheris.instrument_imports(include=["controller"]):
        chosen = importlib.import_module(module).TARGETS[name]
    mutator = {"custom_mutator": partial(mutate, chosen)} if chosen.pieces else {}
    atheris.Setup([program, *options], chosen.check, **mutator)
    atheris.Fuzz()
